"""What a run calculated from, read from its rows in a fixed number of queries."""

from calculations.engine.figures import Figures
from calculations.explaining.subjects import MOST_LISTED, Neighbourhood, Subject
from calculations.models import Run, SubjectResult
from calculations.schema.studies import StudySpec


def bare_subject(row: SubjectResult) -> Subject:
    return _subject(row, row.bare_figures())


def stored_neighbourhood(run: Run, row: SubjectResult) -> Neighbourhood:
    """In two queries at most."""
    subject, rows = _subject(row, row.figures()), run.subjects.defer("details")
    first_children = rows.filter(parent=row.code)[:MOST_LISTED] if subject.child_count else []
    children = list(map(bare_subject, first_children))
    known = {child.code: child for child in children}
    # With no order asked for, the database goes by the index of codes.
    for other in rows.filter(code__in=subject.codes_needed() - known.keys()).order_by():
        known[other.code] = bare_subject(other)
    return Neighbourhood.of(subject, run.mission_time, children, known)


def stored_study(row: SubjectResult) -> StudySpec | None:
    """None for a study whose tables were too long to keep beside its figures."""
    return StudySpec.model_validate(row.inputs) if row.inputs else None


def _subject(row: SubjectResult, figures: Figures) -> Subject:
    heading = {"code": row.code, "name": row.name, "kind": row.kind, "parent": row.parent}
    return Subject.of(heading, row.inputs or {}, figures)
