from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from components.schema import limits
from components.schema.problems import BadValueError
from reliability.models import DocumentTemplate
from reliability.reports.particulars import TEMPLATE_FIELDS
from reliability.reports.word.template import open_template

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
        data: bytes = file.read(limits.TEMPLATE_BYTES)
        try:
            open_template(data)
        except BadValueError as error:
            raise forms.ValidationError(str(error.message)) from None
        return data


@admin.register(DocumentTemplate)
class TemplateAdmin(admin.ModelAdmin[DocumentTemplate]):
    form = TemplateForm

    def get_fields(self, request: HttpRequest, obj: Any = None) -> list[Any]:
        return ["name", "file"] if obj is None or self.has_change_permission(request, obj) else ["name"]

    def save_model(self, request: HttpRequest, obj: DocumentTemplate, form: Any, change: bool) -> None:
        obj.data = form.cleaned_data["file"] or obj.data
        obj.save()
