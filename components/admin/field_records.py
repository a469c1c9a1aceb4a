from django.contrib import admin
from django.utils.translation import gettext_lazy as _

from components.admin.base import RecordAdmin
from components.admin.forms import RecordForm, spec_fields
from components.models import FieldRecord
from components.schema.field_records import FieldRecordSpec
from components.services.field_records import FieldRecordStore


@admin.register(FieldRecord)
class FieldRecordAdmin(RecordAdmin):
    add_title = _("New field record")
    store = FieldRecordStore()
    form = RecordForm.with_fields(spec_fields(FieldRecordSpec, leaving_out=("part",)))
    autocomplete_fields = ["part"]
    fields = [
        "code",
        "name",
        "part",
        "site",
        "period",
        "unit_hours",
        "failures",
        "repair_hours",
        "maintenance_hours",
        "description",
    ]
    list_display = ["code", "part", "site", "period", "unit_hours", "failures"]
    list_select_related = ["part"]
