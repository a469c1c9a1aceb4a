"""A run of a stored project, waited for."""

import time

import click
from django.conf import settings

from calculations.models import Run
from calculations.models.runs import Status
from calculations.results import Results
from calculations.runs.execution import work_once
from calculations.runs.requests import cancel_run, request_run
from calculations.runs.storage import stored_results
from calculations.schema.project_file import ProjectFile, reread_project
from components.messages import _
from components.models import Project
from reliability.cli.database import command_line_actor, stored_project

_POLL_SECONDS = 0.1
_PATIENCE_SECONDS = 15


def run_and_wait(code: str) -> tuple[ProjectFile, Results]:
    run = finished_run(stored_project(code))
    return reread_project(run.snapshot.document()), stored_results(run)


def finished_run(project: Project) -> Run:
    run = request_run(project, command_line_actor().name)
    try:
        wait_for(run, do_the_work=not settings.REDIS_URL)
    except KeyboardInterrupt:
        cancel_run(run.pk)
        raise
    if run.status != Status.SUCCEEDED:
        raise click.ClickException(f"{run}: {run.error or run.get_status_display()}")
    return run


def wait_for(run: Run, *, do_the_work: bool) -> None:
    remind_at = time.monotonic() + _PATIENCE_SECONDS
    while run.is_open:
        if not (do_the_work and work_once(run.pk)):
            time.sleep(_POLL_SECONDS)
        run.refresh_from_db()
        if run.status == Status.QUEUED and time.monotonic() > remind_at:
            click.echo(str(_("The run is still waiting. With REDIS_URL set, it needs `relidb worker`.")), err=True)
            remind_at = float("inf")
