"""Many runs of a mid-sized project on two Celery processes, beside one."""

import statistics
import time
from collections.abc import Iterator
from contextlib import closing
from typing import Any

import psycopg

from benchmarks.measuring import Bench, DisagreementError, Row
from benchmarks.sites import fresh_site
from benchmarks.workloads import enterprise
from tests.processes import RedisServer, wait_until

_TARGET = 1.7


def compare(bench: Bench, runs: int = 40, count: int = 2000) -> Iterator[Row]:
    if not bench.postgresql:
        yield Row("two workers", "skipped: give --postgresql", "")
        return
    trials = [[_seconds(bench, processes, runs, count) for processes in (1, 2)] for _repeat in range(bench.repeats)]
    one, two = map(statistics.median, zip(*trials, strict=True))
    yield Row(
        f"{runs} runs of {count:,} items, two workers",
        f"{two:.1f} s",
        f"one worker: {one:.1f} s",
        f"{one / two:.2f} times the throughput",
        f"≥ {_TARGET}",
        one / two >= _TARGET,
    )


def _seconds(bench: Bench, processes: int, runs: int, count: int) -> float:
    """From the first run's start to the last one's end, with all of them queued beforehand."""
    with fresh_site(bench, "PostgreSQL") as site, closing(RedisServer(site.home)) as redis:
        redis.start()
        site.environment["REDIS_URL"] = redis.url
        site.output("import", bench.write("mid-sized.json", enterprise(count)))
        server = site.serve()
        for _run in range(runs):
            site.call(server, "projects/BIG/runs/", b"")
        site.start("worker", "--concurrency", processes)
        with psycopg.connect(site.environment["DATABASE_URL"], autocommit=True) as database:
            wait_until(lambda: _count(database, "queued") < runs)
            start = time.perf_counter()
            wait_until(lambda: not _count(database, "queued", "running"), seconds=1800)
            seconds = time.perf_counter() - start
        results = [site.call(server, f"runs/{run}/results/items/?code=ASU") for run in range(1, runs + 1)]
        if results.count(results[0]) != runs or not results[0]["results"]:
            raise DisagreementError("runs of one project differ")
    return seconds


def _count(database: Any, *statuses: str) -> int:
    query = "SELECT count(*) FROM calculations_run WHERE status = ANY(%s)"
    return int(database.execute(query, [list(statuses)]).fetchone()[0])
