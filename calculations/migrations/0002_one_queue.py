"""A job was a share of a run. It becomes work of any kind, and the shares that are waiting become jobs of one."""

import json
from typing import Any

from django.conf import settings
from django.db import migrations, models


def keep_shares_of_runs(apps: Any, schema_editor: Any) -> None:
    jobs = apps.get_model("calculations", "Job").objects
    for job in list(jobs.select_related("run")):
        jobs.filter(pk=job.pk).update(
            packed_arguments=json.dumps({"with_items": job.with_items, "studies": job.studies}),
            project=job.run.project_id,
            started_at=job.heartbeat,
        )
    # PostgreSQL alters no table whose keys are still to be checked.
    schema_editor.connection.check_constraints()


class Migration(migrations.Migration):
    dependencies = [
        ("calculations", "0001_initial"),
        ("components", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddField("job", "kind", models.CharField(default="run", max_length=40), preserve_default=False),
        migrations.AddField("job", "packed_arguments", models.TextField(default="{}")),
        migrations.AddField("job", "data", models.BinaryField(default=b"")),
        migrations.AddField("job", "language", models.CharField(default="en", max_length=10)),
        migrations.AddField(
            "job", "user", models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, null=True, related_name="jobs")
        ),
        migrations.AddField(
            "job", "project", models.ForeignKey("components.project", models.CASCADE, null=True, related_name="jobs")
        ),
        migrations.AlterField(
            "job", "run", models.ForeignKey("calculations.run", models.CASCADE, null=True, related_name="jobs")
        ),
        migrations.AddField("job", "is_long", models.BooleanField(default=False)),
        migrations.AddField("job", "offered_until", models.DateTimeField(null=True)),
        migrations.AddField("job", "started_at", models.DateTimeField(null=True)),
        migrations.AddField("job", "finished_at", models.DateTimeField(null=True)),
        migrations.AddField("job", "packed_outcome", models.TextField(default="{}")),
        migrations.AddField("job", "file_name", models.TextField(default="")),
        migrations.AddField("job", "file", models.BinaryField(default=b"")),
        migrations.RunPython(keep_shares_of_runs),
        migrations.RemoveField("job", "with_items"),
        migrations.RemoveField("job", "studies"),
    ]
