"""Searches treat the Turkish dotless i as an i, so the stored search texts must do so too."""

from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("records", "0001_initial")]

    operations = [
        migrations.RunSQL(
            "UPDATE records_rosterentry SET search_text = REPLACE(search_text, 'ı', 'i') "
            "WHERE search_text LIKE '%ı%'",
            migrations.RunSQL.noop,
        ),
    ]
