from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest, HttpResponse
from django.template.response import TemplateResponse
from django.utils.html import format_html_join
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from calculations.admin.parameter_fields import ParameterFields
from calculations.engine.studies.method import method_keys, method_named
from calculations.engine.studies.parameters import path_text
from calculations.engine.studies.sweep import Sweep
from calculations.models import Study
from calculations.schema.studies import StudySpec
from calculations.services.studies import StudyStore
from components.admin.base import RecordAdmin
from components.admin.forms import RecordForm, spec_fields
from components.schema.problems import Problem
from components.schema.spec import Document

_HEADING = spec_fields(StudySpec, leaving_out=("method", "parameters", "sweep"))


class StudyForm(RecordForm):
    method: str
    parameters: ParameterFields
    sweep: ParameterFields

    class Media:
        js = ["relidb/row-table.js"]

    def initial_from(self, document: Document) -> Document:
        return {name: document.get(name) for name in _HEADING}

    def document(self) -> Document:
        sweep = self.sweep.document(self.cleaned_data)
        return {name: self.cleaned_data.get(name) for name in _HEADING} | {
            "method": self.method,
            "parameters": self.parameters.document(self.cleaned_data),
            "sweep": sweep if sweep["parameter"] or sweep["from"] or sweep["to"] else None,
        }

    def place_of(self, problem: Problem) -> tuple[str | None, str]:
        """A fault in a table's row, or in a group, goes to the table or to the group's first field."""
        for name in self.fields:
            if problem.field.startswith(f"{name}."):
                return name, f"{problem.field.removeprefix(f'{name}.')}: {problem.message}"
            if name.startswith(f"{problem.field}."):
                return name, str(problem.message)
        return super().place_of(problem)


def _form_for(method: str, stored: Document) -> Any:
    parameters = ParameterFields(method_named(method).parameters, "parameters", stored.get("parameters", {}))
    sweep = ParameterFields(Sweep, "sweep", stored.get("sweep", {}))
    fields = _HEADING | parameters.fields() | sweep.fields()
    for name in ("parameter", "from", "to"):
        fields[f"sweep.{name}"].required = False
    if stored:
        numbers = StudySpec.model_validate(stored).given.numbers()
        choices = [(path_text(path), f"{kind.label} ({path_text(path)})") for path, kind, _value in numbers]
        if not parameters.kept:
            swept = fields["sweep.parameter"]
            fields["sweep.parameter"] = forms.ChoiceField(
                label=swept.label, initial=swept.initial, choices=[("", "—"), *choices], required=False
            )
    else:
        fields = {name: field for name, field in fields.items() if not name.startswith("sweep.")}
    attributes = {"method": method, "parameters": parameters, "sweep": sweep}
    return type("StudyForm", (StudyForm.with_fields(fields),), attributes)


@admin.register(Study)
class StudyAdmin(RecordAdmin):
    store = StudyStore()
    list_display = ["code", "name", "method_name", "project"]
    list_select_related = ["project"]
    list_filter = ["project", "method"]

    @admin.display(description=_("method"), ordering="method")
    def method_name(self, study: Study) -> str:
        return str(method_named(study.method).name)

    def add_view(self, request: HttpRequest, form_url: str = "", extra_context: Any = None) -> HttpResponse:
        if request.GET.get("method") in method_keys() or not self.has_add_permission(request):
            return super().add_view(request, form_url, extra_context)
        context = {"title": _("Choose the method"), "methods": [(key, method_named(key)) for key in method_keys()]}
        return TemplateResponse(
            request, "admin/calculations/study/methods.html", self.admin_site.each_context(request) | context
        )

    def form_class(self, request: HttpRequest, obj: Any) -> Any:
        return _form_for(obj.method, obj.to_document()) if obj else _form_for(request.GET.get("method", ""), {})

    def get_fieldsets(self, request: HttpRequest, obj: Any = None) -> list[Any]:
        form = self.form_class(request, obj)
        method = method_named(form.method)
        remarks = [
            method.summary,
            *method.assumptions,
            gettext("To take a number from an item, type @CODE or @CODE:indicator."),
        ]
        parameters, sweep = (
            [name for name in form.declared_fields if name.startswith(group)] for group in ("parameters.", "sweep.")
        )
        description = format_html_join(" ", "{}", ([str(remark)] for remark in remarks))
        return [
            (None, {"fields": ["project", *_HEADING]}),
            (str(method.name), {"fields": parameters, "description": description}),
            *([(_("Sweep: a table and a curve over a range of one parameter"), {"fields": sweep})] if sweep else []),
        ]
