"""Single points of failure: the elements of which one failure takes an item down."""

import heapq
from collections import Counter
from collections.abc import Iterator
from functools import reduce
from typing import Any

import numpy as np

from calculations.engine.hierarchy.model import Model
from calculations.engine.hierarchy.sealed import Copies
from calculations.engine.hierarchy.solution import Solution
from calculations.engine.structure.algebras import RATE
from calculations.engine.structure.graph import Op
from components.schema.hierarchy import Node

POINTS_LISTED = 100
_NONE: frozenset[int] = frozenset()


def single_point_details(solution: Solution) -> Iterator[tuple[Node, dict[str, Any]]]:
    """The list is cut short, keeping those that fail most often, unless the item asks for details."""
    model = solution.model
    elements = np.array(list(model.events.values()), dtype=np.intp)
    order = np.argsort(-solution.steady[solution.circuit.slots_of(elements.tolist()), RATE], kind="stable")
    rank = {event: place for place, event in enumerate(elements[order].tolist())}
    for node, events in _single_points(model).items():
        worst = heapq.nsmallest(len(events) if node.item.details else POINTS_LISTED, events, key=rank.__getitem__)
        yield (
            node,
            {
                "single_point_count": len(events),
                "single_points_of_failure": [model.owners[event].code for event in worst],
            },
        )


def _single_points(model: Model) -> dict[Node, frozenset[int]]:
    """For each item that has children or needs, the events of those elements.

    A group with a spare unit is one only through its common cause.
    """
    graph = model.graph
    points = {
        event: frozenset([event])
        for node, event in model.events.items()
        if not node.has_spares or node.item.common_cause
    }
    wanted = {node: states.up for node, states in model.states.items() if node.children or node.named}
    for gate in graph.below(wanted.values()):
        inputs = [points.get(source, _NONE) for source in graph.sources(gate)]
        if derivation := graph.derivations.get(gate):
            rule = derivation.rule
            if not (isinstance(rule, Copies) and rule.group.spares):
                points[gate] = inputs[0]
        elif graph.ops[gate] is Op.ALL:
            points[gate] = _NONE.union(*inputs)
        elif graph.ops[gate] is Op.ANY:
            points[gate] = reduce(frozenset.intersection, sorted(inputs, key=len))
        elif vote := graph.votes.get(gate):
            points[gate] = _outweighing(inputs, vote.weights, vote.slack)
    return {node: points.get(gate, _NONE) for node, gate in wanted.items()}


def _outweighing(inputs: list[frozenset[int]], weights: tuple[int, ...], slack: int) -> frozenset[int]:
    lost: Counter[int] = Counter()
    for events, weight in zip(inputs, weights, strict=True):
        lost.update(dict.fromkeys(events, weight))
    return frozenset(event for event, weight in lost.items() if weight > slack)
