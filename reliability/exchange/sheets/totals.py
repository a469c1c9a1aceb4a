"""Rates in a sheet of items that are only the totals of other rows."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import accumulate
from math import isclose

from components.messages import _
from components.schema.limits import LARGEST_NUMBER, SMALLEST_NUMBER
from components.schema.ordering import dependency_order
from components.schema.spec import Document
from components.schema.weibull import LEAST_SHAPE, MOST_SHAPE, weibull_rate
from reliability.exchange.sheets.rows import SheetRow
from reliability.exchange.source import Source

# A total or an inverse that was rounded to two or three digits is still recognised.
ROUNDED = 0.03
# A row that nothing else marks as a total must match more closely.
_UNLIKELY_BY_CHANCE = 0.005


def drop_totals(rows: list[SheetRow], parts: Mapping[str, Document], source: Source) -> None:
    """A parent's rate must be its children's total; it is then left out, so that nothing counts twice."""
    by_code = {row.values["code"]: row for row in rows}
    children: dict[str, list[str]] = {code: [] for code in by_code}
    for code, row in by_code.items():
        children.get(row.values.get("parent") or "", []).append(code)
    flows: dict[str, float] = {}
    for code in dependency_order(children):
        row, below = by_code[code], [by_code[child].values for child in children[code]]
        own = _rate(row.values)
        flows[code] = _unit_rate(row.values) or _unit_rate(parts.get(row.values.get("part") or "", {}))
        if below:
            flows[code] = sum(flows.get(child["code"], 0) * _units(child) for child in below)
            if own:
                _drop_total(row, own, flows[code], below, source)


def _drop_total(row: SheetRow, own: float, total: float, below: list[Document], source: Source) -> None:
    field, units = "failure_rate" if row.values.get("failure_rate") else "mtbf", _units(row.values)
    readings = (total, total * units, sum(map(_unit_rate, below)))
    if not any(isclose(own, reading, rel_tol=ROUNDED) for reading in readings):
        cause = _(
            "the row has children, and its rate of {own} 1/h is not their total of {total} 1/h; "
            "empty the cell, or put what fails by itself in a row of its own",
            own=own,
            total=total,
        )
        source.problems.append(row.problem(field, cause))
    elif len(below) > 1 and units == sum(map(_units, below)):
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
        if _rate(row.values):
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
        sums = list(accumulate(_rate(row.values) * _units(row.values) for row in ordered))
        for place, row in enumerate(ordered[:-2]):
            own = _rate(row.values)
            end = bisect_left(sums, sums[place] + own * (1 - _UNLIKELY_BY_CHANCE), place + 2, len(sums) - 1)
            stands_out = (place, end) == (0, len(sums) - 1) or _filled(row) < _filled(ordered[place + 1])
            if stands_out and isclose(own, sums[end] - sums[place], rel_tol=_UNLIKELY_BY_CHANCE):
                yield row


def _filled(row: SheetRow) -> int:
    return sum(value is not None for value in row.values.values())


def _rate(values: Document) -> float:
    return float(values.get("failure_rate") or (1 / values["mtbf"] if values.get("mtbf") else 0))


def _unit_rate(values: Document) -> float:
    """A Weibull life is never a total itself, but it counts in one."""
    shape, scale, age = (values.get(name) for name in ("weibull_shape", "weibull_scale", "replacement_interval"))
    is_sound = all(SMALLEST_NUMBER <= number <= LARGEST_NUMBER for number in (scale or 0, age or 1))
    if is_sound and shape and scale and LEAST_SHAPE <= shape <= MOST_SHAPE:
        return weibull_rate(shape, scale, age or None)
    return _rate(values)


def _units(values: Document) -> float:
    return float(values.get("quantity") or 1)
