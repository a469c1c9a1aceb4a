"""Results as rows that are ready to store. Making them is the child's work, which keeps a transaction short."""

import gzip
import json
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple

from calculations.engine.figures import Figures, Note
from calculations.engine.indicators import key_indicators
from calculations.engine.prediction.summary import prediction_summary
from calculations.presentation.formulas.inputs import item_inputs, study_inputs
from calculations.presentation.predictions import shown_of_lines
from calculations.results import Results
from calculations.schema.project_file import ProjectFile
from calculations.stored_notes import packed_note, packed_notes, packed_rests_on
from components.json_text import json_text
from components.messages import Message
from components.schema.choices import Kind
from components.schema.classification import ClassificationSpec, classification_in_force

Row = tuple[Any, ...]

SUBJECT_COLUMNS = (
    *("position", "code", "name", "kind", "parent", "depth", "key_indicators", "inputs"),
    *("values", "notes", "complements", "details"),
)
REQUIREMENT_COLUMNS = (
    *("position", "name", "code", "subject", "indicator", "method", "min", "max"),
    *("verdict", "value", "complement", "margin", "ratio", "note", "rests_on"),
)
WARNING_COLUMNS = ("position", "identifier", "subject", "message")
PREDICTION_COLUMNS = ("position", "part", "environment", "temperature", "summary", "packed_lines")


class ResultBatch(NamedTuple):
    """Some of a run's results."""

    subjects: list[Row]
    requirements: list[Row]
    warnings: list[Row]
    predictions: Sequence[Row] = ()


class ResultBatches:
    def __init__(self, project: ProjectFile) -> None:
        self._project = project
        self._rules = {rule.code: (position, rule.name) for position, rule in enumerate(project.requirements)}
        self._studies = {study.code: (place, study) for place, study in enumerate(project.studies, len(project.items))}
        self._notes: dict[tuple[Any, ...], tuple[str | None, Mapping[str, Note]]] = {}

    def of_items(self, results: Results) -> ResultBatch:
        inputs = item_inputs(self._project, results.items)
        subjects = []
        for position, (code, node) in enumerate(self._project.hierarchy.nodes.items()):
            item = node.item
            heading = (position, code, item.name, str(node.kind), item.parent or "", node.depth)
            keys = _key_indicators(node.kind, item.classification)
            subjects.append((*heading, keys, json_text(inputs.pop(code)), *self._figures(results.items[code])))
        return self._share(0, subjects, results)._replace(predictions=list(self._predictions()))

    def of_study(self, results: Results) -> ResultBatch:
        [(code, figures)] = results.studies.items()
        position, study = self._studies[code]
        heading = (position, code, study.name, study.method, "", 0, "", json_text(study_inputs(study)))
        return self._share(position, [(*heading, *self._figures(figures))], results)

    def _share(self, position: int, subjects: list[Row], results: Results) -> ResultBatch:
        # With their first subject's position, warnings keep their order whichever job is stored first.
        warnings = [
            (position, found.id, found.subject, json_text(found.message.to_json())) for found in results.warnings
        ]
        return ResultBatch(subjects, list(self._requirements(results)), warnings)

    def _predictions(self) -> Iterator[Row]:
        used = dict.fromkeys(filter(None, map(self._project.prediction_of, self._project.hierarchy.nodes.values())))
        for position, board in enumerate(used | {inner: None for top in used for inner in top.with_inner_boards()}):
            lines = json.dumps([board.to_json(), list(shown_of_lines(board, Message.to_json))]).encode()
            heading = (position, board.part, board.environment or "", board.temperature)
            yield *heading, json_text(prediction_summary(board)), gzip.compress(lines, compresslevel=1)

    def _figures(self, figures: Figures) -> Row:
        notes = self._notes_text(figures.notes) if figures.notes else None
        return (
            json_text(figures.values),
            notes,
            json_text(figures.complements or None),
            json_text(_without_lines(figures.details) or None),
        )

    def _notes_text(self, notes: Mapping[str, Note]) -> str | None:
        """Thousands of items have the very same notes. Keeping them alive keeps their ids their own."""
        identity = (*notes, *map(id, notes.values()))
        if identity not in self._notes:
            self._notes[identity] = json_text(packed_notes(notes)), dict(notes)
        return self._notes[identity][0]

    def _requirements(self, results: Results) -> Iterator[Row]:
        for outcome in results.requirements:
            found = outcome.judgement
            yield (
                *self._rules[outcome.code],
                *(outcome.code, outcome.subject, outcome.indicator, outcome.method, outcome.min, outcome.max),
                *(str(found.verdict), json_text(found.value), found.complement, found.margin, found.ratio),
                json_text(found.note and packed_note(found.note)),
                json_text(packed_rests_on(outcome.rests_on, outcome.names)),
            )


def _without_lines(details: dict[str, Any]) -> dict[str, Any]:
    """A board's lines have a row of their own, so that an item's row stays small."""
    if "prediction" not in details:
        return details
    return details | {"prediction": {key: value for key, value in details["prediction"].items() if key != "boards"}}


@cache
def _key_indicators(kind: Kind, stated: ClassificationSpec | None) -> str:
    return " ".join(key_indicators(kind, classification_in_force(kind, stated)))
