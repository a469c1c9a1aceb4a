"""Trying other data for some items, with the results before and after."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from calculations.models import Trial
from calculations.models.runs import Status
from calculations.presentation.record_display import differences, problem_text, stated_values
from calculations.runs.requests import request_run
from calculations.services.trials import apply_trial, drop_trial, tried_items, try_changes
from components.access import Right
from components.admin.base import actor_of
from components.admin.fields import form_field
from components.admin.pages import link_to, page, text_in
from components.models import Item, Project
from components.schema.choices import Kind
from components.schema.items import ItemSpec
from components.schema.problems import InputRefusedError
from components.schema.spec import Document
from reliability.workbench.base import project_page
from reliability.workbench.comparing import comparison_context

_UNITS = ("quantity", "required", "standby_factor", "repair_crews")
_OF_AN_ELEMENT = (
    "failure_rate",
    "mtbf",
    "source",
    "repair_time",
    *_UNITS,
    "common_cause",
    "bit_coverage",
    "test_interval",
)
_IF_STATED = (
    "weight",
    "threshold",
    "needs",
    "task_time",
    "task_rate",
    "error_rate",
    "maintenance_time",
    "maintenance_interval",
)
_PROBLEMS_SHOWN = 10


class TrialForm(forms.Form):
    """A field left empty keeps the value that is in force."""

    def __init__(self, item: Item, data: Any, tried: Document) -> None:
        super().__init__(data, initial=tried)
        self._item = item
        stated = item.to_document()
        is_element = not item.children.exists() and stated.keys() & {"part", "failure_rate", "mtbf", "task_rate"}
        names = (
            _OF_AN_ELEMENT if is_element else (*_UNITS, "test_interval", *(["needs"] if item.kind != Kind.FK else []))
        )
        for name in dict.fromkeys([*names, *filter(stated.__contains__, _IF_STATED)]):
            self.fields[name] = form_field(ItemSpec.value_kinds()[name])

    def rows(self) -> list[tuple[forms.BoundField, str]]:
        """Each field with the value now in force."""
        item, part = self._item, self._item.part
        own = stated_values("item", item.to_document())
        inherited = stated_values("part", part.to_document()) if part else {}
        for pair in ItemSpec.alternatives:
            if own.keys() & pair:
                inherited = {name: value for name, value in inherited.items() if name not in pair}
        now = {
            name: _("%(value)s, from the part %(part)s") % {"value": value.text, "part": part and part.code}
            for name, value in inherited.items()
        }
        now |= {name: value.text for name, value in own.items()}
        return [(field, now.get(field.name, "")) for field in self]

    def changes(self) -> Document:
        return {name: text for name, text in self.cleaned_data.items() if text}


def _trial_of(request: HttpRequest, project: Project) -> Trial | None:
    return project.trials.filter(user=request.user.pk).select_related("before__project", "after__project").first()


@project_page(Right.EDIT)
def what_if(request: HttpRequest, project: Project) -> HttpResponse:
    if code := text_in(request, "item"):
        if item := project.items.filter(code=code).first():
            return redirect(link_to("try_item", project.pk, item.pk))
        messages.error(request, _("The project has no item %s.") % code)
    trial, context = _trial_of(request, project), dict[str, Any]()
    if trial:
        context["tried"] = [(item, _differences(item, fields)) for item, fields in tried_items(trial)]
        runs = [run for run in (trial.after, trial.before) if run]
        context["unfinished"] = next((run for run in runs if run.status != Status.SUCCEEDED), None)
        context["is_current"] = len(runs) == 2 and not any(run.stale for run in runs)
        if context["is_current"] and not context["unfinished"]:
            context |= comparison_context(request, runs[1], runs[0])
    return page(request, "workbench/what_if.html", _("What if"), project=project, tab="what_if", trial=trial, **context)


def _differences(item: Item, fields: Document) -> list[Any]:
    before = item.to_document()
    try:
        return differences("item", before, ItemSpec.read(ItemSpec.patched(before, fields)).to_document())
    except InputRefusedError:
        # The item has been edited so that the changes no longer fit; calculating again says why.
        return []


@project_page(Right.EDIT)
def try_item(request: HttpRequest, project: Project, item_id: int) -> HttpResponse:
    item, trial = get_object_or_404(project.items, pk=item_id), _trial_of(request, project)
    form = TrialForm(
        item, request.POST if request.method == "POST" else None, trial.changes.get(str(item.pk), {}) if trial else {}
    )
    if form.is_valid():
        try:
            try_changes(project, request.user, {str(item.pk): form.changes()})
            return redirect(link_to("what_if", project.pk))
        except InputRefusedError as refusal:
            for problem in refusal.problems[:_PROBLEMS_SHOWN]:
                is_own = problem.code == item.code and problem.field in form.fields
                form.add_error(*((problem.field, str(problem.message)) if is_own else (None, problem_text(problem))))
    title, back = _("What if: %s") % item, link_to("what_if", project.pk)
    return page(request, "workbench/try_item.html", title, project=project, tab="what_if", form=form, back=back)


@require_POST
@project_page(Right.EDIT)
def settle(request: HttpRequest, project: Project) -> HttpResponse:
    """Apply the trial, drop it, or calculate it again."""
    trial = _trial_of(request, project)
    try:
        if trial and request.POST.get("apply", "").isdecimal():
            apply_trial(actor_of(request), trial, int(request.POST["apply"][:18]))
            messages.success(request, _("The changes are applied to the project."))
            request_run(project, request.user.get_username())
            return redirect(link_to("structure", project.pk))
        if trial and "drop" in request.POST:
            drop_trial(trial)
        elif trial:
            try_changes(project, request.user, {})
    except InputRefusedError as refusal:
        for problem in refusal.problems[:_PROBLEMS_SHOWN]:
            messages.error(request, problem_text(problem))
    return redirect(link_to("what_if", project.pk))
