"""Asking for a run, and ending one."""

import gzip
import hashlib
import json
from collections.abc import Collection
from typing import NamedTuple

from django.conf import settings
from django.db import transaction
from django.utils import timezone

from calculations.jobs.kinds import JobKind, Task
from calculations.jobs.queue import delete_jobs, submit
from calculations.jobs.waiting import run_job
from calculations.models import Job, Run, Snapshot
from calculations.models.runs import OPEN, JobStatus
from calculations.runs.kept_studies import StudyPlan, study_plan
from calculations.runs.planning import Share, planned_shares
from calculations.schema.project_file import ProjectFile, read_project, reread_project
from calculations.services.snapshots import stored_document
from components.messages import Message
from components.models import Project
from components.schema.spec import Document
from components.version import VERSION

_ITEMS_OF_A_LONG_RUN = 20_000
# The child that has checked a snapshot is often the one to calculate it, and then need not read it again.
_last_checked: dict[bytes, ProjectFile] = {}


def request_run(
    project: Project, requested_by: str, *, here: bool = False, studies: Collection[str] = (), all_studies: bool = False
) -> Run:
    """Queue a run of the project as it is now. An incomplete project is refused, with all that it lacks.

    Of the studies that run only on request, it calculates those among `studies`, or all.
    """
    arguments = {"requested_by": requested_by, "studies": list(studies), "all_studies": all_studies}
    answer = run_job("snapshot", arguments, project=project, here=here)
    run = Run.objects.get(pk=answer.result)
    # The answer is the run as it was queued, however quick a worker has been since.
    run.status, run.verdict, run.failure, run.finished_at = JobStatus.QUEUED, "", None, None
    run.rests_on_count = None
    return run


def _take_snapshot(task: Task) -> None:
    project = Project.objects.get(pk=task.job.project_id or 0)
    document, requested = stored_document(project, unused_parts=False), task.arguments.get("studies", [])
    if task.arguments.get("all_studies"):
        requested = [*requested, *(study["code"] for study in document.get("studies", ()))]
    checked = checked_snapshot(project, document, requested)
    with transaction.atomic():
        task.succeed(queue_run(project, checked, task.arguments["requested_by"]).pk)


SNAPSHOT = JobKind(_take_snapshot)


class CheckedSnapshot(NamedTuple):
    packed: bytes
    input_hash: str
    model: str
    shares: list[Share]
    is_long: bool
    plan: StudyPlan


def checked_snapshot(stored: Project, document: Document, requested: Collection[str] = ()) -> CheckedSnapshot:
    """Slow for a large project, so it is for a job to call."""
    project = read_project(document, complete=True)
    plan = study_plan(stored.pk, project, requested)
    text = json.dumps(document, ensure_ascii=False).encode()
    packed = gzip.compress(text, compresslevel=3)
    _last_checked.clear()
    _last_checked[packed] = project
    return CheckedSnapshot(
        packed,
        hashlib.sha256(text).hexdigest(),
        str(project.model),
        planned_shares(project, project.studies, spread=bool(settings.REDIS_URL)),
        is_long=len(project.items) > _ITEMS_OF_A_LONG_RUN,
        plan=plan,
    )


def project_of(snapshot: Snapshot) -> ProjectFile:
    return _last_checked.pop(bytes(snapshot.packed), None) or reread_project(snapshot.document())


def queue_run(project: Project, snapshot: CheckedSnapshot, requested_by: str, *, is_trial: bool = False) -> Run:
    """Inside a transaction. `project` is as it was when the snapshot was read from it."""
    run = Run.with_trials.create(
        project=project,
        revision=project.revision,
        input_hash=snapshot.input_hash,
        version=VERSION,
        mission_time=project.mission_time,
        model=snapshot.model,
        requested_by=requested_by,
        is_trial=is_trial,
        studies_on_request=snapshot.plan.studies or None,
    )
    Snapshot.objects.create(run=run, packed=snapshot.packed, kept_studies=snapshot.plan.kept or None)
    requested = set(run.requested_studies)
    for share in snapshot.shares:
        # Marked as long, a study on request leaves the lane for short jobs to everyday runs.
        is_long = snapshot.is_long or not requested.isdisjoint(share.studies)
        submit("run", share._asdict(), run=run, project=project, is_long=is_long)
    return run


def cancel_run(run_id: int) -> bool:
    return abandon_run(run_id, JobStatus.CANCELLED, None)


def abandon_run(run_id: int, status: str, cause: Message | None, ended_by: Job | None = None) -> bool:
    """End an open run with no results, and stop its jobs. False if it had ended already."""
    with transaction.atomic():
        ended = Run.with_trials.filter(pk=run_id, status__in=OPEN).update(
            status=status, failure=cause and cause.to_json(), finished_at=timezone.now()
        )
        if ended:
            run = Run.with_trials.get(pk=run_id)
            delete_jobs(run.jobs.exclude(pk=ended_by.pk if ended_by else 0))
            for rows in (run.subjects, run.requirements, run.warnings):
                rows.all().delete()
    return bool(ended)
