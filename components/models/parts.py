from django.db import models
from django.utils.translation import gettext_lazy as _

from components.models.records import FailureData, schema_constraints
from components.registry import PART
from components.schema import limits


class Part(FailureData):
    """An entry of the catalogue that all projects share."""

    manufacturer = models.CharField(_("manufacturer"), max_length=limits.NAME_LENGTH, blank=True)
    lines = models.JSONField(null=True, blank=True, editable=False)

    class Meta:
        verbose_name = _("part")
        verbose_name_plural = _("parts")
        ordering = ["code"]
        permissions = [("edit_catalogue", "Can edit the parts catalogue")]
        constraints = schema_constraints(PART)

    @classmethod
    def document_columns(cls) -> list[str]:
        return [*super().document_columns(), "lines"]
