"""A table whose cells have a value for programs and a text for readers, and its JSON, CSV and Markdown."""

import csv
import io
import json
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from components.language import upper_first
from components.messages import Message
from reliability.exchange.sheets.cells import NEEDS_APOSTROPHE


@dataclass(slots=True)
class DataCell:
    """The text is made only if it is asked for, since a workbook has millions of cells."""

    value: Any
    show: Callable[[], object]

    def __str__(self) -> str:
        return str(self.show())


DataRow = Mapping[str, object]


@dataclass(frozen=True, slots=True)
class DataTable:
    """A cell is a `DataCell`, a message or a plain value.

    `columns` gives each key's header. A row lacks the keys that do not apply to it. The rows can be read once.
    """

    title: Message
    columns: Mapping[str, Message | str]
    rows: Iterable[DataRow]


def value_of(cell: object) -> Any:
    return cell.value if isinstance(cell, DataCell) else str(cell) if isinstance(cell, Message) else cell


def text_of(cell: object) -> str:
    return "" if cell is None else str(cell)


_MARKDOWN = re.compile(r"[\\`*_\[\]|~$]")
_ENTITIES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;"})


def as_json(table: DataTable, **about: object) -> str:
    """`rows` holds the values, and `text` the same rows as a reader would see them."""
    rows = list(table.rows)
    columns = [{"key": key, "label": upper_first(label)} for key, label in table.columns.items()]
    values, texts = (
        [{key: form(row.get(key)) for key in table.columns} for row in rows] for form in (value_of, text_of)
    )
    return json.dumps(
        about | {"title": str(table.title), "columns": columns, "rows": values, "text": texts}, ensure_ascii=False
    )


def as_csv(table: DataTable) -> str:
    """Keys and values, in full precision and with decimal points."""
    output = io.StringIO()
    writer = csv.writer(output)
    writer.writerow(table.columns)
    for row in table.rows:
        values = (value_of(row.get(key)) for key in table.columns)
        writer.writerow(
            f"'{value}" if isinstance(value, str) and NEEDS_APOSTROPHE.match(value) else value for value in values
        )
    return output.getvalue()


def as_markdown(table: DataTable) -> str:
    """Without the columns that are empty."""
    rows = [{key: _escaped(text_of(row.get(key))) for key in table.columns} for row in table.rows]
    keys = [key for key in table.columns if not rows or any(row[key] for row in rows)]
    lines = [[_escaped(upper_first(table.columns[key])) for key in keys], ["---"] * len(keys)]
    return "".join(f"| {' | '.join(line)} |\n" for line in lines + [[row[key] for key in keys] for row in rows])


def _escaped(text: str) -> str:
    return _MARKDOWN.sub(r"\\\g<0>", " ".join(text.splitlines())).translate(_ENTITIES)
