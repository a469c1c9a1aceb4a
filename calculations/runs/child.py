"""The process in which a job is calculated. It reads its order from standard input and reports on standard output."""

import json
import os
import pickle
import sys
import threading
from typing import Any

from calculations.calculate import calculate
from calculations.engine.indicators import key_indicators
from calculations.runs.reports import Heading, Share
from calculations.schema.project_file import read_project


def main() -> None:
    snapshot = pickle.load(sys.stdin.buffer)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    project = read_project(json.loads(snapshot), complete=True)
    _report(0.1)
    results = calculate(project, progress=_report)
    headings = {
        code: Heading(
            position,
            node.item.name,
            str(node.item.kind),
            node.item.parent or "",
            node.depth,
            " ".join(key_indicators(node.item.kind, node.classification)),
        )
        for position, (code, node) in enumerate(project.hierarchy.nodes.items())
    }
    requirements = {rule.code: (position, rule.name) for position, rule in enumerate(project.requirements)}
    _report(Share(results, headings, requirements))


def _report(report: Any) -> None:
    pickle.dump(report, sys.stdout.buffer, protocol=pickle.HIGHEST_PROTOCOL)
    sys.stdout.buffer.flush()


def _end_with_parent() -> None:
    # The parent keeps the pipe open, so its end means that the parent is gone.
    os.read(sys.stdin.fileno(), 1)
    os._exit(1)


if __name__ == "__main__":
    main()
