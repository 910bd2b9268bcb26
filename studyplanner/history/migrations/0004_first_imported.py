from typing import Any

from django.db import migrations, models
from django.utils import timezone


def date_logs(apps: Any, schema_editor: object) -> None:
    logs = apps.get_model("history", "Log").objects
    files = logs.order_by().values_list("programme__code", "digest").annotate(models.Min("created"))
    for code, digest, first in list(files):
        logs.filter(programme__code=code, digest=digest).update(first_imported=first)


class Migration(migrations.Migration):
    dependencies = [
        ("history", "0003_advice_in_words"),
    ]

    operations = [
        migrations.AddField(
            model_name="log",
            name="first_imported",
            field=models.DateTimeField(default=timezone.now),
        ),
        migrations.RunPython(date_logs, migrations.RunPython.noop),
    ]
