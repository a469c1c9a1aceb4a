"""The lines of all a project's boards on one sheet of its workbook, written so as to read back unchanged."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from components.language import LANGUAGES, catalogue, language
from components.messages import Message, _, excerpt, joined
from components.schema.line_cells import factors_in
from components.schema.lines import LineSpec
from components.schema.problems import BadValueError, Problem
from components.schema.quantities import Dimension
from components.schema.spec import Document, code_as_typed
from components.schema.values import Code, Number, Value, Whole
from reliability.exchange.sheets.cells import is_empty, number_of, text_of
from reliability.exchange.sheets.columns import Column
from reliability.exchange.sheets.grid import Grid, Percentage, as_text
from reliability.exchange.sheets.header_text import folded
from reliability.exchange.source import Source

BOARD = "board"
LINE_COLUMNS: dict[str, Value] = {BOARD: Code(_("board"))} | LineSpec.value_kinds()
_SHEET_NAMES = {"en": "lines", "ru": "Строки плат"}


def line_sheet_name() -> str:
    return _SHEET_NAMES[language()]


def line_dimension(field: str) -> Dimension | None:
    kind = LINE_COLUMNS[field]
    return kind.dimension if isinstance(kind, Number) else None


def line_header(field: str, code: str) -> str:
    """In the language with this code. As on other sheets, the English one is the field's key."""
    words, dimension = catalogue(code).gettext, line_dimension(field)
    label = words(LINE_COLUMNS[field].label.template)
    name = field if code == "en" else label[0].upper() + label[1:]
    return f"{name}, {words(dimension.unit.template)}" if dimension and dimension.unit else name


def is_line_sheet(grid: Grid) -> bool:
    is_named = folded(grid.name) in map(folded, _SHEET_NAMES.values())
    return is_named and BOARD in (column.field for column in _columns(grid))


def read_lines(grid: Grid, source: Source) -> None:
    """Gives each board the lines that name it, as a whole. A part on the sheet of parts that none names has none."""
    columns, boards = _columns(grid), dict[str, list[tuple[int, Document]]]()
    fields = [column.field for column in columns]
    for column in columns:
        is_filled = any(not is_empty(grid.cell(row, column.index)) for row in range(1, len(grid.rows)))
        if is_filled and (not column.field or fields.index(column.field) != column.index):
            cause = _("is not a column of lines, or repeats one; keep the header that the export gave it")
            source.problems.append(Problem("file", source.name, "", cause, _place(grid, 0, column)))
    for row in range(1, len(grid.rows)):
        line = dict(_cells(grid, row, columns, source))
        if BOARD in line:
            boards.setdefault(code_as_typed(line, BOARD), []).append((row, line))
            del line[BOARD]
        elif line:
            place = _place(grid, row, columns[fields.index(BOARD)])
            source.problems.append(Problem("file", source.name, "", _("is required"), place))
    parts = source.document.setdefault("parts", [])
    listed = set(map(code_as_typed, parts))
    parts += [{"code": code} for code in boards if code not in listed]
    for part in parts:
        rows = boards.get(code_as_typed(part), [])
        part["lines"] = [line for _row, line in rows]
        if rows:
            key = ("part", code_as_typed(part))
            numbers = [row for row, _line in rows]
            source.places[key] = partial(_place_of_field, grid, columns, numbers, source.places.get(key))


def _columns(grid: Grid) -> list[Column]:
    known = {folded(line_header(field, code)): field for field in LINE_COLUMNS for code in LANGUAGES}
    headers = (as_text(grid.cell(0, index)) for index in range(max(map(len, grid.rows), default=0)))
    return [Column(index, header, known.get(folded(header))) for index, header in enumerate(headers)]


def _cells(grid: Grid, row: int, columns: list[Column], source: Source) -> Iterator[tuple[str, Any]]:
    for column, cell in zip(columns, grid.rows[row], strict=False):
        if column.field and not is_empty(cell):
            try:
                yield column.field, _value(cell, column.field, column)
            except BadValueError as error:
                source.problems.append(Problem("file", source.name, "", error.message, _place(grid, row, column)))


def _value(cell: Any, field: str, column: Column) -> Any:
    kind = LINE_COLUMNS[field]
    if isinstance(kind, Number) and not isinstance(cell, str):
        return float(cell) if isinstance(cell, Percentage) else number_of(cell, kind.dimension, column, None)[0]
    if isinstance(kind, Whole) and type(cell) in (int, float):
        return cell
    text = text_of(cell, kind, column, is_typed=True)
    return factors_in(text) if field == "factors" else text


def _place_of_field(grid: Grid, columns: list[Column], rows: list[int], of_part: Any, field: str) -> Message:
    """`field` is that of a problem, such as lines.3.quantity."""
    section, number, name = [*field.split("."), "", ""][:3]
    if section != "lines" and of_part:
        return of_part(field)  # type: ignore[no-any-return]
    column = next((column for column in columns if column.field == name), None)
    return _place(grid, rows[int(number) - 1 if number.isdigit() else 0], column)


def _place(grid: Grid, row: int, column: Column | None) -> Message:
    parts = [_("sheet “{name}”", name=grid.name), _("row {row}", row=row + 1)]
    if column:
        parts.append(_("column {letter} “{header}”", letter=column.letter, header=excerpt(column.header)))
    return joined(parts)
