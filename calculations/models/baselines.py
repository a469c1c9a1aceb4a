from django.db import models
from django.utils.translation import gettext_lazy as _

from calculations.models.runs import Run, WrittenOnce
from components.models import Project
from components.schema import limits


class Baseline(WrittenOnce):
    """A named and approved run. It keeps the run, and so its project, from being deleted."""

    project = models.ForeignKey(Project, models.PROTECT, related_name="baselines")
    run = models.OneToOneField(Run, models.PROTECT, related_name="baseline")
    name = models.CharField(_("name"), max_length=limits.CODE_LENGTH)
    comment = models.TextField(_("comment"), blank=True)
    approved_by = models.CharField(max_length=200)
    approved_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-id"]
        default_permissions = ()
        constraints = [models.UniqueConstraint(name="baseline_name_is_unique", fields=["project", "name"])]

    def __str__(self) -> str:
        return self.name
