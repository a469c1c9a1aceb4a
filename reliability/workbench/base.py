"""What the pages of a project share: the check of access, and the state of its results."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from typing import Any, cast

from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404

from calculations.models import Run
from calculations.models.runs import JobStatus
from components.access import Right, require, visible_projects
from components.models import Project

View = Callable[..., HttpResponseBase]


def project_page(right: Right) -> Callable[[View], View]:
    """The view gets the project in place of its id. To those who may not see it, it does not exist."""

    def decorate(view: View) -> View:
        @wraps(view)
        def checked(request: HttpRequest, project_id: int, **route: Any) -> HttpResponseBase:
            project = get_object_or_404(visible_projects(request.user), pk=project_id)
            require(request.user, right, project)
            return view(request, project, **route)

        return checked

    return decorate


def run_of(project: Project, run_id: int) -> Run:
    return get_object_or_404(project.runs.all(), pk=run_id)


def finished_run_of(project: Project, run_id: int) -> Run:
    return get_object_or_404(project.runs.filter(status=JobStatus.SUCCEEDED), pk=run_id)


def latest_results(project: Project) -> Run | None:
    return Standing.of(project).results


@dataclass(frozen=True, slots=True)
class Standing:
    """`newer` is a run asked for after that of the results: open, failed or cancelled."""

    results: Run | None
    newer: Run | None

    @property
    def is_calculating(self) -> bool:
        """A study on request may take long, so its run does not keep another from being asked for."""
        return bool(self.newer and self.newer.is_open and not self.newer.requested_studies)

    @classmethod
    def of(cls, project: Project) -> "Standing":
        """Read once for a page, so that a run that ends meanwhile cannot put its verdict over older figures."""
        kept = vars(project)
        if "standing" not in kept:
            newest = project.runs.first()
            if newest is None or newest.status == JobStatus.SUCCEEDED:
                kept["standing"] = cls(newest, None)
            else:
                kept["standing"] = cls(
                    project.runs.filter(status=JobStatus.SUCCEEDED, pk__lt=newest.pk).first(), newest
                )
        return cast(Standing, kept["standing"])
