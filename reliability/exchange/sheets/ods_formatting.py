"""Errors, formulas with no value, number formats, superscripts, merged cells and the extent of an ODS file's sheets."""

import re
from collections import defaultdict
from itertools import product
from typing import IO, Any
from zipfile import ZipFile

from lxml import etree

from reliability.exchange.sheets.cell_formatting import NO_VALUE, Marks, check_extent, error_shown, raised
from reliability.exchange.sheets.grid import Merge

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_STYLE = "{urn:oasis:names:tc:opendocument:xmlns:style:1.0}"
_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"
_TYPE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}value-type"
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_NUMBER = "{urn:oasis:names:tc:opendocument:xmlns:datastyle:1.0}"
_LABEL = re.compile(r"[-\d\s.,]*?\d(?:e[-+]?\d+)?\s*((?:(?<=\s)1/|[^-\d\s.,eе]).*)", re.IGNORECASE)


def marks_by_sheet(archive: ZipFile) -> dict[str, Marks]:
    marks: dict[str, Marks] = defaultdict(Marks)
    heights: dict[str, int] = defaultdict(int)
    widths: dict[str, int] = defaultdict(int)
    with archive.open("content.xml") as file:
        superscripts, is_scaled = _styles(file)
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
                    if superscripts and (text := _with_superscripts(cell, superscripts)):
                        marks[name].texts.update(dict.fromkeys(product(rows, columns), text))
            row.clear()
    # A format that shows 50000 as “50 thousand h” gives no unit of the stored number.
    for sheet in marks.values() if is_scaled else ():
        sheet.labels.clear()
    return marks


def _styles(file: IO[bytes]) -> tuple[set[str], bool]:
    """The styles of superscripts, and whether some format scales its numbers. Styles come before the first row."""
    superscripts, is_scaled = set(), False
    for _event, element in etree.iterparse(file, resolve_entities=False):
        if element.tag == _TABLE + "table-row":
            break
        is_scaled = is_scaled or element.get(_NUMBER + "display-factor", "1") != "1"
        if re.match("super|[1-9]", element.get(_STYLE + "text-position", "")):
            superscripts.add(element.getparent().get(_STYLE + "name"))
    return superscripts, is_scaled


def _mark(marks: Marks, cell: Any, rows: range, columns: range) -> None:
    if cell.get(_CALC_TYPE) == "error":
        marks.unreadable.update(dict.fromkeys(product(rows, columns), error_shown("".join(cell.itertext()))))
    elif not cell.get(_TYPE) and not len(cell):
        marks.unreadable.update(dict.fromkeys(product(rows, columns), NO_VALUE))
    elif cell.get(_TYPE) == "percentage":
        marks.percentages += product(rows, columns)
    elif cell.get(_TYPE) == "float" and (label := _LABEL.fullmatch(cell.findtext(_TEXT + "p") or "")):
        marks.labels.update(dict.fromkeys(product(rows, columns), label[1]))
    down, across = _count(cell, "rows-spanned"), _count(cell, "columns-spanned")
    if down * across > 1:
        marks.merges.append(Merge(rows[0], columns[0], rows[0] + down - 1, columns[0] + across - 1))


def _with_superscripts(cell: Any, styles: set[str]) -> str | None:
    spans = [span for span in cell.iter(_TEXT + "span") if span.get(_TEXT + "style-name") in styles]
    for span in spans:
        span.text = raised(span.text or "")
    return "\n".join("".join(line.itertext()) for line in cell.iterchildren(_TEXT + "p")) if spans else None


def _count(element: Any, what: str) -> int:
    return max(int(element.get(f"{_TABLE}number-{what}", 1)), 1)
