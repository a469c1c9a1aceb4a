"""A part's form, with a board's lines in a table. A long list is edited a page at a time."""

from typing import Any

from django import forms
from django.core.paginator import Page, Paginator
from django.utils.translation import gettext_lazy

from components.admin.fields import typed
from components.admin.forms import RecordForm
from components.admin.tables import TableWidget
from components.messages import _
from components.models.records import fingerprint
from components.schema.line_cells import columns_for, factors_in, factors_text
from components.schema.lines import LineSpec, Quality
from components.schema.problems import BadValueError, InputRefusedError, Problem, refuse_if_any
from components.schema.spec import Document
from components.schema.spelling import without_doubt

LINES_ON_A_PAGE = 100
_KINDS = LineSpec.value_kinds()
_WHOLE = "all"


class LinesWidget(TableWidget):
    """Shows only the usual columns and those in use, so a row that comes back holds the whole of its line."""

    template_name = "admin/lines_widget.html"

    def __init__(self) -> None:
        super().__init__(_KINDS)
        self.every_column = False
        self.around: dict[str, Any] = {}

    def value_from_datadict(self, data: Any, files: Any, name: str) -> list[Document]:
        sent = TableWidget({column: kind for column, kind in _KINDS.items() if f"{name}.{column}" in data})
        return [dict.fromkeys(_KINDS, "") | row for row in sent.value_from_datadict(data, files, name)]

    def get_context(self, name: str, value: Any, attrs: Any) -> dict[str, Any]:
        columns = columns_for(value or (), _KINDS if self.every_column else ())
        context = TableWidget({column: _KINDS[column] for column in columns}).get_context(name, value, attrs)
        for row in context["rows"]:
            for column, cell in zip(columns, row["cells"], strict=True):
                # A one-line input would drop the line breaks.
                if "\n" in cell["value"]:
                    cell["style"] = "wide"
                elif column in ("quantity", "pins"):
                    cell["style"] = "quantity"
                elif column == "style":
                    cell["list"] = "styles"
        return context | self.around | {"every_column": self.every_column}


class BoardForm(RecordForm):
    """`lines_shown` says which lines the table stands for. A request without it leaves them all alone."""

    # From the page's address.
    query: Any = None

    lines = forms.Field(
        label=gettext_lazy("Parts list"),
        required=False,
        widget=LinesWidget,
        help_text=gettext_lazy(
            "A line takes its own rate, else its part's, else that of its handbook style. "
            "With no quantity, its designators are counted, as in C1, C2 or R1-R10."
        ),
    )
    lines_shown = forms.CharField(widget=forms.HiddenInput, required=False)
    confirm_styles = forms.BooleanField(
        label=gettext_lazy("Confirm the proposed styles of the lines shown"), required=False
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.page: Page[Document] = Paginator(self._stored_lines, LINES_ON_A_PAGE).get_page(self.query.get("lines"))
        self.start = (self.page.number - 1) * LINES_ON_A_PAGE
        self.initial["lines"] = [_cells(line) for line in self.page]
        self.initial["lines_shown"] = self._mark_of_the_rest() if self.page.has_other_pages() else _WHOLE
        self.table: LinesWidget = self.fields["lines"].widget
        self.table.every_column = bool(self.query.get("every_field"))
        self.table.around = {"rows_before": self.start, "pages": self._pages(), "number": self.page.number}

    def document(self) -> Document:
        document = super().document()
        rows, shown = document.pop("lines", None) or [], document.pop("lines_shown", "")
        confirmed = {"style_proposed": ""} if document.pop("confirm_styles", False) else {}
        if not shown and not rows:
            return document | {"lines": self._stored_lines}
        if shown not in (_WHOLE, self.initial["lines_shown"]) and self._stored_lines:
            cause = _("the lines on other pages have changed since you opened this one; open it again")
            raise InputRefusedError([Problem("part", "", "lines", cause)])
        above, below = ([], []) if shown == _WHOLE else self._rest()
        problems: list[Problem] = []
        lines = [self._line(row | confirmed, number, problems) for number, row in enumerate(rows, len(above) + 1)]
        refuse_if_any(problems)
        return document | {"lines": [*above, *lines, *below]}

    def place_of(self, problem: Problem) -> tuple[str | None, str]:
        field, _dot, path = problem.field.partition(".")
        if field == "lines" and path and self.is_own(problem):
            return field, self.table.fault_text(path, problem.message)
        return super().place_of(problem)

    @property
    def _stored_lines(self) -> list[Document]:
        return list(self.stored.get("lines", ()))

    def _rest(self) -> tuple[list[Document], list[Document]]:
        return self._stored_lines[: self.start], self._stored_lines[self.start + LINES_ON_A_PAGE :]

    def _mark_of_the_rest(self) -> str:
        return fingerprint({"rest": self._rest()})

    def _pages(self) -> list[tuple[Any, str]]:
        """Each page's number, and its first line."""
        if not self.page.has_other_pages():
            return []
        lines, numbers = (
            self._stored_lines,
            self.page.paginator.get_elided_page_range(self.page.number, on_each_side=50),
        )
        firsts = ((number, (number - 1) * LINES_ON_A_PAGE) for number in numbers if isinstance(number, int))
        return [(number, LineSpec.model_validate(lines[first]).label(first + 1)) for number, first in firsts]

    def _line(self, row: Document, number: int, problems: list[Problem]) -> Document:
        line = {name: text for name, text in self.table.read(row).items() if text}
        try:
            line |= {"factors": factors_in(line["factors"])} if "factors" in line else {}
        except BadValueError as error:
            problems.append(Problem("part", "", f"lines.{number}.factors", error.message))
        return {name: without_doubt(text) if isinstance(_KINDS[name], Quality) else text for name, text in line.items()}


def _cells(line: Document) -> dict[str, str]:
    # A blank row is dropped, so a line that states nothing shows its one unit.
    return dict.fromkeys(_KINDS, "") | {name: _cell(name, value) for name, value in (line or {"quantity": 1}).items()}


def _cell(name: str, value: Any) -> str:
    if isinstance(value, dict):
        return factors_text(value)
    return str(value).lower() if isinstance(value, bool) else str(typed(_KINDS[name], value))
