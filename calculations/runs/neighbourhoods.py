"""What a run calculated from, read from its rows in a fixed number of queries."""

from calculations.engine.figures import Figures
from calculations.models import Run, SubjectResult
from calculations.presentation.formulas.neighbourhood import MOST_LISTED, Neighbourhood, Subject
from calculations.schema.studies import StudySpec


def bare_subject(row: SubjectResult) -> Subject:
    return _subject(row, row.bare_figures())


def stored_neighbourhood(run: Run, row: SubjectResult) -> Neighbourhood:
    """In two queries at most."""
    subject = _subject(row, row.figures())
    first_children = run.subjects.filter(parent=row.code).defer("details")[:MOST_LISTED] if subject.child_count else []
    children = list(map(bare_subject, first_children))
    known = {child.code: child for child in children}
    for other in run.subjects.named(subject.codes_needed() - known.keys()).defer("details"):
        known[other.code] = bare_subject(other)
    return Neighbourhood.of(subject, run.mission_time, children, known)


def stored_study(row: SubjectResult) -> StudySpec | None:
    """None for a study whose tables were too long to keep beside its figures."""
    return StudySpec.model_validate(row.inputs) if row.inputs else None


def _subject(row: SubjectResult, figures: Figures) -> Subject:
    heading = {"code": row.code, "name": row.name, "kind": row.kind, "parent": row.parent}
    return Subject.of(heading, row.inputs or {}, figures)
