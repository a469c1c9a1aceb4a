"""Single points of failure: the elements of which one failure takes an item down."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from calculations.engine.hierarchy.model.composite_events import Copies
from calculations.engine.hierarchy.model.structure import Model
from calculations.engine.hierarchy.solve.solution import Solution
from calculations.engine.structure.algebras import RATE
from calculations.engine.structure.graph import Op
from components.schema.hierarchy import Node

POINTS_LISTED = 100
_NONE: frozenset[int] = frozenset()


def single_point_details(solution: Solution) -> Iterator[tuple[Node, dict[str, Any]]]:
    """The list is cut short, keeping those that fail most often, unless the item asks for details."""
    model = solution.model
    elements = list(model.events)
    rates = solution.steady[solution.circuit.slots_of(list(model.events.values())), RATE]
    ranked = [elements[place] for place in np.argsort(-rates, kind="stable").tolist()]
    for node, ranks in _single_points(model, ranked).items():
        worst = sorted(ranks)[: None if node.item.details else POINTS_LISTED]
        codes = [ranked[rank].code for rank in worst]
        yield node, {"single_point_count": len(ranks), "single_points_of_failure": codes}


def _single_points(model: Model, ranked: list[Node]) -> dict[Node, frozenset[int]]:
    """For each item that has children or needs, the places of those elements in `ranked`.

    A group with a spare unit is one only through its common cause.
    """
    graph = model.graph
    points = {
        model.events[node]: frozenset([rank])
        for rank, node in enumerate(ranked)
        if not node.has_spares or node.item.common_cause
    }
    wanted = {node: states.up for node, states in model.states.items() if node.children or node.named}
    for gate in filter(graph.sources, graph.below(wanted.values())):
        inputs = [points.get(source, _NONE) for source in graph.sources(gate)]
        if derivation := graph.derivations.get(gate):
            rule = derivation.rule
            if not (isinstance(rule, Copies) and rule.group.spares):
                points[gate] = inputs[0]
        elif vote := graph.votes.get(gate):
            points[gate] = _outweighing(inputs, vote.weights, vote.slack)
        elif graph.ops[gate] is Op.ALL:
            points[gate] = _NONE.union(*inputs)
        else:
            points[gate] = frozenset.intersection(*sorted(inputs, key=len))
    return {node: points.get(gate, _NONE) for node, gate in wanted.items()}


def _outweighing(inputs: list[frozenset[int]], weights: tuple[int, ...], slack: int) -> frozenset[int]:
    lost: dict[int, int] = {}
    for elements, weight in zip(inputs, weights, strict=True):
        for element in elements:
            lost[element] = lost.get(element, 0) + weight
    return frozenset([element for element, weight in lost.items() if weight > slack])
