"""The process in which jobs are calculated. It reads orders from standard input and reports on standard output."""

import gc
import gzip
import json
import os
import pickle
import sys
import threading
from queue import SimpleQueue
from typing import Any

from calculations.calculate import Calculation
from calculations.runs.reports import Done, Order, Started
from calculations.runs.rows import ResultBatches
from calculations.schema.project_file import reread_project
from components.process_tuning import IN_A_COMMAND, tune_process

# The share of a job's progress that its items take, when it has studies too.
_ITEMS_SHARE = 0.5


def main() -> None:
    tune_process(IN_A_COMMAND)
    orders: SimpleQueue[Order] = SimpleQueue()
    threading.Thread(target=_listen, args=(orders,), daemon=True).start()
    while True:
        _carry_out(orders.get())
        _report(Done())
        gc.collect()


def _carry_out(order: Order) -> None:
    project, codes = reread_project(json.loads(gzip.decompress(order.snapshot))), order.task.studies
    items_share = (_ITEMS_SHARE if codes else 1) if order.task.with_items else 0
    calculation = Calculation(project, progress=lambda done: _report(done * items_share), given_up=order.given_up)
    batches = ResultBatches(project)
    if order.task.with_items and project.items:
        _report(batches.of_items(calculation.of_items()))
    for done, code in enumerate(codes):
        _report(items_share + (1 - items_share) * done / len(codes))
        _report(Started(code))
        _report(batches.of_study(calculation.of_study(code)))


def _report(report: Any) -> None:
    pickle.dump(report, sys.stdout.buffer, protocol=pickle.HIGHEST_PROTOCOL)
    sys.stdout.buffer.flush()


def _listen(orders: SimpleQueue[Order]) -> None:
    """The parent keeps the pipe open, so its end means that the parent is gone."""
    try:
        # Not sys.stdin, whose lock would stop the interpreter from ending after a fault.
        pipe = os.fdopen(os.dup(sys.stdin.fileno()), "rb")
        while True:
            orders.put(pickle.load(pipe))
    finally:
        os._exit(1)


if __name__ == "__main__":
    main()
