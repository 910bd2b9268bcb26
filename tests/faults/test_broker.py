import json

from redis import Redis

from studyplanner.jobs.models import Job
from studyplanner.jobs.queueing import enqueue
from tests.catalog.factories import make_programme
from tests.faults.base import ClusterTest
from tests.jobs import handlers  # noqa: F401 (it registers the kinds of job)
from tests.waiting import until


class BrokerTests(ClusterTest):
    def setUp(self):
        super().setUp()
        make_programme()

    def test_a_request_made_while_redis_is_down_is_accepted_and_done_when_it_is_back(self):
        self.worker()
        self.web()
        self.assert_planned_once(self.ask())
        self.redis.kill()
        url = self.ask(passed=["CS101"])
        self.assertEqual(self.browser.get(url).json()["state"], "queued")
        self.assertEqual(self.browser.get("/readyz").json()["broker"], "unreachable")
        self.redis.start()
        self.assert_planned_once(url)
        self.assertEqual(self.browser.get("/readyz").json()["broker"], "ok")

    def test_a_worker_outlives_redis_going_down_while_it_holds_a_message(self):
        worker = self.worker()
        self.web()
        with self.gate("before-result") as held:
            first = self.ask()
            held()
            told = len(worker.output)
            self.redis.kill()
            until(lambda: "Connection to broker lost" in worker.output[told:])
            self.redis.start()
        self.assert_planned_once(first)
        second = self.ask(passed=["CS101"])
        until(lambda: worker.popen.poll() is not None or self.browser.get(second).json()["state"] == "done")
        self.assertIsNone(worker.popen.poll(), worker.output[-2000:])

    def test_waiting_requests_outlive_redis_restarting_empty(self):
        self.kill_worker()
        self.web()
        urls = [self.ask(passed=[code]) for code in ("CS101", "MA101", "CS320")]
        self.redis.kill()
        self.redis.start()
        with Redis.from_url(self.redis.url) as redis:
            self.assertEqual(redis.llen("plans"), 0)
        self.worker()
        for url in urls:
            self.assert_planned_once(url)

    def test_a_message_delivered_twice_starts_one_search(self):
        self.kill_worker()
        self.web()
        with Redis.from_url(self.redis.url) as redis:
            redis.flushall()
            url = self.ask()
            (message,) = redis.lrange("plans", 0, -1)
            self.assertEqual(json.loads(message)["headers"]["task"], "work")
            redis.lpush("plans", message)
            with self.gate("before-result") as held:
                self.worker()
                held()
                until(lambda: redis.llen("plans") == 0)
                self.assertEqual(len(list(self.folder.glob("before-result.*"))), 1)
        self.assertEqual(self.assert_planned_once(url).tries, 1)

    def test_a_worker_without_flags_serves_students_while_it_mines(self):
        for _ in range(3):
            enqueue("test.wait-mining", {"gate": str(self.folder / "never")})
        self.worker()
        until(Job.objects.filter(state="running").exists)
        enqueue("test.store", {})
        until(Job.objects.filter(queue="plans", state="done").exists)
        self.assertEqual(Job.objects.filter(queue="mining", state="queued").count(), 2)
