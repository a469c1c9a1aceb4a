"""The rate, repair time and coverage of one unit or copy of an item, as a study takes them."""

from calculations.engine.figures import Figures
from calculations.engine.hierarchy.indicators.basic import add_mean_times
from calculations.engine.hierarchy.solve.solution import Solution
from calculations.engine.structure.graph import TRUE
from components.schema.hierarchy import Node


def one_unit(solution: Solution, node: Node, whole: Figures) -> Figures:
    """An element gives its repair time and delay, and no wait for a test: studies model hidden failures themselves."""
    model, figures = solution.model, Figures()
    structure, event = model.one_unit.get(node, TRUE), model.events.get(node)
    if structure == TRUE and event is None:
        figures.values["failure_rate"] = 0.0
    else:
        own = float(solution.events.element_rate[solution.events.layout.data_row[node], 0]) if event else 0.0
        figures.put("failure_rate", own + solution.long_run(structure).rate, *solution.approximations.notes(structure))
    if node.is_element:
        figures.values |= {
            "repair_time": node.repair_time and node.repair_time + (node.delay_time or 0),
            "bit_coverage": node.bit_coverage,
        }
    else:
        add_mean_times(figures, solution, structure)
        figures.values |= {"repair_time": figures.values["mttr"], "bit_coverage": whole.values.get("bit_coverage")}
        if note := figures.notes.get("mttr"):
            figures.notes["repair_time"] = note
    return figures
