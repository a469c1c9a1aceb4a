"""A sound set of items as a tree, with each element's data gathered from item, part and ancestors."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from enum import IntEnum

from components.schema.choices import Criterion, Kind
from components.schema.classification import ClassificationSpec, classification_in_force
from components.schema.records import ItemSpec, PartSpec


class Rule(IntEnum):
    """What decides whether an item works; numbered as in docs/methods/hierarchy.md."""

    THRESHOLD = 1
    NEEDS = 2
    CONTOURS = 3
    SERIES = 4


@dataclass(eq=False, slots=True)
class Node:
    item: ItemSpec
    part: PartSpec | None
    parent: "Node | None" = None
    children: list["Node"] = field(default_factory=list)
    named: list["Node"] = field(default_factory=list)
    depth: int = 0
    test_interval: float | None = None
    ptk: "Node | None" = None

    @property
    def code(self) -> str:
        return self.item.code

    @property
    def rule(self) -> Rule:
        if self.item.threshold is not None:
            return Rule.THRESHOLD
        if self.item.needs:
            return Rule.NEEDS
        return Rule.CONTOURS if self.item.kind in (Kind.IASU, Kind.ASU) and self.contours else Rule.SERIES

    @property
    def contours(self) -> list["Node"]:
        return [child for child in self.children if child.item.kind in (Kind.ASU, Kind.FK)]

    @property
    def weighted(self) -> list["Node"]:
        return [child for child in self.children if child.item.weight is not None]

    @property
    def criterion(self) -> Criterion:
        default = Criterion.PARTIAL if self.rule is Rule.CONTOURS else Criterion.COMPLETE
        return self.item.failure_criterion or default

    @property
    def classification(self) -> ClassificationSpec:
        return classification_in_force(self.item.kind, self.item.classification)

    @property
    def is_element(self) -> bool:
        return not self.children and (self.failure_rate is not None or self.item.task_rate is not None)

    @property
    def is_sealed(self) -> bool:
        """Its inside is calculated alone, and the rest of the project sees only the outcome."""
        return bool(self.children) and (self.item.units > 1 or self.item.repair_model == "joint")

    @property
    def has_spares(self) -> bool:
        return self.item.units_required < self.item.units

    @property
    def failure_rate(self) -> float | None:
        """Of one unit; None for software that takes its rate from its tasks."""
        own = self.item.stated_rate
        if own is None and self.part and self.item.task_rate is None:
            return self.part.stated_rate
        return own

    @property
    def repair_time(self) -> float | None:
        return self.item.stated_repair_time or (self.part.stated_repair_time if self.part else None)

    @property
    def bit_coverage(self) -> float | None:
        own = self.item.bit_coverage
        return self.part.bit_coverage if own is None and self.part else own

    @property
    def bit_group(self) -> int | None:
        return self.item.bit_group or (self.part.bit_group if self.part else None)

    @property
    def hidden_time(self) -> float:
        """(1 − η)·T/2, the mean wait for the test that finds what built-in test missed."""
        if self.bit_coverage is None:
            return (self.item.test_interval or 0) / 2
        return (1 - self.bit_coverage) * (self.test_interval or 0) / 2

    def ancestors(self) -> Iterator["Node"]:
        node = self.parent
        while node:
            yield node
            node = node.parent


class Hierarchy:
    """`nodes` holds each item before its children. An item on a cycle of parents is left out."""

    def __init__(self, items: Iterable[ItemSpec], parts: Mapping[str, PartSpec]) -> None:
        every = {item.code: Node(item, parts.get(item.part or "")) for item in items}
        for node in every.values():
            node.parent = every.get(node.item.parent or "")
            if node.parent:
                node.parent.children.append(node)
        self.roots = [node for node in every.values() if not node.parent]
        self.nodes: dict[str, Node] = {}
        waiting = self.roots[::-1]
        while waiting:
            node = waiting.pop()
            _inherit(node)
            self.nodes[node.code] = node
            waiting += reversed(node.children)
        for node in self.nodes.values():
            node.named = [self.nodes[code] for code in node.item.references() if code in self.nodes]


def _inherit(node: Node) -> None:
    node.test_interval = node.item.test_interval
    if parent := node.parent:
        node.depth = parent.depth + 1
        node.ptk = parent if parent.item.kind is Kind.PTK else parent.ptk
        if node.test_interval is None:
            node.test_interval = parent.test_interval


def branches(first: Node, second: Node) -> tuple[list[Node], list[Node]]:
    """The way up from each node to their nearest common ancestor, which is left out."""
    ways: tuple[list[Node], list[Node]] = ([], [])
    ends: list[Node | None] = [first, second]
    while ends[0] is not ends[1]:
        side = int(ends[0] is None or (ends[1] is not None and ends[1].depth > ends[0].depth))
        node = ends[side]
        assert node is not None
        ways[side].append(node)
        ends[side] = node.parent
    return ways
