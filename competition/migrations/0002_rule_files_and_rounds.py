from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("competition", "0001_initial"),
    ]

    operations = [
        migrations.RemoveConstraint(
            model_name="run",
            name="one_run_per_attempt",
        ),
        migrations.RemoveConstraint(
            model_name="run",
            name="one_run_counts",
        ),
        migrations.AddField(
            model_name="heat",
            name="round",
            field=models.PositiveSmallIntegerField(default=1),
        ),
        migrations.AddField(
            model_name="run",
            name="round",
            field=models.PositiveSmallIntegerField(default=1),
        ),
        migrations.AddField(
            model_name="track",
            name="rule_file",
            field=models.TextField(blank=True, editable=False),
        ),
        migrations.AddConstraint(
            model_name="run",
            constraint=models.UniqueConstraint(fields=("team", "round", "attempt"), name="one_run_per_attempt"),
        ),
        migrations.AddConstraint(
            model_name="run",
            constraint=models.UniqueConstraint(
                condition=models.Q(("replaced", False)), fields=("team", "round"), name="one_run_counts"
            ),
        ),
    ]
