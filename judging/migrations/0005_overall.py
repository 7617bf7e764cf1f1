import django.db.models.deletion
from django.db import migrations, models

import judging.json_text


class Migration(migrations.Migration):
    dependencies = [
        ("competition", "0005_every_team_has_a_squad"),
        ("judging", "0004_trials"),
    ]

    operations = [
        migrations.CreateModel(
            name="Overall",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("uid", models.UUIDField(unique=True)),
                ("title", models.CharField(max_length=100)),
                ("of", models.CharField(choices=[("teams", "Teams"), ("schools", "Schools")], max_length=10)),
                (
                    "by",
                    models.CharField(
                        choices=[("totals", "Totals"), ("ranks", "Ranks"), ("grades", "Grades")], max_length=10
                    ),
                ),
                ("weights", judging.json_text.JsonText(default=dict)),
                ("points", judging.json_text.JsonText(default=dict)),
                ("best", models.PositiveSmallIntegerField(null=True)),
                ("by_division", models.BooleanField(default=False)),
                ("is_public", models.BooleanField(default=True)),
                (
                    "event",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="overalls", to="competition.event"
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
    ]
