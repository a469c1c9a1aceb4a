from typing import Any

from rest_framework.permissions import SAFE_METHODS, IsAuthenticated
from rest_framework.request import Request

from components.access import require_catalogue_right


class AdministratorsOnly(IsAuthenticated):
    """The default, so that a route which names no permission is closed."""

    def has_permission(self, request: Request, view: Any) -> bool:
        return super().has_permission(request, view) and bool(request.user.is_superuser)


class CatalogueRights(IsAuthenticated):
    def has_permission(self, request: Request, view: Any) -> bool:
        if not super().has_permission(request, view):
            return False
        if request.method not in SAFE_METHODS:
            require_catalogue_right(request.user)
        return True
