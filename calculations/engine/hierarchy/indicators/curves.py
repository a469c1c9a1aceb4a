"""Q(t) over the mission, for the items whose own data cannot give it."""

from collections.abc import Iterator

import numpy as np

from calculations.engine.arrays import TINY
from calculations.engine.hierarchy.solve.approximations import REDUNDANT
from calculations.engine.hierarchy.solve.passes import failure
from calculations.engine.hierarchy.solve.solution import Solution
from components.schema.hierarchy import Node

CURVE_STEPS = 16


def unreliability_curves(solution: Solution) -> Iterator[tuple[Node, list[float | None]]]:
    """At equal steps from 0 to the mission time, for items with redundancy that have children or needs."""
    targets = {
        node: states.up
        for node, states in solution.model.states.items()
        if (node.children or node.named) and solution.approximations.has(states.up, REDUNDANT)
    }
    if not (targets and solution.mission_time):
        return
    nodes, times = list(targets.values()), np.linspace(0, solution.mission_time, CURVE_STEPS + 1)[1:]
    curves = failure(solution.circuit.narrowed(nodes), solution.events, nodes, times)[:, 0]
    for node, curve in zip(targets, curves.tolist(), strict=True):
        yield node, [0.0, *[value if value >= TINY else None for value in curve]]
