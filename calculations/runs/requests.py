"""Asking for a run, and ending one."""

import gzip
import hashlib
import json
import logging

from django.conf import settings
from django.db import transaction
from django.utils import timezone

from calculations.models import Job, Run, Snapshot
from calculations.models.runs import OPEN, Status
from calculations.runs.planning import planned_tasks
from calculations.schema.project_file import read_project
from calculations.services.snapshots import stored_document
from components.messages import Message
from components.models import Project
from components.schema.spec import Document
from components.version import VERSION

logger = logging.getLogger(__name__)


def request_run(project: Project, requested_by: str) -> Run:
    """Queue a run of the project as it is now. An incomplete project is refused, with all that it lacks."""
    return queue_run(project, stored_document(project, unused_parts=False), requested_by)


def queue_run(project: Project, document: Document, requested_by: str, *, is_trial: bool = False) -> Run:
    """`project` is as it was when `document` was read from it."""
    tasks = planned_tasks(read_project(document, complete=True), spread=bool(settings.REDIS_URL))
    text = json.dumps(document, ensure_ascii=False).encode()
    with transaction.atomic():
        run = Run.with_trials.create(
            project=project,
            revision=project.revision,
            input_hash=hashlib.sha256(text).hexdigest(),
            version=VERSION,
            mission_time=project.mission_time,
            requested_by=requested_by,
            is_trial=is_trial,
        )
        Snapshot.objects.create(run=run, packed=gzip.compress(text, compresslevel=3))
        Job.objects.bulk_create(Job(run=run, **task._asdict()) for task in tasks)
        transaction.on_commit(lambda: wake_workers(len(tasks)))
    return run


def wake_workers(jobs: int) -> None:
    if not settings.REDIS_URL:
        return
    from celery import current_app
    from kombu.exceptions import OperationalError

    try:
        for _job in range(jobs):
            current_app.send_task("relidb.work", retry=False)
    except OperationalError as error:
        logger.warning("Redis cannot be reached (%s); the run waits until a worker looks for it", error)


def cancel_run(run_id: int) -> bool:
    return abandon_run(run_id, Status.CANCELLED, None)


def abandon_run(run_id: int, status: Status, cause: Message | None) -> bool:
    """End an open run with no results. False if it had ended already."""
    with transaction.atomic():
        ended = Run.with_trials.filter(pk=run_id, status__in=OPEN).update(
            status=status, failure=cause and cause.to_json(), finished_at=timezone.now()
        )
        if ended:
            run = Run.with_trials.get(pk=run_id)
            for rows in (run.jobs, run.subjects, run.requirements, run.warnings):
                rows.all().delete()
    return bool(ended)
