"""Settings read from environment variables and from the data folder. A wrong one is refused by its name."""

import os
import re
import secrets
from math import inf
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

import dj_database_url
from django.core.exceptions import ImproperlyConfigured
from filelock import FileLock
from platformdirs import user_data_path

_SITE = re.compile(r"https?://([a-z0-9.-]+|\[[0-9a-f:]+\])(:[0-9]+)?")
# The stock cache of 2 MB does not hold the indexes of a large project.
_SQLITE_PRAGMAS = "PRAGMA journal_mode=WAL; PRAGMA cache_size=-50000"


def positive_number(variable: str, default: float) -> float:
    try:
        number = float(os.environ.get(variable) or default)
    except ValueError:
        number = 0
    if not 0 < number < inf:
        raise ImproperlyConfigured(f"{variable} must be a plain number above 0, such as {default}.")
    return number


def time_zone(variable: str) -> str:
    try:
        return ZoneInfo(os.environ.get(variable) or "UTC").key
    except (KeyError, ValueError, OSError):
        raise ImproperlyConfigured(f"{variable} must name a time zone, such as Europe/Moscow.") from None


def site_url(variable: str) -> str:
    """The address that users type, with no path; empty if the site is for this machine alone."""
    url = os.environ.get(variable, "").rstrip("/").lower()
    if url and not _SITE.fullmatch(url):
        raise ImproperlyConfigured(f"{variable} must look like https://relidb.example, with no path.")
    return url


def redis_url(variable: str) -> str:
    url = os.environ.get(variable, "")
    if url and not url.startswith(("redis://", "rediss://")):
        raise ImproperlyConfigured(f"{variable} must look like redis://host:6379/0.")
    return url


def host_of(url: str) -> str:
    return re.sub(r"^https?://|:[0-9]+$", "", url)


def database(variable: str, embedded: Path) -> dict[str, Any]:
    found: dict[str, Any] = {"ENGINE": "django.db.backends.sqlite3", "NAME": embedded}
    if url := os.environ.get(variable):
        if not url.startswith(("postgres://", "postgresql://", "sqlite:///")):
            raise ImproperlyConfigured(f"{variable} must look like postgresql://user:password@host/name.")
        found = dict(dj_database_url.parse(url, conn_max_age=60, conn_health_checks=True))
    if found["ENGINE"].endswith("sqlite3"):
        # A transaction that began as a read fails at once if it must wait to write; one begun as a write waits.
        found["OPTIONS"] = {"transaction_mode": "IMMEDIATE", "timeout": 120, "init_command": _SQLITE_PRAGMAS}
    return found


def data_folder() -> Path:
    folder = Path(os.environ.get("RELIDB_HOME") or user_data_path("relidb", appauthor=False)).expanduser().resolve()
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    return folder


def secret_key(folder: Path) -> str:
    path = folder / "secret-key"
    if not path.exists():
        with FileLock(folder / "setup.lock"):
            if not path.exists():
                draft = folder / "secret-key.new"
                draft.touch(mode=0o600)
                draft.write_text(secrets.token_urlsafe(50))
                draft.replace(path)
    return path.read_text().strip()
