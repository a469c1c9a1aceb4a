"""Totals in a sheet of items: they check the reading, and are never counted again."""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import accumulate, chain, groupby
from math import isclose
from typing import Any, NamedTuple

from components.messages import _, excerpt
from components.schema.limits import LARGEST_NUMBER, SMALLEST_NUMBER
from components.schema.ordering import dependency_order
from components.schema.problems import Problem
from components.schema.quantities import HOURS_PER_YEAR, RATE, TIME
from components.schema.spec import Document
from components.schema.weibull import LEAST_SHAPE, MOST_SHAPE, weibull_rate
from reliability.exchange.sheets.cells import agrees, bare_number
from reliability.exchange.sheets.columns import Column, SheetTable
from reliability.exchange.sheets.grid import as_text
from reliability.exchange.sheets.header_text import factor_if_any, unit_among_words
from reliability.exchange.sheets.rows import SheetRow, place_in, total_label
from reliability.exchange.sheets.vocabulary import ROW_TOTAL
from reliability.exchange.source import Source

# A total or an inverse that was rounded to two or three digits is still recognised.
ROUNDED = 0.03
# A row that nothing else marks as a total must match more closely.
_UNLIKELY_BY_CHANCE = 0.005
_SUM_OF_ROUNDED = 0.01
_MOST_TOLD = 5


class StatedTotal(NamedTuple):
    """A cell in a totals row. `scales` are what 1 in it may be."""

    row: int
    column: Column
    field: str
    cell: Any
    number: float
    scales: list[float]


def stated_totals(table: SheetTable) -> Iterator[StatedTotal]:
    """Of several columns with rates, the last that is filled holds the total."""
    rates = [column for column in table.used if column.field in ("failure_rate", ROW_TOTAL)]
    for index in table.total_rows:
        field, label = total_label(table, index)
        cells = {column: _split(table, index, column) for column in table.used}
        filled = [column for column in table.used if cells[column][1]]
        counts = [column for column in filled if column.field == "quantity"]
        if field == "failure_rate" and counts:
            yield StatedTotal(index, counts[0], "quantity", *cells[counts[0]][:2], [1])
        times = [column for column in filled if column.field == "mtbf"]
        flows = [column for column in filled if column in rates][::-1]
        column = next(iter(times + flows if field == "mtbf" else flows + times), None)
        if not field or not column:
            continue
        if column.field == "mtbf" and not unit_among_words(label, RATE):
            field = "mtbf"
        cell, number, unit = cells[column]
        dimension = TIME if field == "mtbf" else RATE
        unit = unit or unit_among_words(label.rstrip(":= "), dimension)
        if unit and (factor := factor_if_any(unit, dimension)):
            scales = [float(factor)]
        elif field == "mtbf":
            scales = [1, HOURS_PER_YEAR, float(column.factor) if column.field == "mtbf" else 1]
        else:
            scales = [float(other.factor) for other in ([column] if column.unit else rates)] + [1]
        yield StatedTotal(index, column, field, cell, number, scales)


def _split(table: SheetTable, index: int, column: Column) -> tuple[Any, float, str]:
    """A cell without the unit that follows its number, the number (0 for none), and the unit."""
    cell, unit = table.grid.cell(index, column.index), ""
    if isinstance(cell, str) and (found := re.fullmatch(r"(.*?\d) ((?:1/|[^\W\d]).*)", cell.strip())):
        cell, unit = found.groups()
    return cell, bare_number(cell, table.decimal) or 0, unit


def check_totals(table: SheetTable, rows: list[SheetRow], source: Source, skipped: set[int]) -> None:
    """Each total must be the sum of the sheet, of a section or of an assembly, with or without what is not fitted."""
    if table.fields.isdisjoint({"kind", "parent"}):
        _ask_about_unnamed_totals([row for row in rows if row.is_fitted], source)
    if not table.total_rows or not rows:
        return
    # Then the sheet's total may well be something other than the sum of what is read here.
    parents = {row.values.get("parent") for row in rows}
    is_open = not skipped.issubset(table.total_rows) or any(
        (not _unit_rate(row.values) and row.values.get("part") and row.values["code"] not in parents)
        or any(row.values.get(field) for field in ("required", "needs", "duty_cycle", "weibull_scale"))
        for row in rows
        if row.is_fitted
    )
    choices, told = [[row for row in rows if row.is_fitted], rows], 0
    for total in (total for total in stated_totals(table) if total.row not in skipped):
        values = (1 / found if total.field == "mtbf" else found for found in _sums(table, choices, total) if found)
        nearest = next(values, None)
        if nearest is None or any(
            agrees(total.cell, value / scale, _SUM_OF_ROUNDED, table.decimal)
            for value in chain([nearest], values)
            for scale in total.scales
            if scale
        ):
            continue
        place = place_in(table, total.row, total.column)
        cause = _(
            "the total is {stated}, but the rows, as they are read, give {found}; correct the sheet, say what its "
            "columns mean (--column), or skip this row",
            stated=excerpt(as_text(total.cell)),
            found=float(f"{nearest / (total.scales[0] or 1):.5g}"),
        )
        if is_open:
            source.remark("total_differs", _("{place}: {cause}", place=place, cause=cause))
        else:
            source.problems.append(Problem("file", source.name, "", cause, place))
        if (told := told + 1) == _MOST_TOLD:
            break
    _ask_about_footers(table, rows, source)


