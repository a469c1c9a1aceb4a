"""The Celery application."""

import threading
import time
from contextlib import suppress
from typing import Any

from celery import Celery
from celery.signals import worker_ready
from django.conf import settings
from kombu.exceptions import OperationalError
from redis import RedisError

_LOOK_FOR_WORK_SECONDS = 10

app = Celery("relidb", broker=settings.REDIS_URL, include=["reliability.tasks"])
app.conf.update(
    task_default_queue="relidb",
    # A busy worker must not take a wake-up call that an idle one could answer.
    worker_prefetch_multiplier=1,
    task_acks_late=True,
    broker_connection_retry_on_startup=True,
    broker_connection_max_retries=None,
    # Calls are acknowledged in memory. One whose acknowledgement Redis missed would hold the worker's only place for
    # good, and a lost call does no harm.
    broker_transport_options={
        "socket_connect_timeout": 2,
        "socket_timeout": 2,
        "max_retries": 0,
        "ack_emulation": False,
    },
)
app.set_default()


@worker_ready.connect  # type: ignore[untyped-decorator]
def look_for_work_regularly(**_details: Any) -> None:
    """Finds the jobs whose wake-up call or worker was lost, and tells the health route that this worker lives."""
    from reliability.background import start_short_lane
    from reliability.operation.health import report_worker

    def look() -> None:
        while True:
            with suppress(OperationalError, RedisError):
                app.send_task("relidb.work", retry=False, expires=period)
            report_worker(3 * period)
            time.sleep(period)

    period = min(_LOOK_FOR_WORK_SECONDS, settings.WORKER_LOST_SECONDS)
    threading.Thread(target=look, daemon=True).start()
    start_short_lane()
