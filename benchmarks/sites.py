"""Fresh installations to measure."""

from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from tempfile import mkdtemp
from typing import Any
from urllib.request import Request, urlopen

from benchmarks.measuring import Bench, Measured, measure
from tests.processes import Installation, empty_database


def databases(bench: Bench) -> list[str]:
    return ["SQLite", "PostgreSQL"] if bench.postgresql else ["SQLite"]


@contextmanager
def fresh_site(bench: Bench, database: str) -> Iterator[Any]:
    """Migrated already, so that no measurement pays for that."""
    with ExitStack() as stack:
        url = stack.enter_context(empty_database(bench.postgresql)) if database == "PostgreSQL" else ""
        home = Path(mkdtemp(dir=bench.folder))
        site = stack.enter_context(closing(Installation(home, DATABASE_URL=url, REDIS_URL="")))
        site.token = site.output("token", "admin").strip()
        yield site


def timed(site: Any, *arguments: Any) -> Measured:
    return measure([*site.command, *arguments], site.environment)


def get(site: Any, server: Any, path: str, data: bytes | None = None) -> bytes:
    """Of the API; with `data`, a POST."""
    with urlopen(Request(f"{server.address}/{path}", data, {"Authorization": f"Bearer {site.token}"})) as answer:
        return bytes(answer.read())
