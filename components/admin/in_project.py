"""The admin page of a record that belongs to a project."""

from typing import Any, ClassVar

from django.contrib import admin
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from components.access import visible_projects
from components.admin.base import RecordAdmin
from components.admin.pages import choice_page, link_to, number_in
from components.models import Project


class ProjectFilter(admin.RelatedFieldListFilter):
    def field_choices(self, field: Any, request: HttpRequest, model_admin: Any) -> list[Any]:
        return [(project.pk, str(project)) for project in visible_projects(request.user)]

    def has_output(self) -> bool:
        # Django does not apply a filter that it does not show.
        return True


class ProjectRecordAdmin(RecordAdmin):
    """A new record's project is in the query, as are the answers to the questions before its form."""

    # The project's page that lists such records.
    tab: ClassVar[str]
    list_select_related = ["project"]

    def project_of(self, request: HttpRequest, obj: Any) -> Project | None:
        if obj:
            return obj.project  # type: ignore[no-any-return]
        chosen = number_in(request, "project")
        return visible_projects(request.user).filter(pk=chosen).first() if chosen else None

    def question(self, request: HttpRequest, project: Project) -> HttpResponse | None:
        """A page that asks what must be known before the form can be shown."""
        return None

    def add_view(self, request: HttpRequest, form_url: str = "", extra_context: Any = None) -> HttpResponse:
        if self.has_add_permission(request):
            project = self.project_of(request, None)
            if project is None:
                choices = [(found.pk, found, "") for found in visible_projects(request.user)]
                return (
                    choice_page(request, _("Choose the project"), "project", choices)
                    if choices
                    else redirect("admin:index")
                )
            if question := self.question(request, project):
                return question
        return super().add_view(request, form_url, extra_context)

    def render_change_form(
        self, request: HttpRequest, context: dict[str, Any], *args: Any, **kwargs: Any
    ) -> HttpResponse:
        return super().render_change_form(request, context | {"tab": self.tab}, *args, **kwargs)

    def page_after(self, request: HttpRequest, record: Any) -> str:
        project = self.project_of(request, record)
        return link_to(self.tab, project.pk) if project else link_to("index")
