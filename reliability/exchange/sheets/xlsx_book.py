"""Writes plain tables to XLSX. Text is always written as text, never as a formula or a link."""

import io
from collections.abc import Iterable, Sequence
from typing import Any

from xlsxwriter import Workbook

from components.messages import _
from components.schema.problems import BadValueError

LONGEST_CELL = 32_767
_NARROWEST, _WIDEST = 10, 45
_ROWS_MEASURED = 200


class Book:
    def __init__(self) -> None:
        self._file = io.BytesIO()
        self._book = Workbook(self._file, {"constant_memory": True, "use_zip64": True})
        self._heading = self._book.add_format({"bold": True, "text_wrap": True, "valign": "top", "bg_color": "#DDE7EC"})
        self._text = self._book.add_format({"num_format": "@"})

    def add_sheet(
        self,
        name: str,
        headers: Sequence[str],
        rows: Iterable[Sequence[Any]],
        notes: Sequence[str] = (),
        text_columns: Sequence[bool] = (),
    ) -> None:
        """Columns of text are formatted as such, so that a code typed there never becomes a date."""
        sheet = self._book.add_worksheet(name)
        widths = [max(_NARROWEST, *(len(word) + 3 for word in header.split() or [""])) for header in headers]
        for column, header in enumerate(headers):
            sheet.write_string(0, column, header, self._heading)
            if notes:
                sheet.write_comment(0, column, notes[column], {"x_scale": 2.5, "y_scale": 2})
        styles = [self._text if is_text else None for is_text in text_columns or [False] * len(headers)]
        for number, row in enumerate(rows, start=1):
            for column, value in enumerate(row):
                if value is None:
                    continue
                is_text = isinstance(value, str)
                if (
                    sheet.write_string(number, column, value, styles[column])
                    if is_text
                    else sheet.write(number, column, value)
                ):
                    cause = _(
                        "row {row} of {name} does not fit in a workbook; use JSON or CSV", row=number + 1, name=name
                    )
                    raise BadValueError(cause)
                if is_text and number < _ROWS_MEASURED:
                    widths[column] = max(widths[column], min(len(value) + 2, _WIDEST))
        for column, width in enumerate(widths):
            sheet.set_column(column, column, width, styles[column])
        sheet.freeze_panes(1, 1)

    def add_notes(self, name: str, lines: Iterable[str]) -> None:
        sheet = self._book.add_worksheet(name)
        sheet.set_column(0, 0, 130, self._book.add_format({"text_wrap": True}))
        for number, line in enumerate(lines):
            sheet.write_string(number, 0, line)

    def finish(self) -> bytes:
        self._book.close()
        return self._file.getvalue()
