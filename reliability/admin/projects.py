from typing import Any

from django import forms
from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.template.response import TemplateResponse
from django.urls import URLPattern, path
from django.utils.decorators import method_decorator
from django.utils.html import format_html
from django.utils.http import content_disposition_header
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from calculations.runs.requests import request_run
from calculations.services.snapshots import stored_document
from calculations.templatetags.figures import verdict
from components.admin.base import RecordAdmin, actor_of, link_to
from components.admin.forms import RecordForm, spec_fields
from components.models import Project
from components.schema.problems import InputRefusedError
from components.schema.records import ProjectSpec
from components.services.projects import ProjectStore
from reliability.exchange.access import require_export_rights, require_import_rights
from reliability.exchange.files import check_size, file_bytes, parse_file
from reliability.exchange.importing import import_project


class ImportForm(forms.Form):
    file = forms.FileField(label=_("Project file"), help_text=_("JSON, YAML or Open-PSA XML."))
    update_parts = forms.BooleanField(label=_("Allow updating parts that other projects use"), required=False)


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
            path("import/", view(self.import_view), name="project_import"),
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
        name = f"{project.code}.{ending}"
        headers = {"Content-Disposition": content_disposition_header(True, name)}
        try:
            return HttpResponse(file_bytes(name, stored_document(project)), "application/octet-stream", headers=headers)
        except InputRefusedError as refusal:
            messages.error(request, str(refusal))
            return redirect(link_to("components_project_change", pk))

    def import_view(self, request: HttpRequest) -> HttpResponse:
        require_import_rights(request.user)
        form = ImportForm(request.POST, request.FILES) if request.method == "POST" else ImportForm()
        if form.is_valid():
            upload = form.cleaned_data["file"]
            try:
                check_size(upload.name, upload.size)
                document = parse_file(upload.name, upload.read())
                report = import_project(actor_of(request), document, update_parts=form.cleaned_data["update_parts"])
            except InputRefusedError as refusal:
                form.add_error(None, forms.ValidationError([str(problem) for problem in refusal.problems]))
            else:
                for line in report.lines():
                    messages.info(request, str(line))
                return redirect(link_to("components_project_changelist"))
        context: dict[str, Any] = {"title": _("Import a project"), "form": form}
        return TemplateResponse(request, "admin/project_import.html", self.admin_site.each_context(request) | context)
