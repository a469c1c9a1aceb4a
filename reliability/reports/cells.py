"""A table's cells, each of which has a value for programs and a text for readers."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from components.messages import Message


@dataclass(slots=True)
class Cell:
    """The text is made only if it is asked for, since a workbook has millions of cells."""

    value: Any
    show: Callable[[], object]

    def __str__(self) -> str:
        return str(self.show())


Row = Mapping[str, object]


@dataclass(frozen=True, slots=True)
class DataTable:
    """A cell is a `Cell`, a message or a plain value.

    `columns` gives each key's header. A row lacks the keys that do not apply to it. The rows can be read once.
    """

    title: Message
    columns: Mapping[str, Message | str]
    rows: Iterable[Row]


def value_of(cell: object) -> Any:
    return cell.value if isinstance(cell, Cell) else str(cell) if isinstance(cell, Message) else cell


def text_of(cell: object) -> str:
    return "" if cell is None else str(cell)
