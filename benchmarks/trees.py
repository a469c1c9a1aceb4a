"""The Aralia fault trees, beside SCRAM."""

import sys
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from lxml import etree

from benchmarks.measuring import Bench, Measured, Row, check_agreement, measure, median, relidb_on

_SCRAM = ("scram", "--bdd", "--probability", "true", "--limit-order", "1")
_SCRAM_SECONDS = 60
# SCRAM prints six digits.
_TOLERANCE = 1e-5
_NOT_REPEATED_SECONDS = 5
_NOTHING = """<opsa-mef><define-fault-tree name="T"><define-gate name="top"><basic-event name="A"/></define-gate>
<define-basic-event name="A"><float value="0.1"/></define-basic-event></define-fault-tree></opsa-mef>"""


def compare(bench: Bench) -> Iterator[Row]:
    if not bench.aralia:
        yield Row("Aralia trees", "skipped: give --aralia", "")
        return
    (bench.folder / "nothing.xml").write_text(_NOTHING)
    start_up = min(measure([*_SCRAM, bench.folder / "nothing.xml"]).seconds for _repeat in range(10))
    solved: list[tuple[Measured, Measured]] = []
    for file in sorted(bench.aralia.glob("*.xml")):
        trials = [(_relidb(file), _scram(file, start_up))]
        if all(side.seconds < _NOT_REPEATED_SECONDS for side in trials[0]):
            trials += [(_relidb(file), _scram(file, start_up)) for _repeat in range(bench.repeats - 1)]
        ours, theirs = (median(side) for side in zip(*trials, strict=True))
        print(f"{file.stem}: {_outcome(ours)}; SCRAM: {_outcome(theirs)}", file=sys.stderr)
        if ours.output is None or theirs.output is None:
            yield Row(file.stem, _outcome(ours), f"SCRAM: {_outcome(theirs)}")
        else:
            check_agreement("SCRAM", {file.stem: ours.output}, {file.stem: theirs.output}, _TOLERANCE)
            solved.append((ours, theirs))
    ours, theirs = (
        Measured(sum(each.seconds for each in side), max(each.megabytes for each in side), None)
        for side in zip(*solved, strict=True)
    )
    ratio, wins = theirs.seconds / ours.seconds, sum(one.seconds < other.seconds for one, other in solved)
    work = f"the {len(solved)} Aralia trees that both solve"
    yield Row(work, f"{ours}, quicker on {wins}", f"SCRAM: {theirs}", f"{ratio:.3g} times as fast", "> 1", ratio > 1)


def _outcome(side: Measured) -> str:
    return f"{'not solved' if side.output is None else 'solved'}, {side}"


def _relidb(file: Path) -> Measured:
    found = relidb_on(file)
    [figures] = found.output["studies"].values()
    return replace(found, output=figures["probability"])


def _scram(file: Path, start_up: float) -> Measured:
    found = measure([*_SCRAM, file], most_seconds=_SCRAM_SECONDS, may_fail=True)
    if found.output is None:
        return found
    [probability] = etree.fromstring(found.output).xpath("//sum-of-products/@probability")
    return replace(found, seconds=found.seconds - start_up, output=float(probability))
