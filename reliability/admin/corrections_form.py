"""The guessed columns and units of an upload, for the user to correct."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from calculations.schema.registry import FILE_TYPES
from reliability.exchange.sheets.columns import dimension_of
from reliability.exchange.sheets.corrections import IGNORE, Corrections
from reliability.exchange.sheets.vocabulary import fields_of
from reliability.models import Upload

_ENCODINGS = [
    ("", _("as detected")),
    ("utf-8", "UTF-8"),
    ("cp1251", "Windows-1251"),
    ("cp1252", "Windows-1252"),
    ("cp866", "CP866"),
]


class CorrectionsForm(forms.Form):
    project_code = forms.CharField(label=_("Project code"), required=False)
    update_parts = forms.BooleanField(label=_("Allow updating parts that other projects use"), required=False)
    header_row = forms.IntegerField(label=_("Header row"), required=False, min_value=1, max_value=10**6)
    decimal = forms.ChoiceField(
        label=_("Decimal mark"), required=False, choices=[("", _("as detected")), (".", _("point")), (",", _("comma"))]
    )
    encoding = forms.ChoiceField(label=_("Encoding"), required=False, choices=_ENCODINGS)

    def __init__(self, upload: Upload, data: Any) -> None:
        self._earlier = Corrections(**upload.corrections)
        self._layout = upload.layout
        super().__init__(
            data,
            initial=upload.corrections | {"project_code": upload.project_code, "update_parts": upload.update_parts},
        )
        sections = [(IGNORE, _("do not read")), *((key, str(found.title)) for key, found in FILE_TYPES.items())]
        for number, sheet in enumerate(self._layout):
            self.fields[f"section-{number}"] = forms.ChoiceField(
                label=_("The sheet holds"), choices=sections, initial=sheet["section"] or IGNORE
            )
            meanings = [
                (IGNORE, "—"),
                *((name, f"{kind.label} ({name})") for name, kind in fields_of(sheet["section"] or "items").items()),
            ]
            for column in sheet["columns"]:
                key, named = f"{number}-{column['letter']}", {"aria-label": column["header"]}
                self.fields[f"field-{key}"] = forms.ChoiceField(
                    choices=meanings, initial=column["field"] or IGNORE, widget=forms.Select(named)
                )
                self.fields[f"unit-{key}"] = forms.CharField(
                    required=False,
                    initial=column["unit"],
                    max_length=60,
                    widget=forms.TextInput(named | {"list": "units", "size": "12"}),
                )

    def options(self) -> list[forms.BoundField]:
        return [self[name] for name in self.base_fields if self._layout or name in ("project_code", "update_parts")]

    def sheets(self) -> Iterator[dict[str, Any]]:
        for number, sheet in enumerate(self._layout):
            columns = [
                column
                | {name: self[f"{name}-{number}-{column['letter']}"] for name in ("field", "unit")}
                | {"has_unit": not column["field"] or dimension_of(sheet["section"] or "items", column["field"])}
                for column in sheet["columns"]
            ]
            yield {"name": sheet["sheet"], "section": self[f"section-{number}"], "columns": columns}

    def corrections(self) -> Corrections:
        """Only what the user changed is kept, so the rest is still guessed and checked."""
        told = {
            "field": dict(self._earlier.columns),
            "unit": dict(self._earlier.units),
            "section": dict(self._earlier.sections),
        }
        for name in (name for name in self.changed_data if "-" in name):
            kind, number, *letter = name.split("-")
            key = "!".join([self._layout[int(number)]["sheet"], *letter])
            told[kind][key] = self.cleaned_data[name]
            if not told[kind][key]:
                del told[kind][key]
        plain = {name: self.cleaned_data[name] or None for name in ("header_row", "decimal", "encoding")}
        return replace(self._earlier, columns=told["field"], units=told["unit"], sections=told["section"], **plain)
