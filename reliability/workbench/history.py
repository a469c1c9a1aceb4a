"""Who changed what, in words, with the old and the new values."""

from dataclasses import dataclass

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _

from calculations.presentation.record_display import Difference, differences
from components.access import Right, visible_changes
from components.admin.pages import number_in, page, text_in
from components.models import Change, Project
from components.schema.problems import RECORD_NAMES
from components.services.scope import changes_concerning
from reliability.workbench.base import project_page

_CHANGES_ON_A_PAGE = 50
_MOST_FIELDS = 30


@dataclass(frozen=True, slots=True)
class HistoryEntry:
    change: Change
    record: str
    differences: list[Difference]
    more: int


def told(change: Change) -> HistoryEntry:
    # The heading names the code, so it is listed only where it changed.
    documents = (change.before, change.after)
    found = [
        one for one in differences(change.record, *documents) if all(documents) or change.code not in (one.old, one.new)
    ]
    return HistoryEntry(
        change, str(RECORD_NAMES[change.record]), found[:_MOST_FIELDS], max(len(found) - _MOST_FIELDS, 0)
    )


@project_page(Right.VIEW)
def project_history(request: HttpRequest, project: Project) -> HttpResponse:
    changes = Change.objects.filter(changes_concerning(project))
    if code := text_in(request, "code"):
        changes = changes.filter(code=code)
    return _listing(request, changes, project=project, tab="project_history", code=code)


def history(request: HttpRequest) -> HttpResponse:
    """Of one record, or of everything that the user may see."""
    changes = visible_changes(request.user)
    if record := text_in(request, "record"):
        changes = changes.filter(record=record, record_id=number_in(request, "id"))
    return _listing(request, changes.select_related("project"))


def _listing(request: HttpRequest, changes: QuerySet[Change], **context: object) -> HttpResponse:
    """Paged by id, since an import can add more rows than are worth counting."""
    if before := number_in(request, "before"):
        changes = changes.filter(pk__lt=before)
    found = list(changes[: _CHANGES_ON_A_PAGE + 1])
    older = found[-2].pk if len(found) > _CHANGES_ON_A_PAGE else None
    return page(
        request, "workbench/history.html", _("History"), changes=found[:_CHANGES_ON_A_PAGE], older=older, **context
    )
