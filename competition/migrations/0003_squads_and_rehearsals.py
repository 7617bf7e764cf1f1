from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("competition", "0002_rule_files_and_rounds")]

    operations = [
        migrations.AddField("event", "ended", models.BooleanField(default=False, editable=False)),
        migrations.AddField(
            "event",
            "rehearsal_of",
            models.ForeignKey(
                "competition.event", models.PROTECT, editable=False, null=True, related_name="rehearsals"
            ),
        ),
        migrations.CreateModel(
            name="Squad",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("number", models.CharField(blank=True, max_length=40)),
                ("advisers", models.JSONField(blank=True, default=list)),
                ("event", models.ForeignKey("competition.event", models.PROTECT, related_name="squads")),
            ],
            options={"ordering": ["pk"]},
        ),
        migrations.AddConstraint(
            "squad",
            models.UniqueConstraint(
                condition=~models.Q(number=""), fields=("event", "number"), name="one_squad_per_number"
            ),
        ),
        migrations.AddField(
            "team",
            "squad",
            models.ForeignKey("competition.squad", models.PROTECT, editable=False, null=True, related_name="teams"),
        ),
    ]
