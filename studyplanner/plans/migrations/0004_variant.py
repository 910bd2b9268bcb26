import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("plans", "0003_critical_runs")]

    operations = [
        migrations.AlterModelTable("version", "plans_version"),
        migrations.RenameModel("Version", "Variant"),
        migrations.RenameField("inquiry", "version", "variant"),
        migrations.AlterField(
            "variant",
            "plan",
            models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="variants", to="plans.savedplan"
            ),
        ),
    ]
