from typing import Any

from django.db import migrations, models


def keep_meanings(apps: Any, editor: Any) -> None:
    """A stored project was calculated by the classical model, and its unticked “self-evident” stated nothing."""
    apps.get_model("components", "Project").objects.update(model="classical")
    apps.get_model("components", "Item").objects.filter(self_evident=False).update(self_evident=None)
    # PostgreSQL will not alter a table while checks of its keys are pending, as they are after a restore.
    editor.connection.check_constraints(table_names=[])


class Migration(migrations.Migration):
    dependencies = [
        ("components", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="item",
            name="common_cause_group",
            field=models.TextField(blank=True),
        ),
        migrations.AddField(
            model_name="item",
            name="delay_time",
            field=models.FloatField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="item",
            name="dormant_factor",
            field=models.FloatField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="item",
            name="duty_cycle",
            field=models.FloatField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="item",
            name="replacement_interval",
            field=models.FloatField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="item",
            name="switch_failure",
            field=models.FloatField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="item",
            name="switch_time",
            field=models.FloatField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="item",
            name="test_offset",
            field=models.FloatField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="item",
            name="test_schedule",
            field=models.TextField(blank=True),
        ),
        migrations.AddField(
            model_name="item",
            name="weibull_scale",
            field=models.FloatField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="item",
            name="weibull_shape",
            field=models.FloatField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="part",
            name="common_cause",
            field=models.FloatField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="part",
            name="delay_time",
            field=models.FloatField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="part",
            name="dormant_factor",
            field=models.FloatField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="part",
            name="duty_cycle",
            field=models.FloatField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="part",
            name="replacement_interval",
            field=models.FloatField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="part",
            name="self_evident",
            field=models.BooleanField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="part",
            name="switch_failure",
            field=models.FloatField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="part",
            name="switch_time",
            field=models.FloatField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="part",
            name="test_offset",
            field=models.FloatField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="part",
            name="weibull_scale",
            field=models.FloatField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="part",
            name="weibull_shape",
            field=models.FloatField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="project",
            name="model",
            field=models.TextField(default="detailed"),
        ),
        migrations.AlterField(
            model_name="item",
            name="self_evident",
            field=models.BooleanField(blank=True, null=True),
        ),
        migrations.AddConstraint(
            model_name="item",
            constraint=models.CheckConstraint(
                condition=models.Q(("delay_time__gte", 0), ("delay_time__lte", 1e100)), name="item_delay_time_in_range"
            ),
        ),
        migrations.AddConstraint(
            model_name="item",
            constraint=models.CheckConstraint(
                condition=models.Q(("weibull_shape__gt", 0), ("weibull_shape__lte", 1e100)),
                name="item_weibull_shape_in_range",
            ),
        ),
        migrations.AddConstraint(
            model_name="item",
            constraint=models.CheckConstraint(
                condition=models.Q(("weibull_scale__gt", 0), ("weibull_scale__lte", 1e100)),
                name="item_weibull_scale_in_range",
            ),
        ),
        migrations.AddConstraint(
            model_name="item",
            constraint=models.CheckConstraint(
                condition=models.Q(("replacement_interval__gt", 0), ("replacement_interval__lte", 1e100)),
                name="item_replacement_interval_in_range",
            ),
        ),
        migrations.AddConstraint(
            model_name="item",
            constraint=models.CheckConstraint(
                condition=models.Q(("duty_cycle__gte", 0), ("duty_cycle__lte", 1)), name="item_duty_cycle_in_range"
            ),
        ),
        migrations.AddConstraint(
            model_name="item",
            constraint=models.CheckConstraint(
                condition=models.Q(("dormant_factor__gte", 0), ("dormant_factor__lte", 1)),
                name="item_dormant_factor_in_range",
            ),
        ),
        migrations.AddConstraint(
            model_name="item",
            constraint=models.CheckConstraint(
                condition=models.Q(("switch_failure__gte", 0), ("switch_failure__lte", 1)),
                name="item_switch_failure_in_range",
            ),
        ),
        migrations.AddConstraint(
            model_name="item",
            constraint=models.CheckConstraint(
                condition=models.Q(("switch_time__gte", 0), ("switch_time__lte", 1e100)),
                name="item_switch_time_in_range",
            ),
        ),
        migrations.AddConstraint(
            model_name="item",
            constraint=models.CheckConstraint(
                condition=models.Q(("test_offset__gte", 0), ("test_offset__lte", 1e100)),
                name="item_test_offset_in_range",
            ),
        ),
        migrations.AddConstraint(
            model_name="item",
            constraint=models.CheckConstraint(
                condition=models.Q(("test_schedule__in", ["", "together", "staggered"])),
                name="item_test_schedule_is_known",
            ),
        ),
        migrations.AddConstraint(
            model_name="item",
            constraint=models.CheckConstraint(
                condition=models.Q(("failure_rate__isnull", True), ("weibull_scale__isnull", True), _connector="OR"),
                name="item_failure_rate_or_weibull_scale",
            ),
        ),
        migrations.AddConstraint(
            model_name="item",
            constraint=models.CheckConstraint(
                condition=models.Q(("mtbf__isnull", True), ("weibull_scale__isnull", True), _connector="OR"),
                name="item_mtbf_or_weibull_scale",
            ),
        ),
        migrations.AddConstraint(
            model_name="part",
            constraint=models.CheckConstraint(
                condition=models.Q(("delay_time__gte", 0), ("delay_time__lte", 1e100)), name="part_delay_time_in_range"
            ),
        ),
        migrations.AddConstraint(
            model_name="part",
            constraint=models.CheckConstraint(
                condition=models.Q(("weibull_shape__gt", 0), ("weibull_shape__lte", 1e100)),
                name="part_weibull_shape_in_range",
            ),
        ),
        migrations.AddConstraint(
            model_name="part",
            constraint=models.CheckConstraint(
                condition=models.Q(("weibull_scale__gt", 0), ("weibull_scale__lte", 1e100)),
                name="part_weibull_scale_in_range",
            ),
        ),
        migrations.AddConstraint(
            model_name="part",
            constraint=models.CheckConstraint(
                condition=models.Q(("replacement_interval__gt", 0), ("replacement_interval__lte", 1e100)),
                name="part_replacement_interval_in_range",
            ),
        ),
        migrations.AddConstraint(
            model_name="part",
            constraint=models.CheckConstraint(
                condition=models.Q(("duty_cycle__gte", 0), ("duty_cycle__lte", 1)), name="part_duty_cycle_in_range"
            ),
        ),
        migrations.AddConstraint(
            model_name="part",
            constraint=models.CheckConstraint(
                condition=models.Q(("dormant_factor__gte", 0), ("dormant_factor__lte", 1)),
                name="part_dormant_factor_in_range",
            ),
        ),
        migrations.AddConstraint(
            model_name="part",
            constraint=models.CheckConstraint(
                condition=models.Q(("common_cause__gte", 0), ("common_cause__lte", 1)),
                name="part_common_cause_in_range",
            ),
        ),
        migrations.AddConstraint(
            model_name="part",
            constraint=models.CheckConstraint(
                condition=models.Q(("switch_failure__gte", 0), ("switch_failure__lte", 1)),
                name="part_switch_failure_in_range",
            ),
        ),
        migrations.AddConstraint(
            model_name="part",
            constraint=models.CheckConstraint(
                condition=models.Q(("switch_time__gte", 0), ("switch_time__lte", 1e100)),
                name="part_switch_time_in_range",
            ),
        ),
        migrations.AddConstraint(
            model_name="part",
            constraint=models.CheckConstraint(
                condition=models.Q(("test_offset__gte", 0), ("test_offset__lte", 1e100)),
                name="part_test_offset_in_range",
            ),
        ),
        migrations.AddConstraint(
            model_name="part",
            constraint=models.CheckConstraint(
                condition=models.Q(("failure_rate__isnull", True), ("weibull_scale__isnull", True), _connector="OR"),
                name="part_failure_rate_or_weibull_scale",
            ),
        ),
        migrations.AddConstraint(
            model_name="part",
            constraint=models.CheckConstraint(
                condition=models.Q(("mtbf__isnull", True), ("weibull_scale__isnull", True), _connector="OR"),
                name="part_mtbf_or_weibull_scale",
            ),
        ),
        migrations.AddConstraint(
            model_name="project",
            constraint=models.CheckConstraint(
                condition=models.Q(("model__in", ["", "detailed", "classical"])), name="project_model_is_known"
            ),
        ),
        migrations.AddConstraint(
            model_name="project",
            constraint=models.CheckConstraint(
                condition=models.Q(("model", ""), _negated=True), name="project_has_model"
            ),
        ),
        migrations.RunPython(keep_meanings),
    ]
