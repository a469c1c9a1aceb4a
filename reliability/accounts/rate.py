"""The limit on how often one user may call, in the browser and by tokens together."""

import time
from collections.abc import Callable
from typing import Any

from django.conf import settings
from django.core.cache import cache
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _
from rest_framework.throttling import BaseThrottle

_WINDOW = 60


def seconds_to_wait(user: Any) -> int:
    """Counts this request. 0 while the user is within the limit."""
    window, passed = divmod(int(time.time()), _WINDOW)
    key = f"requests:{user.pk}:{window}"
    cache.add(key, 0, 2 * _WINDOW)
    return _WINDOW - passed if cache.incr(key) > settings.REQUESTS_PER_MINUTE else 0


class UserRate(BaseThrottle):
    def allow_request(self, request: Any, view: Any) -> bool:
        self._seconds = seconds_to_wait(request.user)
        return not self._seconds

    def wait(self) -> int:
        return self._seconds


def limit_pages(respond: Callable[[HttpRequest], HttpResponse]) -> Callable[[HttpRequest], HttpResponse]:
    def limited(request: HttpRequest) -> HttpResponse:
        if (
            not request.path.startswith("/api/")
            and request.user.is_authenticated
            and (seconds := seconds_to_wait(request.user))
        ):
            text = _("Too many requests. Try again in %s s.") % seconds
            return HttpResponse(text, "text/plain; charset=utf-8", 429, headers={"Retry-After": seconds})
        return respond(request)

    return limited
