"""XLSX, XLS and ODS. Calamine reads the values; what it does not tell is found in the file's own XML."""

import io
import zipfile
import zlib
from typing import Any

from lxml import etree
from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from components.messages import _
from components.schema import limits
from components.schema.problems import BadValueError
from reliability.exchange.sheets import ods_formatting, xlsx_formatting
from reliability.exchange.sheets.cell_formatting import Marks
from reliability.exchange.sheets.grid import Grid, Merge

_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _COMPOUND_FILE))


def is_xls(data: bytes) -> bool:
    return data.startswith(_COMPOUND_FILE)


def read_workbook(data: bytes) -> list[Grid]:
    try:
        marks = _marks(data) if data.startswith(_ZIP) else {}
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        return [
            _grid(
                book.get_sheet_by_name(sheet.name),
                marks.get(sheet.name, Marks()),
                sheet.visible != SheetVisibleEnum.Visible,
            )
            for sheet in book.sheets_metadata
            if sheet.typ == SheetTypeEnum.WorkSheet
        ]
    except BadValueError:
        raise
    except (
        CalamineError,
        zipfile.BadZipFile,
        zlib.error,
        etree.XMLSyntaxError,
        KeyError,
        ValueError,
        EOFError,
        RuntimeError,
        OSError,
    ):
        raise BadValueError(
            _("is not a workbook that can be read; it may be damaged or protected by a password")
        ) from None


def _marks(data: bytes) -> dict[str, Marks]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > limits.UNPACKED_BYTES:
            raise BadValueError(_("unpacks to more than {limit} MB", limit=limits.UNPACKED_BYTES // 10**6))
        is_ods = "content.xml" in archive.namelist()
        return ods_formatting.marks_by_sheet(archive) if is_ods else xlsx_formatting.marks_by_sheet(archive)


def _grid(sheet: Any, marks: Marks, is_hidden: bool) -> Grid:
    merges = [Merge(*start, *end) for start, end in sheet.merged_cell_ranges or ()]
    grid = Grid(sheet.name, sheet.to_python(skip_empty_area=False), merges + marks.merges, is_hidden=is_hidden)
    marks.apply(grid)
    return grid
