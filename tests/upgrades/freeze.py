"""`python -m tests.upgrades.freeze FOLDER`: keep this release's database and backup as fixtures.

Run it once for each release, into a new folder under tests/fixtures. Never make an old one again.
"""

import gzip
import json
import os
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import django
from django.apps import apps
from django.core.management import call_command
from django.db import connection


def freeze(target, scratch):
    from studyplanner.curriculum.student import Student
    from studyplanner.plans.asking.searches import request_plan
    from tests.sample_site import fill_site

    call_command("migrate", verbosity=0)
    site = fill_site()
    waiting = request_plan(site.programme, Student(banned=("D",)), owner=site.owner)
    facts = {
        "rows": {model._meta.label: model._base_manager.count() for model in apps.get_models()},
        "token": site.token,
        "plan": str(site.plan.pk),
        "export": json.loads(site.export),
        "waiting": str(waiting.pk),
    }
    (target / "site.json").write_text(json.dumps(facts, indent=1) + "\n")
    call_command("backup", target / "backup.zip")
    with connection.cursor() as cursor:
        cursor.execute("VACUUM INTO %s", [str(scratch / "copy")])
    (target / "db.sqlite3.gz").write_bytes(gzip.compress((scratch / "copy").read_bytes(), mtime=0))


if __name__ == "__main__":
    with TemporaryDirectory() as folder:
        os.environ.update(
            DJANGO_SETTINGS_MODULE="studyplanner.settings",
            STUDYPLANNER_DATA=folder,
            DATABASE_URL="",
            REDIS_URL="",
        )
        django.setup()
        freeze(Path(sys.argv[1]), Path(folder))
