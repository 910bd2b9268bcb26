from typing import Any

from django.db import migrations, models


def find_origins(apps: Any, schema_editor: Any) -> None:
    """The draft of a next version did not say which revision of the last one it began from."""
    for draft in apps.get_model("catalog", "Draft").objects.all():
        if (first := draft.edits.order_by("number").first()) is None:
            continue
        base = first.base
        if draft.predecessor_id:
            began = draft.predecessor.snapshots.filter(created__lte=first.created).order_by("-revision")
            base = began.values_list("pk", flat=True).first()
            draft.edits.update(base=base)
        draft.edits.update(origins={"": str(base)} if base else {})


class Migration(migrations.Migration):
    dependencies = [("catalog", "0006_programme_bases")]

    operations = [
        migrations.AddField(model_name="edit", name="origins", field=models.JSONField(default=dict)),
        migrations.AddField(model_name="edit", name="starts_over", field=models.BooleanField(default=False)),
        migrations.RunPython(find_origins, migrations.RunPython.noop),
    ]
