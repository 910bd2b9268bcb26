import os
import signal

from django.db import connection

from studyplanner.jobs.models import Job
from studyplanner.jobs.queueing import enqueue
from tests.catalog.factories import make_programme
from tests.faults.base import ClusterTest, ProcessTest
from tests.jobs import handlers
from tests.waiting import until


class WorkerTests(ClusterTest):
    def setUp(self):
        super().setUp()
        make_programme()
        self.worker()

    def test_a_search_outlives_kill_9_of_the_workers_child(self):
        self.web()
        with self.gate("before-result") as held:
            url = self.ask()
            os.kill(held(), signal.SIGKILL)
        self.assertGreater(self.assert_planned_once(url).tries, 1)

    def test_a_search_outlives_kill_9_of_the_whole_worker(self):
        self.web()
        with self.gate("before-result") as held:
            url = self.ask()
            held()
            self.kill_worker()
        self.worker()
        self.assertGreater(self.assert_planned_once(url).tries, 1)

    def test_a_frozen_process_that_wakes_after_its_replacement_stores_nothing(self):
        with self.gate("before-result") as held:
            job = enqueue("test.store", {})
            frozen = held()
            os.kill(frozen, signal.SIGSTOP)
        until(Job.objects.filter(state="done").exists)
        os.kill(frozen, signal.SIGCONT)
        self.assertEqual(self.worker().stop(), 0)  # Waits for the child to finish.
        self.assertEqual(handlers.results(job), 1)

    def test_a_job_that_kills_its_worker_every_time_stops_after_three_tries(self):
        enqueue("test.die", {})
        failed = until(Job.objects.filter(state="failed").first)
        self.assertEqual(failed.tries, 3)
        self.assertIn("broke off 3 times", failed.error)
        enqueue("test.store", {})
        until(Job.objects.filter(state="done").exists)

    def test_a_search_outlives_a_restart_of_the_database(self):
        self.web()
        with self.gate("before-result") as held:
            url = self.ask()
            held()
            connection.close()
            self.postgres.stop()
            self.assertEqual(self.browser.get("/readyz").status_code, 503)
            self.assertEqual(self.browser.get("/healthz").status_code, 200)
            self.postgres.start()
        self.assert_planned_once(url)


class EmbeddedServerTests(ProcessTest):
    def setUp(self):
        super().setUp()
        self.use_database(f"sqlite:///{self.folder}/db.sqlite3")
        make_programme()
        self.site = self.make_site()

    def interrupt_a_search(self, how):
        with self.site.serve(self.port) as server, self.gate("before-result") as held:
            url = self.ask()
            held()
            return url, server.stop(how)

    def test_a_search_outlives_kill_9(self):
        url, _status = self.interrupt_a_search(signal.SIGKILL)
        with self.site.serve(self.port):
            self.assertGreater(self.assert_planned_once(url).tries, 1)

    def test_sigterm_hands_back_even_a_search_that_does_not_stop(self):
        _url, status = self.interrupt_a_search(signal.SIGTERM)
        self.assertEqual((status, Job.objects.get().state), (0, "queued"))

    def test_a_pause_of_the_whole_server_costs_no_job_its_lease(self):
        enqueue("test.hog", {"seconds": 4})
        with self.site.serve(self.port):
            ended = until(Job.objects.exclude(finished=None).first)
        self.assertEqual((ended.state, ended.tries), ("done", 1))
