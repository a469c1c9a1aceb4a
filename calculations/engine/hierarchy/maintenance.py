"""m, the share of time that an item spends in planned maintenance."""

from components.schema.hierarchy import Hierarchy, Node, Rule


def maintenance_shares(hierarchy: Hierarchy) -> dict[Node, float]:
    """An item's own m, or under rule 4 the sum of m × quantity over its children with no spare unit.

    An item with no maintenance stated at or under it has no entry.
    """
    shares: dict[Node, float] = {}
    for node in reversed(hierarchy.nodes.values()):
        item = node.item
        if item.maintenance_interval:
            shares[node] = (item.maintenance_time or 0) / item.maintenance_interval
        elif (maintained := [child for child in node.children if child in shares]) and node.rule is Rule.SERIES:
            shares[node] = sum(shares[child] * child.item.units for child in maintained if not child.has_spares)
    return shares
