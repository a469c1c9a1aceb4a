from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import URLPattern, path
from django.utils.decorators import method_decorator
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from calculations.runs.requests import request_run
from calculations.templatetags.figures import verdict
from components.admin.base import RecordAdmin, link_to
from components.admin.forms import RecordForm, spec_fields
from components.models import Project
from components.schema.problems import InputRefusedError
from components.schema.records import ProjectSpec
from components.services.projects import ProjectStore
from reliability.exchange.access import require_export_rights
from reliability.exchange.downloads import project_download


@admin.register(Project)
class ProjectAdmin(RecordAdmin):
    store = ProjectStore()
    form = RecordForm.with_fields(spec_fields(ProjectSpec))
    fields = ["code", "name", "mission_time", "description"]
    list_display = ["code", "name", "latest_results"]
    actions = ["calculate"]
    change_form_template = "admin/project_form.html"
    change_list_template = "admin/project_list.html"

    def get_urls(self) -> list[URLPattern]:
        view = self.admin_site.admin_view
        return [
            path("<int:pk>/calculate/", view(self.calculate_view), name="project_calculate"),
            path("<int:pk>/export.<slug:ending>", view(self.export_view), name="project_export"),
            *super().get_urls(),
        ]

    @admin.display(description=_("latest results"))
    def latest_results(self, project: Project) -> str:
        run = project.runs.first()
        if run is None:
            return "—"
        link = link_to("calculations_run_change", run.pk)
        return format_html(
            '<a href="{}">{}</a> {} {}', link, run, verdict(run.verdict), _("stale") if run.stale else ""
        )

    def has_calculate_permission(self, request: HttpRequest) -> bool:
        return request.user.has_perm("calculations.add_run")

    @admin.action(description=_("Calculate"), permissions=["calculate"])
    def calculate(self, request: HttpRequest, projects: QuerySet[Project]) -> HttpResponse | None:
        runs = []
        for project in projects:
            try:
                runs.append(request_run(project, request.user.get_username()))
            except InputRefusedError as refusal:
                for problem in refusal.problems:
                    messages.error(request, f"{project.code}: {problem}")
        if len(runs) > 1:
            return redirect(link_to("calculations_run_changelist"))
        return redirect(link_to("calculations_run_change", runs[0].pk)) if runs else None

    @method_decorator(require_POST)
    def calculate_view(self, request: HttpRequest, pk: int) -> HttpResponse:
        if not self.has_calculate_permission(request):
            raise PermissionDenied
        return self.calculate(request, Project.objects.filter(pk=pk)) or redirect(
            link_to("components_project_change", pk)
        )

    def export_view(self, request: HttpRequest, pk: int, ending: str) -> HttpResponse:
        require_export_rights(request.user)
        project = get_object_or_404(Project, pk=pk)
        try:
            return project_download(project, ending, request.GET.get("section", "items"))
        except InputRefusedError as refusal:
            messages.error(request, str(refusal))
            return redirect(link_to("components_project_change", pk))
