from django.contrib.auth.decorators import login_not_required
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
