from django.contrib import admin
from django.utils.translation import gettext_lazy as _

from components.admin.base import RecordAdmin
from components.admin.forms import RecordForm, spec_fields
from components.models import Part
from components.schema.records import PartSpec
from components.services.parts import PartStore


@admin.register(Part)
class PartAdmin(RecordAdmin):
    store = PartStore()
    form = RecordForm.with_fields(spec_fields(PartSpec))
    list_display = ["code", "name", "failure_rate", "mtbf", "repair_time", "bit_coverage", "source"]
    fieldsets = [
        (None, {"fields": ["code", "name", "manufacturer", "description"]}),
        (_("Failures and repair"), {"fields": ["failure_rate", "mtbf", "source", "repair_time", "repair_rate"]}),
        (_("Built-in test"), {"fields": ["bit_coverage", "bit_group"]}),
    ]
