"""Columns that multiply a rate, and the products in a sheet's rows that confirm or contradict them."""

import re
from collections.abc import Iterator, Sequence
from itertools import combinations
from math import isclose, prod

from components.messages import Message, _, excerpt, listed
from components.schema.problems import Problem
from components.schema.quantities import as_decimal
from reliability.exchange.sheets.cells import agrees, bare_number, is_empty
from reliability.exchange.sheets.columns import Column, SheetTable
from reliability.exchange.sheets.doubtful_headers import OPERATING_RATE, numbers_rows
from reliability.exchange.sheets.grid import as_text
from reliability.exchange.sheets.header_text import plain
from reliability.exchange.sheets.rows import SheetRow
from reliability.exchange.sheets.totals import ROUNDED, rate_of, stated_totals, units_of
from reliability.exchange.sheets.vocabulary import FACTOR, ROW_TOTAL
from reliability.exchange.source import Source

_MOST_TRIED = 8
_ROWS_SAMPLED = 1000
_CONFIRMS = 0.005
_FACTOR_WORD = re.compile(r"factor|coeff|multipl|коэф|множител|поправ|^(?:π|pi\b|[kк]\w?\b)")
_LIKE_A_FACTOR = re.compile(
    rf"{_FACTOR_WORD.pattern}|accelerat|stress|derat|duty|usage|ускорен|нагрузк|^(?:[αβaа]\w?\b|alpha|beta)"
)
# What numbers in a parts list often are, and no rate is multiplied by.
_HARMLESS = re.compile(
    r"\b(?:price|cost|msrp|usd|eur|mass|weight|value|val|footprint|package|case|size|length|width|height|voltage|"
    r"current|power|temp|temperature|tolerance|rating|capacitance|resistance|frequency|pins|year|date|life|lifetime|"
    r"age|warranty|serial|s/n|p/n|pn|mpn|sku|lcsc|supplier|manufacturer|rev|revision|version|page|sheet|row|line|"
    r"id|stock|moq|lead time|slot|port|room|floor|rotation|part|preis|wert|prix|год|руб|вес|лист|зона|изм|инв|гост)\b|"
    r"цен[аы]|стоимост|масс[аы]|номинал|корпус|напряжени|мощност|температур|допуск|[её]мкост|сопротивлени|частот|"
    r"дата|срок|ресурс|гаранти|заводск|серийн|верси|[$€₽°]|[,(\[] ?(?:k?g|к?г|mm|мм|v|w|вт)[)\]]?$"
)
_COUNTS = re.compile(r"\b(?:qty|quantity|count|per|number of)\b|\bкол|числ")
_SAYS_PRODUCT = re.compile(r"произведение|extended|\b(?:n ?[ij]?|qty|quantity|кол-во)(?:\b|λ)")
_MONEY = re.compile(r"price|cost|цен[аы]|стоимост")
_SUM = re.compile(r"total|amount|sum|сумма|итого|всего")


def apply_factors(table: SheetTable, rows: list[SheetRow], source: Source) -> None:
    """An unknown column becomes a factor only if the sheet's own products or totals prove it."""
    if table.fields.isdisjoint({"failure_rate", "mtbf", "part", ROW_TOTAL}):
        return
    if table.fields.isdisjoint({"failure_rate", "mtbf"}):
        _rates_from_totals(table, rows)
    rated = [row for row in rows if rate_of(row.values) and row.is_fitted]
    unknown = [column for column in table.columns if _is_unread_number(table, column, rows)]
    is_confirmed = _confirm_by_products(table, rated, unknown, source) or _confirm_by_total(table, rated, unknown)
    for column in unknown:
        if not column.field and not column.is_ignored and _could_multiply(table, column, rows):
            column.fault = _(
                "holds numbers that may multiply the rate; say whether it is the quantity, a correction factor or "
                "something else, or ignore it (--column {letter}=quantity, {letter}=rate_factor or {letter}=ignore)",
                letter=column.letter,
            )
    factors = [column for column in table.used if column.field == FACTOR]
    has_them = any(OPERATING_RATE.search(plain(c.header)) for c in table.used if c.field == "failure_rate")
    for column in factors:
        if has_them and not is_confirmed and not column.is_named:
            column.fault = _(
                "is a factor that the rate may hold already; say whether to multiply by it "
                "(--column {letter}=rate_factor or {letter}=ignore)",
                letter=column.letter,
            )
    if factors:
        for row in rows:
            _multiply(row, factors, source)
        names = listed([column.title for column in factors])
        source.remark("factors_applied", _("each rate is multiplied by {columns}", columns=names))


