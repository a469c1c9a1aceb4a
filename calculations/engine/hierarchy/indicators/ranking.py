"""The elements behind each item, ranked by their shares of its unavailability and of its failures."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import compress
from typing import Any, NamedTuple

import numpy as np

from calculations.engine.arrays import TINY, Array, Index
from calculations.engine.figures import OUT_OF_RANGE, Note, Status
from calculations.engine.hierarchy.solve.solution import Solution
from calculations.engine.structure.algebras import DOWN, FLOW
from calculations.engine.structure.circuit import Circuit
from calculations.engine.structure.graph import TRUE
from calculations.engine.structure.steps import Votes
from components.messages import _
from components.schema.hierarchy import Hierarchy, Node
from components.schema.ordering import dependency_groups

LONGEST_RANKING = 500
SHORT_RANKING = 10
# Work is counted in cells of a circuit, not in seconds, so that every run ranks the same items.
WORK_BUDGET = 10_000_000
_WORK_OF_A_STEP = 400
_NARROWING_IS_CHEAPER = 30

NOT_RANKED = Note(
    Status.LIMIT, _("the project is too large to rank the elements of every item; set `details` on this one")
)

Ranking = list[dict[str, Any]]


class _Span(NamedTuple):
    """The first place of the items that an item can depend on: its subtree if that `is_closed`, or else its family."""

    start: int
    is_closed: bool


def rankings(solution: Solution) -> Iterator[tuple[Node, Ranking | Note]]:
    """With I the element's Birnbaum importance, the shares are I·Uᵢ/U and I·ωᵢ/ω.

    The first is the part of U that would go if the element never failed, so under redundancy these
    add up to more than 1. The second is the part of the item's failures that the element sets off.
    Roots and items with `details` are ranked whatever it takes, and the rest while the budget lasts.
    """
    model = solution.model
    places, spans = _spans(model.hierarchy)
    wholes = solution.steady[solution.circuit.slots_of([model.states[node].up for node in spans]), DOWN : FLOW + 1]
    ranked = dict(compress(spans.items(), wholes.min(axis=1, initial=1) >= TINY))
    for node in spans:
        if node not in ranked and (target := model.states[node].up) != TRUE:
            yield node, solution.approximations.obstacle(target) or OUT_OF_RANGE
    event_places = np.zeros(len(model.graph), dtype=np.intp)
    event_places[list(model.events.values())] = [places[node] for node in model.events]
    codes = [node.code for node in places]
    spent, narrowing = 0, _work(solution.circuit) // _NARROWING_IS_CHEAPER
    for batch in _batches(ranked):
        if spent >= WORK_BUDGET and not _is_asked_for(batch[0]):
            yield from ((node, NOT_RANKED) for node in batch)
            continue
        targets = [model.states[node].up for node in batch]
        circuit = solution.circuit.narrowed(targets)
        spent += narrowing + _work(circuit)
        found, starts = event_places[circuit.events], np.array([ranked[node].start for node in batch])
        owners = starts.argsort()[np.searchsorted(np.sort(starts), found, side="right") - 1]
        wholes, effects = _effects(solution, circuit, targets)
        lengths = np.array([SHORT_RANKING if node.parent else LONGEST_RANKING for node in batch])
        yield from zip(
            batch, _tables(owners, found, (effects / wholes[owners]).clip(0, 1), lengths, codes), strict=True
        )


def _effects(solution: Solution, circuit: Circuit, targets: list[int]) -> tuple[Array, Array]:
    """(U, ω) of each target, and what each event adds to those of the one target that depends on it."""
    steady = solution.steady[circuit.origins]
    importance = circuit.importance(steady, targets, columns=2, pass_back=lambda rule, *arrays: rule.pass_back(*arrays))
    figures = np.nan_to_num(steady[:, DOWN : FLOW + 1])
    return figures[circuit.slots_of(targets)], importance[circuit.event_slots] * figures[circuit.event_slots]


def _tables(owners: Index, places: Index, shares: Array, lengths: Index, codes: Sequence[str]) -> list[Ranking]:
    """For each owner, its first elements by either share, in the order of the first share."""
    listed = np.zeros(len(owners), dtype=bool)
    grouped = np.sort(owners)
    is_early = np.arange(len(owners)) - np.searchsorted(grouped, grouped) < lengths[grouped]
    for column in reversed(shares.T):
        order = np.lexsort((places, -column, owners))
        listed[order[is_early]] = True
    order = order[(listed & shares.any(axis=1))[order]]
    tables: list[Ranking] = [[] for _owner in lengths]
    for owner, place, down_time, failures in zip(
        owners[order].tolist(), places[order].tolist(), *shares[order].T.tolist(), strict=True
    ):
        tables[owner].append({"code": codes[place], "unavailability_share": down_time, "failure_share": failures})
    return tables


def _work(circuit: Circuit) -> int:
    return (
        sum(
            _WORK_OF_A_STEP * step.inputs.shape[1] + step.table.size * len(step.outputs)
            if isinstance(step, Votes)
            else _WORK_OF_A_STEP + step.inputs.size
            for step in circuit.steps
        )
        + 10 * _WORK_OF_A_STEP
    )


def _is_asked_for(node: Node) -> bool:
    return not node.parent or node.item.details


def _batches(spans: Mapping[Node, _Span]) -> list[list[Node]]:
    """Items that share no element go in one backward pass: closed ones of one depth, or one from each family."""
    batches: dict[tuple[bool, int, int], list[Node]] = {}
    turns: Counter[tuple[bool, int, int]] = Counter()
    for node, span in spans.items():
        level = (not _is_asked_for(node), node.depth)
        turns[*level, span.start] += not span.is_closed
        batches.setdefault((*level, 0 if span.is_closed else turns[*level, span.start]), []).append(node)
    return [batches[key] for key in sorted(batches)]


def _spans(hierarchy: Hierarchy) -> tuple[dict[Node, int], dict[Node, _Span]]:
    """Every item's place, in tree order family by family, and the span of each one that may be ranked."""
    places: dict[Node, int] = {}
    spans: dict[Node, _Span] = {}
    for family in _families(hierarchy):
        start = len(places)
        places |= {node: place for place, node in enumerate(family, start)}
        ends: dict[Node, int] = {}
        reaches: dict[Node, tuple[int, int]] = {}
        for node in reversed(family):
            if node.parent and not (node.children or node.named):
                continue
            place, last = places[node], node.children[-1] if node.children else node
            ends[node] = end = ends.get(last) or places[last] + 1
            reached = [place, *(places[named] for named in node.named)]
            reached += [far for child in node.children for far in reaches.get(child, ())]
            reaches[node] = low, high = min(reached), max(reached)
            is_closed = place <= low and high < end
            spans[node] = _Span(place if is_closed else start, is_closed)
    return places, dict(reversed(spans.items()))


def _families(hierarchy: Hierarchy) -> Iterator[list[Node]]:
    """The items under roots that are linked by `needs`."""
    root_of: dict[Node, Node] = {}
    trees: dict[Node, list[Node]] = {root: [] for root in hierarchy.roots}
    for node in hierarchy.nodes.values():
        root_of[node] = root_of[node.parent] if node.parent else node
        trees[root_of[node]].append(node)
    links: dict[Node, list[Node]] = {root: [] for root in hierarchy.roots}
    for node in hierarchy.nodes.values():
        for named in node.named:
            links[root_of[node]].append(root_of[named])
            links[root_of[named]].append(root_of[node])
    for roots in dependency_groups(links):
        yield [node for root in roots for node in trees[root]]
