"""The cut sets and importance of an item, whose structure serves as its fault tree."""

from calculations.engine.figures import Figures, NoResultError
from calculations.engine.hierarchy.solve.solution import Solution
from calculations.engine.methods.fault_tree.analysis import Analysis
from calculations.engine.methods.fault_tree.basic_events import BasicEvent
from calculations.engine.methods.fault_tree.item_failures import ItemFailures
from calculations.engine.structure.graph import Graph
from calculations.engine.studies.item_inputs import figure_input


def add_cut_sets(figures: Figures, solution: Solution, code: str) -> None:
    graph = Graph()
    basics: dict[int, BasicEvent] = {}
    try:
        figure_input(figures, "unavailability", code, may_underflow=True)
        top = ItemFailures(solution, graph, basics).down(code)
        Analysis(graph, basics, top, solution.limits, with_details=True).add_details(figures, 0)
    except NoResultError as error:
        figures.notes["cut_sets"] = error.note
