from django.conf import settings
from django.db import models

from calculations.models.runs import JobStatus, Run
from components.models import Project


class Trial(models.Model):
    """One user's “what if” on one project. `changes` holds, by item id, the fields to be laid over the item.

    Beside it a user may have one that `switches_model`, and changes nothing else.
    """

    project = models.ForeignKey(Project, models.CASCADE, related_name="trials")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="trials")
    changes = models.JSONField(default=dict)
    switches_model = models.BooleanField(default=False)
    before = models.ForeignKey(Run, models.SET_NULL, null=True, related_name="+")
    after = models.ForeignKey(Run, models.SET_NULL, null=True, related_name="+")

    class Meta:
        default_permissions = ()
        constraints = [models.UniqueConstraint(name="one_trial_per_user", fields=["project", "user", "switches_model"])]

    def __str__(self) -> str:
        return f"trial {self.pk}"

    @property
    def is_current(self) -> bool:
        return all(run and not run.stale for run in (self.after, self.before))

    @property
    def unfinished(self) -> Run | None:
        """A run of the two that has no results."""
        return next((run for run in (self.after, self.before) if run and run.status != JobStatus.SUCCEEDED), None)
