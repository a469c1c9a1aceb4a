"""m, the share of time that an item spends in planned maintenance."""

from collections.abc import Sequence
from typing import NamedTuple

from calculations.engine.hierarchy.model.vital import vital_items
from components.messages import Message, _
from components.schema.hierarchy import Hierarchy, Node, Rule


class Maintenance(NamedTuple):
    """`left_out` is an item below whose parts' maintenance the sum does not reach, as its rule is not 4.

    In the detailed model, `parts` are the items below whose maintenance is added, each with its number of units.
    """

    share: float
    left_out: Node | None = None
    parts: Sequence[tuple[Node, float]] = ()

    def omission(self) -> Message:
        return _(
            "Kти leaves out the maintenance stated under {code}, which does not simply need all its children; "
            "state the maintenance of {code} itself",
            code=self.left_out and self.left_out.code,
        )


def maintenance_shares(hierarchy: Hierarchy, *, detailed: bool) -> dict[Node, Maintenance]:
    """An item with no maintenance stated at or under it has no entry."""
    return _added_up(hierarchy) if detailed else _own_or_of_children(hierarchy)


def vital_maintenance(hierarchy: Hierarchy) -> dict[Node, list[Node]]:
    """For each item, the maintained items that have no spare and that it cannot work without."""
    nodes = hierarchy.nodes.values()
    maintained = [node for node in nodes if node.item.maintenance_time and not node.has_spares]
    return vital_items(hierarchy, maintained, stops_inside=True)


def _added_up(hierarchy: Hierarchy) -> dict[Node, Maintenance]:
    """An item's own m, plus m × quantity of everything vital under it."""
    shares: dict[Node, float] = {}
    for node in reversed(hierarchy.nodes.values()):
        if node.item.maintenance_interval or (shares and any(child in shares for child in node.children)):
            shares[node] = _own_share(node)
    vital, found = vital_maintenance(hierarchy) if shares else {}, {}
    for node, share in shares.items():
        parts = [(below, units) for below in vital.get(node, ()) if (units := _units_under(node, below))]
        found[node] = Maintenance(share + sum(_own_share(below) * units for below, units in parts), parts=parts)
    return found


def _own_share(node: Node) -> float:
    return (node.item.maintenance_time or 0) / (node.item.maintenance_interval or 1)


def _units_under(top: Node, node: Node) -> float:
    """How many of `node` one copy of `top` holds."""
    units = float(node.units)
    for above in node.ancestors():
        if above is top:
            return units
        units = min(units * above.units, 1e100)
    return 0.0


def _own_or_of_children(hierarchy: Hierarchy) -> dict[Node, Maintenance]:
    """An item's own m, or under rule 4 the sum of m × quantity over its children with no spare unit."""
    shares: dict[Node, Maintenance] = {}
    blocked: dict[Node, Node] = {}
    for node in reversed(hierarchy.nodes.values()):
        item = node.item
        if not (item.maintenance_interval or (shares and node.children)):
            continue
        maintained = [child for child in node.children if child in shares]
        left_out = next((blocked[child] for child in node.children if child in blocked and not child.has_spares), None)
        if item.maintenance_interval:
            shares[node] = Maintenance(_own_share(node))
        elif node.rule is not Rule.SERIES and (maintained or left_out):
            blocked[node] = node
        else:
            if left_out:
                blocked[node] = left_out
            if maintained:
                share = sum(shares[child].share * child.units for child in maintained if not child.has_spares)
                shares[node] = Maintenance(share, left_out)
    return shares
