from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("estimation", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="analysis",
            name="batch",
            field=models.UUIDField(blank=True, null=True),
        ),
    ]
