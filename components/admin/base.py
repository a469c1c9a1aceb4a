"""The admin page of a record: every write goes through its store."""

from collections.abc import Iterable
from typing import Any, ClassVar

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.http import urlencode
from django.utils.text import capfirst

from components.models import Change, ProjectRecord
from components.models.records import matching
from components.schema.problems import InputRefusedError
from components.services.editing import Actor
from components.services.store import Store

_MOST_LISTED = 100


def actor_of(request: HttpRequest) -> Actor:
    return Actor(request.user.get_username(), Change.Channel.ADMIN)


def link_to(route: str, *args: Any, **query: Any) -> str:
    return reverse(f"admin:{route}", args=args) + (f"?{urlencode(query)}" if query else "")


class RecordAdmin(admin.ModelAdmin[Any]):
    store: ClassVar[Store[Any, Any]]
    search_fields = ["search_text"]
    show_facets = admin.ShowFacets.NEVER
    change_form_template = "admin/record_form.html"

    def get_search_results(
        self, request: HttpRequest, queryset: QuerySet[Any], search_term: str
    ) -> tuple[QuerySet[Any], bool]:
        return matching(queryset, search_term), False

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[Any]:
        return [*self.readonly_fields, *(["project"] if isinstance(obj, ProjectRecord) else [])]

    def form_class(self, request: HttpRequest, obj: Any) -> Any:
        return self.form

    def get_form(self, request: HttpRequest, obj: Any = None, change: bool = False, **kwargs: Any) -> Any:
        form = super().get_form(request, obj, change, form=self.form_class(request, obj), **kwargs)
        return type(form.__name__, (form,), {"store": self.store, "actor": actor_of(request)})

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        obj.pk = form.submit().pk
        obj.refresh_from_db()

    def save_related(self, request: HttpRequest, form: Any, formsets: Any, change: bool) -> None:
        """The store has saved everything."""

    def get_deleted_objects(
        self, objs: Any, request: HttpRequest
    ) -> tuple[list[Any], dict[str, int], set[str], list[str]]:
        records = list(objs)
        try:
            self.store.check_deletion(records)
        except InputRefusedError as refusal:
            return [], {}, set(), [str(problem) for problem in refusal.problems]
        doomed = self.store.going_with(records)
        names = [f"{capfirst(self.opts.verbose_name)}: {record}" for record in doomed[:_MOST_LISTED]]
        return names, {str(self.opts.verbose_name_plural): doomed.count(), **self.also_deleted(records)}, set(), []

    def also_deleted(self, records: list[Any]) -> dict[str, int]:
        return {}

    def delete_model(self, request: HttpRequest, obj: Any) -> None:
        self.delete_queryset(request, [obj])

    def delete_queryset(self, request: HttpRequest, queryset: Iterable[Any]) -> None:
        self.store.delete(actor_of(request), list(queryset))

    def history_view(self, request: HttpRequest, object_id: str, extra_context: Any = None) -> HttpResponse:
        return redirect(
            link_to("components_change_changelist", record=self.model.spec_class.record, record_id=object_id)
        )
