"""What the preview of an import asks about boards: their code, and the style of each component."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from calculations.engine.prediction.handbook import styles
from components.schema import limits
from reliability.exchange.sheets.corrections import IGNORE, LINES, Corrections

_STANDINGS = {
    "unknown": _("no style, so no rate"),
    "proposed": _("proposed"),
    "confirmed": _("confirmed"),
    "not_fitted": _("not fitted"),
    "artwork": _("nothing mounted"),
}


class BoardFields:
    """Adds its fields to the form of corrections."""

    def __init__(self, form: forms.Form, layout: list[dict[str, Any]], earlier: Corrections) -> None:
        self._form, self._layout, self._earlier = form, layout, earlier
        self.boards = [sheet for sheet in layout if sheet["section"] == LINES]
        self.is_offered = any(sheet.get("offered") for sheet in layout)
        self.is_asked_for = self.is_offered and "as_boards" in form.data
        if self.boards:
            form.fields["part"] = forms.CharField(
                label=_("Board code"),
                required=False,
                max_length=limits.CODE_LENGTH,
                help_text=_("A stored board with this code is revised. If empty, it is the name of the file or sheet."),
            )
            form.fields["confirm_styles"] = forms.BooleanField(
                label=_("Confirm all the proposed styles"),
                required=False,
                help_text=_("Otherwise they count, but stay marked as proposed."),
            )
        for name, _sheet, component in self._components():
            form.fields[name] = forms.CharField(
                required=False,
                initial=component["style"],
                max_length=limits.CODE_LENGTH,
                validators=[_check_style],
                widget=forms.TextInput({"list": "styles", "size": "28", "aria-label": component["designators"]}),
            )

    def styles(self) -> list[str]:
        return list(styles())

    def options(self) -> list[forms.BoundField]:
        return [self._form["part"], self._form["confirm_styles"]]

    def tables(self) -> Iterator[dict[str, Any]]:
        for board in self.boards:
            rows = [
                component | {"field": self._form[name], "label": _STANDINGS[component["standing"]]}
                for name, sheet, component in self._components()
                if sheet is board
            ]
            yield board | {"rows": rows}

    def added_to(self, corrections: Corrections) -> Corrections:
        """What was said of a sheet's columns holds only while it stays a board, or stays something else."""
        typed = self._form.cleaned_data
        if self.is_asked_for:
            kinds = {sheet["sheet"]: LINES if sheet.get("offered") else IGNORE for sheet in self._layout}
            return replace(corrections, sections=kinds, columns={})
        kinds = {sheet["sheet"]: typed[f"section-{number}"] for number, sheet in enumerate(self._layout)}
        if (LINES in kinds.values()) != bool(self.boards):
            return replace(corrections, sections=kinds, columns={}, styles={}, part=None, prefers_boards=False)
        if not self.boards:
            return corrections
        chosen = {
            f"{sheet['sheet']}!{component['row']}": typed[name]
            for name, sheet, component in self._components()
            if name in self._form.changed_data
        }
        skipped = {f"{sheet}!{row}" for sheet, row in corrections.skipped_rows}
        return replace(
            corrections,
            sections=kinds,
            styles={
                key: style
                for key, style in {**self._earlier.styles, **chosen}.items()
                if style and key not in skipped and kinds.get(key.rpartition("!")[0], LINES) == LINES
            },
            part=typed["part"] or None,
            confirm_styles=typed["confirm_styles"],
        )

    def _components(self) -> Iterator[tuple[str, dict[str, Any], dict[str, Any]]]:
        for number, sheet in enumerate(self.boards):
            for component in sheet.get("components", ()):
                yield f"style_{number}_{component['row']}", sheet, component


def _check_style(style: str) -> None:
    if style not in styles():
        raise forms.ValidationError(_("Choose a style from the list."))
