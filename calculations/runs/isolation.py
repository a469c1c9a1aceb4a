"""Runs a calculation in a process of its own, so that no input can take the worker down."""

import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Generator
from contextlib import suppress
from dataclasses import dataclass
from queue import Empty, SimpleQueue
from typing import IO, Any

import psutil

from calculations.runs.reports import Order, Started
from components.messages import Message, _

_WATCH_SECONDS = 0.2
_ENDED = object()


class CalculationStoppedError(Exception):
    def __init__(self, cause: Message) -> None:
        super().__init__(cause)
        self.cause = cause


@dataclass(frozen=True, slots=True)
class Allowance:
    """The time is for the items, and again for each study."""

    seconds: float
    megabytes: float


def reports_of_child(order: Order, allowance: Allowance) -> Generator[Any, None, None]:
    """Yield what the child reports, and None while it is silent. Closing the iterator kills the child."""
    command = [sys.executable, "-P", "-m", "calculations.runs.child"]
    child = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
    assert child.stdin
    assert child.stdout
    inbox: SimpleQueue[Any] = SimpleQueue()
    talker = threading.Thread(target=_talk, args=(order, child.stdin, child.stdout, inbox), daemon=True)
    talker.start()
    deadline = time.monotonic() + allowance.seconds
    try:
        while (report := _next(inbox)) is not _ENDED:
            yield report
            if isinstance(report, Started):
                deadline = time.monotonic() + allowance.seconds
            elif report is None:
                _check(child.pid, deadline, allowance)
        if status := child.wait():
            cause = _(
                "the calculation stopped unexpectedly (exit status {status}); the worker's log says why", status=status
            )
            raise CalculationStoppedError(cause)
    finally:
        child.kill()
        child.wait()
        talker.join()
        child.stdout.close()
        with suppress(OSError):
            child.stdin.close()


def _talk(order: Order, to_child: IO[bytes], from_child: IO[bytes], inbox: SimpleQueue[Any]) -> None:
    try:
        with suppress(OSError, EOFError, pickle.UnpicklingError):
            pickle.dump(order, to_child)
            to_child.flush()
            while True:
                inbox.put(pickle.load(from_child))
    finally:
        inbox.put(_ENDED)


def _next(inbox: SimpleQueue[Any]) -> Any:
    try:
        return inbox.get(timeout=_WATCH_SECONDS)
    except Empty:
        return None


def _check(process_id: int, deadline: float, allowance: Allowance) -> None:
    if time.monotonic() > deadline:
        raise CalculationStoppedError(
            _("the calculation took longer than the limit of {limit} s", limit=allowance.seconds)
        )
    with suppress(psutil.NoSuchProcess):
        if psutil.Process(process_id).memory_info().rss > allowance.megabytes * 2**20:
            cause = _("the calculation needed more memory than the limit of {limit} MB", limit=allowance.megabytes)
            raise CalculationStoppedError(cause)
