from django.conf import settings
from django.db import models

from calculations.models.runs import Run
from components.models import Project


class Trial(models.Model):
    """One user's “what if” on one project. `changes` holds, by item id, the fields to be laid over the item."""

    project = models.ForeignKey(Project, models.CASCADE, related_name="trials")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="trials")
    changes = models.JSONField(default=dict)
    before = models.ForeignKey(Run, models.SET_NULL, null=True, related_name="+")
    after = models.ForeignKey(Run, models.SET_NULL, null=True, related_name="+")

    class Meta:
        default_permissions = ()
        constraints = [models.UniqueConstraint(name="one_trial_per_user", fields=["project", "user"])]

    def __str__(self) -> str:
        return f"trial {self.pk}"
