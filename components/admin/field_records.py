from django.contrib import admin
from django.utils.translation import gettext_lazy as _

from components.admin.base import RecordAdmin
from components.models import FieldRecord
from components.services.field_records import FieldRecordStore


@admin.register(FieldRecord)
class FieldRecordAdmin(RecordAdmin):
    add_title = _("New field record")
    store = FieldRecordStore()
    autocomplete_fields = ["part"]
    list_display = ["code", "part", "site", "period", "unit_hours", "failures"]
    list_select_related = ["part"]
