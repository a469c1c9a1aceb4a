from dataclasses import replace

from calculations.presentation.formulas.inputs import item_inputs
from calculations.presentation.formulas.neighbourhood import MOST_LISTED, Neighbourhood, Subject


class Neighbourhoods:
    """Gives by code the same neighbourhoods as a stored run of this project would."""

    def __init__(self, project, results):
        self._project = project
        self._figures = results.items
        self._inputs = item_inputs(project, results.items)

    def of(self, code):
        subject = replace(self._neighbour(code), figures=self._figures[code])
        children = [self._neighbour(child.code) for child in self._project.hierarchy.nodes[code].children[:MOST_LISTED]]
        others = {other: self._neighbour(other) for other in subject.codes_needed()}
        return Neighbourhood.of(subject, self._project.project.mission_time, children, others)

    def _neighbour(self, code):
        item = self._project.hierarchy.nodes[code].item
        heading = {name: getattr(item, name) for name in ("code", "name", "kind", "parent")}
        return Subject.of(heading, self._inputs[code], replace(self._figures[code], details={}))
