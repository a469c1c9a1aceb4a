"""A sheet's cells, whatever kind of file they came from."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from components.messages import Message


class Unreadable(NamedTuple):
    """A cell that shows an error, or holds a formula with no value."""

    cause: Message


class Percentage(float):
    """A number that its cell shows in per cent: 0.95 shown as 95 %."""


class Labelled(float):
    """A number that its cell's format shows with words after it: 30 shown as 30 min."""

    label: str


class Merge(NamedTuple):
    """Inclusive, and counted from 0."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass(slots=True)
class Grid:
    """An empty cell is "". A text file has its `delimiter`, no name, and no cell types."""

    name: str
    rows: list[list[Any]]
    merges: Sequence[Merge] = field(default_factory=list)
    delimiter: str | None = None
    is_hidden: bool = False

    def cell(self, row: int, column: int) -> Any:
        cells = self.rows[row] if row < len(self.rows) else ()
        return cells[column] if column < len(cells) else ""


def letter(column: int) -> str:
    return (letter(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def as_text(cell: Any) -> str:
    if isinstance(cell, float):
        return f"{cell:.15g}"
    return "" if isinstance(cell, Unreadable) else str(cell).strip()
