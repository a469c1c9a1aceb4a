from typing import Any

from django.contrib import admin, messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import URLPattern, path
from django.utils.translation import gettext_lazy as _

from components.admin.base import RecordAdmin
from components.admin.pages import link_to
from components.models import Project
from components.registry import Scope, in_scope
from components.schema.problems import InputRefusedError
from components.services.projects import ProjectStore
from components.services.scope import records_of
from reliability.exchange.downloads import project_download


@admin.register(Project)
class ProjectAdmin(RecordAdmin):
    store = ProjectStore()
    add_title = _("New project")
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
        return super().render_change_form(request, context | {"tab": "components_project_change"}, *args, **kwargs)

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
