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

from calculations.runs.reports import Done, Order, Started
from components.messages import Message, _

_WATCH_SECONDS = 0.2
_EXIT_SECONDS = 10
_MOST_IDLE_MEGABYTES = 300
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
    """Yield what the child reports, and None while it is silent. Closing the iterator early kills the child."""
    child, is_reusable = _idle_child() or _Child(), False
    deadline = time.monotonic() + allowance.seconds
    try:
        child.send(order)
        while not isinstance(report := child.next_report(), Done):
            yield report
            if isinstance(report, Started):
                deadline = time.monotonic() + allowance.seconds
            _check(child, deadline, allowance)
        is_reusable = not _idle and child.megabytes() < _MOST_IDLE_MEGABYTES
    finally:
        if is_reusable:
            _idle.append(child)
        else:
            child.close()


class _Child:
    def __init__(self) -> None:
        command = [sys.executable, "-P", "-m", "calculations.runs.child"]
        self._process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self._inbox: SimpleQueue[Any] = SimpleQueue()
        threading.Thread(target=self._listen, args=(self._process.stdout,), daemon=True).start()

    def send(self, order: Order) -> None:
        """A child that has ended is found out by `next_report`."""
        assert self._process.stdin
        with suppress(OSError):
            pickle.dump(order, self._process.stdin)
            self._process.stdin.flush()

    def next_report(self) -> Any:
        try:
            report = self._inbox.get(timeout=_WATCH_SECONDS)
        except Empty:
            return None
        if report is _ENDED:
            cause = _(
                "the calculation stopped unexpectedly (exit status {status}); the worker's log says why",
                status=self._exit_status(),
            )
            raise CalculationStoppedError(cause)
        return report

    def is_alive(self) -> bool:
        return self._process.poll() is None

    def megabytes(self) -> float:
        try:
            return float(psutil.Process(self._process.pid).memory_info().rss / 2**20)
        except psutil.NoSuchProcess:
            return 0

    def close(self) -> None:
        assert self._process.stdin
        self._process.kill()
        self._process.wait()
        with suppress(OSError):
            self._process.stdin.close()

    def _exit_status(self) -> int | None:
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(_EXIT_SECONDS)
        return self._process.returncode

    def _listen(self, pipe: IO[bytes]) -> None:
        try:
            with pipe, suppress(OSError, EOFError, pickle.UnpicklingError):
                while True:
                    self._inbox.put(pickle.load(pipe))
        finally:
            self._inbox.put(_ENDED)


# Starting a process takes longer than calculating most projects, so one is kept for the next job.
_idle: list[_Child] = []


def _idle_child() -> _Child | None:
    with suppress(IndexError):
        if (child := _idle.pop()).is_alive():
            return child
        child.close()
    return None


def _check(child: _Child, deadline: float, allowance: Allowance) -> None:
    if time.monotonic() > deadline:
        cause = _("the calculation took longer than the limit of {limit} s", limit=allowance.seconds)
        raise CalculationStoppedError(cause)
    if child.megabytes() > allowance.megabytes:
        cause = _("the calculation needed more memory than the limit of {limit} MB", limit=allowance.megabytes)
        raise CalculationStoppedError(cause)
