from typing import Any

import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

LABELS = ("Granted: ", "Bewilligt: ")


def mark_added(apps: Any, schema_editor: Any) -> None:
    """A grant was added by an advisor if it last entered the student's details in a step that says so."""
    for grant in apps.get_model("advising", "Grant").objects.select_related("submission__plan"):
        for step in grant.submission.plan.variants.filter(role="step").order_by("-pk"):
            if not holds(step.student.get(grant.kind, ()), grant):
                break
            grant.is_added = step.label.startswith(LABELS)
        grant.save(update_fields=["is_added"])


def holds(entries: Any, grant: Any) -> bool:
    if isinstance(entries, dict):
        return (grant.course, grant.other) in entries.items()
    return any(
        each in entries for each in (grant.course, [grant.course, grant.other], [grant.other, grant.course])
    )


class Migration(migrations.Migration):
    dependencies = [
        ("advising", "0002_approved_clashes"),
        ("plans", "0006_timetables"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddField(
            model_name="grant",
            name="is_added",
            field=models.BooleanField(default=False),
        ),
        migrations.AlterField(
            model_name="grant",
            name="author",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="%(class)ss",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AlterField(
            model_name="note",
            name="author",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="%(class)ss",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AlterField(
            model_name="note",
            name="kind",
            field=models.CharField(
                choices=[
                    ("sent", "Sent the plan"),
                    ("taken_back", "Took the plan back"),
                    ("comment", "Commented"),
                    ("granted", "Granted an exception"),
                    ("revoked", "Revoked an exception"),
                    ("approved", "Approved the plan"),
                    ("returned", "Returned the plan"),
                    ("read", "Read the message"),
                ],
                max_length=20,
            ),
        ),
        migrations.RunPython(mark_added, migrations.RunPython.noop),
    ]
