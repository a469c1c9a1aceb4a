"""Units that stand neither in a number's cell nor in its header: in a column of their own, a title or a footnote."""

import re
from collections.abc import Sequence

from components.messages import Message, _, excerpt
from components.schema.quantities import RATE, TIME, Dimension
from reliability.exchange.sheets.cells import is_empty
from reliability.exchange.sheets.columns import Column, SheetTable, dimension_of
from reliability.exchange.sheets.grid import as_text
from reliability.exchange.sheets.header_text import factor_if_any, plain

_ROWS_SAMPLED = 200
# What a note must speak of, and the units other than hours that it may then give.
_SUBJECTS = {
    RATE: r"λ|интенсивност|лямбд|\brates?\b|lambda",
    TIME: r"врем|наработ|\btimes?\b|mtbf|mtt[fr]|\b[тt][в0]\b",
}
_UNITS = {
    RATE: r"\b(?:fit|фит|fpmh)\b|(?:10 ?\^?|1[eе])-\d\b|10\^\d|(?:/ ?|\bper |\b(?:в|на) )"
    r"(?:год\b|year|yr|сут|day|month|мес|million|млн|миллион|billion|thousand|тыс|1000)",
    TIME: r"(?:\b(?:in|в) |[,(:-] ?)(?:min(?:ute)?s?|мин(?:утах)?|seconds|секундах|days|сут(?:ках)?|днях|months|"
    r"месяцах|years|годах|лет|thousands?|тыс(?:ячах)?)\b",
}


def unit_columns(table: SheetTable, indexes: Sequence[int]) -> dict[int, Column]:
    """Each column of units, by the index of the column of numbers before it. One that stands elsewhere is a fault."""
    found, by_index = {}, {column.index: column for column in table.columns}
    for column in table.columns:
        if column.field or column.is_ignored:
            continue
        texts = _texts(table, column.index, indexes)
        held = [
            dimension
            for dimension in (RATE, TIME)
            if 2 * sum(_is_unit(text, dimension) for text in texts) >= max(len(texts), 1)
        ]
        before = by_index.get(column.index - 1)
        if not held or (before and not before.field and _holds_numbers(table, before, indexes)):
            continue
        if before and before.field and dimension_of(str(table.section), before.field) in held:
            found[before.index] = column
        else:
            column.fault = _(
                "holds units, but it is not clear of what; put it right after their numbers, or ignore it (--column)"
            )
    return found


def unit_in_notes(table: SheetTable, indexes: Sequence[int], dimension: Dimension) -> Message | None:
    """Why a column with no unit cannot be taken in hours: a title or a footnote gives another."""
    if dimension not in _UNITS:
        return None
    data = set(indexes)
    for index, row in enumerate(table.grid.rows):
        if index in data or table.header_row <= index < table.first_row or row == table.grid.rows[table.header_row]:
            continue
        note = " ".join(filter(None, map(as_text, row)))
        if re.search(_SUBJECTS[dimension], text := plain(note)) and re.search(_UNITS[dimension], text):
            return _(
                "has no unit, and row {row} seems to give one: “{text}”; put the unit in the header, or give it "
                "yourself (--unit)",
                row=index + 1,
                text=excerpt(note),
            )
    return None


def _texts(table: SheetTable, column: int, indexes: Sequence[int]) -> list[str]:
    cells = (table.grid.cell(index, column) for index in indexes[:_ROWS_SAMPLED])
    return [as_text(cell) for cell in cells if not is_empty(cell)]


def _is_unit(text: str, dimension: Dimension) -> bool:
    """Single letters are left out, apart from the hour's: they are more often a class, or Y for yes."""
    is_word = bool(re.search(r"[^\W\d]", text)) and (len(text) > 1 or text in ("h", "ч"))
    return (
        is_word and not re.match(r"[\d.,]+(?:[eE][-+]?\d+$| ?[^\W\deе])", text) and bool(factor_if_any(text, dimension))
    )


def _holds_numbers(table: SheetTable, column: Column, indexes: Sequence[int]) -> bool:
    return any(text[:1].isdigit() for text in _texts(table, column.index, indexes))
