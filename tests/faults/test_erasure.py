"""What is deleted on a site with PostgreSQL and Redis workers stays gone, even if a job was using it."""

import subprocess

from django.urls import reverse
from lxml import html
from redis import Redis

from studyplanner.accounts.models import User
from studyplanner.curriculum.student import Student
from studyplanner.enrolled.succession import copy_history
from studyplanner.history import services
from studyplanner.history.models import Default, Log, MiningRun
from studyplanner.jobs.models import Job
from studyplanner.plans.asking.searches import request_plan
from studyplanner.plans.models import SavedPlan, Variant
from tests.catalog.factories import make_admin, make_programme
from tests.faults.base import ClusterTest
from tests.history.samples import log_file
from tests.servers import binary
from tests.waiting import until


class ErasureTests(ClusterTest):
    def setUp(self):
        super().setUp()
        self.programme = make_programme()
        self.web()
        # With one process, a job that has ended shows that those before it have ended too.
        self.only_worker = self.enterContext(self.site.worker("--concurrency=1"))

    def holders(self, text):
        with Redis.from_url(self.redis.url) as broker:
            queued = repr([(key, broker.dump(key)) for key in broker.scan_iter()])
        places = {
            "database": subprocess.check_output([binary("pg_dump"), self.postgres.url], text=True),
            "broker": queued,
            "output": self.web().output + self.only_worker.output,
        }
        return [place for place, content in places.items() if text in content]

    def wait_for_the_worker(self):
        self.assert_planned_once(self.ask(passed=["MA101"]))
        until(lambda: not Job.objects.filter(state__in=Job.ACTIVE).exists())

    def test_a_student_who_deletes_their_data_during_a_search_leaves_nothing(self):
        ada, bob = (User.objects.create_user(f"{name}@example.org") for name in ("ada", "bob"))
        browser = self.browser_of(ada)
        with self.gate("before-result") as held:
            saved = request_plan(self.programme, Student(), owner=ada)
            SavedPlan.objects.update(name="After my illness")
            held()
            other = request_plan(self.programme, Student(), owner=bob)
            traces = "ada@example.org", "my illness", str(saved.pk)
            self.assertTrue(all("database" in self.holders(text) for text in traces))
            self.assertIn("Your data is deleted", browser.post(reverse("plans:data")).text)
        self.wait_for_the_worker()
        self.assertEqual([self.holders(text) for text in traces], [[], [], []])
        self.assertEqual(Variant.objects.get(plan=other).result["status"], "optimal")

    def test_a_log_that_is_deleted_everywhere_while_it_is_mined_leaves_nothing(self):
        job = services.submit_log(self.programme, log_file(), "exams.csv")
        until(Job.objects.filter(pk=job.pk, state="done").exists, seconds=180)
        self.assertEqual((self.holders("id-7000"), self.holders(b"id-7000".hex())), ([], []))
        log, following = Log.objects.get(), make_programme(version="2030")
        copy_history(self.programme, following)
        browser = self.browser_of(make_admin(self.programme, following))
        traces = log.digest, bytes(log.rows).hex(), "exams.csv"
        self.assertEqual([self.holders(text) for text in traces], [["database"]] * 3)
        with self.gate("before-result") as held:
            services.queue_mining(following)
            held()
            address = reverse("history:delete_log", args=[self.programme.pk, log.pk])
            (copies,) = html.fromstring(browser.get(address).text).xpath("//button[@name='copies']/@value")
            self.assertIn("deleted with all its rows", browser.post(address, data={"copies": copies}).text)
        self.wait_for_the_worker()
        self.assertEqual([self.holders(text) for text in traces], [[], [], []])
        self.assertEqual((MiningRun.objects.count(), Default.objects.count()), (0, 0))
