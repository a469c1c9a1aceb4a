"""Q(t) over the mission, for the items whose own data cannot give it."""

from collections.abc import Iterator

import numpy as np

from calculations.engine.arrays import TINY
from calculations.engine.hierarchy.solution import Solution
from calculations.engine.hierarchy.traits import REDUNDANT
from calculations.engine.structure.algebras import DOWN, Chances
from components.schema.hierarchy import Node

CURVE_STEPS = 16


def unreliability_curves(solution: Solution) -> Iterator[tuple[Node, list[float | None]]]:
    """At equal steps from 0 to the mission time, for items with redundancy that have children or needs."""
    targets = {
        node: states.up
        for node, states in solution.model.states.items()
        if (node.children or node.named) and solution.traits.has(states.up, REDUNDANT)
    }
    if not (targets and solution.mission_time):
        return
    circuit = solution.circuit.narrowed(list(targets.values()))
    slots = circuit.slots_of(list(targets.values()))
    times = np.linspace(0, solution.mission_time, CURVE_STEPS + 1)[1:]
    lasts, fails = solution.elements.lasting(circuit.events, times)
    columns = [
        circuit.evaluate(Chances(), np.column_stack(events), lambda rule, sources: rule.chances(sources))[slots, DOWN]
        for events in zip(lasts.T, fails.T, strict=True)
    ]
    for node, curve in zip(targets, np.minimum(np.column_stack(columns), 1).tolist(), strict=True):
        yield node, [0.0, *(value if value >= TINY else None for value in curve)]
