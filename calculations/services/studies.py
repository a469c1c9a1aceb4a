from calculations.models import Study
from calculations.schema.studies import StudySpec, link_problems
from components.messages import _
from components.schema.hints import KnownCodes
from components.schema.problems import refuse_if_any
from components.schema.spec import Document
from components.services.store import Place, Store


class StudyStore(Store[Study, StudySpec]):
    model = Study

    def patched(self, before: Document, changes: Document) -> Document:
        """A patch of the parameters keeps those that it does not name."""
        parameters = changes.get("parameters", {})
        merged = {"parameters": before["parameters"] | parameters} if isinstance(parameters, dict) else {}
        return super().patched(before, changes | merged)

    def checked(self, spec: StudySpec, place: Place) -> StudySpec:
        project = place.project
        items = KnownCodes(set(project.items.values_list("code", flat=True)) if spec.links else ())
        methods = dict(project.studies.exclude(pk=place.record_id or 0).values_list("code", "method"))
        problems = list(link_problems([spec], items, methods))
        if place.before and place.before["method"] != spec.method:
            problems.append(spec.problem("method", _("cannot be changed; add a new study instead")))
        refuse_if_any(problems)
        return spec
