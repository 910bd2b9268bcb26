"""What is deleted is gone from SQLite's files, while the site runs."""

import random
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path
from unittest import skipUnless
from uuid import UUID

from django.db import connection, transaction
from django.test import TransactionTestCase
from django.urls import reverse

from studyplanner.accounts.models import User
from studyplanner.curriculum.student import Student
from studyplanner.history import services
from studyplanner.jobs.models import Job
from studyplanner.jobs.queueing import run_pending
from studyplanner.jobs.registry import cleanups
from studyplanner.plans.asking.searches import request_plan
from studyplanner.plans.models import SavedPlan
from tests.catalog.factories import make_programme
from tests.waiting import until

LOG = b"student,course,term,outcome\n" + b"".join(b"matrikel%d,CS101,2020.1,pass\n" % n for n in range(500))


def readable(text):
    """The names of the database's files that hold this text."""
    database = Path(connection.settings_dict["NAME"])
    files = database.parent.glob(f"{database.name}*")
    # Closing any handle of a file drops this process's locks on it, so another process has to look.
    look = "import sys; print(*(f for f in sys.argv[2:] if sys.argv[1].encode() in open(f, 'rb').read()))"
    return subprocess.check_output([sys.executable, "-I", "-S", "-c", look, text, *files], text=True).split()


@skipUnless(connection.vendor == "sqlite", "PostgreSQL keeps its own files")
class ErasureTests(TransactionTestCase):
    def setUp(self):
        self.programme = make_programme()

    def test_a_raw_upload_is_gone_once_it_is_imported_and_its_log_once_that_is_deleted(self):
        services.submit_log(self.programme, LOG, "log.csv")
        self.assertTrue(readable("matrikel"))
        run_pending()
        self.assertEqual(readable("matrikel"), [])
        log = self.programme.logs.get()
        self.assertTrue(readable(log.digest))
        services.delete_log(log)
        self.assertEqual(readable(log.digest), [])

    def test_a_discarded_upload_is_gone(self):
        services.discard(services.receive_upload(self.programme, LOG, "log.csv"))
        self.assertEqual(readable("matrikel"), [])

    def test_a_deleted_plan_is_gone(self):
        owner = User.objects.create_user("ada@example.org")
        saved = request_plan(self.programme, Student(), owner=owner)
        SavedPlan.objects.update(name="After my illness")
        self.client.force_login(owner)
        self.client.post(reverse("plans:delete", args=[saved.pk]))
        self.assertEqual(readable("my illness"), [])

    def test_a_long_read_such_as_a_backup_delays_the_erasure_but_not_the_deletion(self):
        upload = services.receive_upload(self.programme, LOG, "log.csv")
        with closing(sqlite3.connect(connection.settings_dict["NAME"])) as reader:
            reader.executescript("BEGIN; SELECT count(*) FROM history_upload;")
            services.discard(upload)
            self.assertTrue(readable("matrikel"))
        until(lambda: not readable("matrikel"), seconds=30)

    def test_housekeeping_erases_what_was_overwritten_or_left_by_a_killed_process(self):
        User.objects.create_user("ada@example.org", name="Maiden name")
        User.objects.update(name="")
        for cleanup in cleanups():
            cleanup()
        self.assertEqual(readable("Maiden name"), [])

    def test_housekeeping_erases_the_traces_of_rows_that_were_moved_before_they_were_deleted(self):
        draw, ids = random.Random(1), []
        with transaction.atomic():
            for number in range(1500):
                fate = draw.choice(["doomed", "spared"])
                job = Job.objects.create(
                    id=UUID(int=number), state="done", kind=fate + "a" * draw.randrange(300)
                )
                ids.append(job.pk)
                Job.objects.filter(pk=draw.choice(ids[-5:])).update(message="b" * draw.randrange(1500))
            Job.objects.filter(kind__startswith="doomed").delete()
        for cleanup in cleanups():
            cleanup()
        self.assertEqual(readable("doomed"), [])
        self.assertTrue(readable("spared"))
