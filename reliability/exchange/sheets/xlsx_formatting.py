"""Errors, formulas with no value, number formats, superscripts and the true extent of the sheets of an XLSX file."""

import posixpath
import re
from collections.abc import Iterator
from typing import IO, Any
from zipfile import ZipFile

from lxml import etree

from reliability.exchange.sheets.cell_formatting import NO_VALUE, Marks, check_extent, error_shown, raised

_BUILT_IN_PERCENTAGES = {"9", "10"}
_LITERAL = r'"[^"]*"|\\.'
_CHUNK = 1 << 22
_ADDRESS = re.compile(rb""" r=["']([A-Z]{1,3})([0-9]{1,7})""")
_WORTH_PARSING = re.compile(rb"""<(?:\w+:)?f[ />]| t=["']e["']|superscript""")


def marks_by_sheet(archive: ZipFile) -> dict[str, Marks]:
    book, styles = _tree(archive, "xl/workbook.xml"), _number_formats(archive)
    superscripts = _shared_superscripts(archive)
    targets = {link.get("Id"): link.get("Target", "") for link in _tree(archive, "xl/_rels/workbook.xml.rels")}
    # A program that cannot calculate stores 0 for each formula, and asks for all to be worked out on opening.
    zeros_are_stand_ins = any(found.get("fullCalcOnLoad") in ("1", "true") for found in book.iter("{*}calcPr"))
    marks = {}
    for sheet in book.iter("{*}sheet"):
        link = next(value for name, value in sheet.items() if name.endswith("}id"))
        path = posixpath.normpath(posixpath.join("/xl", targets[link]))[1:]
        with archive.open(path) as file:
            has_marks = _survey(file)
        if has_marks or styles or superscripts:
            with archive.open(path) as file:
                marks[sheet.get("name")] = _marks(file, styles, superscripts, zeros_are_stand_ins)
    return marks


def _tree(archive: ZipFile, path: str) -> Any:
    return etree.fromstring(archive.read(path), etree.XMLParser(resolve_entities=False))


def _number_formats(archive: ZipFile) -> dict[str, str]:
    """By style, "%" or the words that it shows after a number."""
    if "xl/styles.xml" not in archive.namelist():
        return {}
    styles, formats = _tree(archive, "xl/styles.xml"), dict.fromkeys(_BUILT_IN_PERCENTAGES, "%")
    for found in styles.iterfind("{*}numFmts/{*}numFmt"):
        code = found.get("formatCode", "")
        digits = re.sub(_LITERAL, "", code)
        label = re.sub(r'["\\]', "", "".join(re.findall(_LITERAL, code.split(";")[0]))).strip()
        if "%" in digits:
            formats[found.get("numFmtId")] = "%"
        # A comma after the digits shows 50000 as “50 thousand h”, which is no unit of the stored number.
        elif label not in ("", "%") and not re.search(r",(?![0#?])", digits):
            formats[found.get("numFmtId")] = label
    return {
        str(place): formats[style.get("numFmtId")]
        for place, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
        if style.get("numFmtId") in formats
    }


def _shared_superscripts(archive: ZipFile) -> dict[str, str]:
    path = "xl/sharedStrings.xml"
    if path not in archive.namelist() or b"superscript" not in archive.read(path):
        return {}
    strings = enumerate(_tree(archive, path).iterfind("{*}si"))
    return {str(place): text for place, string in strings if (text := _with_superscripts(string))}


def _with_superscripts(string: Any) -> str | None:
    runs = [
        (run.findtext("{*}t") or "", run.find("{*}rPr/{*}vertAlign[@val='superscript']") is not None)
        for run in string.iterfind("{*}r")
    ]
    if not any(is_raised for _text, is_raised in runs):
        return None
    return "".join(raised(text) if is_raised else text for text, is_raised in runs)


def _survey(file: IO[bytes]) -> bool:
    """Check the sheet's extent, and tell whether it has formulas, errors or superscripts, without parsing it."""
    rows = columns = 0
    found, tail = False, b""
    while chunk := file.read(_CHUNK):
        text, tail = tail + chunk, chunk[-32:]
        found = found or bool(_WORTH_PARSING.search(text))
        if addresses := _ADDRESS.findall(text):
            letters, numbers = map(set, zip(*addresses, strict=True))
            rows, columns = (
                max(rows, *map(int, numbers)),
                max(columns, *(_column(name.decode()) + 1 for name in letters)),
            )
            check_extent(rows, columns)
    return found


def _marks(file: IO[bytes], styles: dict[str, str], superscripts: dict[str, str], zeros_are_stand_ins: bool) -> Marks:
    marks = Marks()
    for place, cell in _cells(file):
        if (label := styles.get(cell.get("s"))) == "%":
            marks.percentages.append(place)
        elif label:
            marks.labels[place] = label
        if cell.get("t") == "s" and superscripts and cell.findtext("{*}v") in superscripts:
            marks.texts[place] = superscripts[cell.findtext("{*}v")]
        elif cell.get("t") == "inlineStr" and len(cell) and (text := _with_superscripts(cell[-1])):
            marks.texts[place] = text
        if cell.get("t") == "e":
            marks.unreadable[place] = error_shown(cell.findtext("{*}v"))
        elif len(cell) and cell[0].tag.endswith("}f"):
            value = cell.findtext("{*}v")
            if value is None or (not value and cell.get("t") != "str") or (zeros_are_stand_ins and value in ("", "0")):
                marks.unreadable[place] = NO_VALUE
    return marks


def _cells(file: IO[bytes]) -> Iterator[tuple[tuple[int, int], Any]]:
    """A row or a cell with no address follows the one before."""
    number = 0
    for _event, row in etree.iterparse(file, tag="{*}row", resolve_entities=False):
        number, column = int(row.get("r", number + 1)), -1
        for cell in row.iterchildren("{*}c"):
            column = _column(cell.get("r").rstrip("0123456789")) if cell.get("r") else column + 1
            yield (number - 1, column), cell
        row.clear()


def _column(letters: str) -> int:
    return sum((ord(sign) - ord("A") + 1) * 26**place for place, sign in enumerate(reversed(letters))) - 1
