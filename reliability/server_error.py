"""The answer to a request that ended in an exception."""

import sys

from django.db import OperationalError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.utils.translation import gettext as _


def server_error(request: HttpRequest) -> HttpResponse:
    """Plain, since a page would need the database. Django has logged the exception already."""
    if isinstance(sys.exception(), OperationalError):
        status, text = 503, _("The database is busy or cannot be reached. Try again in a minute.")
    else:
        status, text = 500, _("A fault in relidb stopped this request. The server's log says more.")
    if request.path.startswith("/api/"):
        return JsonResponse({"detail": text}, status=status)
    return HttpResponse(text, "text/plain; charset=utf-8", status)
