"""The worker inside `relidb serve`, for installations with no Redis."""

import logging
import threading

from django.db import close_old_connections, connection

from calculations.runs.execution import work_once

logger = logging.getLogger(__name__)

_POLL_SECONDS = 0.25


def work_until(stop: threading.Event) -> None:
    while not stop.is_set():
        try:
            if work_once():
                continue
        except Exception:
            # The job's heartbeat stops, so it is tried again a bounded number of times.
            logger.exception("The built-in worker failed")
            close_old_connections()
        stop.wait(_POLL_SECONDS)
    connection.close()
