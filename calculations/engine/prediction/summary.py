"""A board's prediction in a few keys, however long its list: the total, the heaviest lines and the doubtful ones."""

from collections.abc import Callable
from math import fsum

from calculations.engine.prediction.results import BoardPrediction, Finding, LinePrediction, RateBasis
from components.schema.spec import Document

_HEAVIEST = 10
_MOST_NAMED = 20
_UNCONFIRMED = "style_not_confirmed"


def is_unconfirmed(line: LinePrediction) -> bool:
    return any(finding.id == _UNCONFIRMED for finding in line.unit.findings)


def other_findings(line: LinePrediction) -> list[Finding]:
    """An unconfirmed style is called out apart, since a whole imported list may have it."""
    return [finding for finding in line.unit.findings if finding.id != _UNCONFIRMED]


_CALLED_OUT: dict[str, Callable[[LinePrediction], object]] = {
    "without_rate": lambda line: line.rate is None,
    "unconfirmed": is_unconfirmed,
    "flagged": lambda line: line.rate is not None and other_findings(line),
}


def prediction_summary(board: BoardPrediction) -> Document:
    """A share is of the lines that have a rate. The lines that are called out include those of the boards within."""
    every, known = board.with_inner_boards(), known_rate(board)
    fitted = [(one, line) for one in every for line in one.lines if line.unit.basis is not RateBasis.NOT_FITTED]
    summary = board.summary() | {
        "line_count": len(board.lines),
        "inner_boards": [one.part for one in every[1:]],
        "uses_handbook": any(line.unit.style for _one, line in fitted),
        "heaviest": [
            {"line": line.number, "label": line.label, "title": line_title(line), "quantity": line.quantity}
            | {"rate": line.rate, "share": (line.rate or 0) / known}
            for line in board.heaviest(_HEAVIEST)
        ],
    }
    for key, applies in _CALLED_OUT.items():
        found = [(one, line) for one, line in fitted if applies(line)]
        labels = [line.label if one is board else f"{one.part}: {line.label}" for one, line in found[:_MOST_NAMED]]
        summary[key] = {"count": len(found), "lines": labels}
    return summary


def known_rate(board: BoardPrediction) -> float:
    return fsum(line.rate or 0 for line in board.lines)


def line_title(line: LinePrediction) -> str:
    """What the list says that the component is."""
    spec = line.line
    return ", ".join(dict.fromkeys(filter(None, (spec.name, spec.value, spec.part_number, spec.part))))
