"""Codes for field records, so that no evidence is overwritten and none is counted twice."""

import json
from collections import Counter
from hashlib import sha256

from components.registry import FIELD_RECORD
from components.schema import limits
from reliability.exchange.sheets.cells import is_empty
from reliability.exchange.sheets.columns import SheetTable
from reliability.exchange.sheets.grid import as_text
from reliability.exchange.sheets.header_text import plain
from reliability.exchange.sheets.rows import SheetRow
from reliability.exchange.source import Source

_DIGEST_LENGTH = 10
_LONGEST_LABEL = limits.CODE_LENGTH - 2 * _DIGEST_LENGTH


def give_record_codes(table: SheetTable, rows: list[SheetRow], seen: Counter[str], source: Source) -> None:
    """A row's code comes from all its cells, whatever their order. Equal rows in one file are several units.

    An ID or a tag names a unit or a row, and comes again in the next file; only a `code` names the record itself.
    """
    if any(c.field == "code" and (c.is_named or plain(c.header) in ("code", "код")) for c in table.used):
        return
    read = {column.index for column in table.used}
    for row in rows:
        values = row.values
        former = values.get("code") or " / ".join(filter(None, map(values.get, FIELD_RECORD.code_from)))
        others = [
            as_text(cell)
            for index, cell in enumerate(table.grid.rows[row.index])
            if index not in read and not is_empty(cell)
        ]
        stated = {field: _comparable(value) for field, value in values.items() if value is not None}
        digest = sha256(json.dumps([stated, sorted(others)], sort_keys=True).encode()).hexdigest()[:_DIGEST_LENGTH]
        seen[digest] += 1
        # A quarter or a serial number is kept in the code, since it has no field.
        label = " ".join(" / ".join([former, *sorted(others)]).split())[:_LONGEST_LABEL]
        values["code"] = f"{label} / {digest}" + (f" ({seen[digest]})" if seen[digest] > 1 else "")
        source.former_codes[values["code"]] = former


def _comparable(value: object) -> str:
    return f"{value:.12g}" if isinstance(value, int | float) else str(value)
