from django.db.models import QuerySet

from components.models import Project
from components.schema.records import ProjectSpec
from components.services.editing import Edit
from components.services.references import project_models
from components.services.store import Store


class ProjectStore(Store[Project, ProjectSpec]):
    model = Project

    def remove(self, edit: Edit, project: Project | None, doomed: QuerySet[Project]) -> None:
        for model in project_models():
            edit.delete(model, project, model.objects.filter(project=project))
        super().remove(edit, project, doomed)
