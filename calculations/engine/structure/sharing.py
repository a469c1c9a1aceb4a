"""Which nodes depend on the same events, and the rewriting that pulls them apart."""

from collections.abc import Iterable, Iterator, Sequence

from calculations.engine.structure.graph import FALSE, TRUE, Graph
from calculations.engine.structure.modules import Region, find_modules, outermost


class Sharing:
    """A node's support is the set of modules that it rests on, kept as the bits of an integer."""

    def __init__(self, graph: Graph, targets: Iterable[int]) -> None:
        self.graph = graph
        self.modules = find_modules(graph, outermost(graph, graph.below(targets)))
        self._supports = {FALSE: 0, TRUE: 0}
        self._bits_given = 0
        self._given: dict[tuple[int, int], dict[int, int]] = {}

    def support(self, node: int) -> int:
        supports = self._supports
        waiting = [] if node in supports else [node]
        while waiting:
            current = waiting[-1]
            if current in supports:
                waiting.pop()
            elif current in self.modules:
                supports[current] = 1 << self._bits_given
                self._bits_given += 1
            elif missing := [source for source in self.graph.inputs[current] if source not in supports]:
                waiting += missing
            else:
                union = 0
                for source in self.graph.inputs[current]:
                    union |= supports[source]
                supports[current] = union
        return supports[node]

    def shared_by(self, nodes: Sequence[int]) -> int:
        """The support that two or more of `nodes` have in common."""
        varying = [node for node in nodes if node > TRUE]
        if self.modules.issuperset(varying) and len(set(varying)) == len(varying):
            return 0
        seen = shared = 0
        for node in varying:
            support = self.support(node)
            shared |= seen & support
            seen |= support
        return shared

    def regrouped(self, gate: int, shared: int) -> int:
        """An `all` or `any` gate as one over independent groups, with nested gates of its kind opened."""
        op = self.graph.ops[gate]
        opened = list(self._opened(gate, shared))
        return self.graph.junction(op, [self.graph.junction(op, group) for group in self._connected(opened)])

    def region(self, roots: Sequence[int]) -> tuple[list[int], Region]:
        """Nodes equal to `roots` that rest on as few variables as can be found, and their region."""
        region = Region.under(self.graph, roots, self.modules)
        merged = region.with_variables_merged(self.graph, roots)
        return merged, region if merged == list(roots) else Region.under(self.graph, merged, self.modules)

    def given(self, nodes: Sequence[int], variable: int, value: int) -> list[int]:
        """`nodes` with a variable of their region fixed to TRUE or FALSE."""
        done = self._given.setdefault((variable, value), {variable: value})
        mask = self.support(variable)
        waiting = [node for node in nodes if node not in done]
        while waiting:
            node = waiting[-1]
            if node in done:
                waiting.pop()
            elif not self.support(node) & mask:
                done[node] = node
            elif missing := [source for source in self.graph.inputs[node] if source not in done]:
                waiting += missing
            else:
                done[node] = self.graph.rebuilt(node, [done[source] for source in self.graph.inputs[node]])
        return [done[node] for node in nodes]

    def _opened(self, gate: int, shared: int) -> Iterator[int]:
        graph = self.graph
        seen = set()
        waiting = list(reversed(graph.inputs[gate]))
        while waiting:
            node = waiting.pop()
            if node in seen:
                continue
            seen.add(node)
            if graph.ops[node] is graph.ops[gate] and node not in self.modules and self.support(node) & shared:
                waiting += reversed(graph.inputs[node])
            else:
                yield node

    def _connected(self, nodes: Sequence[int]) -> Iterable[list[int]]:
        """`nodes` in groups that have no support in common."""
        shared = self.shared_by(nodes)
        leader = list(range(len(nodes)))
        masks = [self.support(node) & shared if shared else 0 for node in nodes]
        first_user: dict[int, int] = {}
        covered = 0

        def leader_of(position: int) -> int:
            while leader[position] != position:
                leader[position] = leader[leader[position]]
                position = leader[position]
            return position

        for position, mask in enumerate(masks):
            met, fresh = mask & covered, mask & ~covered
            covered |= mask
            while fresh:
                first_user[fresh.bit_length()] = position
                fresh ^= 1 << (fresh.bit_length() - 1)
            while met:
                other = leader_of(first_user[met.bit_length()])
                leader[other] = position
                masks[position] |= masks[other]
                met &= ~masks[other]
        groups: dict[int, list[int]] = {}
        for position, node in enumerate(nodes):
            groups.setdefault(leader_of(position), []).append(node)
        return groups.values()
