"""Two runs side by side."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from calculations.models import Run
from calculations.models.runs import Status
from calculations.presentation.record_display import differences
from calculations.runs.comparison import (
    beside_earlier,
    changed_inputs,
    differing_subjects,
    movements,
    requirements_by_turn,
)
from components.access import Right
from components.admin.pages import link_to, number_in, page, paged
from components.models import Project
from components.schema.problems import RECORD_NAMES
from reliability.workbench.base import project_page

_SUBJECTS_ON_A_PAGE = 30
_INPUTS_ON_A_PAGE = 50
_MOST_FIELDS = 100


@project_page(Right.VIEW)
def comparison(request: HttpRequest, project: Project) -> HttpResponse:
    finished = project.runs.filter(status=Status.SUCCEEDED)
    before, after = (finished.filter(pk=number_in(request, side)).first() for side in ("before", "after"))
    if not (before and after):
        messages.error(request, _("Choose two finished runs of this project."))
        return redirect(link_to("runs", project.pk))
    changes = paged(request, "inputs", changed_inputs(before, after), _INPUTS_ON_A_PAGE)
    inputs = [
        (change, RECORD_NAMES[change.record], differences(change.record, change.before, change.after)[:_MOST_FIELDS])
        for change in changes
    ]
    context = comparison_context(request, before, after) | {"input_page": changes, "inputs": inputs}
    return page(request, "workbench/two_runs.html", _("Comparison of runs"), project=project, tab="runs", **context)


def comparison_context(request: HttpRequest, before: Run, after: Run) -> dict[str, Any]:
    requirements = paged(request, "requirements", requirements_by_turn(before, after))
    subjects = paged(request, "subjects", differing_subjects(before, after), _SUBJECTS_ON_A_PAGE)
    return {
        "before": before,
        "after": after,
        "requirement_page": requirements,
        "requirement_pairs": beside_earlier(before, list(requirements)),
        "subject_page": subjects,
        "movements": movements(before, list(subjects)),
    }
