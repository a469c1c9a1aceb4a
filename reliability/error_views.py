"""The answers to a request that has no route, or that ended in an exception."""

import sys

from django.contrib.auth.decorators import login_not_required
from django.db import OperationalError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.utils.translation import gettext as _
from django.views.decorators.csrf import csrf_exempt


@csrf_exempt
@login_not_required
def no_such_route(request: HttpRequest) -> HttpResponse:
    """Django would redirect a POST that lacks its last slash, and clients follow that with a GET."""
    return JsonResponse(
        {"detail": _("There is no such route. Routes end with a slash; see /api/v1/docs/.")}, status=404
    )


def server_error(request: HttpRequest) -> HttpResponse:
    """Plain, since a page would need the database. Django has logged the exception already."""
    if isinstance(sys.exception(), OperationalError):
        status, text = 503, _("The database is busy or cannot be reached. Try again in a minute.")
    else:
        status, text = 500, _("A fault in relidb stopped this request. The server's log says more.")
    if request.path.startswith("/api/"):
        return JsonResponse({"detail": text}, status=status)
    return HttpResponse(text, "text/plain; charset=utf-8", status)
