"""A run of a stored project, waited for."""

import time
from collections.abc import Sequence

import click
from django.conf import settings

from calculations.jobs.queue import recover_lost_jobs
from calculations.jobs.worker import work_once
from calculations.models import Run
from calculations.models.runs import JobStatus
from calculations.results import Results
from calculations.runs.requests import cancel_run, request_run
from calculations.runs.storage import stored_results
from calculations.schema.project_file import ProjectFile, reread_project
from components.models import Project
from reliability.cli.database import command_line_actor, stored_project

_POLL_SECONDS = 0.1
_PATIENCE_SECONDS = 2


def run_and_wait(code: str, studies: Sequence[str], *, all_studies: bool) -> tuple[ProjectFile, Results]:
    run = finished_run(stored_project(code), studies, all_studies=all_studies)
    return reread_project(run.snapshot.document()), stored_results(run)


def finished_run(project: Project, studies: Sequence[str] = (), *, all_studies: bool = False) -> Run:
    run = request_run(project, command_line_actor().name, studies=studies, all_studies=all_studies)
    try:
        wait_for(run, patience=_PATIENCE_SECONDS if settings.REDIS_URL else 0)
    except KeyboardInterrupt:
        cancel_run(run.pk)
        raise
    if run.status != JobStatus.SUCCEEDED:
        raise click.ClickException(f"{run}: {run.error or run.get_status_display()}")
    return run


def wait_for(run: Run, *, patience: float) -> None:
    """Until the run has ended. This process does those of its jobs that wait while no worker is at any of them."""
    idle_since = time.monotonic()
    while run.is_open:
        if patience and run.jobs.filter(status=JobStatus.RUNNING).exists():
            idle_since = time.monotonic()
            recover_lost_jobs()
        if time.monotonic() - idle_since < patience or not work_once(run.jobs.all()):
            time.sleep(_POLL_SECONDS)
        run.refresh_from_db()
