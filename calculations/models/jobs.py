import json
from typing import Any

from django.conf import settings
from django.db import models

from calculations.models.runs import OPEN, JobStatus, Run
from calculations.stored_errors import unpacked_error
from components.models import Project


class _WithoutFiles(models.Manager["Job"]):
    def get_queryset(self) -> models.QuerySet["Job"]:
        return super().get_queryset().defer("data", "file")


class Job(models.Model):
    """Work that one worker takes. Only `calculations.jobs` changes it, and all its times are the database's.

    Its JSON is kept as text, since PostgreSQL's own JSON reorders keys, rewrites numbers and refuses some characters.
    """

    kind = models.CharField(max_length=40)
    packed_arguments = models.TextField(default="{}")
    data = models.BinaryField(default=b"")
    language = models.CharField(max_length=10, default="en")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, null=True, related_name="jobs")
    project = models.ForeignKey(Project, models.CASCADE, null=True, related_name="jobs")
    run = models.ForeignKey(Run, models.CASCADE, null=True, related_name="jobs")

    is_long = models.BooleanField(default=False)
    # Set on a job that is of use only to the process waiting for it. After this time no other takes it.
    offered_until = models.DateTimeField(null=True)

    status = models.CharField(max_length=10, choices=JobStatus, default=JobStatus.QUEUED, db_index=True)
    attempts = models.IntegerField(default=0)
    progress = models.FloatField(default=0)
    started_at = models.DateTimeField(null=True)
    heartbeat = models.DateTimeField(null=True)
    finished_at = models.DateTimeField(null=True)

    packed_outcome = models.TextField(default="{}")
    file_name = models.TextField(default="")
    file = models.BinaryField(default=b"")

    objects = _WithoutFiles()

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"job {self.pk} ({self.kind})"

    @property
    def is_open(self) -> bool:
        return self.status in OPEN

    @property
    def arguments(self) -> dict[str, Any]:
        return dict(json.loads(self.packed_arguments))

    @property
    def result(self) -> Any:
        return json.loads(self.packed_outcome).get("result")

    @property
    def error(self) -> Exception | None:
        packed = json.loads(self.packed_outcome).get("error")
        return unpacked_error(packed) if packed else None

    def while_ours(self) -> models.QuerySet["Job"]:
        """Its row, for as long as this attempt lasts: not once it is cancelled, deleted or taken over."""
        return Job.objects.filter(pk=self.pk, status=JobStatus.RUNNING, attempts=self.attempts)
