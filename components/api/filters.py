from typing import Any

from django.db.models import QuerySet
from django_filters import rest_framework as filters

from components.models.records import matching
from components.schema.choices import CONTOUR_TYPES, Kind


class RecordFilter(filters.FilterSet):  # type: ignore[misc]
    code = filters.CharFilter()
    search = filters.CharFilter(method="find", help_text="Words of the code or the name, in any letter case.")

    def find(self, records: QuerySet[Any], _name: str, words: str) -> QuerySet[Any]:
        return matching(records, words)


class ItemFilter(RecordFilter):
    kind = filters.MultipleChoiceFilter(choices=[(kind, kind) for kind in map(str, Kind)], distinct=False)
    contour_type = filters.ChoiceFilter(choices=[(name, name) for name in CONTOUR_TYPES])
    parent = filters.CharFilter("parent__code")
    part = filters.CharFilter("part__code")
    root = filters.BooleanFilter("parent", lookup_expr="isnull")
