"""Import, a stored run and export at 10,000 and at 100,000 items."""

import json
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measuring import Bench, DisagreementError, Measured, Row, check_agreement, median
from benchmarks.sites import Site, databases, fresh_site
from benchmarks.workloads import enterprise

_MOST_GROWTH, _MOST_MEGABYTES, _MOST_RUN_SECONDS = 12, 2000, 20


def compare(bench: Bench, count: int = 100_000) -> Iterator[Row]:
    files = [bench.write(f"items-{size}.json", enterprise(size)) for size in (count // 10, count)]
    for database in databases(bench):
        few, many = ([_steps(bench, database, file) for _repeat in range(bench.repeats)] for file in files)
        for step in few[0]:
            small, large = (median([trial[step] for trial in trials]) for trials in (few, many))
            growth = large.seconds / small.seconds, large.megabytes / small.megabytes
            is_met = max(growth) <= _MOST_GROWTH and large.megabytes < _MOST_MEGABYTES
            yield Row(
                f"{step}, {count:,} items, {database}",
                str(large),
                f"{count // 10:,} items: {small}",
                "{:.1f} of the time, {:.1f} of the memory".format(*growth),
                f"≤ {_MOST_GROWTH}, < 2 GB" + (f", ≤ {_MOST_RUN_SECONDS} s" if step == "run" else ""),
                is_met and (step != "run" or large.seconds <= _MOST_RUN_SECONDS),
            )


def _steps(bench: Bench, database: str, file: Path) -> dict[str, Measured]:
    with fresh_site(bench, database) as site:
        exported = site.home / "exported.json"
        steps = {
            "import": site.timed("import", file),
            # Approving a project with no run makes one, and does not read the results back.
            "run": site.timed("approve", "BIG", "measured"),
            "export": site.timed("export", "BIG", "-o", exported),
        }
        if json.loads(exported.read_bytes())["items"] != json.loads(file.read_bytes())["items"]:
            raise DisagreementError("the exported items differ from those imported")
        stored = site.call(site.serve(), "runs/1/results/items/?code=ASU")["results"][0]["values"]
        check_agreement("the file", stored, _root_figures(site, file), 1e-12)
    return steps


def _root_figures(site: Site, file: Path) -> dict[str, float]:
    kept = file.with_suffix(".root")
    if not kept.exists():
        kept.write_text(json.dumps(json.loads(site.output("calc", file, "--json"))["items"]["ASU"]))
    return {key: value for key, value in json.loads(kept.read_text()).items() if value}
