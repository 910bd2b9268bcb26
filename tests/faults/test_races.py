import json
import os
import signal
from concurrent.futures import ThreadPoolExecutor

from django.db import connection, transaction
from django.urls import reverse

from studyplanner.accounts.models import User
from studyplanner.accounts.tokens import issue_token
from studyplanner.catalog.models import Course, Programme, Snapshot
from studyplanner.catalog.store import add_admin
from studyplanner.history import services
from studyplanner.history.locking import locked_history, state_of
from studyplanner.history.models import Log, Upload
from studyplanner.jobs.models import Job
from tests.catalog.factories import make_programme, programme_data
from tests.faults.base import ClusterTest
from tests.history.samples import log_file
from tests.waiting import until


def blocked_sessions():
    with connection.cursor() as cursor:
        cursor.execute("SELECT count(DISTINCT pid) FROM pg_locks WHERE NOT granted")
        return cursor.fetchone()[0]


class RaceTests(ClusterTest):
    def setUp(self):
        super().setUp()
        self.programme = make_programme()

    def admin(self, name):
        user = User.objects.create_user(f"{name}@example.org")
        add_admin(self.programme, user)
        return user

    def test_two_admins_who_publish_at_once_make_one_publication(self):
        self.web()
        self.programme.defaults.create(
            course="CS400", register="passed:CS320", delta=1, rho=5, target=1, kind="manual"
        )
        browsers = [self.browser_of(self.admin(name)) for name in ("ada", "bob")]
        url, form = reverse("history:publish", args=[self.programme.pk]), {"seen": state_of(self.programme)}
        with ThreadPoolExecutor() as pool, locked_history(self.programme):
            answers = [pool.submit(browser.post, url, data=form) for browser in browsers]
            until(lambda: blocked_sessions() == 2)
        self.assertEqual([answer.result().status_code for answer in answers], [200, 200])
        self.assertEqual(list(self.programme.publications.values_list("number", "size")), [(1, 1)])

    def test_a_search_keeps_the_rules_it_was_asked_under_when_the_programme_is_edited(self):
        self.worker()
        self.web()
        with self.gate("before-result") as held:
            before = self.ask()
            held()
            make_programme(
                courses=[{"code": "NEW", "name": "All in one", "credits": 6}],
                requirements=[{"name": "Core", "courses": ["NEW"], "all": True}],
            )
            after = self.ask()
        planned = [
            {code for term in self.outcome(url)["result"]["terms"] for code in term["courses"]}
            for url in (before, after)
        ]
        self.assertLess({"CS101", "MA101", "CS201", "CS400"}, planned[0])
        self.assertEqual(planned[1], {"NEW"})

    def test_a_log_import_killed_halfway_changes_nothing_and_is_then_stored_once(self):
        self.worker()
        with self.gate("before-commit") as held:
            job = services.submit_log(self.programme, log_file(), "log.csv")
            os.kill(held(), signal.SIGKILL)
            self.assertEqual((Log.objects.count(), Upload.objects.count()), (0, 1))
        until(Job.objects.filter(pk=job.pk, state="done").exists, seconds=180)
        self.assertEqual((Log.objects.count(), Upload.objects.count()), (1, 0))

    def test_a_programme_import_killed_halfway_changes_nothing(self):
        def stored():
            return [list(model.objects.values()) for model in (Programme, Snapshot, Course)]

        before, web = stored(), self.web()
        self.browser.headers["Authorization"] = f"Bearer {issue_token(self.admin('ada'), 'campus')}"
        file = {"file": ("cs.json", json.dumps(programme_data(name="Informatics")))}
        with ThreadPoolExecutor() as pool, transaction.atomic():
            # The import writes the programme and its snapshot, and then waits for these rows.
            list(Course.objects.select_for_update())
            upload = pool.submit(self.browser.post, "/api/v1/programmes", files=file)
            until(blocked_sessions)
            web.kill()
        self.assertIsNotNone(upload.exception())
        self.assertEqual(stored(), before)
