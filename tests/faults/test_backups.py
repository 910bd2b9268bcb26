"""Rehearses the restore, on both database systems and from one to the other."""

import io
import json
import stat
from zipfile import ZipFile

from django.apps import apps
from django.core.management import CommandError, call_command

from studyplanner.accounts.models import User
from studyplanner.jobs.queueing import enqueue
from tests.databases import connected_to
from tests.faults.base import ClusterTest, ProcessTest
from tests.jobs import handlers  # noqa: F401
from tests.sample_site import fill_site


def everything():
    models = apps.get_models(include_auto_created=True)
    return {model._meta.label: {row["pk"]: row for row in _rows(model)} for model in models}


def _rows(model):
    return model._base_manager.values("pk", *(field.attname for field in model._meta.concrete_fields))


def run(*arguments):
    call_command(*arguments, stdout=io.StringIO())


class RehearsalTests(ClusterTest):
    def test_a_site_comes_back_whole_on_either_database_and_goes_on_working(self):
        sqlite, first, second = (
            f"sqlite:///{self.folder}/db.sqlite3",
            self.folder / "1.zip",
            self.folder / "2.zip",
        )
        site = fill_site("ü'\"\\ ")
        enqueue("test.store", {})
        before = everything()
        self.assertEqual([label for label, rows in before.items() if not rows and "auth." not in label], [])
        self.site.manage("backup", first)
        self.assertEqual(stat.S_IMODE(first.stat().st_mode), 0o600)

        self.make_site().manage("restore", first)
        with connected_to(sqlite):
            self.assertEqual(everything(), before)
            run("backup", second)

        site.programme.delete()
        User.objects.create_user("since@example.org")
        run("restore", second, "--replace")
        self.assertEqual(everything(), before)

        self.worker()
        self.web()
        self.assertIn("Plan A", self.browser_of(site.owner).get(site.plan.get_absolute_url()).text)
        self.assert_planned_once(self.ask(max_credits=18))


class RefusalTests(ProcessTest):
    def setUp(self):
        super().setUp()
        self.use_database(f"sqlite:///{self.folder}/db.sqlite3")
        self.backup = self.folder / "backup.zip"
        User.objects.create_user("ada@example.org")
        run("backup", self.backup)
        User.objects.create_user("bob@example.org")

    def assert_refused(self, reason, *arguments):
        before = everything()
        with self.assertRaisesRegex(CommandError, reason) as raised:
            run(*arguments)
        self.assertEqual((raised.exception.returncode, everything()), (2, before))

    def altered(self, name, change):
        path = self.folder / "altered.zip"
        with ZipFile(self.backup) as source, ZipFile(path, "w") as target:
            for each in source.namelist():
                target.writestr(each, change(source.read(each)) if each == name else source.read(each))
        return path

    def test_data_is_overwritten_only_on_request(self):
        self.assert_refused("--replace", "restore", self.backup)
        run("restore", self.backup, "--replace")
        self.assertEqual([user.email for user in User.objects.all()], ["ada@example.org"])

    def test_a_damaged_backup_changes_nothing(self):
        for change in (lambda rows: b"", lambda rows: rows[:-9], lambda rows: rows * 2, lambda rows: b"7\n"):
            self.assert_refused(
                "damaged", "restore", self.altered("accounts_user.jsonl", change), "--replace"
            )
        self.backup.write_bytes(self.backup.read_bytes()[:-200])
        self.assert_refused("damaged", "restore", self.backup, "--replace")

    def test_a_backup_from_a_newer_release_changes_nothing(self):
        for keys in ({"format": 2}, {"migrations": [["accounts", "0099_later"]]}):
            newer = self.altered("manifest.json", lambda text, keys=keys: json.dumps(json.loads(text) | keys))
            self.assert_refused("newer release", "restore", newer, "--replace")

    def test_a_backup_from_before_a_migration_is_brought_up_to_date(self):
        call_command("migrate", "plans", "zero", verbosity=0)
        run("backup", self.backup)
        call_command("migrate", verbosity=0)
        run("restore", self.backup, "--replace")
        self.assertEqual([user.plans.count() for user in User.objects.all()], [0, 0])

    def test_a_file_that_cannot_be_read_or_written_is_named(self):
        nowhere = self.folder / "nowhere" / "backup.zip"
        self.assert_refused("backup.zip: cannot be written", "backup", nowhere)
        self.assert_refused("backup.zip: cannot be read", "restore", nowhere, "--replace")
