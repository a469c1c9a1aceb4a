"""Two runs side by side."""

from typing import Any

from django.http import HttpRequest

from calculations.models import Run
from calculations.runs.comparison import beside_earlier, differing_subjects, movements, requirements_by_turn
from components.admin.pages import paged

_SUBJECTS_ON_A_PAGE = 30


def comparison_context(request: HttpRequest, before: Run, after: Run) -> dict[str, Any]:
    requirements = paged(request, "requirements", requirements_by_turn(before, after))
    subjects = paged(request, "subjects", differing_subjects(before, after), _SUBJECTS_ON_A_PAGE)
    return {
        "before": before,
        "after": after,
        "requirement_page": requirements,
        "requirement_pairs": beside_earlier(before, list(requirements)),
        "subject_page": subjects,
        "movements": movements(before, list(subjects)),
    }
