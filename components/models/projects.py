from django.db import models
from django.utils.translation import gettext_lazy as _

from components.models.parts import Part
from components.models.records import Record, schema_constraints
from components.registry import PROJECT
from components.schema.choices import CalculationModel
from components.schema.projects import DEFAULT_MISSION_TIME


class Project(Record):
    mission_time = models.FloatField(_("mission time, h"), default=DEFAULT_MISSION_TIME)
    model = models.TextField(default=CalculationModel.DETAILED.value)
    # Rises with every change to anything that a run reads; a run of an older revision is stale.
    revision = models.BigIntegerField(_("revision"), default=0, editable=False)
    # Parts that came in the project's file, so that an export gives back the unused ones too.
    listed_parts = models.ManyToManyField(Part, related_name="listed_in", editable=False)

    class Meta:
        verbose_name = _("project")
        verbose_name_plural = _("projects")
        ordering = ["code"]
        constraints = [
            *schema_constraints(PROJECT),
            models.CheckConstraint(name="project_has_model", condition=~models.Q(model="")),
        ]

    @property
    def owner_id(self) -> int:
        return self.pk


class ProjectRecord(Record):
    """A record that belongs to one project."""

    project = models.ForeignKey(Project, models.CASCADE, verbose_name=_("project"))

    class Meta:
        abstract = True

    @property
    def owner_id(self) -> int:
        return self.project_id
