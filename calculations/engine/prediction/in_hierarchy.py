"""What predictions add to a project's results: their details, their warnings, and the figures that cannot be given."""

from collections.abc import Iterator, Mapping

from calculations.engine.figures import Figures, Note, ResultWarning, Status
from calculations.engine.prediction.results import BoardPrediction, Finding
from calculations.engine.prediction.summary import prediction_summary
from components.messages import _, listed
from components.schema.hierarchy import Hierarchy, Node
from components.schema.inheritance import OWN, stated_by


def add_predictions(figures: Mapping[str, Figures], predicted: Mapping[Node, BoardPrediction]) -> None:
    """The lines go with the first item that has the board in those conditions, and the others name that item."""
    firsts: dict[BoardPrediction, str] = {}
    summaries = {board: prediction_summary(board) for board in set(predicted.values())}
    for node, board in predicted.items():
        details = summaries[board] | {"lines_in": firsts.setdefault(board, node.code)}
        details["is_overridden"] = "failure_rate" in stated_by(node.item, OWN)
        if firsts[board] == node.code:
            details["boards"] = [inner.to_json() for inner in board.with_inner_boards()]
        figures[node.code].details["prediction"] = details


def prediction_warnings(predicted: Mapping[Node, BoardPrediction]) -> Iterator[ResultWarning]:
    """One for each part and finding, naming all the lines."""
    boards = dict.fromkeys(inner for top in dict.fromkeys(predicted.values()) for inner in top.with_inner_boards())
    found: dict[tuple[str, Finding], dict[str, None]] = {}
    for board in boards:
        for finding, labels in board.findings().items():
            found.setdefault((board.part, finding), {}).update(dict.fromkeys(labels))
    for (part, finding), lines in found.items():
        message = _("in the lines {lines}: {message}", lines=listed(lines), message=finding.message)
        yield ResultWarning(finding.id, part, message)


def without_rates(hierarchy: Hierarchy, predicted: Mapping[Node, BoardPrediction]) -> dict[Node, Note]:
    """The boards that have no rate, and every item whose figures depend on one, each with the reason."""
    lacking = {node: board for node, board in predicted.items() if node.lacks_rate}
    notes = {board: _note_on(board) for board in set(lacking.values())}
    found = {node: notes[board] for node, board in lacking.items()}
    dependents = _dependents(hierarchy) if found else {}
    waiting = list(found)
    while waiting:
        node = waiting.pop()
        for other in dependents.get(node, ()):
            if other not in found:
                found[other] = found[node]
                waiting.append(other)
    return found


def withhold_all(figures: Figures, note: Note) -> None:
    figures.notes.clear()
    figures.details.clear()
    figures.basis = None
    for key in figures.values:
        figures.withhold(key, note)


def _note_on(board: BoardPrediction) -> Note:
    lines = listed(line.label for line in board.lines_without_rate)
    return Note(Status.MISSING_INPUT, _("these lines of {part} have no rate: {lines}", part=board.part, lines=lines))


def _dependents(hierarchy: Hierarchy) -> dict[Node, list[Node]]:
    found: dict[Node, list[Node]] = {}
    for node in hierarchy.nodes.values():
        # A program with tasks takes its rate from the hardware of its PTK.
        for source in (*node.children, *node.named, *([node.ptk] if node.ptk and node.item.task_rate else ())):
            found.setdefault(source, []).append(node)
    for members in hierarchy.common_cause_groups.values():
        for member, following in zip(members, [*members[1:], members[0]], strict=True):
            found.setdefault(member, []).append(following)
    return found
