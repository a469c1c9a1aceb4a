"""What a reader is shown of a board's prediction, beyond the engine's own JSON."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

from calculations.engine.prediction.boards import Predictor
from calculations.engine.prediction.handbook import usual_temperatures
from calculations.engine.prediction.results import BoardPrediction
from calculations.engine.prediction.summary import is_unconfirmed, known_rate, line_title, other_findings
from components.messages import Message, _
from components.schema.choices import ENVIRONMENTS
from components.schema.lines import LineSpec
from components.schema.parts import PartSpec
from components.schema.spec import Document

HANDBOOK_CAUTION = _(
    "MIL-HDBK-217F Notice 2 dates from 1995. It is hard on commercial parts, which today usually fail far less often "
    "than it predicts. Use it to compare designs, and prefer a maker's rate or field records where you have them."
)

_TEMPERATURES = (0, 10, 20, 30, 40, 50, 60, 70, 85)
_OF_NO_BEARING = {"designators", "quantity", "name", "value", "footprint", "manufacturer", "part_number", "description"}


def shown_of_lines(board: BoardPrediction, written: Callable[[Message], Any] = str) -> Iterator[Document]:
    """The keys to add to each line's JSON. `written` gives a message its form: text to publish, or JSON to store."""
    known = known_rate(board)
    for line in board.lines:
        yield {
            "label": line.label,
            "title": line_title(line),
            "source": line.line.source,
            "style_proposed": is_unconfirmed(line),
            "share": line.rate / known if line.rate and known else None,
            "notes": [written(finding.message) for finding in other_findings(line)],
        }


def prediction_curves(
    parts: Mapping[str, PartSpec], code: str, environment: str | None, temperature: float | None
) -> Document:
    """The rate at each ambient temperature in this environment, and in each environment at this temperature."""
    predictor = Predictor({part.code: _with_like_lines_merged(part) for part in parts.values()})
    chosen = ambient(environment, temperature)
    temperatures = sorted({*_TEMPERATURES, *([] if chosen is None else [chosen])})
    return {
        "by_temperature": [
            {"temperature": at, "rate": predictor.predict(code, environment, at).predicted_rate} for at in temperatures
        ],
        "by_environment": [
            {"environment": one, "rate": predictor.predict(code, one, temperature).predicted_rate}
            for one in ENVIRONMENTS
        ],
    }


def ambient(environment: str | None, temperature: float | None) -> float | None:
    return usual_temperatures(environment)[0] if temperature is None and environment else temperature


def _with_like_lines_merged(part: PartSpec) -> PartSpec:
    """The same total from far fewer lines, since the curves predict the board two dozen times."""
    alike: dict[str, list[LineSpec]] = {}
    for line in part.lines:
        data = [(name, value) for name, value in line.to_document().items() if name not in _OF_NO_BEARING]
        alike.setdefault(repr(data), []).append(line)
    merged = [
        lines[0].model_copy(update={"designators": "", "quantity": sum(line.units for line in lines)})
        for lines in alike.values()
    ]
    return part.model_copy(update={"lines": merged})
