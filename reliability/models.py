from django.conf import settings
from django.db import models
from django.utils.translation import gettext_lazy as _


class Upload(models.Model):
    """A file on its way in. Its texts are in the language of the user, who alone can see it."""

    class Status(models.TextChoices):
        QUEUED = "queued", _("queued")
        RUNNING = "running", _("running")
        PREVIEWED = "previewed", _("ready to accept")
        REFUSED = "refused", _("refused")
        IMPORTED = "imported", _("imported")

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="uploads")
    created_at = models.DateTimeField(auto_now_add=True)
    name = models.CharField(max_length=255)
    data = models.BinaryField()
    language = models.CharField(max_length=10)

    project_code = models.TextField(blank=True)
    corrections = models.JSONField(default=dict)
    update_parts = models.BooleanField(default=False)
    dry_run = models.BooleanField(default=True)
    # The digest of the preview that the user accepted.
    previewed = models.CharField(max_length=64, blank=True)

    status = models.CharField(max_length=10, choices=Status, default=Status.QUEUED, db_index=True)
    attempts = models.IntegerField(default=0)
    heartbeat = models.DateTimeField(null=True)
    progress = models.FloatField(default=0)

    layout = models.JSONField(default=list)
    problems = models.JSONField(default=list)
    report = models.JSONField(null=True)

    class Meta:
        verbose_name = _("import")
        verbose_name_plural = _("imports")
        default_permissions = ()

    def __str__(self) -> str:
        return self.name

    @property
    def is_open(self) -> bool:
        return self.status in (self.Status.QUEUED, self.Status.RUNNING)


class DocumentTemplate(models.Model):
    """An organisation's DOCX, whose styles, headers and title page a document takes."""

    name = models.CharField(_("name"), max_length=200, unique=True)
    data = models.BinaryField()

    class Meta:
        verbose_name = _("document template")
        verbose_name_plural = _("document templates")
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name
