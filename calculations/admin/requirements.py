from django import forms
from django.contrib import admin
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from calculations.engine.indicators import ITEM_INDICATORS
from calculations.models import Requirement
from calculations.schema.requirements import RequirementSpec
from calculations.services.requirements import RequirementStore
from components.admin.base import RecordAdmin
from components.admin.forms import RecordForm, spec_fields
from components.translation import lazy_text

_INDICATOR = forms.ChoiceField(
    label=_("Indicator"),
    choices=[
        (key, format_lazy("{} — {}", found.symbol, lazy_text(found.name))) for key, found in ITEM_INDICATORS.items()
    ],
)


@admin.register(Requirement)
class RequirementAdmin(RecordAdmin):
    store = RequirementStore()
    form = RecordForm.with_fields(spec_fields(RequirementSpec) | {"indicator": _INDICATOR})
    fields = ["project", "code", "name", "subject", "indicator", "min", "max", "source", "description"]
    list_display = ["code", "name", "subject", "indicator", "min", "max", "project"]
    list_select_related = ["project"]
    list_filter = ["project"]
