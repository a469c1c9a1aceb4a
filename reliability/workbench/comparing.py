"""Two runs side by side."""

import json
from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from calculations.engine.progress import Progress
from calculations.models import RequirementResult, Run
from calculations.models.runs import JobStatus
from calculations.presentation.assumptions import verdict_text
from calculations.presentation.record_display import differences
from calculations.runs.comparison import (
    ChangedInput,
    beside_earlier,
    changed_inputs,
    differing_subjects,
    movements,
    requirements_by_turn,
)
from components.access import Right
from components.admin.pages import link_to, number_in, page, paged
from components.models import Project
from components.schema.problems import RECORD_NAMES, InputRefusedError
from reliability.exchange.downloads import Download, is_small_run
from reliability.workbench.base import project_page

_SUBJECTS_ON_A_PAGE = 30
_INPUTS_ON_A_PAGE = 50
_MOST_FIELDS = 100


@project_page(Right.VIEW)
def comparison(request: HttpRequest, project: Project) -> HttpResponse:
    finished = project.runs.filter(status=JobStatus.SUCCEEDED)
    before, after = (finished.filter(pk=number_in(request, side)).first() for side in ("before", "after"))
    if not (before and after):
        messages.error(request, _("Choose two finished runs of this project."))
        return redirect(link_to("runs", project.pk))
    options = {"before": before.pk, "after": after.pk, "number": request.GET.get("inputs")}
    is_small = before.input_hash == after.input_hash or (is_small_run(before) and is_small_run(after))
    found = Download("changed_inputs", project, options, "inputs.json", is_small)
    try:
        count, changes = json.loads(found.data(request.user))
    except InputRefusedError as refusal:
        messages.error(request, str(refusal))
        return redirect(link_to("runs", project.pk))
    inputs = [
        (change, RECORD_NAMES[change.record], differences(change.record, change.before, change.after)[:_MOST_FIELDS])
        for change in map(ChangedInput._make, changes)
    ]
    input_page = paged(request, "inputs", range(count), _INPUTS_ON_A_PAGE)
    context = comparison_context(request, before, after) | {"input_page": input_page, "inputs": inputs}
    return page(request, "workbench/two_runs.html", _("Comparison of runs"), project=project, tab="runs", **context)


def changed_inputs_file(_progress: Progress, before: int, after: int, number: str | None) -> bytes:
    """JSON: how many inputs differ, and one page of them. Finding them takes both runs' whole snapshots."""
    changes = changed_inputs(Run.objects.get(pk=before), Run.objects.get(pk=after))
    return json.dumps([len(changes), list(Paginator(changes, _INPUTS_ON_A_PAGE).get_page(number))]).encode()


def comparison_context(request: HttpRequest, before: Run, after: Run) -> dict[str, Any]:
    requirements = paged(request, "requirements", requirements_by_turn(before, after))
    subjects = paged(request, "subjects", differing_subjects(before, after), _SUBJECTS_ON_A_PAGE)
    return {
        "before": before,
        "after": after,
        "requirement_page": requirements,
        "requirement_pairs": [
            (earlier, row, earlier and _rests_on_other(earlier, row))
            for earlier, row in beside_earlier(before, list(requirements))
        ],
        "subject_page": subjects,
        "movements": movements(before, list(subjects)),
    }


def _rests_on_other(earlier: RequirementResult, later: RequirementResult) -> bool:
    """As far as a reader would see: a turning point may move in a digit that is not shown."""
    if not (earlier.rests_on or later.rests_on):
        return False
    return str(verdict_text(earlier.outcome())) != str(verdict_text(later.outcome()))
