"""What a later release might do: change the rows, and add a table."""

from django.db import migrations, models


def name_the_venue(apps, editor):
    apps.get_model("competition", "Event").objects.update(venue="upgraded")


class Migration(migrations.Migration):
    dependencies = [("judging", "0002_append_only")]
    operations = [
        migrations.CreateModel("Later", [("id", models.BigAutoField(primary_key=True))]),
        migrations.RunPython(name_the_venue),
    ]
