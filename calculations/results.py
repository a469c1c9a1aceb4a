"""The results of a project, and their public JSON form."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from calculations.engine.figures import Figures, Note, ResultWarning
from calculations.engine.indicators import Indicator
from calculations.engine.verdicts import Judgement, RestsOn, Verdict, worst_verdict
from calculations.schema.studies import indicators_of
from components.schema.choices import CalculationModel

# In the details of a study on request: the number of the earlier run that calculated it.
KEPT_FROM_RUN = "kept_from_run"


@dataclass(frozen=True, slots=True)
class Outcome:
    """A requirement with its verdict.

    `names` are those of the items in `rests_on`, by code. A met one that 0.1.0 stored `is_untried`: nobody knows
    what it rests on.
    """

    code: str
    subject: str
    indicator: str
    min: float | None
    max: float | None
    judgement: Judgement
    method: str = ""
    rests_on: tuple[RestsOn, ...] = ()
    names: Mapping[str, str] = field(default_factory=dict)
    is_untried: bool = False

    @property
    def definition(self) -> Indicator:
        return indicators_of(self.method)[self.indicator]

    def to_json(self) -> dict[str, Any]:
        judgement = self.judgement
        return {
            "code": self.code,
            "subject": self.subject,
            "indicator": self.indicator,
            "min": self.min,
            "max": self.max,
            "value": judgement.value,
            "verdict": str(judgement.verdict),
            "margin": judgement.margin,
            "margin_ratio": judgement.ratio,
            "note": judgement.note and note_to_json(judgement.note),
            "rests_on": None if self.is_untried else [rests_on_to_json(entry) for entry in self.rests_on],
        }


@dataclass(slots=True)
class Results:
    items: dict[str, Figures] = field(default_factory=dict)
    studies: dict[str, Figures] = field(default_factory=dict)
    requirements: list[Outcome] = field(default_factory=list)
    warnings: list[ResultWarning] = field(default_factory=list)
    model: CalculationModel = CalculationModel.CLASSICAL

    @property
    def verdict(self) -> Verdict | None:
        """The worst among the requirements'; None where there are none."""
        return worst_verdict(outcome.judgement.verdict for outcome in self.requirements)

    def include(self, share: "Results") -> None:
        self.items |= share.items
        self.studies |= share.studies
        self.requirements += share.requirements
        self.warnings += share.warnings

    def to_json(self) -> dict[str, Any]:
        """With messages in the language now active."""
        subjects = self.items | self.studies
        return {
            "model": str(self.model),
            "items": {code: figures.values for code, figures in self.items.items()},
            "studies": {code: figures.values for code, figures in self.studies.items()},
            "notes": {code: notes_to_json(figures) for code, figures in subjects.items() if figures.notes},
            "details": {code: details for code, figures in subjects.items() if (details := details_to_json(figures))},
            "requirements": [outcome.to_json() for outcome in self.requirements],
            "warnings": [warning_to_json(warning) for warning in self.warnings],
        }


def note_to_json(note: Note) -> dict[str, Any]:
    bounds = {name: bound for name, bound in (("lower", note.lower), ("upper", note.upper)) if bound is not None}
    return {"status": str(note.status), "reason": str(note.reason), **bounds}


def rests_on_to_json(entry: RestsOn) -> dict[str, Any]:
    return {
        "assumption": str(entry.assumption),
        "items": list(entry.items),
        "item_count": entry.item_count,
        "turns_at": entry.turns_at,
    }


def notes_to_json(figures: Figures) -> dict[str, Any]:
    return {key: note_to_json(note) for key, note in figures.notes.items()}


def details_to_json(figures: Figures) -> dict[str, Any]:
    return figures.details | {"complements": figures.complements} if figures.complements else figures.details


def warning_to_json(warning: ResultWarning) -> dict[str, Any]:
    return {"id": warning.id, "subject": warning.subject, "message": str(warning.message)}
