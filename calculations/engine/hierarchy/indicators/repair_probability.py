"""Pв(t), the chance that an outage ends within the item's repair time limit."""

from collections.abc import Iterable, Mapping
from math import exp, expm1, nan

import numpy as np

from calculations.engine.figures import Figures, Note, Status
from calculations.engine.hierarchy.indicators.basic import NEVER_REPAIRED, mean_times
from calculations.engine.hierarchy.indicators.ranking import event_effects
from calculations.engine.hierarchy.solve.solution import Solution
from calculations.engine.structure.algebras import RATE
from calculations.engine.structure.graph import TRUE
from components.messages import _
from components.schema.hierarchy import Node

_KEY = "repair_probability"
_BY_ELEMENTS = Note(
    Status.APPROXIMATE, _("each outage is taken to last as long as that of the element whose failure sets it off")
)


def add_repair_probabilities(found: Mapping[str, Figures], solution: Solution, nodes: Iterable[Node]) -> None:
    for node in nodes:
        if (time := node.item.repair_time_limit) is None:
            continue
        figures, target = found[node.code], solution.model.states[node].up
        caveat, unknown = solution.approximations.notes(target)
        if target == TRUE:
            figures.withhold(_KEY, NEVER_REPAIRED)
        elif not time:
            figures.values[_KEY] = 0.0
        elif not solution.model.detailed:
            attempts = float(time / mean_times(np.array(solution.long_run(target)))[1])
            figures.put_probability(_KEY, -expm1(-attempts), exp(-attempts), caveat, unknown)
        elif (late := _outlasting(solution, target, time) if figures.values["mttr"] else nan) >= 1:
            figures.values[_KEY], figures.notes[_KEY] = 0.0, _BY_ELEMENTS
        else:
            figures.put_probability(_KEY, 1 - late, late, _BY_ELEMENTS, unknown)


def _outlasting(solution: Solution, target: int, time: float) -> float:
    """The mean over the elements, by their shares of the item's failures."""
    if target in solution.model.owners and not solution.model.graph.sources(target):
        events, slots, shares = np.array([target]), solution.circuit.slots_of([target]), np.ones(1)
    else:
        circuit = solution.circuit.narrowed([target])
        events, slots = circuit.events, circuit.origins[circuit.event_slots]
        shares = event_effects(solution, circuit, [target])[1][:, 1].clip(0)
    late = solution.events.outlasting(events, solution.steady[slots, RATE], time)
    return float(np.where(shares > 0, shares * late, 0).sum() / shares.sum())