def ask_about_factors(table: SheetTable, rows: list[SheetRow]) -> None:
    """A part has one rate and no factors, so a column that looks like one cannot be passed over."""
    for column in table.columns:
        if _is_unread_number(table, column, rows) and _FACTOR_WORD.search(plain(column.header)):
            column.fault = _(
                "looks like a factor of the rate, which a sheet of parts does not take; multiply the rates by it, "
                "or ignore it (--column)"
            )


def _number(row: SheetRow, column: Column) -> float | None:
    return bare_number(row.cell(column), row.table.decimal)


def _is_unread_number(table: SheetTable, column: Column, rows: list[SheetRow]) -> bool:
    if column.field or column.is_ignored or column.fault or column.holds_units:
        return False
    cells = [cell for row in rows[:_ROWS_SAMPLED] if not is_empty(cell := row.cell(column))]
    return bool(cells) and 2 * sum(bare_number(cell, table.decimal) is not None for cell in cells) >= len(cells)


def _could_multiply(table: SheetTable, column: Column, rows: list[SheetRow]) -> bool:
    header = plain(column.header)
    is_suspect = _LIKE_A_FACTOR.search(header) or _COUNTS.search(header)
    if _MONEY.search(header) or (_HARMLESS.search(header) and not is_suspect):
        return False
    numbers = [number for row in rows if (number := _number(row, column)) is not None]
    if set(numbers) == {1} or is_suspect:
        return set(numbers) != {1}
    is_money = _SUM.match(header) and "quantity" in table.fields and _has_prices(table)
    is_code = any(re.fullmatch(r"0\d+", as_text(row.cell(column))) for row in rows)
    is_row_number = column.index == 0 and numbers_rows(numbers)
    return not (is_money or is_code or is_row_number)


def _has_prices(table: SheetTable) -> bool:
    return any(_MONEY.search(plain(column.header)) for column in table.columns)


def _rates_from_totals(table: SheetTable, rows: list[SheetRow]) -> None:
    """With no rate of one unit, the row's total gives it, factors and all."""
    if column := next((column for column in reversed(table.used) if column.field == ROW_TOTAL), None):
        is_product = column.is_named or table.total_rows or _SAYS_PRODUCT.search(plain(column.header))
        if not is_product and any(units_of(row.values) > 1 for row in rows):
            column.fault = _(
                "may be the rate of one unit or of all the row's units; say which "
                "(--column {letter}=failure_rate or {letter}=row_total)",
                letter=column.letter,
            )
        for row in rows:
            total = row.values.get(ROW_TOTAL)
            row.values["failure_rate"] = total and total / units_of(row.values)
        for other in table.columns:
            if other.field == FACTOR or (not other.field and other.index < column.index and _is_factor_like(other)):
                other.field, other.is_ignored = None, True


def _is_factor_like(column: Column) -> bool:
    return bool(_LIKE_A_FACTOR.search(plain(column.header)))


def _may_be_product(column: Column) -> bool:
    return not (_is_factor_like(column) or _HARMLESS.search(plain(column.header)))


def _choices(columns: Sequence[Column]) -> Iterator[tuple[Column, ...]]:
    for size in range(len(tried := columns[:_MOST_TRIED]) + 1):
        yield from combinations(tried, size)


def _flow(row: SheetRow, factors: Sequence[Column]) -> float:
    numbers = (_number(row, column) for column in factors)
    return rate_of(row.values) * units_of(row.values) * prod(number for number in numbers if number is not None)


def _scales(table: SheetTable, column: Column) -> list[float]:
    """A product with no unit of its own is in that of the rates, or per hour."""
    if column.field == ROW_TOTAL and column.unit:
        return [float(column.factor)]
    return [*(float(rates.factor) for rates in table.used if rates.field == "failure_rate"), 1.0]


