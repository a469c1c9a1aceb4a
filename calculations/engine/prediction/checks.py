"""What the handbook cannot predict, and so is refused."""

from collections.abc import Iterable, Iterator, Mapping

from calculations.engine.prediction.boards import NO_ENVIRONMENT, Predictor
from calculations.engine.prediction.handbook import styles
from calculations.engine.prediction.results import BoardPrediction
from components.messages import Message, _, listed
from components.schema.hierarchy import Node
from components.schema.hints import KnownCodes
from components.schema.parts import PartSpec
from components.schema.problems import Problem


def style_problems(parts: Mapping[str, PartSpec]) -> Iterator[Problem]:
    """Styles and quality levels that the handbook does not have."""
    if not any(part.style or any(line.style for line in part.lines) for part in parts.values()):
        return
    known = KnownCodes(styles())

    def unknown(name: str) -> Message:
        return _("the handbook has no style “{style}”{hint}", style=name, hint=known.hint(name))

    for part in parts.values():
        if part.style and part.style not in known:
            yield part.problem("style", unknown(part.style))
        for number, line in enumerate(part.lines, start=1):
            if line.style and line.style not in known:
                yield part.problem(f"lines.{number}.style", unknown(line.style))
            named = parts.get(line.part or "")
            style = styles().get((named and named.style) or line.style or "")
            if style and isinstance(line.quality, str) and not style.quality_level(line.quality):
                levels = ", ".join(style.quality_levels)
                cause = _("must be a number or one of {levels}, not “{value}”", levels=levels, value=line.quality)
                yield part.problem(f"lines.{number}.quality", cause)


def environment_problems(nodes: Iterable[Node], predictor: Predictor) -> Iterator[Problem]:
    """Elements whose rate needs an environment that they lack, or one that the handbook has no figure for."""
    causes: dict[BoardPrediction, Message | None] = {}
    for node in nodes:
        if node.lacks_rate and node.part:
            board = predictor.predict(node.part.code, node.environment, node.temperature)
            if board not in causes:
                causes[board] = next(_without_environment(board), None)
            if cause := causes[board]:
                yield node.item.problem("environment", cause)


def _without_environment(top: BoardPrediction) -> Iterator[Message]:
    for board in top.with_inner_boards():
        for finding, labels in board.findings().items():
            if finding.id == NO_ENVIRONMENT:
                yield _("{cause} (part {part}: {lines})", cause=finding.message, part=board.part, lines=listed(labels))
