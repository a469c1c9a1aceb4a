"""Starts Django for the commands that use the database."""

import getpass
import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

import click

from components.messages import _
from components.schema.problems import InputRefusedError, Problem

if TYPE_CHECKING:
    from components.models import Project
    from components.services.editing import Actor

_MIGRATION_LOCK = 0x72656C696463


def open_database(language: str = "en") -> None:
    """Set Django up, and create or migrate the database as needed."""
    import django
    from django.core.exceptions import ImproperlyConfigured
    from django.db import DatabaseError
    from django.utils import translation

    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "reliability.settings")
    try:
        django.setup()
        translation.activate(language)
        with setup_lock():
            _migrate()
    except ImproperlyConfigured as error:
        raise click.ClickException(str(error)) from None
    except (OSError, ValueError, DatabaseError) as error:
        message = _("Cannot open the database; check RELIDB_HOME and DATABASE_URL. {cause}", cause=str(error))
        raise click.ClickException(str(message)) from None


@contextmanager
def setup_lock() -> Iterator[None]:
    """Lets one of several commands started together set the installation up."""
    from django.conf import settings
    from django.db import connection
    from filelock import FileLock

    if connection.vendor != "postgresql":
        with FileLock(settings.RELIDB_HOME / "setup.lock"):
            yield
        return
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_lock(%s)", [_MIGRATION_LOCK])
        try:
            yield
        finally:
            cursor.execute("SELECT pg_advisory_unlock(%s)", [_MIGRATION_LOCK])


def _migrate() -> None:
    from django.core.management import call_command
    from django.db import connection
    from django.db.migrations.executor import MigrationExecutor

    executor = MigrationExecutor(connection)
    if executor.migration_plan(executor.loader.graph.leaf_nodes()):
        call_command("migrate", verbosity=0, interactive=False, skip_checks=True)


def database_name() -> str:
    from django.db import connection

    return f"{connection.display_name} {connection.settings_dict['NAME']}"


def command_line_actor() -> "Actor":
    from components.models import Change
    from components.services.editing import Actor

    try:
        name = getpass.getuser()
    except (KeyError, OSError):
        name = "unknown"
    return Actor(name, Change.Channel.COMMAND)


def stored_project(code: str) -> "Project":
    from components.models import Project
    from components.schema.hints import KnownCodes

    codes = KnownCodes(list(Project.objects.values_list("code", flat=True)))
    if code not in codes:
        raise InputRefusedError([Problem("project", "", "", codes.unknown(code))])
    return Project.objects.get(code=code)
