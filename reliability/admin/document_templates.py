from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest, HttpResponse
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from calculations.jobs.waiting import run_job
from components.schema import limits
from components.schema.problems import InputRefusedError
from reliability.models import DocumentTemplate
from reliability.reports.particulars import TEMPLATE_FIELDS

_HELP = _(
    "A DOCX file. Its styles, headers and footers are used, and its text becomes the title page, with these fields "
    "filled in:"
)


class TemplateForm(forms.ModelForm[DocumentTemplate]):
    file = forms.FileField(
        label=_("File"),
        help_text=format_lazy("{} {}", _HELP, ", ".join(f"{{{{{name}}}}}" for name in TEMPLATE_FIELDS)),
        widget=forms.FileInput({"accept": ".docx"}),
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if "file" in self.fields:
            self.fields["file"].required = not self.instance.pk

    def clean_file(self) -> bytes | None:
        if not (file := self.cleaned_data["file"]):
            return None
        if file.faults:
            raise forms.ValidationError(file.faults)
        file.seek(0)
        return bytes(file.read(limits.TEMPLATE_BYTES))


@admin.register(DocumentTemplate)
class TemplateAdmin(admin.ModelAdmin[DocumentTemplate]):
    form = TemplateForm

    def changeform_view(
        self, request: HttpRequest, object_id: str | None = None, *args: Any, **kwargs: Any
    ) -> HttpResponse:
        """A job checks the file. The form cannot wait for one, being inside the admin's transaction."""
        file: Any = request.FILES.get("file")
        if file and (self.has_change_permission(request) if object_id else self.has_add_permission(request)):
            file.faults = _faults_of(file.read(limits.TEMPLATE_BYTES), request.user)
        return super().changeform_view(request, object_id, *args, **kwargs)

    def get_fields(self, request: HttpRequest, obj: Any = None) -> list[Any]:
        return ["name", "file"] if obj is None or self.has_change_permission(request, obj) else ["name"]

    def save_model(self, request: HttpRequest, obj: DocumentTemplate, form: Any, change: bool) -> None:
        obj.data = form.cleaned_data["file"] or obj.data
        obj.save()


def _faults_of(data: bytes, user: Any) -> list[str]:
    try:
        run_job("template_check", {}, user=user, data=data)
    except InputRefusedError as refusal:
        return [str(problem.message) for problem in refusal.problems]
    return []
