from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("judging", "0002_append_only"),
    ]

    operations = [
        migrations.AddField(
            model_name="tablet",
            name="on_run",
            field=models.PositiveIntegerField(null=True),
        ),
    ]
