"""Whether the database, the broker and the workers answer. It needs no login, so it tells nothing else."""

import os
import socket
import threading
from contextlib import suppress
from functools import cache
from typing import Any

import redis
from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.db import Error
from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from calculations.models import Job
from reliability.background import BUILT_IN_WORKER

_WORKERS = "relidb:workers"
_PATIENCE_SECONDS = 2


@login_not_required
@never_cache
@require_safe
def health(request: HttpRequest) -> JsonResponse:
    broker, workers = _broker_and_workers()
    found = {"database": _database(), "broker": broker, "workers": workers}
    is_well = workers > 0 and "down" not in found.values()
    return JsonResponse({"status": "ok" if is_well else "unwell", **found}, status=200 if is_well else 503)


def report_worker(lasting_seconds: float) -> None:
    """This process counts as a worker for so long. Redis keeps the time, since hosts' clocks differ."""
    with suppress(redis.RedisError):
        now = _redis().time()[0]
        _redis().zadd(_WORKERS, {f"{socket.gethostname()}:{os.getpid()}": now + lasting_seconds})
        _redis().zremrangebyscore(_WORKERS, 0, now)


def _database() -> str:
    try:
        Job.objects.exists()
    except Error:
        return "down"
    return "ok"


def _broker_and_workers() -> tuple[str, int]:
    if not settings.REDIS_URL:
        return "none", sum(thread.name == BUILT_IN_WORKER for thread in threading.enumerate())
    try:
        return "ok", _redis().zcount(_WORKERS, _redis().time()[0], "+inf")
    except redis.RedisError:
        return "down", 0


@cache
def _redis() -> Any:
    return redis.Redis.from_url(
        settings.REDIS_URL, socket_timeout=_PATIENCE_SECONDS, socket_connect_timeout=_PATIENCE_SECONDS
    )
