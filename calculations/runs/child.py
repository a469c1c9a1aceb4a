"""The process in which a job is calculated. It reads its order from standard input and reports on standard output."""

import json
import os
import pickle
import sys
import threading
from typing import Any

from calculations.calculate import Calculation
from calculations.engine.indicators import key_indicators
from calculations.explaining.inputs import item_inputs, study_inputs
from calculations.results import Results
from calculations.runs.reports import Heading, Order, Share, Started
from calculations.schema.project_file import ProjectFile, read_project

# The share of a job's progress that its items take, when it has studies too.
_ITEMS_SHARE = 0.5


def main() -> None:
    order: Order = pickle.load(sys.stdin.buffer)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    project, codes = read_project(json.loads(order.snapshot), complete=True), order.task.studies
    items_share = (_ITEMS_SHARE if codes else 1) if order.task.with_items else 0
    calculation = Calculation(project, progress=lambda done: _report(done * items_share), given_up=order.given_up)
    requirements = {rule.code: (position, rule.name) for position, rule in enumerate(project.requirements)}
    if order.task.with_items and project.items:
        results = calculation.of_items()
        _report(Share(results, _item_headings(project, results), requirements))
    studies = {study.code: (position, study) for position, study in enumerate(project.studies, len(project.items))}
    for done, code in enumerate(codes):
        _report(items_share + (1 - items_share) * done / len(codes))
        _report(Started(code))
        results, (position, study) = calculation.of_study(code), studies[code]
        _report(
            Share(
                results,
                {code: Heading(position, study.name, study.method, inputs=study_inputs(study))},
                {found.code: requirements[found.code] for found in results.requirements},
            )
        )


def _item_headings(project: ProjectFile, results: Results) -> dict[str, Heading]:
    inputs = item_inputs(project, results.items)
    return {
        code: Heading(
            position,
            node.item.name,
            str(node.item.kind),
            node.item.parent or "",
            node.depth,
            " ".join(key_indicators(node.item.kind, node.classification)),
            inputs[code],
        )
        for position, (code, node) in enumerate(project.hierarchy.nodes.items())
    }


def _report(report: Any) -> None:
    pickle.dump(report, sys.stdout.buffer, protocol=pickle.HIGHEST_PROTOCOL)
    sys.stdout.buffer.flush()


def _end_with_parent() -> None:
    # The parent keeps the pipe open, so its end means that the parent is gone.
    os.read(sys.stdin.fileno(), 1)
    os._exit(1)


if __name__ == "__main__":
    main()
