"""A hierarchy compiled once, and evaluated with any data of its elements, many sets at once.

compiled = CompiledHierarchy(project.hierarchy, Limits())
data = compiled.data.changed(["FAN"], rate=[1e-5, 2e-5, 4e-5])
indicator_values(Evaluation(compiled, data, mission_time), "RACK")["mtbf"]
"""

from contextlib import suppress

import numpy as np

from calculations.engine.arrays import Array
from calculations.engine.hierarchy.model.structure import Model
from calculations.engine.hierarchy.solve.approximations import REDUNDANT, Approximations
from calculations.engine.hierarchy.solve.element_data import ElementData
from calculations.engine.hierarchy.solve.events import Events
from calculations.engine.hierarchy.solve.mean_life import mean_lives
from calculations.engine.hierarchy.solve.passes import failure, in_the_long_run
from calculations.engine.hierarchy.solve.software import solve_software_rates
from calculations.engine.structure.algebras import RATE
from calculations.engine.structure.compiler import Compiler
from calculations.engine.structure.limits import Limits, TooHardError
from calculations.engine.structure.weight_sum import WeightSum
from components.schema.hierarchy import Hierarchy, Node


class CompiledHierarchy:
    """All that depends on the structure alone. `data` is what the project states."""

    def __init__(self, hierarchy: Hierarchy, limits: Limits, *, cautious: bool = True) -> None:
        self.model = model = Model(hierarchy, limits, cautious=cautious)
        self.limits = limits
        terms = {node: [model.states[child].up for child in node.weighted] for node in model.weights}
        compiler = Compiler(model.graph, model.targets, limits, together=terms.values())
        self.weight_sums: dict[Node, WeightSum] = {}
        for node in model.weights:
            with suppress(TooHardError):
                self.weight_sums[node] = WeightSum(compiler, terms[node])
        self.circuit = compiler.circuit()
        self.data = ElementData.stated_by(model.events)


class Evaluation:
    """The raw probabilities of every node of the graph, for each set of `data`."""

    # NaN marks a missing input, and underflow is expected.
    @np.errstate(all="ignore")
    def __init__(self, compiled: CompiledHierarchy, data: ElementData, mission_time: float) -> None:
        self.model = compiled.model
        self.circuit = compiled.circuit
        self.mission_time = mission_time
        self.events = Events(self.model.events, data)
        solve_software_rates(self.model, self.circuit, self.events)
        self.approximations = Approximations(self.model, self.circuit, self.events)
        self.by_set = in_the_long_run(self.circuit, self.events)

    def unreliabilities(self, nodes: list[int]) -> Array:
        """Q at the mission time, as [node, set]."""
        return failure(self.circuit, self.events, nodes, np.array([self.mission_time]))[..., 0]

    def mean_lives(self, nodes: list[int]) -> Array:
        """[node, set]. With no redundancy the life is exponential, and no integral is needed."""
        lives: Array = 1 / self.by_set[self.circuit.slots_of(nodes), :, RATE]
        places = [place for place, node in enumerate(nodes) if self.approximations.has(node, REDUNDANT)]
        if places:
            distinct, again = np.unique([nodes[place] for place in places], return_inverse=True)
            lives[places] = mean_lives(self.circuit, self.events, distinct.tolist(), self._total_rate())[again]
        return lives

    def _total_rate(self) -> float:
        """Σλ over every unit of every copy, in the set where it is largest."""
        units: dict[Node | None, float] = {None: 1.0}
        for node in self.model.hierarchy.nodes.values():
            units[node] = min(units[node.parent] * node.units, 1e100)
        flows = self.events.rate.T * [units[node] for node in self.events.nodes]
        return float(np.nansum(flows, axis=1).max()) or 1.0
