from django.db import models
from django.utils.translation import gettext_lazy as _

from components.models.records import FailureData, schema_constraints
from components.schema import limits
from components.schema.parts import PartSpec


class Part(FailureData):
    """An entry of the catalogue that all projects share."""

    spec_class = PartSpec
    is_catalogue = True

    manufacturer = models.CharField(_("manufacturer"), max_length=limits.NAME_LENGTH, blank=True)

    class Meta:
        verbose_name = _("part")
        verbose_name_plural = _("parts")
        ordering = ["code"]
        permissions = [("edit_catalogue", "Can edit the parts catalogue")]
        constraints = [
            models.UniqueConstraint(name="part_code_is_unique", fields=["code"]),
            *schema_constraints(PartSpec),
        ]
