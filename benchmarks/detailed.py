"""The detailed model with its assumptions tried, beside the classical model with none tried."""

import json
import sys
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measuring import Bench, DisagreementError, Row, measure, median
from benchmarks.workloads import Document, enterprise, with_three_intervals

_FIRST_DEMO = Path(__file__).parent.parent / "tests" / "released" / "0.1.0" / "project.json"
_MOST_MEGABYTES = 3000


def compare(bench: Bench, count: int = 100_000) -> Iterator[Row]:
    yield _both_models(bench, "the demo of 0.1.0", json.loads(_FIRST_DEMO.read_bytes()), 3 * bench.repeats, 2)
    for kind in ("KSA", "AKS"):
        project = with_three_intervals(enterprise(count), kind)
        yield _both_models(bench, f"{count:,} items, three intervals by {kind}", project, bench.repeats, 3)


def _both_models(bench: Bench, work: str, project: Document, repeats: int, target: int) -> Row:
    # With no requirement there is no assumption to try.
    files = (
        bench.write("detailed.json", project | {"format": 2}),
        bench.write("classical.json", project | {"requirements": []}),
    )
    trials = [
        [measure([sys.executable, "-m", "reliability", "calc", file, "--json"]) for file in files]
        for _repeat in range(repeats)
    ]
    detailed, classical = (median(side) for side in zip(*trials, strict=True))
    if [json.loads(found.output)["model"] for found in (detailed, classical)] != ["detailed", "classical"]:
        raise DisagreementError("a project was calculated by another model than was meant")
    ratio = detailed.seconds / classical.seconds
    is_met = ratio <= target and detailed.megabytes < _MOST_MEGABYTES
    return Row(
        f"{work}, detailed",
        str(detailed),
        f"classical: {classical}",
        f"{ratio:.2f} of the time",
        f"≤ {target}, < 3 GB",
        is_met,
    )
