"""Errors, formulas with no value, percentages, merged cells and the true extent of the sheets of an ODS file."""

from collections import defaultdict
from itertools import product
from typing import Any
from zipfile import ZipFile

from lxml import etree

from reliability.exchange.sheets.grid import Merge
from reliability.exchange.sheets.marks import NO_VALUE, Marks, check_extent, error_shown

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_TYPE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}value-type"
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"


def marks_by_sheet(archive: ZipFile) -> dict[str, Marks]:
    marks: dict[str, Marks] = defaultdict(Marks)
    heights: dict[str, int] = defaultdict(int)
    widths: dict[str, int] = defaultdict(int)
    with archive.open("content.xml") as file:
        for _event, row in etree.iterparse(file, tag=_TABLE + "table-row", resolve_entities=False):
            name, column = next(row.iterancestors(_TABLE + "table"), row).get(_TABLE + "name"), 0
            rows = range(heights[name], heights[name] + _count(row, "rows-repeated"))
            heights[name] = rows.stop
            for cell in row:
                columns = range(column, column := column + _count(cell, "columns-repeated"))
                if cell.get(_TYPE) or cell.get(_TABLE + "formula"):
                    widths[name] = max(widths[name], column)
                    check_extent(rows.stop, widths[name])
                    _mark(marks[name], cell, rows, columns)
            row.clear()
    return marks


def _mark(marks: Marks, cell: Any, rows: range, columns: range) -> None:
    if cell.get(_CALC_TYPE) == "error":
        marks.unreadable.update(dict.fromkeys(product(rows, columns), error_shown("".join(cell.itertext()))))
    elif not cell.get(_TYPE) and not len(cell):
        marks.unreadable.update(dict.fromkeys(product(rows, columns), NO_VALUE))
    elif cell.get(_TYPE) == "percentage":
        marks.percentages += product(rows, columns)
    down, across = _count(cell, "rows-spanned"), _count(cell, "columns-spanned")
    if down * across > 1:
        marks.merges.append(Merge(rows[0], columns[0], rows[0] + down - 1, columns[0] + across - 1))


def _count(element: Any, what: str) -> int:
    return max(int(element.get(f"{_TABLE}number-{what}", 1)), 1)
