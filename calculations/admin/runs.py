from typing import Any

from django.contrib import admin
from django.core.paginator import Page, Paginator
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.template.response import TemplateResponse
from django.utils.translation import gettext_lazy as _

from calculations.engine.indicators import ITEM_INDICATORS
from calculations.models import Run
from calculations.schema.studies import StudySpec
from calculations.study_tables import study_tables
from calculations.templatetags.figures import verdict
from components.admin.history import ReadOnlyAdmin
from components.schema.choices import KINDS

_COLUMNS = [ITEM_INDICATORS[key] for key in ("availability", "mtbf", "mttr", "reliability", "operational_availability")]
_PAGE = 200
_MOST_ROOTS = 10


@admin.register(Run)
class RunAdmin(ReadOnlyAdmin):
    list_display = ["__str__", "requested_at", "requested_by", "status", "outcome", "is_stale"]
    list_select_related = ["project"]
    list_filter = ["project", "status"]

    @admin.display(description=_("verdict"))
    def outcome(self, run: Run) -> str:
        return verdict(run.verdict)

    @admin.display(description=_("results"))
    def is_stale(self, run: Run) -> Any:
        return _("stale") if run.stale else _("current")

    def change_view(
        self, request: HttpRequest, object_id: str, form_url: str = "", extra_context: Any = None
    ) -> HttpResponse:
        run = self.get_object(request, object_id)
        if run is None or not self.has_view_permission(request, run):
            raise Http404
        context = {
            "title": str(run),
            "opts": self.opts,
            "run": run,
            "columns": _COLUMNS,
            "indicators": ITEM_INDICATORS.values(),
            "requirements": _page(request, "requirements", run.requirements.all()),
            "roots": run.subjects.filter(details__has_key="ranking", depth=0)[:_MOST_ROOTS],
            "warnings": _page(request, "warnings", run.warnings.all()),
            "items": _page(request, "items", run.subjects.filter(kind__in=KINDS)),
            "studies": _studies(run, _page(request, "studies", run.subjects.exclude(kind__in=KINDS))),
        }
        return TemplateResponse(
            request, "admin/calculations/run/results.html", self.admin_site.each_context(request) | context
        )


def _page(request: HttpRequest, name: str, rows: QuerySet[Any]) -> Page[Any]:
    return Paginator(rows, _PAGE).get_page(request.GET.get(name))


def _studies(run: Run, rows: Page[Any]) -> list[Any]:
    stored = {study["code"]: study for study in run.snapshot.document().get("studies", [])} if rows else {}
    specs = [(StudySpec.model_validate(stored[row.code]), row.figures()) for row in rows]
    return [(spec, figures, list(study_tables(spec, figures))) for spec, figures in specs]
