"""A sound set of items as a tree, with each element's data gathered from item, part and ancestors."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from enum import IntEnum

from components.schema.choices import SYSTEMS, Criterion, Kind
from components.schema.classification import ClassificationSpec, classification_in_force
from components.schema.inheritance import PART, SHARED_FIELDS, InForce, Values, handed_down, stated_by, values_in_force
from components.schema.items import ItemSpec
from components.schema.parts import PartSpec

_NOTHING: Values = {}


class Rule(IntEnum):
    """What decides whether an item works; numbered as in docs/methods/hierarchy.md."""

    THRESHOLD = 1
    NEEDS = 2
    CONTOURS = 3
    SERIES = 4


class Node:
    """An item in its place. Each field that can come from a part or an ancestor is an attribute with its value.

    `failure_rate` is of one unit, and None for software that takes its rate from its tasks.
    """

    failure_rate: float | None
    repair_time: float | None
    bit_coverage: float | None
    bit_group: int | None
    test_interval: float | None

    def __init__(
        self, item: ItemSpec, part: PartSpec | None, above: Values = _NOTHING, of_part: Values | None = None
    ) -> None:
        self.item = item
        self.part = part
        self.above = above
        self.code = item.code
        self.kind = item.kind
        self.units = item.units
        self.has_spares = item.units_required < self.units
        in_force = values_in_force(item, part, above, of_part)
        for name, found in in_force.items():
            setattr(self, name, found.value)
        self.is_element = "failure_rate" in in_force
        self.parent: Node | None = None
        self.children: list[Node] = []
        self.named: Sequence[Node] = ()
        self.depth = 0
        self.ptk: Node | None = None

    def in_force(self) -> dict[str, InForce]:
        """Those values, each with where and how near it was stated."""
        return values_in_force(self.item, self.part, self.above)

    @property
    def rule(self) -> Rule:
        if self.item.threshold is not None:
            return Rule.THRESHOLD
        if self.item.needs:
            return Rule.NEEDS
        return Rule.CONTOURS if self.kind in SYSTEMS and self.contours else Rule.SERIES

    @property
    def contours(self) -> list["Node"]:
        return [child for child in self.children if child.kind in (Kind.ASU, Kind.FK)]

    @property
    def weighted(self) -> list["Node"]:
        return [child for child in self.children if child.item.weight is not None]

    @property
    def criterion(self) -> Criterion:
        default = Criterion.PARTIAL if self.rule is Rule.CONTOURS else Criterion.COMPLETE
        return self.item.failure_criterion or default

    @property
    def classification(self) -> ClassificationSpec:
        return classification_in_force(self.kind, self.item.classification)

    @property
    def is_composite(self) -> bool:
        """Its inside is calculated alone, and the rest of the project sees only the outcome."""
        return bool(self.children) and (self.units > 1 or self.item.repair_model == "joint")

    @property
    def hidden_share(self) -> float:
        """1 − η, the share of its failures that wait for a test."""
        if self.bit_coverage is None:
            return 1.0 if self.item.test_interval else 0.0
        return 1 - self.bit_coverage

    @property
    def hidden_time(self) -> float:
        """(1 − η)·T/2, the mean wait for the test that finds what built-in test missed."""
        return self.hidden_share * self.test_interval / 2 if self.test_interval else 0.0

    def ancestors(self) -> Iterator["Node"]:
        node = self.parent
        while node:
            yield node
            node = node.parent


# What a node has where nobody states a value.
for _name in SHARED_FIELDS:
    setattr(Node, _name, ItemSpec.model_fields[_name].default)


class Hierarchy:
    """`nodes` holds each item before its children. An item on a cycle of parents is left out."""

    def __init__(self, items: Iterable[ItemSpec], parts: Mapping[str, PartSpec]) -> None:
        every = {item.code: item for item in items}
        under: dict[str | None, list[ItemSpec]] = {}
        for item in every.values():
            under.setdefault(item.parent if item.parent in every else None, []).append(item)
        of_parts: dict[str | None, tuple[PartSpec | None, Values | None]] = {
            code: (part, stated_by(part, PART)) for code, part in parts.items()
        }
        self.roots = [Node(item, parts.get(item.part or "")) for item in under.get(None, ())]
        self.nodes: dict[str, Node] = {}
        waiting = self.roots[::-1]
        while waiting:
            node = waiting.pop()
            self.nodes[node.code] = node
            if node.code in under:
                _add_children(node, under[node.code], of_parts)
                waiting += reversed(node.children)
        for node in self.nodes.values():
            if node.item.needs:
                node.named = [self.nodes[code] for code in node.item.references() if code in self.nodes]


def _add_children(
    parent: Node, items: list[ItemSpec], parts: Mapping[str | None, tuple[PartSpec | None, Values | None]]
) -> None:
    above, ptk = handed_down(parent.item, parent.above), parent if parent.kind is Kind.PTK else parent.ptk
    parent.is_element = False
    for item in items:
        part, of_part = parts.get(item.part, (None, None))
        child = Node(item, part, above, of_part)
        parent.children.append(child)
        child.parent, child.depth, child.ptk = parent, parent.depth + 1, ptk


def branches(first: Node, second: Node) -> tuple[list[Node], list[Node]]:
    """The way up from each node to their nearest common ancestor, which is left out."""
    if second.parent is first:
        return [], [second]
    ways: tuple[list[Node], list[Node]] = ([], [])
    ends: list[Node | None] = [first, second]
    while ends[0] is not ends[1]:
        side = int(ends[0] is None or (ends[1] is not None and ends[1].depth > ends[0].depth))
        node = ends[side]
        assert node is not None
        ways[side].append(node)
        ends[side] = node.parent
    return ways
