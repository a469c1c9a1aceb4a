"""Doing a job's work and storing its outcome. This is what the child process runs."""

from collections.abc import Callable
from contextlib import suppress

from django.utils import translation

from calculations.jobs.errors import REFUSALS, JobLostError
from calculations.jobs.kinds import Task, kind_named
from calculations.jobs.protocol import Report
from calculations.jobs.queue import fail_job
from calculations.models import Job


def perform(job_id: int, attempt: int, report: Callable[[Report], None]) -> None:
    job = Job(pk=job_id, attempts=attempt).while_ours().first()
    if job is None:
        return
    task = Task(job, report)
    with translation.override(job.language), suppress(JobLostError):
        try:
            result = kind_named(job.kind).work(task)
        except REFUSALS as refusal:
            fail_job(job, refusal)
        else:
            if not task.has_succeeded:
                task.succeed(result)
