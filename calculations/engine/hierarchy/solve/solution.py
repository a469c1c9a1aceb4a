"""A model compiled and evaluated: the raw probabilities that indicators are read from."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from calculations.engine.arrays import Array
from calculations.engine.hierarchy.model.structure import Model
from calculations.engine.hierarchy.solve.approximations import REDUNDANT, Approximations
from calculations.engine.hierarchy.solve.elements import Elements
from calculations.engine.hierarchy.solve.evaluation import failure, in_the_long_run
from calculations.engine.hierarchy.solve.mean_life import mean_lives
from calculations.engine.hierarchy.solve.software import solve_software_rates
from calculations.engine.structure.algebras import RATE, UP
from calculations.engine.structure.compiler import Compiler
from calculations.engine.structure.limits import Limits, TooHardError
from calculations.engine.structure.weight_sum import WeightSum
from components.schema.hierarchy import Node


class LongRun(NamedTuple):
    up: float
    down: float
    flow: float
    rate: float


class Solution:
    def __init__(self, model: Model, limits: Limits, mission_time: float) -> None:
        self.model = model
        self.limits = limits
        self.mission_time = mission_time
        terms = {node: [model.states[child].up for child in node.weighted] for node in model.weights}
        compiler = Compiler(model.graph, model.targets, limits, together=terms.values())
        self.weight_sums: dict[Node, WeightSum] = {}
        for node in model.weights:
            with suppress(TooHardError):
                self.weight_sums[node] = WeightSum(compiler, terms[node])
        self.circuit = compiler.circuit()
        self.elements = Elements(model.events)
        solve_software_rates(model, self.circuit, self.elements)
        self.approximations = Approximations(model, self.circuit, self.elements)
        self.steady = in_the_long_run(self.circuit, self.elements)

    def long_run(self, node: int) -> LongRun:
        return LongRun(*self.steady[self.circuit.slots[node]].tolist())

    def unreliabilities(self, nodes: list[int]) -> Array:
        return failure(self.circuit, self.elements, nodes, np.array([self.mission_time]))[:, 0]

    def mean_lives(self, nodes: list[int]) -> Array:
        """With no redundancy the life is exponential, and no integral is needed."""
        lives: Array = 1 / self.steady[self.circuit.slots_of(nodes), RATE]
        places = [place for place, node in enumerate(nodes) if self.approximations.has(node, REDUNDANT)]
        found = mean_lives(self.circuit, self.elements, sorted({nodes[place] for place in places}), self._total_rate())
        lives[places] = [found[nodes[place]] for place in places]
        return lives

    def probability(self, node: int) -> float | None:
        """The long-run probability of a node made after the model was; None if it is never true."""
        circuit = Compiler(self.model.graph, [node], self.limits).circuit()
        slot = circuit.slots[node]
        return float(in_the_long_run(circuit, self.elements)[slot, UP]) if slot else None

    def _total_rate(self) -> float:
        """Σλ over every unit of every copy."""
        units: dict[Node | None, float] = {None: 1.0}
        for node in self.model.hierarchy.nodes.values():
            units[node] = min(units[node.parent] * node.units, 1e100)
        return float(np.nansum(self.elements.rate * [units[node] for node in self.elements.nodes])) or 1.0
