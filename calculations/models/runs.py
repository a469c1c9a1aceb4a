import gzip
import json
from typing import Any, NamedTuple

from django.db import models
from django.db.models import Avg
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from components.messages import Message
from components.models import Project
from components.schema.choices import CalculationModel
from components.schema.spec import Document


class WrittenOnce(models.Model):
    """Only `calculations.runs` changes these, by updates that are conditional on a run being open."""

    class Meta:
        abstract = True

    def save(self, *args: Any, **kwargs: Any) -> None:
        if not self._state.adding:
            raise TypeError(f"a stored {self._meta.model_name} cannot be changed")
        super().save(*args, **kwargs)


class JobStatus(models.TextChoices):
    QUEUED = "queued", _("queued")
    RUNNING = "running", _("running")
    SUCCEEDED = "succeeded", _("succeeded")
    FAILED = "failed", _("failed")
    CANCELLED = "cancelled", _("cancelled")


OPEN = (JobStatus.QUEUED, JobStatus.RUNNING)


class StudyOnRequest(NamedTuple):
    """What a run does with such a study, or with one that takes results from it. `digest` is that of its inputs."""

    code: str
    digest: str
    is_requested: bool
    is_left_out: bool
    kept_from: int | None


class _OfTheProject(models.Manager["Run"]):
    def get_queryset(self) -> models.QuerySet["Run"]:
        return super().get_queryset().filter(is_trial=False)


class Run(WrittenOnce):
    """A trial calculates a design that the project does not have, so only `with_trials` finds one.

    `rests_on_count` counts the met requirements that rest on an assumption. It is null until the run has results, and
    in a run of 0.1.0, which tried none.
    """

    project = models.ForeignKey(Project, models.CASCADE, related_name="runs", verbose_name=_("project"))
    revision = models.BigIntegerField(_("revision"))
    input_hash = models.CharField(_("input hash"), max_length=64)
    version = models.CharField(_("program version"), max_length=40)
    mission_time = models.FloatField(_("mission time, h"))
    model = models.CharField(_("calculation model"), max_length=20, default=CalculationModel.CLASSICAL.value)
    status = models.CharField(_("status"), max_length=10, choices=JobStatus, default=JobStatus.QUEUED)
    verdict = models.CharField(_("verdict"), max_length=15, blank=True)
    rests_on_count = models.IntegerField(null=True)
    failure = models.JSONField(null=True)
    requested_by = models.CharField(_("requested by"), max_length=200)
    requested_at = models.DateTimeField(_("requested at"), auto_now_add=True)
    finished_at = models.DateTimeField(_("finished at"), null=True)
    is_trial = models.BooleanField(default=False)
    studies_on_request = models.JSONField(null=True)

    objects = _OfTheProject()
    with_trials = models.Manager["Run"]()

    class Meta:
        verbose_name = _("run")
        verbose_name_plural = _("runs")
        ordering = ["-id"]
        constraints = [
            models.CheckConstraint(name="run_status_is_known", condition=models.Q(status__in=JobStatus.values))
        ]

    def __str__(self) -> str:
        return gettext("Run %(number)s of %(project)s") % {"number": self.pk, "project": self.project.code}

    @property
    def is_open(self) -> bool:
        return self.status in OPEN

    @property
    def is_detailed(self) -> bool:
        return self.model == CalculationModel.DETAILED

    @property
    def is_untried(self) -> bool:
        return bool(self.verdict) and self.rests_on_count is None

    @property
    def stale(self) -> bool:
        return self.revision != self.project.revision

    @property
    def baseline_name(self) -> str:
        return self.baseline.name if hasattr(self, "baseline") else ""

    @property
    def on_request(self) -> list[StudyOnRequest]:
        return list(map(StudyOnRequest._make, self.studies_on_request or ()))

    @property
    def requested_studies(self) -> list[str]:
        """The studies on request that it calculates itself."""
        return [study.code for study in self.on_request if study.is_requested]

    @property
    def kept_studies(self) -> dict[str, int]:
        """Each with the number of the run that calculated it."""
        return {study.code: study.kept_from for study in self.on_request if study.kept_from}

    @property
    def left_out_studies(self) -> list[str]:
        return [study.code for study in self.on_request if study.is_left_out]

    @property
    def progress(self) -> float:
        if self.status == JobStatus.RUNNING:
            return float(self.jobs.aggregate(mean=Avg("progress"))["mean"] or 0)
        return float(self.status == JobStatus.SUCCEEDED)

    @property
    def error(self) -> str | None:
        return str(Message.from_json(self.failure)) if self.failure else None


class Snapshot(WrittenOnce):
    """The project file that a run calculates, as compressed JSON, and the results that it takes from earlier runs."""

    run = models.OneToOneField(Run, models.CASCADE, primary_key=True, related_name="snapshot")
    packed = models.BinaryField()
    kept_studies = models.JSONField(null=True)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return str(self.run)

    def text(self) -> bytes:
        return gzip.decompress(self.packed)

    def document(self) -> Document:
        return dict(json.loads(self.text()))
