"""What a finished run holds, read on demand. Nothing here looks at the project or the catalogue as they are now."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property

from django.db.models import Count, QuerySet

from calculations.models import Run, SubjectResult
from calculations.presentation.formulas.neighbourhood import Subject
from calculations.runs.neighbourhoods import bare_subject
from calculations.schema.studies import StudySpec
from components.messages import _
from components.schema.choices import KINDS
from components.schema.parts import PartSpec
from components.schema.problems import InputRefusedError, Problem
from components.schema.projects import ProjectSpec
from components.schema.spec import Document

COMFORTABLE_ITEMS = 200
MOST_ITEMS = 1000
_FEW_ITEMS = 5
_CHUNK = 2000


@contextmanager
def reading_run(run_id: int) -> Iterator[Run]:
    """Raises if the run is deleted meanwhile, since what was read of it may then lack rows."""
    yield Run.with_trials.get(pk=run_id)
    Run.with_trials.get(pk=run_id)


class RunData:
    """With a `level`, the items are those down to it; the top ones are at level 1."""

    def __init__(self, run: Run, level: int | None = None) -> None:
        self.run = run
        self.level = level

    @classmethod
    def for_document(cls, run: Run, level: int | None) -> "RunData":
        """By default, as many whole levels as make a document that can be read."""
        counts = cls(run).item_rows().order_by("depth").values_list("depth").annotate(count=Count("*"))
        total, fitting = 0, 1
        for depth, count in counts.filter(depth__lt=level) if level else counts:
            # A few items alone would say nothing of the system, so a wide level is then taken whole.
            room = MOST_ITEMS if level or total < _FEW_ITEMS else COMFORTABLE_ITEMS
            total += count
            if total <= room:
                fitting = depth + 1
        if level and level > 1 and total > MOST_ITEMS:
            cause = _(
                "there are {count} items down to it, and a document holds {limit}; choose level {fitting} or less, "
                "and the workbook for the rest",
                count=total,
                limit=MOST_ITEMS,
                fitting=fitting,
            )
            raise InputRefusedError([Problem("request", "", "level", cause)])
        return cls(run, fitting)

    @cached_property
    def snapshot(self) -> Document:
        return self.run.snapshot.document()

    @cached_property
    def project(self) -> ProjectSpec:
        return ProjectSpec.model_validate(self.snapshot["project"])

    @cached_property
    def parts(self) -> dict[str, PartSpec]:
        return {part["code"]: PartSpec.model_validate(part) for part in self.records("parts")}

    @cached_property
    def studies(self) -> dict[str, StudySpec]:
        return {study["code"]: StudySpec.model_validate(study) for study in self.records("studies")}

    def records(self, section: str) -> list[Document]:
        return list(self.snapshot.get(section, ()))

    def item_rows(self) -> QuerySet[SubjectResult]:
        rows = self.run.subjects.filter(kind__in=KINDS)
        return rows.filter(depth__lt=self.level) if self.level else rows

    def study_rows(self) -> QuerySet[SubjectResult]:
        return self.run.subjects.exclude(kind__in=KINDS).defer("inputs")

    def items(self) -> Iterator[tuple[SubjectResult, Subject]]:
        for row in self.item_rows().defer("details").iterator(chunk_size=_CHUNK):
            yield row, bare_subject(row)
