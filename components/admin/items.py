from typing import Any

from django.contrib import admin, messages
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from components.admin.base import RecordAdmin
from components.admin.forms import RecordForm, spec_fields
from components.models import Item
from components.schema.classification import ClassificationSpec
from components.schema.contradictions import contradictions
from components.schema.hierarchy import Node
from components.schema.records import ItemSpec, PartSpec
from components.schema.spec import Document
from components.services.items import ItemStore

_PROPERTIES = list(ClassificationSpec.model_fields)


class ItemForm(RecordForm):
    def initial_from(self, document: Document) -> Document:
        return super().initial_from(document | document.get("classification", {}))

    def document(self) -> Document:
        document = super().document()
        classification = {name: document.pop(name, None) or None for name in _PROPERTIES}
        return document | {"classification": classification}


@admin.register(Item)
class ItemAdmin(RecordAdmin):
    store = ItemStore()
    form = ItemForm.with_fields(spec_fields(ItemSpec, leaving_out=("part",)) | spec_fields(ClassificationSpec))
    autocomplete_fields = ["part"]
    list_display = ["code", "name", "kind", "parent", "part", "quantity", "required", "project"]
    list_select_related = ["parent", "part", "project"]
    list_filter = ["project", "kind"]
    fieldsets = [
        (None, {"fields": ["project", "code", "name", "kind", "contour_type", "parent", "description"]}),
        (
            _("Failures and repair"),
            {"fields": ["part", "failure_rate", "mtbf", "source", "repair_time", "repair_rate"]},
        ),
        (
            _("When it works"),
            {
                "fields": [
                    "needs",
                    "threshold",
                    "weight",
                    "required_probability",
                    "partial_efficiency",
                    "failure_criterion",
                    "details",
                ]
            },
        ),
        (_("Identical units"), {"fields": ["quantity", "required", "standby_factor", "repair_crews", "common_cause"]}),
        (_("Built-in test"), {"fields": ["bit_coverage", "bit_group", "test_interval", "self_evident"]}),
        (_("Tasks and software"), {"fields": ["task_time", "task_rate", "error_rate", "repair_model"]}),
        (_("Maintenance"), {"fields": ["repair_time_limit", "maintenance_time", "maintenance_interval"]}),
        (_("Classification S1–S7"), {"fields": [*_PROPERTIES], "classes": ["collapse"]}),
    ]

    def save_model(self, request: HttpRequest, obj: Item, form: Any, change: bool) -> None:
        super().save_model(request, obj, form, change)
        part = PartSpec.model_validate(obj.part.to_document()) if obj.part else None
        for _identifier, warning in contradictions(Node(ItemSpec.model_validate(obj.to_document()), part)):
            messages.warning(request, f"{obj.code}: {warning}")
