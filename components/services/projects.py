from collections.abc import Sequence

from django.db.models import QuerySet

from components.messages import _, listed
from components.models import Project
from components.schema.choices import CalculationModel
from components.schema.problems import Problem
from components.schema.projects import ProjectSpec
from components.services.editing import Actor, Edit
from components.services.references import StillNeededError, project_models
from components.services.store import Place, Store


class ProjectStore(Store[Project, ProjectSpec]):
    model = Project

    def checked(self, spec: ProjectSpec, place: Place) -> ProjectSpec:
        """Only stating a model switches it, so a program that knows nothing of models cannot."""
        return spec.with_default_model(
            CalculationModel(place.before["model"] if place.before else CalculationModel.DETAILED)
        )

    def check_deletion(self, actor: Actor, records: Sequence[Project]) -> None:
        for project in records:
            if names := list(project.baselines.values_list("name", flat=True)):
                cause = _("cannot be deleted, because it has the baselines {names}", names=listed(names))
                raise StillNeededError([Problem("project", project.code, "", cause)])

    def remove(self, edit: Edit, project: Project | None, doomed: QuerySet[Project]) -> None:
        for model in reversed(project_models()):
            edit.delete(model, project, model.objects.filter(project=project))
        super().remove(edit, project, doomed)
