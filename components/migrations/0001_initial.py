import django.db.models.deletion
import django.db.models.functions.comparison
import django.db.models.lookups
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Part",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("code", models.CharField(max_length=200, verbose_name="code")),
                ("name", models.CharField(blank=True, max_length=500, verbose_name="name")),
                ("description", models.TextField(blank=True, verbose_name="description")),
                ("search_text", models.TextField(editable=False)),
                ("failure_rate", models.FloatField(blank=True, null=True, verbose_name="failure rate λ, 1/h")),
                ("mtbf", models.FloatField(blank=True, null=True, verbose_name="mean time between failures, h")),
                ("repair_time", models.FloatField(blank=True, null=True, verbose_name="repair time Tв, h")),
                ("repair_rate", models.FloatField(blank=True, null=True)),
                ("bit_coverage", models.FloatField(blank=True, null=True, verbose_name="built-in test coverage η")),
                ("bit_group", models.IntegerField(blank=True, null=True)),
                ("source", models.TextField(blank=True, verbose_name="source")),
                ("manufacturer", models.CharField(blank=True, max_length=500, verbose_name="manufacturer")),
            ],
            options={
                "verbose_name": "part",
                "verbose_name_plural": "parts",
                "ordering": ["code"],
                "permissions": [("edit_catalogue", "Can edit the parts catalogue")],
                "constraints": [
                    models.UniqueConstraint(fields=("code",), name="part_code_is_unique"),
                    models.CheckConstraint(condition=models.Q(("code", ""), _negated=True), name="part_has_code"),
                    models.CheckConstraint(
                        condition=models.Q(("failure_rate__gte", 0), ("failure_rate__lte", 1e100)),
                        name="part_failure_rate_in_range",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("mtbf__gt", 0), ("mtbf__lte", 1e100)), name="part_mtbf_in_range"
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("repair_time__gt", 0), ("repair_time__lte", 1e100)),
                        name="part_repair_time_in_range",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("repair_rate__gt", 0), ("repair_rate__lte", 1e100)),
                        name="part_repair_rate_in_range",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("bit_coverage__gte", 0), ("bit_coverage__lte", 1)),
                        name="part_bit_coverage_in_range",
                    ),
                    models.CheckConstraint(condition=models.Q(("bit_group__gte", 1)), name="part_bit_group_in_range"),
                    models.CheckConstraint(
                        condition=models.Q(("failure_rate__isnull", True), ("mtbf__isnull", True), _connector="OR"),
                        name="part_failure_rate_or_mtbf",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("repair_time__isnull", True), ("repair_rate__isnull", True), _connector="OR"
                        ),
                        name="part_repair_time_or_repair_rate",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Project",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("code", models.CharField(max_length=200, verbose_name="code")),
                ("name", models.CharField(blank=True, max_length=500, verbose_name="name")),
                ("description", models.TextField(blank=True, verbose_name="description")),
                ("search_text", models.TextField(editable=False)),
                ("mission_time", models.FloatField(default=1000.0, verbose_name="mission time, h")),
                ("designation", models.TextField(blank=True)),
                ("organisation", models.TextField(blank=True)),
                ("signatories", models.TextField(blank=True)),
                ("revision", models.BigIntegerField(default=0, editable=False, verbose_name="revision")),
                (
                    "listed_parts",
                    models.ManyToManyField(editable=False, related_name="listed_in", to="components.part"),
                ),
            ],
            options={
                "verbose_name": "project",
                "verbose_name_plural": "projects",
                "ordering": ["code"],
            },
        ),
        migrations.CreateModel(
            name="Member",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("role", models.CharField(max_length=10)),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="memberships",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "project",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="members", to="components.project"
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="Item",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("code", models.CharField(max_length=200, verbose_name="code")),
                ("name", models.CharField(blank=True, max_length=500, verbose_name="name")),
                ("description", models.TextField(blank=True, verbose_name="description")),
                ("search_text", models.TextField(editable=False)),
                ("failure_rate", models.FloatField(blank=True, null=True, verbose_name="failure rate λ, 1/h")),
                ("mtbf", models.FloatField(blank=True, null=True, verbose_name="mean time between failures, h")),
                ("repair_time", models.FloatField(blank=True, null=True, verbose_name="repair time Tв, h")),
                ("repair_rate", models.FloatField(blank=True, null=True)),
                ("bit_coverage", models.FloatField(blank=True, null=True, verbose_name="built-in test coverage η")),
                ("bit_group", models.IntegerField(blank=True, null=True)),
                ("source", models.TextField(blank=True, verbose_name="source")),
                ("kind", models.CharField(max_length=4, verbose_name="kind")),
                ("contour_type", models.CharField(blank=True, max_length=20, verbose_name="contour type")),
                ("s1", models.CharField(blank=True, max_length=3)),
                ("s2", models.CharField(blank=True, max_length=11)),
                ("s3", models.CharField(blank=True, max_length=11)),
                ("s4", models.CharField(blank=True, max_length=3)),
                ("s5", models.CharField(blank=True, max_length=3)),
                ("s6", models.CharField(blank=True, max_length=3)),
                ("s7", models.CharField(blank=True, max_length=3)),
                ("needs", models.TextField(blank=True)),
                ("threshold", models.FloatField(blank=True, null=True)),
                ("weight", models.FloatField(blank=True, null=True)),
                ("required_probability", models.FloatField(blank=True, null=True)),
                ("partial_efficiency", models.FloatField(blank=True, null=True)),
                ("failure_criterion", models.CharField(blank=True, max_length=10)),
                ("details", models.BooleanField(default=False)),
                ("quantity", models.IntegerField(blank=True, null=True, verbose_name="quantity")),
                ("required", models.IntegerField(blank=True, null=True, verbose_name="units required")),
                ("standby_factor", models.FloatField(blank=True, null=True)),
                ("repair_crews", models.IntegerField(blank=True, null=True)),
                ("common_cause", models.FloatField(blank=True, null=True)),
                ("test_interval", models.FloatField(blank=True, null=True)),
                ("self_evident", models.BooleanField(default=False)),
                ("task_time", models.FloatField(blank=True, null=True)),
                ("task_rate", models.FloatField(blank=True, null=True)),
                ("error_rate", models.FloatField(blank=True, null=True)),
                ("repair_model", models.CharField(blank=True, max_length=10)),
                ("repair_time_limit", models.FloatField(blank=True, null=True)),
                ("maintenance_time", models.FloatField(blank=True, null=True)),
                ("maintenance_interval", models.FloatField(blank=True, null=True)),
                (
                    "parent",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="children",
                        to="components.item",
                        verbose_name="parent",
                    ),
                ),
                (
                    "part",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="items",
                        to="components.part",
                        verbose_name="part",
                    ),
                ),
                (
                    "project",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, to="components.project", verbose_name="project"
                    ),
                ),
            ],
            options={
                "verbose_name": "item",
                "verbose_name_plural": "items",
                "ordering": ["id"],
                "default_related_name": "items",
            },
        ),
        migrations.CreateModel(
            name="Change",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("time", models.DateTimeField(verbose_name="time")),
                ("user", models.CharField(max_length=200, verbose_name="user")),
                (
                    "channel",
                    models.CharField(
                        choices=[("admin", "admin"), ("api", "API"), ("import", "import"), ("command", "command line")],
                        max_length=10,
                        verbose_name="made through",
                    ),
                ),
                (
                    "action",
                    models.CharField(
                        choices=[("created", "created"), ("changed", "changed"), ("deleted", "deleted")],
                        max_length=10,
                        verbose_name="action",
                    ),
                ),
                ("record", models.CharField(max_length=20, verbose_name="record")),
                ("record_id", models.BigIntegerField()),
                ("code", models.CharField(max_length=200, verbose_name="code")),
                ("before", models.JSONField(null=True, verbose_name="before")),
                ("after", models.JSONField(null=True, verbose_name="after")),
                (
                    "project",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="changes",
                        to="components.project",
                        verbose_name="project",
                    ),
                ),
            ],
            options={
                "verbose_name": "change",
                "verbose_name_plural": "history",
                "ordering": ["-id"],
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="FieldRecord",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("code", models.CharField(max_length=200, verbose_name="code")),
                ("name", models.CharField(blank=True, max_length=500, verbose_name="name")),
                ("description", models.TextField(blank=True, verbose_name="description")),
                ("search_text", models.TextField(editable=False)),
                ("site", models.CharField(blank=True, max_length=500, verbose_name="site")),
                ("period", models.CharField(blank=True, max_length=500, verbose_name="period")),
                ("unit_hours", models.FloatField(verbose_name="operating time, h")),
                ("failures", models.IntegerField(verbose_name="failures")),
                ("repair_hours", models.FloatField(blank=True, null=True)),
                ("maintenance_hours", models.FloatField(blank=True, null=True)),
                (
                    "part",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="field_records",
                        to="components.part",
                        verbose_name="part",
                    ),
                ),
            ],
            options={
                "verbose_name": "field record",
                "verbose_name_plural": "field records",
                "ordering": ["id"],
                "constraints": [
                    models.UniqueConstraint(fields=("code",), name="field_record_code_is_unique"),
                    models.CheckConstraint(
                        condition=models.Q(("code", ""), _negated=True), name="field_record_has_code"
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("unit_hours__gt", 0), ("unit_hours__lte", 1e100)),
                        name="field_record_unit_hours_in_range",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("failures__gte", 0)), name="field_record_failures_in_range"
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("repair_hours__gte", 0), ("repair_hours__lte", 1e100)),
                        name="field_record_repair_hours_in_range",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("maintenance_hours__gte", 0), ("maintenance_hours__lte", 1e100)),
                        name="field_record_maintenance_hours_in_range",
                    ),
                ],
            },
        ),
        migrations.AddConstraint(
            model_name="project",
            constraint=models.UniqueConstraint(fields=("code",), name="project_code_is_unique"),
        ),
        migrations.AddConstraint(
            model_name="project",
            constraint=models.CheckConstraint(condition=models.Q(("code", ""), _negated=True), name="project_has_code"),
        ),
        migrations.AddConstraint(
            model_name="project",
            constraint=models.CheckConstraint(
                condition=models.Q(("mission_time__gte", 0), ("mission_time__lte", 1e100)),
                name="project_mission_time_in_range",
            ),
        ),
        migrations.AddConstraint(
            model_name="member",
            constraint=models.UniqueConstraint(fields=("project", "user"), name="one_role_per_user"),
        ),
        migrations.AddConstraint(
            model_name="member",
            constraint=models.CheckConstraint(
                condition=models.Q(("role__in", ["viewer", "engineer", "approver", "owner"])), name="role_is_known"
            ),
        ),
        migrations.AddIndex(
            model_name="item",
            index=models.Index(fields=["project", "parent", "id"], name="children_in_order"),
        ),
        migrations.AddConstraint(
            model_name="item",
            constraint=models.UniqueConstraint(fields=("project", "code"), name="item_code_is_unique"),
        ),
        migrations.AddConstraint(
            model_name="item",
            constraint=models.CheckConstraint(
                condition=models.Q(("parent", models.F("id")), _negated=True), name="item_is_not_its_own_parent"
            ),
        ),
        migrations.AddConstraint(
            model_name="item",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("kind", "IASU"), _negated=True), ("parent__isnull", True), _connector="OR"
                ),
                name="item_iasu_is_a_root",
            ),
        ),
        migrations.AddConstraint(
            model_name="item",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    django.db.models.lookups.LessThanOrEqual(
                        models.F("required"), django.db.models.functions.comparison.Coalesce("quantity", 1)
                    )
                ),
                name="item_required_within_quantity",
            ),
        ),
        migrations.AddConstraint(
            model_name="item",
            constraint=models.CheckConstraint(
                condition=models.Q(("maintenance_time__lte", models.F("maintenance_interval"))),
                name="item_maintenance_within_interval",
            ),
        ),
        migrations.AddConstraint(
            model_name="item",
            constraint=models.CheckConstraint(condition=models.Q(("code", ""), _negated=True), name="item_has_code"),
        ),
        migrations.AddConstraint(
            model_name="item",
            constraint=models.CheckConstraint(
                condition=models.Q(("failure_rate__gte", 0), ("failure_rate__lte", 1e100)),
                name="item_failure_rate_in_range",
            ),
        ),
        migrations.AddConstraint(
            model_name="item",
            constraint=models.CheckConstraint(
                condition=models.Q(("mtbf__gt", 0), ("mtbf__lte", 1e100)), name="item_mtbf_in_range"
            ),
        ),
        migrations.AddConstraint(
            model_name="item",
            constraint=models.CheckConstraint(
                condition=models.Q(("repair_time__gt", 0), ("repair_time__lte", 1e100)),
                name="item_repair_time_in_range",
            ),
        ),
        migrations.AddConstraint(
            model_name="item",
            constraint=models.CheckConstraint(
                condition=models.Q(("repair_rate__gt", 0), ("repair_rate__lte", 1e100)),
                name="item_repair_rate_in_range",
            ),
        ),
        migrations.AddConstraint(
            model_name="item",
            constraint=models.CheckConstraint(
                condition=models.Q(("bit_coverage__gte", 0), ("bit_coverage__lte", 1)),
                name="item_bit_coverage_in_range",
            ),
        ),
        migrations.AddConstraint(
            model_name="item",
            constraint=models.CheckConstraint(
                condition=models.Q(("bit_group__gte", 1)), name="item_bit_group_in_range"
            ),
        ),
        migrations.AddConstraint(
            model_name="item",
            constraint=models.CheckConstraint(
                condition=models.Q(("kind__in", ["IASU", "ASU", "FK", "FS", "KSA", "PTK", "AKS", "PKS"])),
                name="item_kind_is_known",
            ),
        ),
        migrations.AddConstraint(
            model_name="item",
            constraint=models.CheckConstraint(
                condition=models.Q(("contour_type__in", ["", "control", "information", "protection", "monitoring"])),
                name="item_contour_type_is_known",
            ),
        ),
        migrations.AddConstraint(
            model_name="item",
            constraint=models.CheckConstraint(
                condition=models.Q(("threshold__gte", 0), ("threshold__lte", 1e100)), name="item_threshold_in_range"
            ),
        ),
        migrations.AddConstraint(
            model_name="item",
            constraint=models.CheckConstraint(
                condition=models.Q(("weight__gte", 0), ("weight__lte", 1e100)), name="item_weight_in_range"
            ),
        ),
        migrations.AddConstraint(
            model_name="item",
            constraint=models.CheckConstraint(
                condition=models.Q(("required_probability__gte", 0), ("required_probability__lte", 1)),
                name="item_required_probability_in_range",
            ),
        ),
        migrations.AddConstraint(
            model_name="item",
            constraint=models.CheckConstraint(
                condition=models.Q(("partial_efficiency__gte", 0), ("partial_efficiency__lte", 1)),
                name="item_partial_efficiency_in_range",
            ),
        ),
        migrations.AddConstraint(
            model_name="item",
            constraint=models.CheckConstraint(
                condition=models.Q(("failure_criterion__in", ["", "partial", "complete"])),
                name="item_failure_criterion_is_known",
            ),
        ),
        migrations.AddConstraint(
            model_name="item",
            constraint=models.CheckConstraint(condition=models.Q(("quantity__gte", 1)), name="item_quantity_in_range"),
        ),
        migrations.AddConstraint(
            model_name="item",
            constraint=models.CheckConstraint(condition=models.Q(("required__gte", 1)), name="item_required_in_range"),
        ),
        migrations.AddConstraint(
            model_name="item",
            constraint=models.CheckConstraint(
                condition=models.Q(("standby_factor__gte", 0), ("standby_factor__lte", 1)),
                name="item_standby_factor_in_range",
            ),
        ),
        migrations.AddConstraint(
            model_name="item",
            constraint=models.CheckConstraint(
                condition=models.Q(("repair_crews__gte", 1)), name="item_repair_crews_in_range"
            ),
        ),
        migrations.AddConstraint(
            model_name="item",
            constraint=models.CheckConstraint(
                condition=models.Q(("common_cause__gte", 0), ("common_cause__lte", 1)),
                name="item_common_cause_in_range",
            ),
        ),
        migrations.AddConstraint(
            model_name="item",
            constraint=models.CheckConstraint(
                condition=models.Q(("test_interval__gte", 0), ("test_interval__lte", 1e100)),
                name="item_test_interval_in_range",
            ),
        ),
        migrations.AddConstraint(
            model_name="item",
            constraint=models.CheckConstraint(
                condition=models.Q(("task_time__gte", 0), ("task_time__lte", 1e100)), name="item_task_time_in_range"
            ),
        ),
        migrations.AddConstraint(
            model_name="item",
            constraint=models.CheckConstraint(
                condition=models.Q(("task_rate__gte", 0), ("task_rate__lte", 1e100)), name="item_task_rate_in_range"
            ),
        ),
        migrations.AddConstraint(
            model_name="item",
            constraint=models.CheckConstraint(
                condition=models.Q(("error_rate__gte", 0), ("error_rate__lte", 1e100)), name="item_error_rate_in_range"
            ),
        ),
        migrations.AddConstraint(
            model_name="item",
            constraint=models.CheckConstraint(
                condition=models.Q(("repair_model__in", ["", "separate", "joint"])), name="item_repair_model_is_known"
            ),
        ),
        migrations.AddConstraint(
            model_name="item",
            constraint=models.CheckConstraint(
                condition=models.Q(("repair_time_limit__gte", 0), ("repair_time_limit__lte", 1e100)),
                name="item_repair_time_limit_in_range",
            ),
        ),
        migrations.AddConstraint(
            model_name="item",
            constraint=models.CheckConstraint(
                condition=models.Q(("maintenance_time__gte", 0), ("maintenance_time__lte", 1e100)),
                name="item_maintenance_time_in_range",
            ),
        ),
        migrations.AddConstraint(
            model_name="item",
            constraint=models.CheckConstraint(
                condition=models.Q(("maintenance_interval__gt", 0), ("maintenance_interval__lte", 1e100)),
                name="item_maintenance_interval_in_range",
            ),
        ),
        migrations.AddConstraint(
            model_name="item",
            constraint=models.CheckConstraint(
                condition=models.Q(("failure_rate__isnull", True), ("mtbf__isnull", True), _connector="OR"),
                name="item_failure_rate_or_mtbf",
            ),
        ),
        migrations.AddConstraint(
            model_name="item",
            constraint=models.CheckConstraint(
                condition=models.Q(("repair_time__isnull", True), ("repair_rate__isnull", True), _connector="OR"),
                name="item_repair_time_or_repair_rate",
            ),
        ),
        migrations.AddConstraint(
            model_name="item",
            constraint=models.CheckConstraint(
                condition=models.Q(("threshold__isnull", True), ("needs", ""), _connector="OR"),
                name="item_threshold_or_needs",
            ),
        ),
        migrations.AddConstraint(
            model_name="item",
            constraint=models.CheckConstraint(
                condition=models.Q(("contour_type", ""), ("kind", "FK"), _connector="OR"),
                name="item_contour_type_fits_kind",
            ),
        ),
        migrations.AddConstraint(
            model_name="item",
            constraint=models.CheckConstraint(
                condition=models.Q(("repair_model", ""), ("kind", "PTK"), _connector="OR"),
                name="item_repair_model_fits_kind",
            ),
        ),
        migrations.AddConstraint(
            model_name="item",
            constraint=models.CheckConstraint(
                condition=models.Q(("task_rate__isnull", True), ("kind", "PKS"), _connector="OR"),
                name="item_task_rate_fits_kind",
            ),
        ),
        migrations.AddConstraint(
            model_name="item",
            constraint=models.CheckConstraint(
                condition=models.Q(("error_rate__isnull", True), ("kind", "PKS"), _connector="OR"),
                name="item_error_rate_fits_kind",
            ),
        ),
        migrations.AddConstraint(
            model_name="item",
            constraint=models.CheckConstraint(
                condition=models.Q(("s1__in", ["", "p11", "p12"])), name="item_s1_is_known"
            ),
        ),
        migrations.AddConstraint(
            model_name="item",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("s2__in", ["", "p21", "p22", "p23", "p21,p22", "p21,p23", "p22,p23", "p21,p22,p23"])
                ),
                name="item_s2_is_known",
            ),
        ),
        migrations.AddConstraint(
            model_name="item",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("s3__in", ["", "p31", "p32", "p33", "p31,p32", "p31,p33", "p32,p33", "p31,p32,p33"])
                ),
                name="item_s3_is_known",
            ),
        ),
        migrations.AddConstraint(
            model_name="item",
            constraint=models.CheckConstraint(
                condition=models.Q(("s4__in", ["", "p41", "p42"])), name="item_s4_is_known"
            ),
        ),
        migrations.AddConstraint(
            model_name="item",
            constraint=models.CheckConstraint(
                condition=models.Q(("s5__in", ["", "p51", "p52"])), name="item_s5_is_known"
            ),
        ),
        migrations.AddConstraint(
            model_name="item",
            constraint=models.CheckConstraint(
                condition=models.Q(("s6__in", ["", "p61", "p62"])), name="item_s6_is_known"
            ),
        ),
        migrations.AddConstraint(
            model_name="item",
            constraint=models.CheckConstraint(
                condition=models.Q(("s7__in", ["", "p71", "p72"])), name="item_s7_is_known"
            ),
        ),
        migrations.AddIndex(
            model_name="change",
            index=models.Index(fields=["record", "record_id"], name="change_of_record"),
        ),
    ]
