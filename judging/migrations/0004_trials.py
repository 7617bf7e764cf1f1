from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("judging", "0003_tablet_on_run"),
    ]

    operations = [
        migrations.AddField(
            model_name="arrival",
            name="checks",
            field=models.PositiveIntegerField(default=0),
        ),
        migrations.AddField(
            model_name="arrival",
            name="trial",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="arrival",
            name="unpacked_bytes",
            field=models.PositiveBigIntegerField(default=0),
        ),
    ]
