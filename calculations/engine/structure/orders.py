"""Variable orders for a decision diagram. No one order suits every structure."""

from collections.abc import Callable, Iterator, Sequence

from calculations.engine.structure.graph import TRUE, Graph
from calculations.engine.structure.modules import Region


def candidate_orders(graph: Graph, root: int, region: Region) -> Iterator[list[int]]:
    """Depth-first walks that differ in which input of a gate they take first."""
    supports = {variable: 1 << place for place, variable in enumerate(region.variables)}
    for gate in region.gates:
        supports[gate] = 0
        for source in graph.inputs[gate]:
            supports[gate] |= supports.get(source, 0)
    reused = sum(supports[variable] for variable in region.variables if region.uses[variable] > 1)
    for gate in region.gates:
        reused |= supports[gate] if region.uses[gate] > 1 else 0
    preferences: list[Callable[[int], int]] = [
        lambda node: -supports[node].bit_count(),
        lambda node: 0,
        lambda node: supports[node] & reused or reused + 1,
        lambda node: supports[node].bit_count(),
    ]
    tried = []
    for preference in preferences:
        order = _depth_first(graph, graph.inputs[root], set(region.variables), preference)
        if order not in tried:
            tried.append(order)
            yield order


def _depth_first(
    graph: Graph, roots: Sequence[int], variables: set[int], preference: Callable[[int], int]
) -> list[int]:
    def last_first(nodes: Sequence[int]) -> list[int]:
        return sorted((node for node in nodes if node > TRUE), key=preference)[::-1]

    order, seen = [], set()
    waiting = last_first(roots)
    while waiting:
        node = waiting.pop()
        if node not in seen:
            seen.add(node)
            if node in variables:
                order.append(node)
            else:
                waiting += last_first(graph.inputs[node])
    return order
