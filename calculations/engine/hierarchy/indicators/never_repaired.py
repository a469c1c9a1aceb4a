"""P(t) where something is not repaired. exp(−t/T0) would count on its repair."""

import numpy as np

from calculations.engine.arrays import Array
from calculations.engine.hierarchy.solve.compiled import Evaluation
from calculations.engine.hierarchy.solve.passes import lasting
from components.schema.hierarchy import Node


def limit_by_lives(evaluation: Evaluation, nodes: list[Node], times: Array, hazards: Array) -> Array:
    """`hazards` is t/T0 as [item, set], each item at its own time. This gives −ln P(t) in its place.

    For an item that is not restored, P(t) is 1 − Q(t). No other item's exceeds that of one that it cannot work without.
    """
    model, found = evaluation.compiled.model, hazards.copy()
    limits = {
        place: [node] if node in model.unrestored else model.vital_unrestored[node]
        for place, node in enumerate(nodes if model.unrestored else ())
        if node in model.unrestored or node in model.vital_unrestored
    }
    for time in set(times[list(limits)].tolist()):
        now = {place: vital for place, vital in limits.items() if times[place] == time}
        targets = sorted({model.states[node].up for vital in now.values() for node in vital})
        circuit = evaluation.compiled.circuit.narrowed(targets)
        lasts, fails = (chance[..., 0] for chance in lasting(circuit, evaluation.events, targets, np.array([time])))
        of_lives = dict(zip(targets, np.where(fails < 0.5, -np.log1p(-fails), -np.log(lasts)), strict=True))
        for place, vital in now.items():
            worst = np.max([of_lives[model.states[node].up] for node in vital], axis=0)
            found[place] = worst if nodes[place] in model.unrestored else np.maximum(found[place], worst)
    return found
