"""The threads that do jobs: the worker inside `relidb serve`, and every worker's lane for short jobs."""

import logging
import threading
import time
from collections.abc import Callable

from django.db import connection

from calculations.jobs.worker import work_once, work_once_in_short_lane

logger = logging.getLogger(__name__)

BUILT_IN_WORKER = "built-in worker"
_POLL_SECONDS = 0.25
_SHORT_LANE_POLL_SECONDS = 0.5
_PAUSE_AFTER_FAULT_SECONDS = 2.0


def start_built_in_worker() -> None:
    _start(BUILT_IN_WORKER, work_once, _POLL_SECONDS)
    start_short_lane()


def start_short_lane() -> None:
    _start("lane for short jobs", work_once_in_short_lane, _SHORT_LANE_POLL_SECONDS)


def _start(name: str, work: Callable[[], bool], poll_seconds: float) -> None:
    def keep_working() -> None:
        while True:
            try:
                if not work():
                    time.sleep(poll_seconds)
            except Exception:
                # The job's heartbeat stops, so it is tried again a bounded number of times.
                logger.exception("The %s failed", name)
                connection.close()
                time.sleep(_PAUSE_AFTER_FAULT_SECONDS)

    threading.Thread(target=keep_working, name=name, daemon=True).start()
