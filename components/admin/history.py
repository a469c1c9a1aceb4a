from typing import Any

from django.contrib import admin
from django.http import HttpRequest
from django.utils.html import format_html_join
from django.utils.translation import gettext_lazy as _

from components.admin.fields import typed
from components.models import Change


class ReadOnlyAdmin(admin.ModelAdmin[Any]):
    show_facets = admin.ShowFacets.NEVER

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False


@admin.register(Change)
class ChangeAdmin(ReadOnlyAdmin):
    list_display = ["time", "user", "channel", "project", "record", "code", "action", "what_changed"]
    list_display_links = None
    list_select_related = ["project"]
    list_filter = ["project", "action", "channel"]

    @admin.display(description=_("old and new values"))
    def what_changed(self, change: Change) -> str:
        rows = (
            (name, *("—" if value is None else typed(value) for value in values))
            for name, *values in change.differences()
        )
        return format_html_join("", "<div>{}: {} → {}</div>", rows)
