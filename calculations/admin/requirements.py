from typing import Any

from django import forms
from django.contrib import admin
from django.utils.translation import gettext_lazy as _

from calculations.engine.indicators import ITEM_INDICATORS
from calculations.engine.studies.method import method_keys, method_named
from calculations.models import Requirement
from calculations.schema.requirements import RequirementSpec
from calculations.services.requirements import RequirementStore
from components.admin.base import RecordAdmin
from components.admin.forms import RecordForm, spec_fields


def _indicator_choices() -> list[Any]:
    groups = [
        (_("Items"), ITEM_INDICATORS),
        *((str(method.name), method.indicators) for method in map(method_named, method_keys())),
    ]
    return [
        (title, [(key, f"{found.sign} — {found.name}") for key, found in indicators.items()])
        for title, indicators in groups
    ]


_INDICATOR = forms.ChoiceField(label=_("Indicator"), choices=_indicator_choices)


@admin.register(Requirement)
class RequirementAdmin(RecordAdmin):
    store = RequirementStore()
    form = RecordForm.with_fields(spec_fields(RequirementSpec) | {"indicator": _INDICATOR})
    fields = ["project", "code", "name", "subject", "indicator", "min", "max", "source", "description"]
    list_display = ["code", "name", "subject", "indicator", "min", "max", "project"]
    list_select_related = ["project"]
    list_filter = ["project"]
