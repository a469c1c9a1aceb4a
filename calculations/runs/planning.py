"""How a run is divided into jobs."""

from calculations.runs.reports import Task
from calculations.schema.project_file import ProjectFile

_MOST_STUDY_JOBS = 8
# A job works out for itself the items that its studies use; past this size that is not worth repeating.
_QUICK_HIERARCHY = 2000


def planned_tasks(project: ProjectFile, *, spread: bool) -> list[Task]:
    """With `spread`, studies get jobs of their own so that several workers can share the run."""
    is_large = len(project.items) > _QUICK_HIERARCHY
    apart = [study.code for study in project.studies if spread and not (is_large and study.links)]
    beside_items = sorted({study.code for study in project.studies}.difference(apart))
    tasks = [Task(with_items=True, studies=beside_items)] if project.items or beside_items else []
    return tasks + [Task(False, apart[start::_MOST_STUDY_JOBS]) for start in range(min(len(apart), _MOST_STUDY_JOBS))]
