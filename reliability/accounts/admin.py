from typing import Any

from django import forms
from django.contrib import admin, messages
from django.contrib.auth import admin as auth_admin
from django.contrib.auth.forms import AdminUserCreationForm, UserChangeForm
from django.contrib.auth.models import Group, User
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from reliability.accounts.models import Token, catalogue_permission

admin.site.unregister([Group, User])


class UserForm(UserChangeForm[User]):
    edits_catalogue = forms.BooleanField(label=_("May edit the parts catalogue"), required=False)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial["edits_catalogue"] = self.instance.user_permissions.contains(catalogue_permission())
        self.fields["is_superuser"].label = gettext("Administrator")
        self.fields["is_superuser"].help_text = gettext("Manages users and templates, and owns every project.")


@admin.register(User)
class UserAdmin(auth_admin.UserAdmin[User]):
    """An account is closed, not deleted, so that a name in the history never passes to someone else."""

    form = UserForm
    add_form = AdminUserCreationForm
    list_display = ["username", "last_name", "first_name", "is_active", "last_login"]
    list_filter = ["is_active"]
    fieldsets = [
        (
            None,
            {
                "fields": [
                    "username",
                    "password",
                    "last_name",
                    "first_name",
                    "is_active",
                    "is_superuser",
                    "edits_catalogue",
                ]
            },
        )
    ]

    def has_view_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return bool(request.user.is_superuser)

    has_add_permission = has_change_permission = has_module_permission = has_view_permission

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def render_change_form(self, request: HttpRequest, context: dict[str, Any], *args: Any, **kwargs: Any) -> Any:
        """Django's own title does not decline in Russian."""
        title = context["original"] or gettext("New user")
        return super().render_change_form(request, context | {"title": title, "subtitle": None}, *args, **kwargs)

    def save_related(self, request: HttpRequest, form: Any, formsets: Any, change: bool) -> None:
        rights = form.instance.user_permissions
        (rights.add if form.cleaned_data.get("edits_catalogue") else rights.remove)(catalogue_permission())


@admin.register(Token)
class TokenAdmin(admin.ModelAdmin[Token]):
    """A token acts as its user, so each user makes only their own."""

    list_display = ["__str__", "read_only", "created_at", "expires_at"]
    fields = ["name", "read_only", "expires_at"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Token]:
        tokens = super().get_queryset(request).select_related("user")
        return tokens if request.user.is_superuser else tokens.filter(user=request.user.pk)

    def has_view_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return request.user.is_active

    has_add_permission = has_change_permission = has_delete_permission = has_view_permission

    def save_model(self, request: Any, obj: Token, form: Any, change: bool) -> None:
        if change:
            obj.save()
        else:
            obj.user = request.user
            messages.warning(request, gettext("Copy the token now; it is not shown again: %s") % obj.issue())