def _runs(table: SheetTable, rows: list[SheetRow], at: int) -> Iterator[list[SheetRow]]:
    """The rows that a total in row `at` may cover, the nearest first."""

    def before(index: int) -> int:
        return bisect_left(rows, index, key=lambda row: row.index)

    totals, end = table.total_rows, before(at)
    earlier = bisect_left(totals, rows[end - 1].index) if end else 0
    section = rows[before(totals[earlier - 1]) if earlier else 0 : end]
    yield section
    yield [row for row in section if row.heading == section[-1].heading]
    later = bisect_left(totals, at + 1)
    if earlier or not end:
        yield rows[end : before(totals[later]) if later < len(totals) else None]
    yield rows[:end]
    yield rows


def _sums(table: SheetTable, choices: list[list[SheetRow]], total: StatedTotal) -> Iterator[float]:
    """What a total may be the sum of."""
    for counted in choices:
        for run in _runs(table, counted, total.row):
            parents = {row.values.get("parent") for row in run}
            leaves = [row for row in run if row.values["code"] not in parents]
            if total.field == "quantity":
                yield from (sum(units_of(row.values) for row in some) for some in (leaves, run))
                continue
            flows = _flows(run)
            yield sum(flows[row] * units_of(row.values) for row in _tops(run))
            yield from (flow for row, flow in flows.items() if row.values["code"] in parents)
            if total.column.field == ROW_TOTAL:
                # Each product has been checked, and may have been rounded.
                products = (bare_number(row.cell(total.column), table.decimal) or 0 for row in leaves)
                yield sum(products) * total.scales[0]
            elif ROW_TOTAL in table.fields or any(row.continued_in for row in run):
                yield sum(bare_number(row.cell(total.column), table.decimal) or 0 for row in leaves) * total.scales[0]


def _tops(rows: list[SheetRow]) -> list[SheetRow]:
    codes = {row.values["code"] for row in rows}
    return [row for row in rows if not row.values.get("parent") or row.values["parent"] not in codes]


def _flows(rows: list[SheetRow]) -> dict[SheetRow, float]:
    """The rate of one unit of each row, with all that is in it."""
    flows = {row: _unit_rate(row.values) for row in rows}
    by_code = {row.values["code"]: row for row in rows}
    children: dict[str, list[str]] = {code: [] for code in by_code}
    for code, row in by_code.items():
        children.get(row.values.get("parent") or "", []).append(code)
    for code in dependency_order(children):
        if below := [by_code[child] for child in children[code]]:
            flows[by_code[code]] = sum(flows[row] * units_of(row.values) for row in below)
    return flows


def _ask_about_unnamed_totals(rows: list[SheetRow], source: Source) -> None:
    """A row that ends a list or a section, has its sum, and lacks the designator or the quantity that the rest have."""
    for _heading, group in groupby((row for row in rows if rate_of(row.values)), lambda row: row.heading):
        *above, last = group
        if len(above) < 2 or any(row.values.get("parent") for row in above):
            continue
        quantity = last.values.get("quantity")
        lacks_quantity = quantity is None and all(row.values.get("quantity") for row in above)
        is_bare = quantity in (None, sum(units_of(row.values) for row in above)) and not last.designators
        total = sum(rate_of(row.values) * units_of(row.values) for row in above)
        stands_out = is_bare and (lacks_quantity or any(row.is_local and row.designators for row in above))
        if stands_out and isclose(rate_of(last.values), total, rel_tol=_UNLIKELY_BY_CHANCE):
            cause = _("has the sum of the rows above it; if it is their total, write “Total” in it or skip it")
            source.problems.append(Problem("file", source.name, "", cause, last.place()))


