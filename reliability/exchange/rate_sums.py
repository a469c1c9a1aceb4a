"""The summed failure rates that an import changes, to hold against a sheet's own total. Free of Django."""

from collections.abc import Iterable
from math import fsum

from components.schema.hierarchy import Hierarchy
from components.schema.spec import Document

_MOST_SHOWN = 20


def rate_sums(hierarchy: Hierarchy) -> dict[str, float | None]:
    """For one unit of each item, the rates of all its elements' units, spares included. None if one is not known."""
    sums: dict[str, float | None] = {}
    for code, node in reversed(hierarchy.nodes.items()):
        if node.children:
            known = [child.units * rate for child in node.children if (rate := sums[child.code]) is not None]
            sums[code] = fsum(known) if len(known) == len(node.children) else None
        else:
            sums[code] = node.failure_rate if node.is_element or not node.item.needs else 0.0
    return sums


def rates_before_and_after(before: Hierarchy, after: Hierarchy, parents: Iterable[str]) -> list[Document]:
    """Of these parents, and of every item with children whose sum changes. If they are many, the top levels."""
    old, new = rate_sums(before), rate_sums(after)
    shown = {code for code, node in after.nodes.items() if node.children and old.get(code) != new[code]}
    shown.update(filter(after.nodes.__contains__, parents))
    nodes = [node for code, node in after.nodes.items() if code in shown]
    top = {node.code for node in sorted(nodes, key=lambda node: node.depth)[:_MOST_SHOWN]}
    return [
        {"code": code, "is_new": code not in old, "before": old.get(code), "after": new[code]}
        for code in after.nodes
        if code in top
    ]
