from django.conf import settings
from django.db import models

from components.models.projects import Project
from components.schema.members import ROLES


class Member(models.Model):
    project = models.ForeignKey(Project, models.CASCADE, related_name="members")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="memberships")
    role = models.CharField(max_length=10)

    class Meta:
        ordering = ["id"]
        default_permissions = ()
        constraints = [
            models.UniqueConstraint(name="one_role_per_user", fields=["project", "user"]),
            models.CheckConstraint(name="role_is_known", condition=models.Q(role__in=list(ROLES))),
        ]

    def __str__(self) -> str:
        return f"{self.user}: {self.role}"
