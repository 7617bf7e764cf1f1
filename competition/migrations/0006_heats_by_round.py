from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("competition", "0005_every_team_has_a_squad")]

    operations = [
        migrations.AlterModelOptions("heat", {"ordering": ["round", "number"]}),
        migrations.RemoveConstraint("heat", "one_heat_per_number"),
        migrations.AddConstraint(
            "heat", models.UniqueConstraint(fields=("track", "round", "number"), name="one_heat_per_number")
        ),
    ]
