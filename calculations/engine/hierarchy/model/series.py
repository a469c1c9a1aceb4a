"""The children that an item's rule leaves out, and that it therefore needs in series."""

from components.schema.hierarchy import Hierarchy, Node, Rule, branches

_NOWHERE = -1


class SeriesChildren:
    """A left-out child is spared when a `needs` at or under the item, and outside the child, names it.

    That is so when the namer and the named meet above the child but not above the item, so it is
    enough to keep, for each node, the deepest point at which any such pair meets.
    """

    def __init__(self, hierarchy: Hierarchy) -> None:
        self._named_whole: dict[Node, int] = {}
        self._named_in_part: dict[Node, int] = {}
        for namer in hierarchy.nodes.values():
            for named in namer.named:
                _outward, inward = branches(namer, named)
                meeting_depth = inward[-1].depth - 1
                for node in inward:
                    depths = self._named_whole if node is named else self._named_in_part
                    depths[node] = max(depths.get(node, _NOWHERE), meeting_depth)

    def of(self, node: Node) -> list[Node]:
        rule = node.rule
        if rule is Rule.SERIES:
            return node.children
        if rule is Rule.NEEDS and node.children == node.named:
            return []
        counted = set(node.weighted if rule is Rule.THRESHOLD else node.contours if rule is Rule.CONTOURS else ())
        series = []
        waiting = [child for child in reversed(node.children) if child not in counted]
        while waiting:
            child = waiting.pop()
            if self._named_whole.get(child, _NOWHERE) >= node.depth:
                continue
            if self._named_in_part.get(child, _NOWHERE) >= node.depth and child.rule is Rule.SERIES:
                waiting += reversed(child.children)
            else:
                series.append(child)
        return series
