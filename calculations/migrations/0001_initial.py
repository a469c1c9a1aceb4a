import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("components", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Run",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("revision", models.BigIntegerField(verbose_name="revision")),
                ("input_hash", models.CharField(max_length=64, verbose_name="input hash")),
                ("version", models.CharField(max_length=40, verbose_name="program version")),
                ("mission_time", models.FloatField(verbose_name="mission time, h")),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("queued", "queued"),
                            ("running", "running"),
                            ("succeeded", "succeeded"),
                            ("failed", "failed"),
                            ("cancelled", "cancelled"),
                        ],
                        default="queued",
                        max_length=10,
                        verbose_name="status",
                    ),
                ),
                ("verdict", models.CharField(blank=True, max_length=15, verbose_name="verdict")),
                ("failure", models.JSONField(null=True)),
                ("requested_by", models.CharField(max_length=200, verbose_name="requested by")),
                ("requested_at", models.DateTimeField(auto_now_add=True, verbose_name="requested at")),
                ("finished_at", models.DateTimeField(null=True, verbose_name="finished at")),
                ("is_trial", models.BooleanField(default=False)),
                (
                    "project",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="runs",
                        to="components.project",
                        verbose_name="project",
                    ),
                ),
            ],
            options={
                "verbose_name": "run",
                "verbose_name_plural": "runs",
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="Snapshot",
            fields=[
                (
                    "run",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="snapshot",
                        serialize=False,
                        to="calculations.run",
                    ),
                ),
                ("packed", models.BinaryField()),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="RequirementResult",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("position", models.IntegerField()),
                ("code", models.CharField(max_length=200)),
                ("name", models.CharField(blank=True, max_length=500)),
                ("subject", models.CharField(max_length=200)),
                ("indicator", models.CharField(max_length=200)),
                ("method", models.CharField(blank=True, max_length=40)),
                ("min", models.FloatField(null=True)),
                ("max", models.FloatField(null=True)),
                ("verdict", models.CharField(max_length=15)),
                ("value", models.JSONField(null=True)),
                ("complement", models.FloatField(null=True)),
                ("margin", models.FloatField(null=True)),
                ("ratio", models.FloatField(null=True)),
                ("note", models.JSONField(null=True)),
                (
                    "run",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="requirements",
                        to="calculations.run",
                    ),
                ),
            ],
            options={
                "ordering": ["position"],
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="Job",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("with_items", models.BooleanField()),
                ("studies", models.JSONField()),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("queued", "queued"),
                            ("running", "running"),
                            ("succeeded", "succeeded"),
                            ("failed", "failed"),
                            ("cancelled", "cancelled"),
                        ],
                        db_index=True,
                        default="queued",
                        max_length=10,
                    ),
                ),
                ("attempts", models.IntegerField(default=0)),
                ("heartbeat", models.DateTimeField(null=True)),
                ("progress", models.FloatField(default=0)),
                (
                    "run",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="jobs", to="calculations.run"
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="Baseline",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=200, verbose_name="name")),
                ("comment", models.TextField(blank=True, verbose_name="comment")),
                ("approved_by", models.CharField(max_length=200)),
                ("approved_at", models.DateTimeField(auto_now_add=True)),
                (
                    "project",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="baselines", to="components.project"
                    ),
                ),
                (
                    "run",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT, related_name="baseline", to="calculations.run"
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="RunWarning",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("position", models.IntegerField()),
                ("identifier", models.CharField(max_length=60)),
                ("subject", models.CharField(max_length=200)),
                ("message", models.JSONField()),
                (
                    "run",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="warnings", to="calculations.run"
                    ),
                ),
            ],
            options={
                "ordering": ["position", "id"],
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="Study",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("code", models.CharField(max_length=200, verbose_name="code")),
                ("name", models.CharField(blank=True, max_length=500, verbose_name="name")),
                ("description", models.TextField(blank=True, verbose_name="description")),
                ("search_text", models.TextField(editable=False)),
                ("method", models.CharField(max_length=40, verbose_name="method")),
                ("parameters", models.TextField(verbose_name="parameters")),
                ("sweep", models.TextField(blank=True, verbose_name="sweep")),
                (
                    "project",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, to="components.project", verbose_name="project"
                    ),
                ),
            ],
            options={
                "verbose_name": "study",
                "verbose_name_plural": "studies",
                "ordering": ["id"],
                "default_related_name": "studies",
            },
        ),
        migrations.CreateModel(
            name="SubjectResult",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("position", models.IntegerField()),
                ("code", models.CharField(max_length=200)),
                ("name", models.CharField(blank=True, max_length=500)),
                ("kind", models.CharField(max_length=40)),
                ("parent", models.CharField(blank=True, max_length=200)),
                ("depth", models.IntegerField(default=0)),
                ("key_indicators", models.CharField(blank=True, max_length=200)),
                ("values", models.JSONField()),
                ("notes", models.JSONField(null=True)),
                ("complements", models.JSONField(null=True)),
                ("details", models.JSONField(null=True)),
                ("inputs", models.JSONField(null=True)),
                (
                    "run",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="subjects",
                        to="calculations.run",
                    ),
                ),
            ],
            options={
                "ordering": ["position"],
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="Trial",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("changes", models.JSONField(default=dict)),
                (
                    "after",
                    models.ForeignKey(
                        null=True, on_delete=django.db.models.deletion.SET_NULL, related_name="+", to="calculations.run"
                    ),
                ),
                (
                    "before",
                    models.ForeignKey(
                        null=True, on_delete=django.db.models.deletion.SET_NULL, related_name="+", to="calculations.run"
                    ),
                ),
                (
                    "project",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="trials", to="components.project"
                    ),
                ),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="trials", to=settings.AUTH_USER_MODEL
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="Requirement",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("code", models.CharField(max_length=200, verbose_name="code")),
                ("name", models.CharField(blank=True, max_length=500, verbose_name="name")),
                ("description", models.TextField(blank=True, verbose_name="description")),
                ("search_text", models.TextField(editable=False)),
                ("subject", models.CharField(max_length=200, verbose_name="subject")),
                ("indicator", models.CharField(max_length=200, verbose_name="indicator")),
                ("min", models.FloatField(blank=True, null=True, verbose_name="at least")),
                ("max", models.FloatField(blank=True, null=True, verbose_name="at most")),
                ("source", models.TextField(blank=True, verbose_name="source")),
                (
                    "project",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, to="components.project", verbose_name="project"
                    ),
                ),
            ],
            options={
                "verbose_name": "requirement",
                "verbose_name_plural": "requirements",
                "ordering": ["id"],
                "default_related_name": "requirements",
                "constraints": [
                    models.UniqueConstraint(fields=("project", "code"), name="requirement_code_is_unique"),
                    models.CheckConstraint(
                        condition=models.Q(("min__isnull", False), ("max__isnull", False), _connector="OR"),
                        name="requirement_has_a_limit",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("min__lte", models.F("max"))), name="requirement_limits_in_order"
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("max__gte", 0), ("min__gte", 0)), name="requirement_limits_in_range"
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("code", ""), _negated=True), name="requirement_has_code"
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("min__gte", 0), ("min__lte", 1e100)), name="requirement_min_in_range"
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("max__gte", 0), ("max__lte", 1e100)), name="requirement_max_in_range"
                    ),
                ],
            },
        ),
        migrations.AddConstraint(
            model_name="run",
            constraint=models.CheckConstraint(
                condition=models.Q(("status__in", ["queued", "running", "succeeded", "failed", "cancelled"])),
                name="run_status_is_known",
            ),
        ),
        migrations.AddIndex(
            model_name="requirementresult",
            index=models.Index(fields=["run", "subject"], name="requirements_by_subject"),
        ),
        migrations.AddConstraint(
            model_name="requirementresult",
            constraint=models.UniqueConstraint(fields=("run", "code"), name="one_result_per_requirement"),
        ),
        migrations.AddConstraint(
            model_name="baseline",
            constraint=models.UniqueConstraint(fields=("project", "name"), name="baseline_name_is_unique"),
        ),
        migrations.AddConstraint(
            model_name="study",
            constraint=models.UniqueConstraint(fields=("project", "code"), name="study_code_is_unique"),
        ),
        migrations.AddConstraint(
            model_name="study",
            constraint=models.CheckConstraint(condition=models.Q(("code", ""), _negated=True), name="study_has_code"),
        ),
        migrations.AddIndex(
            model_name="subjectresult",
            index=models.Index(fields=["run", "position"], name="subjects_in_order"),
        ),
        migrations.AddIndex(
            model_name="subjectresult",
            index=models.Index(fields=["run", "parent", "position"], name="child_results_in_order"),
        ),
        migrations.AddConstraint(
            model_name="subjectresult",
            constraint=models.UniqueConstraint(fields=("run", "code"), name="one_result_per_subject"),
        ),
        migrations.AddConstraint(
            model_name="trial",
            constraint=models.UniqueConstraint(fields=("project", "user"), name="one_trial_per_user"),
        ),
    ]
