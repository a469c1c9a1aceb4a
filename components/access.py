"""Who may do what with a project."""

from enum import Enum
from typing import Any

from django.db.models import QuerySet

from components.models import Change, Project


class Right(Enum):
    VIEW = "components.view_project"
    EDIT = "components.change_item"
    APPROVE = "calculations.change_run"


def may(user: Any, right: Right, project: Project) -> bool:
    return bool(user.has_perm(right.value))


def visible_projects(user: Any) -> QuerySet[Project]:
    return Project.objects.all() if user.has_perm(Right.VIEW.value) else Project.objects.none()


def visible_changes(user: Any) -> QuerySet[Change]:
    return Change.objects.all() if user.has_perm("components.view_change") else Change.objects.none()
