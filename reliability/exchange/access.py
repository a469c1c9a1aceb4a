"""A file holds every kind of record, so it takes the rights to all of them."""

from typing import Any

from django.core.exceptions import PermissionDenied

from calculations.services.snapshots import SECTION_MODELS
from components.models import Project


def require_import_rights(user: Any) -> None:
    _require(user, "add", "change")


def require_export_rights(user: Any) -> None:
    _require(user, "view")


def _require(user: Any, *actions: str) -> None:
    kinds: list[Any] = [Project._meta, *(model._meta for model in SECTION_MODELS.values())]
    if not user.has_perms([f"{kind.app_label}.{action}_{kind.model_name}" for kind in kinds for action in actions]):
        raise PermissionDenied
