from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("calculations", "0004_studies_on_request"),
        ("components", "0002_equipment_in_service"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.RemoveConstraint(
            model_name="trial",
            name="one_trial_per_user",
        ),
        migrations.AddField(
            model_name="trial",
            name="switches_model",
            field=models.BooleanField(default=False),
        ),
        migrations.AddConstraint(
            model_name="trial",
            constraint=models.UniqueConstraint(fields=("project", "user", "switches_model"), name="one_trial_per_user"),
        ),
    ]