def _ask_about_footers(table: SheetTable, rows: list[SheetRow], source: Source) -> None:
    """A margin or a target under the last total looks like an item, but has no quantity."""
    above = [row for row in rows if row.index < table.total_rows[-1] and rate_of(row.values)]
    if above and all(row.values.get("quantity") is not None for row in above):
        for row in rows:
            is_bare = row.values.get("quantity") is None and not row.designators
            if row.index > table.total_rows[-1] and is_bare and rate_of(row.values):
                cause = _("stands under the total and has no quantity; give one if it is an item, or skip the row")
                source.problems.append(Problem("file", source.name, "", cause, row.place()))


def drop_totals(rows: list[SheetRow], parts: Mapping[str, Document], source: Source) -> None:
    """A parent's rate must be its children's total; it is then left out, so that nothing counts twice."""
    by_code = {row.values["code"]: row for row in rows}
    children: dict[str, list[str]] = {code: [] for code in by_code}
    for code, row in by_code.items():
        children.get(row.values.get("parent") or "", []).append(code)
    flows: dict[str, float] = {}
    for code in dependency_order(children):
        row, below = by_code[code], [by_code[child].values for child in children[code]]
        own = rate_of(row.values)
        flows[code] = _unit_rate(row.values) or _unit_rate(parts.get(row.values.get("part") or "", {}))
        if below:
            flows[code] = sum(flows.get(child["code"], 0) * units_of(child) for child in below)
            if own:
                _drop_total(row, own, flows[code], below, source)


def _drop_total(row: SheetRow, own: float, total: float, below: list[Document], source: Source) -> None:
    field, units = "failure_rate" if row.values.get("failure_rate") else "mtbf", units_of(row.values)
    readings = (total, total * units, sum(map(_unit_rate, below)))
    if not any(isclose(own, reading, rel_tol=ROUNDED) for reading in readings):
        cause = _(
            "the row has children, and its rate of {own} 1/h is not their total of {total} 1/h; "
            "empty the cell, or put what fails by itself in a row of its own",
            own=own,
            total=total,
        )
        source.problems.append(row.problem(field, cause))
    elif len(below) > 1 and units == sum(map(units_of, below)):
        cause = _(
            "equals the sum of its children's quantities; if it is a total empty the cell, and if not, empty the "
            "total rate"
        )
        source.problems.append(row.problem("quantity", cause))
    else:
        message = _(
            "{place}: the rate of {code} is its children's total, so it is not counted again",
            place=row.place(field),
            code=row.values["code"],
        )
        source.remark("parent_total", message)
    row.values[field] = None


def tell_likely_totals(rows: list[SheetRow], source: Source) -> None:
    """A total under an unknown word, or the heading of a flat list, looks like any element. It stays, with a remark."""
    siblings: dict[str | None, list[SheetRow]] = defaultdict(list)
    for row in rows:
        if rate_of(row.values):
            siblings[row.values.get("parent")].append(row)
    for group in siblings.values():
        # The first is enough to make the user look.
        if found := next(_sums_of_neighbours(group), None):
            message = _(
                "{place}: the rate of {code} equals the sum of the rows next to it; if it is their total, they are "
                "counted twice, so delete the row or make it their parent",
                place=found.place(),
                code=found.values["code"],
            )
            source.remark("likely_total", message)


def _sums_of_neighbours(rows: list[SheetRow]) -> Iterator[SheetRow]:
    """Rows that total all the others, or that are emptier than the next row and total a run that begins there."""
    for ordered in (rows, rows[::-1]):
        sums = list(accumulate(rate_of(row.values) * units_of(row.values) for row in ordered))
        for place, row in enumerate(ordered[:-2]):
            own = rate_of(row.values)
            end = bisect_left(sums, sums[place] + own * (1 - _UNLIKELY_BY_CHANCE), place + 2, len(sums) - 1)
            stands_out = (place, end) == (0, len(sums) - 1) or _filled(row) < _filled(ordered[place + 1])
            if stands_out and isclose(own, sums[end] - sums[place], rel_tol=_UNLIKELY_BY_CHANCE):
                yield row


def _filled(row: SheetRow) -> int:
    return sum(value is not None for value in row.values.values())


def rate_of(values: Document) -> float:
    return float(values.get("failure_rate") or (1 / values["mtbf"] if values.get("mtbf") else 0))


def _unit_rate(values: Document) -> float:
    """A Weibull life is never a total itself, but it counts in one."""
    shape, scale, age = (values.get(name) for name in ("weibull_shape", "weibull_scale", "replacement_interval"))
    is_sound = all(SMALLEST_NUMBER <= number <= LARGEST_NUMBER for number in (scale or 0, age or 1))
    if is_sound and shape and scale and LEAST_SHAPE <= shape <= MOST_SHAPE:
        return weibull_rate(shape, scale, age or None)
    return rate_of(values)


def units_of(values: Document) -> float:
    return float(values.get("quantity") or 1)
