from typing import ClassVar

from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from components.models.parts import Part
from components.models.records import Record, schema_constraints
from components.schema.projects import DEFAULT_MISSION_TIME, ProjectSpec


class Project(Record):
    spec_class = ProjectSpec

    mission_time = models.FloatField(_("mission time, h"), default=DEFAULT_MISSION_TIME)
    designation = models.TextField(blank=True)
    organisation = models.TextField(blank=True)
    signatories = models.TextField(blank=True)
    # Rises with every change to anything that a run reads; a run of an older revision is stale.
    revision = models.BigIntegerField(_("revision"), default=0, editable=False)
    # Parts that came in the project's file, so that an export gives back the unused ones too.
    listed_parts = models.ManyToManyField(Part, related_name="listed_in", editable=False)

    class Meta:
        verbose_name = _("project")
        verbose_name_plural = _("projects")
        ordering = ["code"]
        constraints = [
            models.UniqueConstraint(name="project_code_is_unique", fields=["code"]),
            *schema_constraints(ProjectSpec),
        ]

    @property
    def owner_id(self) -> int:
        return self.pk

    def parts(self) -> models.QuerySet[Part]:
        return Part.objects.filter(Q(id__in=self.items.values("part_id")) | Q(id__in=self.listed_parts.values("id")))


class ProjectRecord(Record):
    """A record that belongs to one project."""

    # The column that names items or studies by code, if there is one.
    reference_column: ClassVar[str | None] = None

    project = models.ForeignKey(Project, models.CASCADE, verbose_name=_("project"))

    class Meta:
        abstract = True

    @property
    def owner_id(self) -> int:
        return self.project_id
