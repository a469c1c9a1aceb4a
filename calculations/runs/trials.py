"""“What if”: calculating changed items beside the project as it is, and then applying or dropping them."""

from typing import Any

from django.db import transaction

from calculations.jobs.kinds import JobKind, Task
from calculations.jobs.waiting import run_job
from calculations.models import Run, Trial
from calculations.models.runs import OPEN, JobStatus
from calculations.runs.requests import checked_snapshot, queue_run
from calculations.services.snapshots import stored_document
from components.messages import _
from components.models import Item, Project
from components.schema.items import ItemSpec
from components.schema.problems import Problem
from components.schema.spec import Document
from components.services.editing import Actor, lock_catalogue, locked
from components.services.items import ItemStore
from components.services.store import EditConflictError
from components.version import VERSION


def tried_items(trial: Trial) -> list[tuple[Item, Document]]:
    """Each item that still exists, with its changes."""
    items = Item.objects.filter(project=trial.project_id, pk__in=list(trial.changes)).select_related("parent", "part")
    return [(item, trial.changes[str(item.pk)]) for item in items]


def try_changes(project: Project, user: Any, changes: dict[str, Document]) -> None:
    """Add these to the user's trial and calculate it anew. An item with no changes leaves the trial."""
    run_job("trial", {"changes": changes}, project=project, user=user)


def _start_trial(task: Task) -> None:
    with transaction.atomic():
        _queue_trial(Project.objects.get(pk=task.job.project_id or 0), task.job.user, task.arguments["changes"])
        task.succeed()


TRIAL = JobKind(_start_trial)


def _queue_trial(project: Project, user: Any, changes: dict[str, Document]) -> None:
    document = stored_document(project, unused_parts=False)
    trial = Trial.objects.get_or_create(project=project, user=user)[0]
    trial.changes |= changes
    tried = {item.code: (item, fields) for item, fields in tried_items(trial) if fields}
    if not tried:
        drop_trial(trial)
        return
    trial.changes = {str(item.pk): fields for item, fields in tried.values()}
    items = [
        ItemSpec.read(ItemSpec.patched(item, tried[item["code"]][1])).to_document() if item["code"] in tried else item
        for item in document["items"]
    ]
    replaced, name = trial.after_id, user.get_username()
    trial.after = queue_run(project, checked_snapshot(project, document | {"items": items}), name, is_trial=True)
    current = project.runs.filter(revision=project.revision, version=VERSION, status__in=(*OPEN, JobStatus.SUCCEEDED))
    # A trial does not wait for a study on request.
    at_hand = (run for run in current if not (run.is_open and run.requested_studies))
    trial.before = next(at_hand, None) or queue_run(project, checked_snapshot(project, document), name)
    trial.save()
    _delete_run(replaced)


def apply_trial(actor: Actor, trial: Trial, seen_run: int) -> None:
    """Refused unless the project and the trial are still those whose results the user saw."""
    with transaction.atomic():
        lock_catalogue(exclusive=False)
        project = locked(trial.project_id)
        trial.refresh_from_db()
        if not trial.after or trial.after.pk != seen_run or trial.after.revision != project.revision:
            cause = _("it has changed since this was tried; calculate the trial again")
            raise EditConflictError([Problem("project", project.code, "", cause)])
        for item, fields in tried_items(trial):
            ItemStore().update(actor, item, fields, partial=True)
        drop_trial(trial)


def drop_trial(trial: Trial) -> None:
    with transaction.atomic():
        _delete_run(trial.after_id)
        trial.delete()


def _delete_run(run_id: int | None) -> None:
    # Locked first, so that its jobs add no rows meanwhile.
    for run in Run.with_trials.select_for_update().filter(pk=run_id or 0):
        run.delete()
