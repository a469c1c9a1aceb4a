"""A run's results into the database and back."""

from calculations.models import PredictionResult, RequirementResult, Run, RunWarning, SubjectResult
from calculations.results import Results
from calculations.runs.rows import (
    PREDICTION_COLUMNS,
    REQUIREMENT_COLUMNS,
    SUBJECT_COLUMNS,
    WARNING_COLUMNS,
    ResultBatch,
)
from components.schema.choices import CalculationModel
from components.services.bulk import insert_prepared


def store_batch(run_id: int, batch: ResultBatch) -> None:
    for model, columns, rows in (
        (SubjectResult, SUBJECT_COLUMNS, batch.subjects),
        (RequirementResult, REQUIREMENT_COLUMNS, batch.requirements),
        (RunWarning, WARNING_COLUMNS, batch.warnings),
        (PredictionResult, PREDICTION_COLUMNS, batch.predictions),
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
    _restore_lines(run, results)
    return results


def _restore_lines(run: Run, results: Results) -> None:
    boards = {(row.part, row.environment or None, row.temperature): row.board() for row in run.predictions.all()}
    for code, figures in results.items.items() if boards else ():
        if (found := figures.details.get("prediction")) and found["lines_in"] == code:
            parts = (found["part"], *found["inner_boards"])
            found["boards"] = [boards[part, found["environment"], found["temperature"]] for part in parts]
