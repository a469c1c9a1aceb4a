"""Dependency order and cycles of a directed graph, without recursion."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from typing import TypeVar

N = TypeVar("N", bound=Hashable)


def dependency_groups(needs: Mapping[N, Sequence[N]]) -> Iterator[list[N]]:
    """Strongly connected groups, each after all that it needs (Tarjan, 1972).

    A node that is not a key of `needs` is passed over.
    """
    reached: dict[N, int] = {}
    earliest: dict[N, int] = {}
    open_nodes: list[N] = []
    for start in needs:
        if start in reached:
            continue
        if needs.keys().isdisjoint(needs[start]):
            reached[start] = len(reached)
            yield [start]
            continue
        reached[start] = earliest[start] = len(reached)
        path = [(start, iter(needs[start]), len(open_nodes))]
        open_nodes.append(start)
        while path:
            node, remaining, position = path[-1]
            for other in remaining:
                if other in earliest:
                    earliest[node] = min(earliest[node], earliest[other])
                elif other not in reached and other in needs:
                    reached[other] = earliest[other] = len(reached)
                    path.append((other, iter(needs[other]), len(open_nodes)))
                    open_nodes.append(other)
                    break
            else:
                path.pop()
                if earliest[node] == reached[node]:
                    group = open_nodes[position:]
                    del open_nodes[position:]
                    for member in group:
                        del earliest[member]
                    yield group
                else:
                    above = path[-1][0]
                    earliest[above] = min(earliest[above], earliest[node])


def dependency_order(needs: Mapping[N, Sequence[N]]) -> list[N]:
    return [node for group in dependency_groups(needs) for node in group]


def cycles(needs: Mapping[N, Sequence[N]]) -> Iterable[list[N]]:
    return (group for group in dependency_groups(needs) if len(group) > 1 or group[0] in needs[group[0]])


def reached_from(starts: Iterable[N], needs: Mapping[N, Sequence[N]]) -> dict[N, None]:
    """`starts` and all that they need, as an ordered set."""
    waiting = list(starts)
    reached = dict.fromkeys(waiting)
    while waiting:
        fresh = [node for node in dict.fromkeys(needs.get(waiting.pop(), ())) if node not in reached]
        reached.update(dict.fromkeys(fresh))
        waiting += fresh
    return reached
