"""An upload's claim, heartbeat and retries become those of a job."""

import json
from typing import Any

import django.db.models.deletion
from django.db import migrations, models


def queue_open_uploads(apps: Any, schema_editor: Any) -> None:
    uploads, jobs = apps.get_model("reliability", "Upload").objects, apps.get_model("calculations", "Job").objects
    for upload in list(uploads.filter(status__in=("queued", "running")).defer("data").order_by("id")):
        job = jobs.create(
            kind="import",
            packed_arguments=json.dumps({"upload": upload.pk}),
            language=upload.language,
            user_id=upload.user_id,
            attempts=upload.attempts,
        )
        uploads.filter(pk=upload.pk).update(job=job, status="queued", progress=0)
    # PostgreSQL does not alter a table whose keys are yet to be checked.
    schema_editor.connection.check_constraints(["reliability_upload"])


class Migration(migrations.Migration):
    dependencies = [("reliability", "0001_initial"), ("calculations", "0002_one_queue")]

    operations = [
        migrations.AddField(
            model_name="upload",
            name="job",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.SET_NULL, related_name="+", to="calculations.job"
            ),
        ),
        migrations.RunPython(queue_open_uploads),
        migrations.RemoveField(model_name="upload", name="attempts"),
        migrations.RemoveField(model_name="upload", name="heartbeat"),
        migrations.RemoveField(model_name="upload", name="language"),
    ]
