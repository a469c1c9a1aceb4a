import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("calculations", "0005_trial_of_the_other_model"),
    ]

    operations = [
        migrations.CreateModel(
            name="PredictionResult",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("position", models.IntegerField()),
                ("part", models.CharField(max_length=200)),
                ("environment", models.CharField(blank=True, max_length=10)),
                ("temperature", models.FloatField(null=True)),
                ("summary", models.JSONField()),
                ("packed_lines", models.BinaryField()),
                (
                    "run",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="predictions", to="calculations.run"
                    ),
                ),
            ],
            options={
                "ordering": ["position"],
                "default_permissions": (),
            },
        ),
    ]
