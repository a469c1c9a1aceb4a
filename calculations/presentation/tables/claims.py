"""The stated values that settle assumptions. They are the engineer's claims, and a calculation takes them on trust."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from calculations.engine.hierarchy.model.causes import outermost_copies
from components.schema.choices import SOFTWARE
from components.schema.hierarchy import Hierarchy, Node
from components.schema.inheritance import PART


@dataclass(frozen=True, slots=True)
class StatedClaim:
    """A value as the item or part `code` states it, and the codes of the items that it acts on."""

    code: str
    is_of_part: bool
    field_name: str
    value: Any
    items: list[str] = field(default_factory=list)


def stated_claims(hierarchy: Hierarchy, *, detailed: bool) -> list[StatedClaim]:
    """Those of one record come together."""
    in_copies = outermost_copies(hierarchy)
    by_record: dict[tuple[str, bool], dict[str, StatedClaim]] = {}
    for node in hierarchy.nodes.values():
        names = list(_acting_fields(node, is_in_copies=node in in_copies, detailed=detailed))
        in_force = node.in_force() if names else {}
        for name in names:
            found = in_force[name]
            record = found.code, found.distance == PART
            claims = by_record.setdefault(record, {})
            claims.setdefault(name, StatedClaim(*record, name, found.value)).items.append(node.code)
    return [claim for claims in by_record.values() for claim in claims.values()]


def _acting_fields(node: Node, *, is_in_copies: bool, detailed: bool) -> Iterator[str]:
    if node.has_spares and node.switch_failure is not None:
        yield "switch_failure"
    if not node.is_element:
        return
    # A β of 0 denies a common cause with any other element too, so it needs no spare to act on.
    has_partners = node.has_spares or node.item.common_cause_group or (is_in_copies and detailed)
    if node.common_cause == 0 or (node.common_cause and has_partners):
        yield "common_cause"
    if node.hidden_time(detailed=detailed):
        yield "test_interval"
    elif node.kind not in SOFTWARE and (node.is_self_evident if detailed else node.self_evident):
        yield "self_evident"
