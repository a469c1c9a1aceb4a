"""A binary decision diagram of an entangled gate, built with OxiDD and flattened to arrays."""

import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from oxidd.bdd import BDDFunction, BDDManager
from oxidd.util import DDMemoryError
from oxidd.zbdd import ZBDDFunction

from calculations.engine.arrays import Index
from calculations.engine.structure.graph import FALSE, TRUE, Graph, Op, Vote
from calculations.engine.structure.limits import Limits, TooHardError
from calculations.engine.structure.modules import Region
from calculations.engine.structure.orders import candidate_orders
from calculations.engine.structure.votes import FIRST_STATE, vote_table

_SMALLEST_BUDGET = 1 << 13
_CHEAP_BUDGET = 1 << 17
_BUDGET_GROWTH = 16
_LEADERS = 3
_USABLE_SHARE = 0.9
# A lead of a few gates says nothing about the rest.
_AS_FAR = 0.97
_TRUE_TERMINALS = (b"T", b"B")


@dataclass(frozen=True, slots=True)
class Diagram:
    """Row i is node i + 2, after FALSE and TRUE. It tests `variables[level[i]]`."""

    variables: list[int]
    level: Index
    if_true: Index
    if_false: Index
    root: int


def build_diagram(graph: Graph, root: int, region: Region, limits: Limits, deadline: float) -> Diagram:
    """Try each variable order under a node budget, and raise the budget until one fits.

    The orders that got furthest go first. Under the costly budgets they alone are tried, until the last one.
    """
    if len(region.variables) > limits.diagram_variables:
        raise TooHardError
    orders: Iterable[list[int]] = candidate_orders(graph, root, region)
    for budget in budgets(limits.diagram_nodes):
        until, progress = deadline if budget > _SMALLEST_BUDGET else float("inf"), []
        for place, order in enumerate(orders):
            if time.monotonic() > until:
                raise TooHardError
            if place >= _LEADERS and _CHEAP_BUDGET < budget < limits.diagram_nodes:
                progress.append((0, order))
                continue
            builder = _Builder(graph, order, budget, until, is_last_chance=budget == limits.diagram_nodes)
            with suppress(DDMemoryError, TooHardError):
                return flattened(builder.build(root, region), order)
            progress.append((builder.gates_done, order))
            del builder
        far_enough = _AS_FAR * max(done for done, _order in progress)
        orders = [order for _done, order in sorted(progress, key=lambda pair: -min(pair[0], far_enough))]
    raise TooHardError


def budgets(most: int, least: int = 0) -> Iterator[int]:
    budget = max(_SMALLEST_BUDGET, least)
    while budget < most:
        yield budget
        budget *= _BUDGET_GROWTH
    yield most


class _Builder:
    def __init__(self, graph: Graph, order: list[int], budget: int, deadline: float, *, is_last_chance: bool) -> None:
        self.graph = graph
        self.budget = budget
        self.deadline = deadline
        self.is_last_chance = is_last_chance
        self.gates_done = 0
        self.manager = BDDManager(budget, min(budget // 2, 1 << 22), 1)
        self.manager.add_vars(len(order))
        self.functions = {FALSE: self.manager.false(), TRUE: self.manager.true()}
        self.functions |= {variable: self.manager.var(level) for level, variable in enumerate(order)}
        self.last_level = {FALSE: -1, TRUE: -1} | {variable: level for level, variable in enumerate(order)}

    def build(self, root: int, region: Region) -> BDDFunction:
        uses_left = region.uses.copy()
        for gate in [*region.gates, root]:
            inputs = self.graph.inputs[gate]
            self.functions[gate] = self._function(gate, inputs)
            self.gates_done += 1
            self.last_level[gate] = max(self.last_level[node] for node in inputs)
            for node in inputs:
                uses_left[node] -= 1
                if not uses_left[node] and node > TRUE:
                    del self.functions[node]
        return self.functions[root]

    def _function(self, gate: int, inputs: Sequence[int]) -> BDDFunction:
        op = self.graph.ops[gate]
        if op is Op.VOTE:
            return self._vote(inputs, self.graph.votes[gate])
        # Working from the last variable up puts each new input on top, which is cheap.
        result, *others = (self.functions[node] for node in sorted(inputs, key=self.last_level.__getitem__)[::-1])
        if op is Op.NOT:
            return self._apply(BDDFunction.__invert__, result)
        combine = {Op.ALL: BDDFunction.__and__, Op.ANY: BDDFunction.__or__, Op.XOR: BDDFunction.__xor__}[op]
        for other in others:
            result = self._apply(combine, result, other)
        return result

    def _vote(self, inputs: Sequence[int], vote: Vote) -> BDDFunction:
        terms = sorted(zip(inputs, vote.weights, strict=True), key=lambda term: self.last_level[term[0]])
        table = vote_table(Vote(tuple(weight for _node, weight in terms), vote.slack), self.budget)
        states = decided = [self.functions[FALSE], self.functions[TRUE]]
        for (node, _weight), (if_true, if_false) in zip(reversed(terms), reversed(table.rows), strict=True):
            states = decided + [
                self._apply(BDDFunction.ite, self.functions[node], states[high], states[low])
                for high, low in zip(if_true.tolist(), if_false.tolist(), strict=True)
            ]
        return states[FIRST_STATE]

    def _apply(self, operation: Callable[..., BDDFunction], *operands: BDDFunction) -> BDDFunction:
        if time.monotonic() > self.deadline:
            raise TooHardError
        # Nearer to the budget OxiDD starts collecting, and a hopeless order could crawl on for long.
        if not self.is_last_chance and self.manager.approx_num_inner_nodes() > _USABLE_SHARE * self.budget:
            raise TooHardError
        try:
            return operation(*operands)
        except DDMemoryError:
            if not self.is_last_chance:
                raise
            self.manager.gc()
            # With little freed, going on would mean collecting after every few steps.
            if self.manager.num_inner_nodes() > self.budget // 2:
                raise
            return operation(*operands)


def flattened(function: BDDFunction | ZBDDFunction, order: list[int]) -> Diagram:
    """Read the diagram through a DDDMP file: far quicker than asking for each node from Python."""
    if function.node_var() is None:
        nothing = np.empty(0, dtype=np.intp)
        return Diagram([], nothing, nothing, nothing, TRUE if function.satisfiable() else FALSE)
    with TemporaryDirectory(prefix="relidb-") as folder:
        path = Path(folder, "diagram")
        function.manager.export_dddmp(path, [function], ascii=True)  # type: ignore[list-item]
        with path.open("rb") as file:
            header = {name: values for name, *values in map(bytes.split, iter(file.readline, b".nodes\n"))}
            terminals = []
            while (line := file.readline()).endswith(b" 0 0\n"):
                terminals.append(TRUE if line.split()[1] in _TRUE_TERMINALS else FALSE)
            rows = np.loadtxt(chain([line], file), dtype=np.intp, comments=".", usecols=(1, 2, 3), ndmin=2)
    number = np.concatenate([[-1], terminals, np.arange(len(rows)) + FIRST_STATE])
    variables = [order[int(level)] for level in header[b".ids"]]
    root = int(number[int(header[b".rootids"][0])])
    return Diagram(variables, rows[:, 0].copy(), number[rows[:, 1]], number[rows[:, 2]], root)
