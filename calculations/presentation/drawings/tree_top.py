"""The top of a fault tree: as much of it, level by level, as a page can show."""

from collections import defaultdict
from dataclasses import dataclass, field

from calculations.engine.studies.drawing import Arrow, Box, Drawing

MOST_COLUMNS, MOST_LEVELS, MOST_LISTED = 10, 7, 12
_MOST_INPUTS = 8
_MOST_EVENTS_ABREAST = 2


@dataclass(slots=True)
class Cell:
    """A named box, a gate, or both; or else a column of `events`; or a mark for `more` inputs that are left out."""

    parent: int | None = None
    level: int = 0
    order: str = ""
    box: Box | None = None
    gate: Box | None = None
    events: list[Box] = field(default_factory=list)
    more: int = 0
    is_cut: bool = False
    is_repeat: bool = False


def tree_top(drawing: Drawing) -> list[Cell]:
    """Parents come before their inputs. A gate that is used twice is opened once."""
    boxes = {box.name: box for box in drawing.boxes}
    below: defaultdict[str, list[Arrow]] = defaultdict(list)
    for arrow in drawing.arrows:
        below[arrow.source].append(arrow)
    inputs = {arrow.target for arrow in drawing.arrows}
    cells = [Cell(box=next(box for box in reversed(drawing.boxes) if box.name not in inputs))]
    opened, columns = set(), 1
    # The list grows as it is read.
    for place, cell in enumerate(cells):
        if cell.box is None or cell.box.role == "event":
            continue
        name = cell.box.name
        if cell.box.role == "gate":
            cell.box, cell.gate = None, cell.box
        elif (first := boxes[below[name][0].target]).role == "gate":
            cell.gate = first
        if name in opened:
            cell.is_repeat = True
            continue
        children = _inputs(below[cell.gate.name if cell.gate else name], boxes)
        if columns + len(children) - 1 > MOST_COLUMNS or cell.level + 1 == MOST_LEVELS:
            cell.is_cut = True
            continue
        opened.add(name)
        columns += len(children) - 1
        for child in children:
            child.parent, child.level = place, cell.level + 1
        cells += children
    return cells


def _inputs(arrows: list[Arrow], boxes: dict[str, Box]) -> list[Cell]:
    # Numbered inputs keep their order, so they are not gathered into a column.
    events = [boxes[arrow.target] for arrow in arrows if boxes[arrow.target].role == "event" and not arrow.label]
    column = []
    if len(events) > _MOST_EVENTS_ABREAST:
        column = [Cell(events=events[:MOST_LISTED], more=max(0, len(events) - MOST_LISTED))]
        arrows = [arrow for arrow in arrows if boxes[arrow.target].role != "event"]
    cells = [Cell(order=arrow.label, box=boxes[arrow.target]) for arrow in arrows[:_MOST_INPUTS]]
    return cells + column + ([Cell(more=len(arrows) - len(cells))] if len(arrows) > len(cells) else [])
