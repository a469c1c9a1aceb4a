"""What differs between the results of two runs."""

from dataclasses import dataclass
from math import isclose

from django.db.models import Exists, OuterRef, QuerySet

from calculations.engine.figures import Figures
from calculations.engine.indicators import Indicator
from calculations.models import RequirementResult, Run, SubjectResult
from calculations.schema.studies import indicators_of

# A smaller difference comes from the order of the arithmetic, not from the inputs.
_SAME = 1e-9


@dataclass(frozen=True, slots=True)
class Moved:
    """`before` is empty for a subject that the earlier run does not have."""

    row: SubjectResult
    before: Figures
    after: Figures
    indicators: list[Indicator]


def requirements_by_turn(before: Run, after: Run) -> QuerySet[RequirementResult]:
    """The later run's requirements, those whose verdict has turned first."""
    same = before.requirements.filter(code=OuterRef("code"), verdict=OuterRef("verdict"))
    return after.requirements.annotate(kept=Exists(same)).order_by("kept", "position")


def beside_earlier(
    before: Run, rows: list[RequirementResult]
) -> list[tuple[RequirementResult | None, RequirementResult]]:
    earlier = {row.code: row for row in before.requirements.filter(code__in=[row.code for row in rows])}
    return [(earlier.get(row.code), row) for row in rows]


def differing_subjects(before: Run, after: Run) -> QuerySet[SubjectResult]:
    same = before.subjects.filter(code=OuterRef("code"), values=OuterRef("values"))
    return after.subjects.exclude(Exists(same)).defer("details")


def movements(before: Run, rows: list[SubjectResult]) -> list[Moved]:
    earlier = {
        row.code: row.bare_figures()
        for row in before.subjects.filter(code__in=[row.code for row in rows]).defer("details")
    }
    found = []
    for row in rows:
        old, new = earlier.get(row.code, Figures()), row.bare_figures()
        indicators = indicators_of("" if row.is_item else row.kind).values()
        if moved := [indicator for indicator in indicators if _has_moved(indicator.key, old, new)]:
            found.append(Moved(row, old, new, moved))
    return found


def _has_moved(key: str, before: Figures, after: Figures) -> bool:
    old, new = before.values.get(key), after.values.get(key)
    if old is None or new is None:
        return old != new or (key in before.values) != (key in after.values)
    rests = before.complements.get(key, 1 - old), after.complements.get(key, 1 - new)
    return not (isclose(old, new, rel_tol=_SAME) and isclose(*rests, rel_tol=1e-6))
