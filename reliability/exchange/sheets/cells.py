"""One cell as the value of a field."""

import re
from collections.abc import Iterable
from datetime import date, datetime, time, timedelta
from fractions import Fraction
from typing import Any

from components.messages import Message, _, excerpt
from components.schema.problems import BadValueError
from components.schema.quantities import (
    PLAIN,
    RATE,
    SHARE,
    TIME,
    Dimension,
    as_decimal,
    as_float,
    split_quantity,
    unit_factor,
)
from components.schema.unusual_rates import LEAST_UNUSUAL
from components.schema.values import Code, ExpressionText, Value
from reliability.exchange.sheets.columns import Column
from reliability.exchange.sheets.grid import Labelled, Percentage, Unreadable, as_text
from reliability.exchange.sheets.header_text import factor_if_any

_DASHES = ("", "-", "–", "—", "−", "--")
# An export puts an apostrophe before text that a spreadsheet would take for a formula, or this reader for empty.
NEEDS_APOSTROPHE = re.compile(r"'*[-=+@\t\r–—−]")
_MONTHS = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec|янв|фев|мар|апр|май|июн|июл|авг|сен|окт|ноя|дек"
_DATE = re.compile(
    rf"\d\d?[-. ](?:{_MONTHS})|(?:{_MONTHS})[-. ]\d\d|\d\d?[./]\d\d?[./](?:19|20)\d\d|(?:19|20)\d\d-\d\d-\d\d",
    re.IGNORECASE,
)
_PIECES = re.compile(r"(?:шт|ед|pcs?|ea)\.?")
_ERROR = re.compile(r"#(?:[A-ZА-Я/0]{3,}[!?]|N/A|Н/Д|#+)")
_THOUSANDS_OR_DECIMAL = re.compile(
    r"(?<![\d.,])(?<!\d )[1-9]\d{0,2}([.,])\d{3}(?![\d.,]| \d{1,3}\b(?!/)| ?[eе·×*x][-+ ]?\d)", re.IGNORECASE
)
# No real element fails this often in an hour; such numbers are per million hours, or per year.
_IMPLAUSIBLE_PER_MILLION = 0.001
_SMALL_UNIT = Fraction(1, 10**5)


def is_empty(cell: Any) -> bool:
    return isinstance(cell, str) and cell.strip() in _DASHES


def decimal_mark(texts: Iterable[str]) -> str | None:
    """The mark that a sheet's numbers use, where they show just one."""
    marks = set()
    for text in texts:
        if not _THOUSANDS_OR_DECIMAL.search(text) and (found := re.findall(r"[.,](?=\d)", text)):
            marks.add(found[-1] if found.count(found[-1]) == 1 else ",."[found[-1] == ","])
    return marks.pop() if len(marks) == 1 else None


def text_of(cell: Any, kind: Value, column: Column, *, is_typed: bool) -> Any:
    """`is_typed` is false for a text file, where a date can be told only by its looks."""
    text = _readable(cell)
    is_code = isinstance(kind, Code | ExpressionText)
    if is_code and (
        isinstance(cell, date | time | timedelta) or (not is_typed and not column.is_told and _DATE.fullmatch(text))
    ):
        cause = _(
            "{value} is a date; the spreadsheet has probably turned a code such as 1.2 into one. Format the column "
            "as text and type it again",
            value=text,
        )
        raise BadValueError(cause)
    if isinstance(cell, datetime) and cell.time() == time():
        return cell.date().isoformat()
    return text[1:] if text.startswith("'") and NEEDS_APOSTROPHE.match(text) else text


def number_of(cell: Any, dimension: Dimension, column: Column, mark: str | None) -> tuple[float, float | None]:
    """The value, and the number as it stood if it rests on the column's unit."""
    if isinstance(cell, Percentage) and dimension is SHARE:
        return float(cell), None
    if isinstance(cell, time | timedelta) and dimension is TIME and column.factor == 1:
        span = cell if isinstance(cell, timedelta) else datetime.combine(date.min, cell) - datetime.min
        return span / timedelta(hours=1), None
    text = _readable(cell)
    if isinstance(cell, date | time | timedelta):
        raise BadValueError(
            _("{value} is a date or a time; the spreadsheet has probably turned a number into one", value=text)
        )
    if isinstance(cell, Labelled) and dimension in (RATE, TIME) and (shown := factor_if_any(cell.label, dimension)):
        if column.unit and shown != column.factor:
            raise BadValueError(
                _("is shown in “{shown}”, but its column is in “{unit}”", shown=cell.label, unit=column.unit)
            )
        return as_float(as_decimal(cell) * shown, text), None
    if type(cell) in (int, float) and column.factor == 1:
        return cell, cell
    number, unit = split_quantity(_unambiguous(text, mark) if isinstance(cell, str) else repr(cell), dimension)
    if dimension is PLAIN and _PIECES.fullmatch(unit):
        unit = ""
    factor = unit_factor(unit, dimension) if unit else column.factor
    return as_float(number * factor, text), None if unit else as_float(number, text)


def doubt_about(column: Column, dimension: Dimension, largest: float) -> Message | None:
    """Why a column's unit cannot be trusted, given the largest number that rests on it."""
    if column.is_told or not largest:
        return None
    if column.field == "failure_rate" and not column.unit and largest >= LEAST_UNUSUAL:
        return _(
            "has no unit, and {value} is implausible per hour; put the unit in the header, as in “λ, 1e-6/h” "
            "or “λ, FIT”, or give it yourself (--unit)",
            value=largest,
        )
    if dimension is RATE and column.factor <= _SMALL_UNIT and largest < _IMPLAUSIBLE_PER_MILLION:
        return _(
            "its unit is “{unit}”, but its numbers look like rates per hour already; give the unit yourself (--unit)",
            unit=column.unit,
        )
    if dimension is SHARE and column.factor < 1 and largest <= 1:
        return _("is in per cent, but no number in it is above 1; give the unit yourself (--unit), as % or 1")
    return None


def is_implausible(column: Column, value: float, bare: float) -> bool:
    """Whether one number, `bare` as it stood, is likely to be in another unit than its column's."""
    if column.is_told or bare <= 0:
        return False
    if column.field == "mtbf":
        return value * LEAST_UNUSUAL <= 1
    is_per_hour_already = bare < _IMPLAUSIBLE_PER_MILLION and column.factor <= _SMALL_UNIT
    return column.field == "failure_rate" and (value >= LEAST_UNUSUAL or is_per_hour_already)


def _readable(cell: Any) -> str:
    if isinstance(cell, Unreadable):
        raise BadValueError(cell.cause)
    text = as_text(cell)
    if text.startswith("#") and _ERROR.fullmatch(text):
        raise BadValueError(_("shows the error {error}", error=excerpt(text)))
    return text


def _unambiguous(text: str, mark: str | None) -> str:
    """1,250 is read by the sheet's decimal mark. Among decimal commas, 1.250 is refused."""
    found = _THOUSANDS_OR_DECIMAL.search(text)
    if not found or not mark or found[1] == mark == ".":
        return text
    if found[1] == ".":
        cause = _(
            "“{value}” may mean {decimal} or {thousands}; write one of those",
            value=found[0],
            decimal=found[0].replace(".", ",") + "0",
            thousands=found[0].replace(".", ""),
        )
        raise BadValueError(cause)
    return text.replace(",", "." if mark == "," else "", 1)
