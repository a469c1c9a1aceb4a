"""Refusals in the words of the forms: by a field's label, not its key."""

from calculations.stated import SPEC_CLASSES
from components.schema.problems import Problem


def field_label(problem: Problem) -> str:
    spec_class = SPEC_CLASSES.get(problem.record)
    kind = spec_class.value_kinds().get(problem.field) if spec_class else None
    return str(kind.label) if kind else problem.field


def problem_text(problem: Problem) -> str:
    return f"{', '.join(filter(None, (problem.code, field_label(problem))))}: {problem.message}"