def _confirm_by_products(table: SheetTable, rows: list[SheetRow], unknown: list[Column], source: Source) -> bool:
    """Whether a product with factors in it agrees. One that is headed as a product must agree in every row."""
    is_confirmed = False
    named = [column for column in table.used if column.field == ROW_TOTAL]
    for product in sorted(named + unknown[-_MOST_TRIED:], key=lambda column: -column.index):
        if product.field == FACTOR or (not product.field and not _may_be_product(product)):
            continue
        if not (filled := [row for row in rows if _number(row, product) is not None]):
            continue
        known = [column for column in table.used if column.field == FACTOR]
        free = [column for column in unknown if not column.field and not column.is_ignored and column is not product]
        # A product may be a step on the way, with only the factors before it.
        bases = [known, [column for column in known if column.index < product.index]]
        readings = ([*base, *more] for base in bases for more in _choices(free))
        factors = next((found for found in readings if _is_product(product, found, filled)), None)
        if factors is None:
            if product.field:
                source.problems += _disagreements(product, known, filled, source)
            continue
        product.field, is_confirmed = ROW_TOTAL, is_confirmed or bool(factors)
        for column in factors:
            column.field = FACTOR
        # What stands before a full product and is not in it, such as a load ratio, served to find the factors.
        for column in free:
            column.is_ignored = bool(factors) and not column.field and column.index < product.index
    return is_confirmed


def _is_product(product: Column, factors: Sequence[Column], rows: list[SheetRow]) -> bool:
    """An unknown column must match more closely, and in more than one row."""
    if not product.field and len(rows) < 2:
        return False
    return any(all(_holds(row, product, factors, scale) for row in rows) for scale in _scales(rows[0].table, product))


def _holds(row: SheetRow, product: Column, factors: Sequence[Column], scale: float) -> bool:
    flow = _flow(row, factors) / scale
    if product.field:
        return agrees(row.cell(product), flow, ROUNDED, row.table.decimal)
    return isclose(_number(row, product) or 0, flow, rel_tol=_CONFIRMS)


def _disagreements(product: Column, factors: list[Column], rows: list[SheetRow], source: Source) -> Iterator[Problem]:
    scale = max(
        _scales(rows[0].table, product), key=lambda scale: sum(_holds(row, product, factors, scale) for row in rows)
    )
    for row in rows:
        if not _holds(row, product, factors, scale):
            cause = _(
                "the row's product is {stated}, but its quantity, rate and factors, as they are read, give {found}",
                stated=excerpt(as_text(row.cell(product))),
                found=float(f"{_flow(row, factors) / scale:.4g}"),
            )
            yield Problem("file", source.name, "", cause, row.place_of(product))


def _confirm_by_total(table: SheetTable, rows: list[SheetRow], unknown: list[Column]) -> bool:
    """Whether the last total is reached with just one choice of the unknown columns, and not without them."""
    free = [column for column in unknown if not column.field and not column.is_ignored]
    free = [column for column in free if _could_multiply(table, column, rows)]
    known = [column for column in table.used if column.field == FACTOR]
    totals = [total for total in stated_totals(table) if total.field == "failure_rate"]
    if not totals or not (free or known):
        return False
    matching = [
        more
        for more in _choices(free[:4])
        if any(
            isclose(sum(_flow(row, [*known, *more]) for row in rows), totals[-1].number * scale, rel_tol=_CONFIRMS)
            for scale in totals[-1].scales
        )
    ]
    if len(matching) != 1:
        return False
    for column in matching[0]:
        column.field = FACTOR
    return bool(known or matching[0])


def _multiply(row: SheetRow, factors: list[Column], source: Source) -> None:
    values = row.values
    for column in (column for column in factors if row.is_fitted and not is_empty(row.cell(column))):
        number = _number(row, column)
        cause: Message | None = None
        if number is None or not 1e-12 < number < 1e12:
            cause = _("a factor must be a number above 0, not “{value}”", value=excerpt(as_text(row.cell(column))))
        elif values.get("failure_rate") is None and not values.get("mtbf") and number != 1:
            cause = _("the row has a factor, but no rate of its own to multiply")
        else:
            for field, power in (("failure_rate", 1), ("mtbf", -1)):
                if 0 < (values.get(field) or 0) < 1e100:
                    values[field] = float(as_decimal(values[field]) * as_decimal(number) ** power)
        if cause:
            source.problems.append(Problem("file", source.name, "", cause, row.place_of(column)))
