from typing import Any

from django.conf import settings
from django.db import migrations, models


def name_the_issuer(apps: Any, editor: Any) -> None:
    """Nothing says whether the provider had verified an address, so it is a claim until the next sign-in.

    It stays the account's own where a password needs it.
    """
    known = apps.get_model("accounts", "User").objects.exclude(subject=None)
    known.update(issuer=settings.OIDC_ISSUER)
    known.filter(password__startswith="!").update(claimed_email=models.F("email"), email=None)


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="user",
            name="claimed_email",
            field=models.EmailField(blank=True, editable=False, max_length=254),
        ),
        migrations.AddField(
            model_name="user",
            name="email_confirmed",
            field=models.BooleanField(default=False, editable=False),
        ),
        migrations.AddField(
            model_name="user",
            name="issuer",
            field=models.TextField(blank=True, editable=False),
        ),
        migrations.AlterField(
            model_name="user",
            name="email",
            field=models.EmailField(
                error_messages={
                    "unique": "This address already has an account. Sign in, or reset its password."
                },
                max_length=254,
                null=True,
                unique=True,
                verbose_name="email address",
            ),
        ),
        migrations.AlterField(
            model_name="user",
            name="subject",
            field=models.CharField(blank=True, editable=False, max_length=255, null=True),
        ),
        migrations.AddConstraint(
            model_name="user",
            constraint=models.UniqueConstraint(fields=("subject", "issuer"), name="one_account_per_subject"),
        ),
        migrations.RunPython(name_the_issuer),
    ]
