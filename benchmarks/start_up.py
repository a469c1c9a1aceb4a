"""`relidb calc` on a small file as a whole process, beside importing NumPy and SciPy."""

import sys
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measuring import Bench, Row, measure, median

_ROOT = Path(__file__).parent.parent
_FILES = (_ROOT / "tests" / "cases" / "hierarchy-small.json", _ROOT / "reliability" / "demo.yaml")
_TARGET = 2


def compare(bench: Bench) -> Iterator[Row]:
    for file in _FILES:
        commands = (["-m", "reliability", "calc", file], ["-c", "import numpy, scipy.sparse"])
        trials = [[measure([sys.executable, *words]) for words in commands] for _repeat in range(3 * bench.repeats)]
        ours, theirs = (median(side) for side in zip(*trials, strict=True))
        ratio = ours.seconds / theirs.seconds
        verdict = (f"≤ {_TARGET}", ratio <= _TARGET) if file == _FILES[0] else ("", None)
        yield Row(f"calc {file.name}", str(ours), f"the imports: {theirs}", f"{ratio:.2f} of the time", *verdict)
