"""m, the share of time that an item spends in planned maintenance."""

from typing import NamedTuple

from components.messages import Message, _
from components.schema.hierarchy import Hierarchy, Node, Rule


class Maintenance(NamedTuple):
    """`left_out` is an item below whose parts' maintenance the sum does not reach, as its rule is not 4."""

    share: float
    left_out: Node | None = None

    def omission(self) -> Message:
        return _(
            "Kти leaves out the maintenance stated under {code}, which does not simply need all its children; "
            "state the maintenance of {code} itself",
            code=self.left_out and self.left_out.code,
        )


def maintenance_shares(hierarchy: Hierarchy) -> dict[Node, Maintenance]:
    """An item's own m, or under rule 4 the sum of m × quantity over its children with no spare unit.

    An item with no maintenance stated at or under it has no entry.
    """
    shares: dict[Node, Maintenance] = {}
    blocked: dict[Node, Node] = {}
    for node in reversed(hierarchy.nodes.values()):
        item = node.item
        if not (item.maintenance_interval or (shares and node.children)):
            continue
        maintained = [child for child in node.children if child in shares]
        left_out = next((blocked[child] for child in node.children if child in blocked and not child.has_spares), None)
        if item.maintenance_interval:
            shares[node] = Maintenance((item.maintenance_time or 0) / item.maintenance_interval)
        elif node.rule is not Rule.SERIES and (maintained or left_out):
            blocked[node] = node
        else:
            if left_out:
                blocked[node] = left_out
            if maintained:
                share = sum(shares[child].share * child.units for child in maintained if not child.has_spares)
                shares[node] = Maintenance(share, left_out)
    return shares
