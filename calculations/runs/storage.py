"""Results to rows and back."""

from collections.abc import Iterator
from typing import Any

from calculations.models import RequirementResult, Run, RunWarning, SubjectResult
from calculations.models.results import packed_note
from calculations.results import Results
from calculations.runs.reports import Share
from components.services.bulk import write_rows


def store_share(run_id: int, share: Share) -> None:
    for model, rows in ((SubjectResult, _subjects), (RequirementResult, _requirements), (RunWarning, _warnings)):
        write_rows(model, (row | {"run_id": run_id} for row in rows(share)))


def stored_results(run: Run) -> Results:
    results = Results(
        requirements=[row.outcome() for row in run.requirements.all()],
        warnings=[row.advice() for row in run.warnings.iterator(chunk_size=5000)],
    )
    for row in run.subjects.defer("inputs").iterator(chunk_size=5000):
        (results.items if row.is_item else results.studies)[row.code] = row.figures()
    return results


def _subjects(share: Share) -> Iterator[dict[str, Any]]:
    for code, figures in (share.results.items | share.results.studies).items():
        yield share.headings[code]._asdict() | {
            "code": code,
            "values": figures.values,
            "notes": {key: packed_note(note) for key, note in figures.notes.items()} or None,
            "complements": figures.complements or None,
            "details": figures.details or None,
        }


def _requirements(share: Share) -> Iterator[dict[str, Any]]:
    for outcome in share.results.requirements:
        position, name = share.requirements[outcome.code]
        judgement = outcome.judgement
        yield {
            "position": position,
            "name": name,
            **{field: getattr(outcome, field) for field in ("code", "subject", "indicator", "method", "min", "max")},
            **{field: getattr(judgement, field) for field in ("value", "complement", "margin", "ratio")},
            "verdict": str(judgement.verdict),
            "note": judgement.note and packed_note(judgement.note),
        }


def _warnings(share: Share) -> Iterator[dict[str, Any]]:
    # Warnings keep the order in which they were made, whichever job is stored first.
    position = min(heading.position for heading in share.headings.values())
    for advice in share.results.warnings:
        yield {
            "position": position,
            "identifier": advice.id,
            "subject": advice.subject,
            "message": advice.message.to_json(),
        }
