"""A hierarchy evaluated with one set of data: what the figures of a run are read from."""

from typing import NamedTuple

from calculations.engine.hierarchy.solve.compiled import CompiledHierarchy, Evaluation
from calculations.engine.hierarchy.solve.element_data import ElementData
from calculations.engine.hierarchy.solve.passes import in_the_long_run
from calculations.engine.structure.algebras import UP
from calculations.engine.structure.compiler import Compiler


class LongRun(NamedTuple):
    up: float
    down: float
    flow: float
    rate: float


class Solution(Evaluation):
    """`steady` holds a `LongRun` for each slot of the circuit."""

    def __init__(self, compiled: CompiledHierarchy, data: ElementData, mission_time: float) -> None:
        super().__init__(compiled, data, mission_time)
        self.limits = compiled.limits
        self.weight_sums = compiled.weight_sums
        self.steady = self.by_set.squeeze(axis=1)

    def long_run(self, node: int) -> LongRun:
        return LongRun(*self.steady[self.circuit.slots[node]].tolist())

    def probability(self, node: int) -> float | None:
        """The long-run probability of a node made after the model was; None if it is never true."""
        circuit = Compiler(self.model.graph, [node], self.limits).circuit()
        slot = circuit.slots[node]
        return float(in_the_long_run(circuit, self.events)[slot, 0, UP]) if slot else None
