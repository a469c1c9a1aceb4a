"""The events of a hierarchy's graph besides its elements' own, and where each one strikes."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from fractions import Fraction
from typing import NamedTuple

from components.schema.hierarchy import Hierarchy, Node, branches


class Cause(Enum):
    # An element of a copy that is tested later than the first copy.
    ELEMENT = auto()
    # The common cause of different elements.
    GROUP = auto()
    # An element's common cause in all the copies that hold it.
    ACROSS_COPIES = auto()
    # A spare copy does not take over.
    SWITCH = auto()
    # Not a failure: how much longer than the mean are the repairs that other copies wait behind.
    LONG_REPAIR = auto()
    # An item that is not repaired fails as a whole, and is replaced.
    REPLACEMENT = auto()


class EventSource(NamedTuple):
    """An event belongs to `owner`, and takes its data from the `members` or from the graph's node `inside`.

    Its tests come `shift` of an interval late, and `splits` times in an interval. An item that is operable for only a
    part of its life has the node of that whole life in `outlived_by`.
    """

    cause: Cause
    owner: Node
    members: Sequence[Node] = ()
    inside: int = 0
    outlived_by: int = 0
    shift: Fraction = Fraction(0)
    splits: int = 1


class CommonCauseGroup(NamedTuple):
    """Its event stands in series with each of the `hosts`. A member that is a host gives up that share of its rate."""

    members: Sequence[Node]
    hosts: Sequence[Node]


@dataclass(frozen=True)
class Suspected:
    """Causes that nobody stated. Their events are put in the graph, so that data for them can be tried."""

    groups: Sequence[CommonCauseGroup] = ()
    across_copies: Collection[Node] = frozenset()
    switches: Collection[Node] = frozenset()


def never_repaired_inside(hierarchy: Hierarchy, never_repaired: Collection[Node]) -> tuple[set[Node], set[Node]]:
    """Those with children, as two sets: the ones that can be taken as one element, and those that a `needs` crosses."""
    parents, crossed = {node for node in never_repaired if node.children}, set[Node]()
    for node in hierarchy.nodes.values() if parents else ():
        for named in node.named:
            outward, inward = branches(node, named)
            crossed.update(parents.intersection(outward + inward[1:]))
    return parents - crossed, crossed


def placed_group(members: Sequence[Node], replaced: Collection[Node]) -> CommonCauseGroup:
    """An item that is calculated alone cannot share an event of its inside, so it takes the event as a whole."""
    ways = [[member, *member.ancestors()] for member in members]
    shared = set(ways[0]).intersection(*ways[1:])
    hosts = [
        next((node for node in way[:0:-1] if node not in shared and (node.is_composite or node in replaced)), way[0])
        for way in ways
    ]
    return CommonCauseGroup(members, list(dict.fromkeys(hosts)))


def outermost_copies(hierarchy: Hierarchy) -> Mapping[Node, Node]:
    """For everything inside redundant copies, the outermost item that has them."""
    found: dict[Node, Node] = {}
    for node in hierarchy.nodes.values():
        if node.parent and (node.parent.has_spares or node.parent in found):
            found[node] = found.get(node.parent, node.parent)
    return found


def subtree(node: Node) -> Iterator[Node]:
    waiting = [node]
    while waiting:
        yield (node := waiting.pop())
        waiting += reversed(node.children)


def depended_on(nodes: Iterable[Node]) -> dict[Node, None]:
    """These items, all under them and all that they name, however far, as an ordered set."""
    waiting, found = list(nodes), dict[Node, None]()
    while waiting:
        if (node := waiting.pop()) not in found:
            found[node] = None
            waiting += [*node.named, *node.children][::-1]
    return found
