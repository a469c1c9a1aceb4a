"""Each root's elements, ranked by their shares of its unavailability and of its failures."""

from collections.abc import Iterator
from itertools import zip_longest
from typing import Any

import numpy as np

from calculations.engine.arrays import TINY, Array, Index
from calculations.engine.hierarchy.solution import Solution
from calculations.engine.structure.algebras import DOWN, FLOW
from components.schema.hierarchy import Hierarchy, Node
from components.schema.ordering import dependency_groups

LONGEST_RANKING = 500


def rankings(solution: Solution) -> dict[Node, list[dict[str, Any]]]:
    """With I the element's Birnbaum importance, the shares are I·Uᵢ/U and I·ωᵢ/ω.

    The first is the part of U that would go if the element never failed, so under redundancy these
    add up to more than 1. The second is the part of the root's failures that the element sets off.
    """
    model, circuit = solution.model, solution.circuit
    slots = circuit.slots_of(list(model.events.values()))
    found = {}
    families = list(_families(model.hierarchy, solution.elements.nodes))
    # Roots that share nothing are ranked in one backward pass.
    for batch in zip_longest(*(roots for roots, _rows in families)):
        ranked = {
            root: rows
            for root, (_roots, rows) in zip(batch, families, strict=True)
            if root and all(figure >= TINY for figure in solution.long_run(model.states[root].up)[DOWN : FLOW + 1])
        }
        importance = circuit.importance(
            solution.steady,
            [model.states[root].up for root in ranked],
            columns=2,
            pass_back=lambda rule, *arrays: rule.pass_back(*arrays),
        )
        effects = importance[slots] * np.nan_to_num(solution.steady[slots, DOWN : FLOW + 1])
        for root, rows in ranked.items():
            whole = solution.long_run(model.states[root].up)[DOWN : FLOW + 1]
            found[root] = _table(solution.elements.nodes, rows, np.clip(effects[rows] / whole, 0, 1))
    return found


def _table(elements: list[Node], rows: Index, shares: Array) -> list[dict[str, Any]]:
    by_down_time, by_failures = np.argsort(-shares, axis=0, kind="stable").T
    listed = np.isin(by_down_time, np.concatenate([by_down_time[:LONGEST_RANKING], by_failures[:LONGEST_RANKING]]))
    return [
        {
            "code": elements[rows[place]].code,
            "unavailability_share": float(shares[place, 0]),
            "failure_share": float(shares[place, 1]),
        }
        for place in by_down_time[listed]
        if shares[place].any()
    ]


def _families(hierarchy: Hierarchy, elements: list[Node]) -> Iterator[tuple[list[Node], Index]]:
    """Roots that are linked by `needs`, with the rows of all their elements."""
    root_of: dict[Node, Node] = {}
    for node in hierarchy.nodes.values():
        root_of[node] = root_of[node.parent] if node.parent else node
    links: dict[Node, list[Node]] = {root: [] for root in hierarchy.roots}
    rows: dict[Node, list[int]] = {root: [] for root in hierarchy.roots}
    for node in hierarchy.nodes.values():
        for named in node.named:
            links[root_of[node]].append(root_of[named])
            links[root_of[named]].append(root_of[node])
    for row, element in enumerate(elements):
        rows[root_of[element]].append(row)
    for roots in dependency_groups(links):
        yield roots, np.array([row for root in roots for row in rows[root]], dtype=np.intp)
