"""The database and the backup of every release open whole in this one."""

import gzip
import io
import json
import unittest
from pathlib import Path
from tempfile import TemporaryDirectory

from django.apps import apps
from django.contrib.auth import get_user
from django.core.management import call_command
from django.test import Client
from django.urls import reverse

from studyplanner.accounts.models import User
from studyplanner.accounts.tokens import user_for_token
from studyplanner.catalog.models import Programme
from studyplanner.history.published.advice import current_advice
from studyplanner.history.services import mine_history
from studyplanner.jobs.queueing import run_pending
from studyplanner.plans.models import SavedPlan
from studyplanner.records.models import RosterEntry
from studyplanner.records.summary import StudentSummary
from tests.databases import connected_to
from tests.sample_site import PASSWORD

RELEASES = sorted(Path(__file__).parent.parent.glob("fixtures/release-*"))
RENAMED = {"plans.Version": "plans.Variant"}


class ReleaseTests(unittest.TestCase):
    """Not Django's own class, whose database is the runner's."""

    def test_each_database_migrates_and_opens_whole(self):
        def open_database(release, path):
            path.write_bytes(gzip.decompress((release / "db.sqlite3.gz").read_bytes()))
            call_command("migrate", verbosity=0)

        self.check_releases(open_database)

    def test_each_backup_restores_and_opens_whole(self):
        self.check_releases(
            lambda release, path: call_command("restore", release / "backup.zip", stdout=io.StringIO())
        )

    def check_releases(self, load):
        self.assertTrue(RELEASES)
        for release in RELEASES:
            with (
                self.subTest(release.name),
                TemporaryDirectory() as folder,
                connected_to(f"sqlite:///{folder}/db"),
            ):
                load(release, Path(folder, "db"))
                facts = json.loads((release / "site.json").read_text())
                for label, rows in facts["rows"].items():
                    self.assertGreaterEqual(
                        apps.get_model(RENAMED.get(label, label))._base_manager.count(), rows, label
                    )
                self.check_student(facts)
                self.check_admin(facts)
                self.check_records(facts)

    def check_student(self, facts):
        client = Client()
        client.post(reverse("accounts:login"), {"username": "owner@example.org", "password": PASSWORD})
        run_pending()
        self.assertEqual(SavedPlan.objects.get(pk=facts["waiting"]).current.result["status"], "optimal")
        for saved in get_user(client).plans.all():
            self.assertEqual(client.get(saved.get_absolute_url()).status_code, 200)
            for version in saved.variants.filter(role="term_off"):
                self.assertEqual(
                    client.get(reverse("plans:what_if", args=[saved.pk, version.pk])).status_code, 200
                )
        export = client.get(reverse("plans:export", args=[facts["plan"], "json"])).json()
        self.assertEqual({key: export[key] for key in facts["export"]}, facts["export"])
        token = SavedPlan.objects.get(pk=facts["plan"]).share_token
        self.assertIn("Logik für Anfänger", Client().get(reverse("plans:shared", args=[token])).text)

    def check_records(self, facts):
        client, entries = Client(), RosterEntry.objects.all()
        client.force_login(user_for_token(facts["token"]))
        self.assertEqual(len(entries), facts["rows"].get("records.RosterEntry", 0))
        for entry in entries:
            page = client.get(entry.get_absolute_url()).context["page"]
            self.assertEqual(page.shortfall, StudentSummary(entry).shortfall)

    def check_admin(self, facts):
        client, programme = Client(), Programme.objects.get(code="cs")
        self.assertEqual(user_for_token(facts["token"]), User.objects.get(email="admin@example.org"))
        client.force_login(user_for_token(facts["token"]))
        pages = [("catalog:manage",), ("history:preview", programme.uploads.get().pk)]
        pages += [(f"history:{name}",) for name in ("overview", "defaults", "publish", "insight")]
        pages += [("history:paths",), ("history:conformance",), ("plans:seats",)]
        for name, *more in pages:
            self.assertEqual(client.get(reverse(name, args=[programme.pk, *more])).status_code, 200, name)
        self.assertEqual(len(current_advice(programme).defaults), programme.publications.get().size)
        students = programme.logs.get().report["log"]["students"]
        self.assertEqual(mine_history(programme).findings["log"]["students"], students)
