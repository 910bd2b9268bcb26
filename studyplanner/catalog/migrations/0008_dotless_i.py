"""Searches treat the Turkish dotless i as an i, so the stored search texts must do so too."""

from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("catalog", "0007_draft_origins")]

    operations = [
        migrations.RunSQL(
            "UPDATE catalog_course SET search_text = REPLACE(search_text, 'ı', 'i') WHERE search_text LIKE '%ı%'",
            migrations.RunSQL.noop,
        ),
    ]
