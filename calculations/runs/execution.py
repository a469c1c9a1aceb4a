"""Taking a job, calculating it and storing its results. Every kind of worker calls `work_once`."""

import logging
import time
from collections.abc import Iterator
from contextlib import closing
from datetime import timedelta

from django.conf import settings
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from calculations.engine.figures import Note
from calculations.engine.figures import Status as NoteStatus
from calculations.engine.verdicts import worst_verdict
from calculations.models import Job, Run, Snapshot
from calculations.models.runs import Status
from calculations.runs.isolation import Allowance, CalculationStoppedError, reports_of_child
from calculations.runs.reports import Order, Started, Task
from calculations.runs.requests import abandon_run
from calculations.runs.rows import ResultBatch
from calculations.runs.storage import store_batch
from components.messages import _
from components.version import VERSION

logger = logging.getLogger(__name__)

MOST_ATTEMPTS = 3
_HEARTBEAT_SECONDS = 1.0


class _JobLostError(Exception):
    pass


def work_once(run_id: int | None = None) -> bool:
    """Do the oldest waiting job, of one run if it is given. False if there was none."""
    _recover_lost_jobs()
    job = _claim(Job.objects.filter(run=run_id) if run_id else Job.objects.all())
    if job is None:
        return False
    try:
        if batches := _calculate(job):
            _finish(job, batches)
    except CalculationStoppedError as stop:
        if _still_ours(job).exists():
            abandon_run(job.run_id, Status.FAILED, stop.cause)
    return True


def _recover_lost_jobs() -> None:
    silent_since = timezone.now() - timedelta(seconds=settings.WORKER_LOST_SECONDS)
    lost = Job.objects.filter(status=Status.RUNNING, heartbeat__lt=silent_since)
    if not lost.exists():
        return
    with transaction.atomic():
        # A job whose results are being written stays locked, however long that lasts.
        for job in lost.select_for_update(skip_locked=True):
            lost.filter(pk=job.pk).update(status=Status.QUEUED, progress=0)
            logger.warning("The worker of %s was lost", job)


def _claim(jobs: QuerySet[Job]) -> Job | None:
    while job := jobs.filter(status=Status.QUEUED).order_by("id").first():
        if job.attempts >= MOST_ATTEMPTS:
            abandon_run(job.run_id, Status.FAILED, _("its worker was lost {count} times", count=job.attempts))
            continue
        unclaimed = Job.objects.filter(pk=job.pk, status=Status.QUEUED, attempts=job.attempts)
        job.attempts += 1
        if unclaimed.update(status=Status.RUNNING, attempts=job.attempts, heartbeat=timezone.now()):
            Run.with_trials.filter(pk=job.run_id, status=Status.QUEUED).update(status=Status.RUNNING, version=VERSION)
            return job
    return None


def _still_ours(job: Job) -> QuerySet[Job]:
    """Empty once the run is cancelled or deleted, or another worker has taken the job over."""
    return Job.objects.filter(pk=job.pk, status=Status.RUNNING, attempts=job.attempts)


def _calculate(job: Job) -> list[ResultBatch] | None:
    """None if the job is taken away meanwhile. A study that stops the process costs only its own results."""
    snapshot = Snapshot.objects.filter(run=job.run_id).first()
    if snapshot is None:
        return None
    batches: list[ResultBatch] = []
    order = Order(bytes(snapshot.packed), Task(job.with_items, job.studies), {})
    while True:
        study = None
        try:
            for report in _reports(job, order):
                if isinstance(report, ResultBatch):
                    batches.append(report)
                study = report.study if isinstance(report, Started) else None
        except _JobLostError:
            return None
        except CalculationStoppedError as stop:
            if study is None or study in order.given_up:
                raise
            remaining = Task(False, order.task.studies[order.task.studies.index(study) :])
            order = Order(order.snapshot, remaining, order.given_up | {study: Note(NoteStatus.LIMIT, stop.cause)})
        else:
            return batches


def _reports(job: Job, order: Order) -> Iterator[ResultBatch | Started]:
    """What the child reports, with the job's heartbeat and progress kept up meanwhile."""
    next_beat = 0.0
    with closing(reports_of_child(order, Allowance(settings.RUN_SECONDS, settings.RUN_MEGABYTES))) as reports:
        for report in reports:
            if isinstance(report, ResultBatch | Started):
                yield report
            elif report is not None:
                job.progress = max(job.progress, report)
            if time.monotonic() > next_beat:
                if not _still_ours(job).update(heartbeat=timezone.now(), progress=job.progress):
                    raise _JobLostError
                next_beat = time.monotonic() + _HEARTBEAT_SECONDS


def _finish(job: Job, batches: list[ResultBatch]) -> None:
    with transaction.atomic():
        # With the run locked, exactly one of its jobs finds itself the last.
        run = Run.with_trials.select_for_update(no_key=True).filter(pk=job.run_id).first()
        if run is None or not _still_ours(job).update(status=Status.SUCCEEDED, progress=1):
            return
        for batch in batches:
            store_batch(run.pk, batch)
        if not run.jobs.exclude(status=Status.SUCCEEDED).exists():
            verdict = worst_verdict(run.requirements.values_list("verdict", flat=True))
            Run.with_trials.filter(pk=run.pk).update(
                status=Status.SUCCEEDED, verdict=verdict or "", finished_at=timezone.now()
            )
            run.jobs.all().delete()
