import errno
import logging
import sqlite3
from contextlib import closing
from unittest import mock

import psycopg
from django.db import OperationalError, connection
from django.test import Client
from django.urls import reverse

from studyplanner.accounts.models import User
from studyplanner.jobs.queueing import enqueue, run_pending
from tests.api.test_api import ApiCase
from tests.jobs import handlers

NO_SPACE = OSError(errno.ENOSPC, "No space left on device")


def sqlite_error():
    with closing(sqlite3.connect(":memory:")) as database:
        try:
            database.executescript("PRAGMA max_page_count = 1; CREATE TABLE t (c)")
        except sqlite3.OperationalError as error:
            return error


def failing_writes(error, table=""):
    """Makes the database's driver raise this for each write to a table whose name starts so."""

    def execute(run, sql, *arguments):
        if not sql.startswith((f'INSERT INTO "{table}', f'UPDATE "{table}')):
            return run(sql, *arguments)
        try:
            raise error
        except (sqlite3.Error, psycopg.Error) as cause:
            raise OperationalError from cause

    return connection.execute_wrapper(execute)


class FullDiskTests(ApiCase):
    def setUp(self):
        super().setUp()
        self.client = Client(raise_request_exception=False)
        self.enterContext(mock.patch.object(logging.getLogger("django.request"), "disabled", True))

    def test_the_api_and_the_pages_name_the_cause(self):
        for error in (sqlite_error(), psycopg.errors.DiskFull(), NO_SPACE):
            with self.subTest(error), failing_writes(error):
                answer = self.post("tiny/plans", {})
                self.assertEqual(answer.status_code, 503)
                self.assertIn("disk is full", answer.json()["detail"])
                self.assertContains(
                    self.client.post(reverse("accounts:signup")), "disk is full", status_code=503
                )

    def test_a_session_that_cannot_be_saved_is_not_the_visitors_fault(self):
        self.client.force_login(User.objects.create_user("ada@example.org", "purple monkey lamp"))
        data = {"username": "ada@example.org", "password": "purple monkey lamp"}
        with failing_writes(sqlite_error(), "django_session"):
            self.assertContains(
                self.client.post(reverse("accounts:login"), data), "disk is full", status_code=503
            )

    def test_other_failures_of_the_api_are_json_too_and_blame_no_disk(self):
        with failing_writes(sqlite3.OperationalError("database is locked")):
            answer = self.post("tiny/plans", {})
        self.assertEqual((answer.status_code, answer.json()), (500, {"detail": "Internal Server Error"}))
        answer = self.client.get("/api/v1/nothing")
        self.assertEqual((answer.status_code, answer.json()), (404, {"detail": "Not Found"}))

    def test_a_job_whose_result_has_no_room_says_so(self):
        job = enqueue("test.store", {})
        with failing_writes(sqlite_error(), "accounts_allowance"), self.assertRaises(OperationalError):
            run_pending()
        job.refresh_from_db()
        self.assertEqual((job.state, handlers.results(job)), ("failed", 0))
        self.assertIn("disk is full", job.error)

    def test_the_site_is_not_ready_until_there_is_room(self):
        def fail_at_rows(run, sql, *arguments):
            if "generate_series" in sql:
                raise NO_SPACE
            return run(sql, *arguments)

        with (
            mock.patch("studyplanner.hosting.health.TemporaryFile", side_effect=NO_SPACE),
            connection.execute_wrapper(fail_at_rows),
        ):
            answer = self.client.get("/readyz")
        self.assertEqual(
            (answer.status_code, answer.json()),
            (503, {"status": "unavailable", "database": "disk full", "broker": "ok"}),
        )
        self.assertEqual(self.client.get("/readyz").json()["status"], "ok")
