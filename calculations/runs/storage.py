"""A run's results into the database and back."""

from calculations.models import RequirementResult, Run, RunWarning, SubjectResult
from calculations.results import Results
from calculations.runs.rows import REQUIREMENT_COLUMNS, SUBJECT_COLUMNS, WARNING_COLUMNS, ResultBatch
from components.schema.choices import CalculationModel
from components.services.bulk import insert_prepared


def store_batch(run_id: int, batch: ResultBatch) -> None:
    for model, columns, rows in (
        (SubjectResult, SUBJECT_COLUMNS, batch.subjects),
        (RequirementResult, REQUIREMENT_COLUMNS, batch.requirements),
        (RunWarning, WARNING_COLUMNS, batch.warnings),
    ):
        insert_prepared(model, ("run_id", *columns), ((run_id, *row) for row in rows))


def stored_results(run: Run) -> Results:
    results = Results(
        requirements=[row.outcome() for row in run.requirements.all()],
        warnings=[row.warning() for row in run.warnings.iterator(chunk_size=5000)],
        model=CalculationModel(run.model),
    )
    for row in run.subjects.defer("inputs").iterator(chunk_size=5000):
        (results.items if row.is_item else results.studies)[row.code] = row.figures()
    return results
