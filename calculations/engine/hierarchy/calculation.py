"""From a complete hierarchy to the figures and warnings of all its items."""

from dataclasses import dataclass

import numpy as np

from calculations.engine.figures import Figures, Note, ResultWarning
from calculations.engine.hierarchy.indicators.basic import basic_figures
from calculations.engine.hierarchy.indicators.bounds import merge_roundings
from calculations.engine.hierarchy.indicators.built_in_test import add_built_in_test, hardware_flows
from calculations.engine.hierarchy.indicators.curves import unreliability_curves
from calculations.engine.hierarchy.indicators.one_unit import one_unit
from calculations.engine.hierarchy.indicators.partial import add_three_states, add_weight_distribution, has_three_states
from calculations.engine.hierarchy.indicators.ptk import add_ptk_rates
from calculations.engine.hierarchy.indicators.ranking import rankings
from calculations.engine.hierarchy.indicators.single_points import single_point_details
from calculations.engine.hierarchy.indicators.warnings import hierarchy_warnings
from calculations.engine.hierarchy.solve.compiled import CompiledHierarchy
from calculations.engine.hierarchy.solve.solution import Solution
from calculations.engine.progress import Progress, no_progress
from calculations.engine.structure.limits import Limits
from components.schema.hierarchy import Hierarchy


@dataclass(frozen=True, slots=True)
class HierarchyResults:
    figures: dict[str, Figures]
    warnings: list[ResultWarning]
    solution: Solution

    def of_one_unit(self, code: str) -> Figures:
        return one_unit(self.solution, self.solution.model.hierarchy.nodes[code], self.figures[code])


def calculate_hierarchy(
    hierarchy: Hierarchy, mission_time: float, limits: Limits, progress: Progress = no_progress
) -> HierarchyResults:
    # NaN marks a missing input and underflow is expected; `Figures` turns both into notes.
    with np.errstate(all="ignore"):
        compiled = CompiledHierarchy(hierarchy, limits)
        progress(0.4)
        model, solution = compiled.model, Solution(compiled, compiled.data, mission_time)
        progress(0.6)
        figures = _figures(solution)
        for node in model.weights:
            add_weight_distribution(figures[node.code], solution, node)
        progress(0.8)
        if model.rounded:
            rounded_up = CompiledHierarchy(hierarchy, limits, cautious=False)
            hopeful = _figures(Solution(rounded_up, compiled.data, mission_time))
            for code, cautious in figures.items():
                merge_roundings(cautious, hopeful[code])
        for node, ranking in rankings(solution):
            if isinstance(ranking, Note):
                figures[node.code].notes["ranking"] = ranking
            else:
                figures[node.code].details["ranking"] = ranking
        for node, curve in unreliability_curves(solution):
            if figures[node.code].values["unreliability_no_repair"]:
                figures[node.code].details["unreliability_curve"] = curve
        for node, details in single_point_details(solution):
            figures[node.code].details |= details
        return HierarchyResults(figures, hierarchy_warnings(solution), solution)


def _figures(solution: Solution) -> dict[str, Figures]:
    model = solution.model
    found = basic_figures(solution)
    for node, states in model.states.items():
        if has_three_states(node, states):
            add_three_states(found[node.code], solution, node)
    for node in model.ptks:
        add_ptk_rates(found[node.code], solution, node)
    for node, flows in hardware_flows(model.hierarchy).items():
        add_built_in_test(found[node.code], flows)
    return found
