from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("competition", "0004_gather_squads")]

    operations = [
        migrations.AlterField(
            "team",
            "squad",
            models.ForeignKey("competition.squad", models.PROTECT, editable=False, related_name="teams"),
        )
    ]
