from typing import Any

from django.contrib import admin, messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import URLPattern, path
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from components.admin.base import RecordAdmin
from components.admin.forms import RecordForm
from components.admin.pages import link_to
from components.models import Project
from components.registry import Scope, in_scope
from components.schema.problems import InputRefusedError
from components.services.projects import ProjectStore
from components.services.scope import records_of
from reliability.exchange.downloads import project_download

_MOST_ROOTS = 20


class ProjectForm(RecordForm):
    """The model is chosen here once. Afterwards it is switched on a page that shows what moves."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        field: Any = self.fields["model"]
        field.choices = field.choices[1:]
        if self.stored:
            field.disabled = True
            address = link_to("switch_model", self.instance.pk)
            field.help_text = format_html(
                '<a href="{}">{}</a>', address, _("See what the other model would move, and switch")
            )
        else:
            field.help_text = _(
                "Choose the classical one only if the hand formulas are asked for. You can switch later."
            )


@admin.register(Project)
class ProjectAdmin(RecordAdmin):
    store = ProjectStore()
    add_title = _("New project")
    form = ProjectForm
    change_form_template = "admin/project_form.html"

    def get_urls(self) -> list[URLPattern]:
        export = path(
            "<int:pk>/export.<slug:ending>", self.admin_site.admin_view(self.export_view), name="project_export"
        )
        return [export, *super().get_urls()]

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        return redirect("admin:index")

    def project_of(self, request: HttpRequest, obj: Any) -> Project | None:
        return obj  # type: ignore[no-any-return]

    def render_change_form(
        self, request: HttpRequest, context: dict[str, Any], *args: Any, **kwargs: Any
    ) -> HttpResponse:
        project = context["original"]
        roots = project.items.filter(parent=None).order_by("id")[:_MOST_ROOTS] if project else ()
        context |= {"tab": "components_project_change", "roots": roots}
        return super().render_change_form(request, context, *args, **kwargs)

    def page_after(self, request: HttpRequest, record: Any) -> str:
        return link_to("structure", record.pk) if record else link_to("index")

    def page_after_deleting(self, request: HttpRequest, record: Any) -> str:
        return link_to("index")

    def also_deleted(self, records: list[Any]) -> dict[str, int]:
        [project] = records
        kinds = [*(records_of(project, found) for found in in_scope(Scope.PROJECT)), project.runs]
        return {str(rows.model._meta.verbose_name_plural): rows.count() for rows in kinds}

    def export_view(self, request: HttpRequest, pk: int, ending: str) -> HttpResponse:
        project = get_object_or_404(self.get_queryset(request), pk=pk)
        try:
            return project_download(project, ending, request.GET.get("section", "items")).response(request)
        except InputRefusedError as refusal:
            messages.error(request, str(refusal))
            return redirect(link_to("components_project_change", pk))
