"""What an item's own figures leave out, for `not_counted`."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from enum import Enum, auto
from functools import cached_property

import numpy as np

from calculations.engine.arrays import Array, Index, Mask
from calculations.engine.hierarchy.model.causes import outermost_copies
from calculations.engine.hierarchy.model.maintenance import vital_maintenance
from calculations.engine.hierarchy.model.structure import Model
from calculations.engine.hierarchy.model.vital import vital_items
from calculations.engine.indicators import BUILT_IN_TEST_INDICATORS, UNREPAIRED_INDICATORS
from components.schema.expressions import Call
from components.schema.hierarchy import Hierarchy, Node, Rule

_WITHOUT_REPAIR = (*UNREPAIRED_INDICATORS, *BUILT_IN_TEST_INDICATORS)
# Repair bears on these only through a spare.
_OF_FAILURES_ALONE = ("mtbf", "failure_rate", "reliability")
# These hold exp(−t/T0), which flatters a new unit if its Weibull shape is under 1.
_OF_A_CONSTANT_RATE = ("reliability", "operational_availability")


class Omission(Enum):
    CREWS = auto()
    SPARE_MAINTENANCE = auto()
    OTHER_MAINTENANCE = auto()
    AGEING_TOGETHER = auto()
    CHANGING_RATE = auto()
    REPAIRED_INSIDE = auto()
    COMMON_CAUSE = auto()
    SWITCHING = auto()
    TEST_WAIT = auto()
    SHARED_EQUIPMENT = auto()


# Each with the places of the items that it concerns.
Omissions = Iterator[tuple[Omission, Index]]


class Outline:
    """The items in their order, in which all that is under an item follows it. A set of items is a mask or places."""

    def __init__(self, hierarchy: Hierarchy) -> None:
        self.nodes = list(hierarchy.nodes.values())
        self.place = {node: place for place, node in enumerate(self.nodes)}
        ends = list(range(1, len(self.nodes) + 1))
        for node in reversed(self.nodes):
            if node.children:
                ends[self.place[node]] = ends[self.place[node.children[-1]]]
        self.ends = np.array(ends, dtype=np.intp)
        pairs = [(self.place[node], self.place[named]) for node in self.nodes for named in node.named]
        self._namers, self._named = np.array(pairs, dtype=np.intp).reshape(-1, 2).T

    def places(self, nodes: Iterable[Node]) -> Index:
        return np.array([self.place[node] for node in nodes], dtype=np.intp)

    def where(self, holds: Callable[[Node], object]) -> Index:
        return self.places(filter(holds, self.nodes))

    def depended_on(self, nodes: Iterable[Node]) -> Mask:
        """These items, all under them and all that they name, however far."""
        found, waiting = np.zeros(len(self.nodes), dtype=bool), self.places(nodes).tolist()
        while waiting:
            if not found[place := waiting.pop()]:
                found[place : self.ends[place]] = True
                named = self._named[slice(*self._namers.searchsorted((place, self.ends[place])))]
                waiting += named[~found[named]].tolist()
        return found


class ItemOmissions:
    """Each kind of statement is looked for once in the whole project, and then picked out for each subject."""

    def __init__(self, model: Model, outline: Outline) -> None:
        self._model, self._outline = model, outline

    def of(self, node: Node, indicator: str, *, of_one_copy: bool = False) -> Omissions:
        model, outline = self._model, self._outline
        if indicator in _WITHOUT_REPAIR or (indicator == "reliability" and node in model.unrestored):
            return
        if indicator in _OF_A_CONSTANT_RATE and node not in model.unrestored and len(changing := self._changing):
            yield Omission.CHANGING_RATE, changing[outline.depended_on([node])[changing]]
        if not (len(self._short_of_crews) or len(self._maintained) or len(self._ageing) or model.not_isolated):
            return
        needed = outline.depended_on([node])
        has_spares = node.has_spares and not of_one_copy
        if not has_spares and not _has_a_choice(node):
            others = self._redundant[self._redundant != outline.place[node]]
            if indicator in _OF_FAILURES_ALONE and not needed[others].any():
                return
        # Whatever is under a crew waits for it, even if the subject needs nothing else there.
        crews, before = self._short_of_crews, np.concatenate([[0], np.cumsum(needed)])
        yield Omission.CREWS, crews[before[outline.ends[crews]] > before[crews]]
        crossed = outline.places(model.not_isolated)
        yield Omission.REPAIRED_INSIDE, crossed[needed[crossed]]
        if len(maintained := self._maintained[needed[self._maintained]]):
            vital = outline.places([node, *self._vital_maintained.get(node, ())])
            if indicator == "utilization":
                left_out = np.setdiff1d(maintained, outline.places(self._in_own_share(node)))
                yield Omission.OTHER_MAINTENANCE, np.intersect1d(left_out, vital)
                yield Omission.SPARE_MAINTENANCE, np.setdiff1d(left_out, vital)
            else:
                # Planned stops are no part of these figures, but a failure while the spare is away is.
                yield Omission.SPARE_MAINTENANCE, maintained if has_spares else np.setdiff1d(maintained, vital)
        if len(ageing := self._ageing[needed[self._ageing]]):
            if not has_spares:
                ageing = np.setdiff1d(ageing, outline.places([node, *self._vital_ageing.get(node, ())]))
            if len(ageing) > 1 or any(
                outline.nodes[one].has_spares or outline.nodes[one] in self._copied for one in ageing
            ):
                yield Omission.AGEING_TOGETHER, ageing

    def with_common_cause(self, node: Node, above: float) -> Index:
        """The elements with a β over `above` that one unit or copy of the item does not show."""
        model, outline = self._model, self._outline
        if node.is_element:
            is_repeated = node.has_spares or node.item.common_cause_group or node in self._copied
            acts = node in model.events and (is_repeated or node.states_common_cause)
            return outline.places([node] if acts and (node.common_cause or 0) > above else [])
        places, betas = self._shared_causes
        return places[outline.depended_on([node])[places] & (betas > above)]

    def waiting_for_tests(self, node: Node, interval: float, coverage: float) -> Index:
        """The elements that wait for a test, and have a longer `interval` or a lower `coverage` than these."""
        places, intervals, coverages = self._tests
        return places[self._outline.depended_on([node])[places] & ((intervals > interval) | (coverages < coverage))]

    @cached_property
    def failing(self) -> Index:
        return self._outline.places(self._model.events)

    @cached_property
    def _copied(self) -> Mapping[Node, Node]:
        return outermost_copies(self._model.hierarchy)

    @cached_property
    def _shared_causes(self) -> tuple[Index, Array]:
        """The elements whose β reaches other copies or other items, and each one's β."""
        nodes = [
            node
            for node in self._model.events
            if node.common_cause and (node in self._copied or node.item.common_cause_group)
        ]
        return self._outline.places(nodes), np.array([node.common_cause for node in nodes])

    @cached_property
    def _tests(self) -> tuple[Index, Array, Array]:
        """The elements that wait for a test, and each one's interval and coverage."""
        nodes = [node for node in self._model.events if node.hidden_time(detailed=self._model.detailed)]
        intervals, coverages = [node.test_interval for node in nodes], [node.bit_coverage or 0.0 for node in nodes]
        return self._outline.places(nodes), np.array(intervals), np.array(coverages)

    @cached_property
    def _redundant(self) -> Index:
        return self._outline.where(lambda node: node.has_spares or _has_a_choice(node))

    @cached_property
    def _short_of_crews(self) -> Index:
        """The items with children that have fewer crews than there can be repairs under them.

        The figures count the queue of whole copies, which is all there is while a copy has no spare inside.
        """
        model, outline = self._model, self._outline
        if not any(node.item.repair_crews for node in model.one_unit if node.children):
            return outline.places(())
        repairs: dict[Node, int] = {}
        found: list[Node] = []
        for node in reversed(outline.nodes):
            each = sum(map(repairs.__getitem__, node.children)) if node.children else int(node in model.events)
            at_once = node.units * (min(each, 1) if node in model.insides else each)
            repairs[node] = min(at_once, node.item.repair_crews or at_once)
            if repairs[node] < at_once and node.children and node not in model.insides:
                place = outline.place[node]
                first, last = self._redundant.searchsorted((place + 1, outline.ends[place]))
                if node.units == 1 or first < last or _has_a_choice(node):
                    found.append(node)
        return outline.places(found)

    @cached_property
    def _maintained(self) -> Index:
        return self._outline.where(lambda node: node.item.maintenance_time)

    @cached_property
    def _vital_maintained(self) -> Mapping[Node, list[Node]]:
        return vital_maintenance(self._model.hierarchy)

    def _in_own_share(self, node: Node) -> list[Node]:
        """The items whose maintenance is in the item's m."""
        if self._model.detailed:
            place, first = self._outline.place, self._outline.place[node]
            end = int(self._outline.ends[first])
            return [node, *(below for below in self._vital_maintained.get(node, ()) if first < place[below] < end)]
        counted = [node]
        for above in counted:
            if above.rule is Rule.SERIES and not above.item.maintenance_interval:
                counted += [
                    child for child in above.children if child in self._model.maintenance and not child.has_spares
                ]
        return counted

    @cached_property
    def _changing(self) -> Index:
        """The elements that fail most often while they are new."""
        return self._outline.where(lambda node: node.weibull and node.weibull[0] < 1)

    @cached_property
    def _ageing(self) -> Index:
        return self._outline.where(lambda node: node.replacement_interval and node.weibull and node.weibull[0] != 1)

    @cached_property
    def _vital_ageing(self) -> Mapping[Node, list[Node]]:
        nodes = (self._outline.nodes[place] for place in self._ageing.tolist())
        return vital_items(self._model.hierarchy, [node for node in nodes if not node.has_spares])


def _has_a_choice(node: Node) -> bool:
    """Whether its rule lets it work with something failed."""
    if node.named:
        return any(isinstance(step, Call) and step.operator != "all" for step in node.item.expression.steps)
    return bool(node.children) and node.rule is not Rule.SERIES
