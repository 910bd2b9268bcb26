"""Removes the cells of skipped rows from stored reports."""

from typing import Any

from django.db import migrations


def forget_cells(apps: Any, schema_editor: Any) -> None:
    logs = apps.get_model("history", "Log").objects.using(schema_editor.connection.alias)
    for pk, report in list(logs.values_list("pk", "report")):
        skipped = [entry | {"values": []} for entry in report.get("skipped", [])]
        logs.filter(pk=pk).update(report=report | {"skipped": skipped})


class Migration(migrations.Migration):
    dependencies = [("history", "0001_initial")]
    operations = [migrations.RunPython(forget_cells, migrations.RunPython.noop)]
