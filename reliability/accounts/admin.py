from typing import Any

from django.contrib import admin, messages
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext as _

from reliability.accounts.models import Token


@admin.register(Token)
class TokenAdmin(admin.ModelAdmin[Token]):
    """A token acts as its user, so each user makes only their own."""

    list_display = ["__str__", "read_only", "created_at", "expires_at"]
    fields = ["name", "read_only", "expires_at"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Token]:
        tokens = super().get_queryset(request).select_related("user")
        return tokens if request.user.is_superuser else tokens.filter(user=request.user.pk)

    def save_model(self, request: Any, obj: Token, form: Any, change: bool) -> None:
        if change:
            obj.save()
        else:
            obj.user = request.user
            messages.warning(request, _("Copy the token now; it is not shown again: %s") % obj.issue())
