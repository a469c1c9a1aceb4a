from collections.abc import Collection
from typing import Any

from django.db.models import QuerySet
from django_filters import rest_framework as filters
from rest_framework.request import Request
from rest_framework.serializers import BooleanField, Serializer

from components.messages import _, excerpt
from components.models.records import matching
from components.schema.choices import CONTOUR_TYPES
from components.schema.hints import suggestion
from components.schema.items import ItemSpec
from components.schema.problems import BadValueError, InputRefusedError, Problem, refuse_if_any


def refuse_unknown_options(request: Request, known: Collection[str]) -> None:
    """A mistyped filter or option must not pass as though it had been obeyed."""
    refuse_if_any(
        Problem("request", "", str(excerpt(name)), _("there is no such option{hint}", hint=suggestion(name, known)))
        for name in request.query_params
        if name not in known
    )


def read_options(request: Request, options: type[Serializer[Any]]) -> dict[str, Any]:
    """The query, validated. A switch with no value, such as ?dry_run, means yes."""
    query, fields = request.query_params.copy(), options().fields
    refuse_unknown_options(request, fields)
    for name in (name for name in query if isinstance(fields[name], BooleanField) and not query[name]):
        query[name] = "true"
    given = options(data=query)
    given.is_valid(raise_exception=True)
    return dict(given.validated_data)


class StrictFilters(filters.DjangoFilterBackend):  # type: ignore[misc]
    def filter_queryset(self, request: Request, queryset: QuerySet[Any], view: Any) -> Any:
        filterset = self.get_filterset_class(view, queryset)
        refuse_unknown_options(
            request,
            ["page", "page_size", *getattr(view, "own_options", ()), *(filterset.base_filters if filterset else ())],
        )
        return super().filter_queryset(request, queryset, view)


class RecordFilter(filters.FilterSet):  # type: ignore[misc]
    code = filters.CharFilter()
    search = filters.CharFilter(method="find", help_text="Words of the code or the name, in any letter case.")

    def find(self, records: QuerySet[Any], _name: str, words: str) -> QuerySet[Any]:
        return matching(records, words)


class FieldRecordFilter(RecordFilter):
    part = filters.CharFilter("part__code")
    site = filters.CharFilter()


class ItemFilter(RecordFilter):
    kind = filters.CharFilter(method="of_kind")
    contour_type = filters.ChoiceFilter(choices=[(name, name) for name in CONTOUR_TYPES])
    parent = filters.CharFilter("parent__code")
    part = filters.CharFilter("part__code")
    root = filters.BooleanFilter("parent", lookup_expr="isnull")

    def of_kind(self, items: QuerySet[Any], name: str, kind: str) -> QuerySet[Any]:
        try:
            return items.filter(kind=str(ItemSpec.value_kinds()[name].parse(kind)))
        except BadValueError as error:
            raise InputRefusedError([Problem("request", "", name, error.message)]) from None
