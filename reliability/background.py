"""The work that waits in the database, and the worker inside `relidb serve` that does it without Redis."""

import logging
import threading

from django.db import close_old_connections, connection

from calculations.runs.execution import work_once
from reliability.exchange.uploads import work_on_uploads
from reliability.models import Upload

logger = logging.getLogger(__name__)

_POLL_SECONDS = 0.25


def do_some_work() -> bool:
    """False if nothing was waiting."""
    return work_on_uploads(Upload.objects.all()) or work_once()


def work_until(stop: threading.Event) -> None:
    while not stop.is_set():
        try:
            if do_some_work():
                continue
        except Exception:
            # The job's heartbeat stops, so it is tried again a bounded number of times.
            logger.exception("The built-in worker failed")
            close_old_connections()
        stop.wait(_POLL_SECONDS)
    connection.close()
