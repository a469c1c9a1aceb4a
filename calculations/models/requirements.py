from django.db import models
from django.db.models import F, Q
from django.utils.translation import gettext_lazy as _

from calculations.schema.registry import REQUIREMENT
from components.models import ProjectRecord
from components.models.records import schema_constraints
from components.schema import limits


class Requirement(ProjectRecord):
    subject = models.CharField(_("subject"), max_length=limits.CODE_LENGTH)
    indicator = models.CharField(_("indicator"), max_length=limits.CODE_LENGTH)
    min = models.FloatField(_("at least"), null=True, blank=True)
    max = models.FloatField(_("at most"), null=True, blank=True)
    source = models.TextField(_("source"), blank=True)

    class Meta:
        verbose_name = _("requirement")
        verbose_name_plural = _("requirements")
        default_related_name = "requirements"
        ordering = ["id"]
        constraints = [
            models.CheckConstraint(
                name="requirement_has_a_limit", condition=Q(min__isnull=False) | Q(max__isnull=False)
            ),
            models.CheckConstraint(name="requirement_limits_in_order", condition=Q(min__lte=F("max"))),
            models.CheckConstraint(name="requirement_limits_in_range", condition=Q(min__gte=0, max__gte=0)),
            *schema_constraints(REQUIREMENT),
        ]
