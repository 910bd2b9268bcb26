"""A worker whose children start as fresh interpreters, as they do on macOS and Windows."""

from django.db import connection

from studyplanner.curriculum.student import Student
from studyplanner.jobs.models import Job
from studyplanner.jobs.queueing import enqueue
from studyplanner.plans.asking.searches import request_plan
from tests.catalog.factories import make_programme
from tests.faults.base import ClusterTest
from tests.jobs import handlers  # noqa: F401 (it registers the kinds of job)
from tests.servers import WORKER
from tests.waiting import until

SPAWNING = "import billiard, celery.__main__; billiard.set_start_method('spawn'); celery.__main__.main()"


class SpawnTests(ClusterTest):
    def worker(self):
        site = self.make_site(
            DATABASE_URL=self.postgres.url, REDIS_URL=self.redis.url, STUDYPLANNER_JOB_LEASE_SECONDS=15
        )
        return self._running("worker", lambda: site.start("-c", SPAWNING, *WORKER[2:], "--concurrency=2"))

    def test_its_children_connect_again_after_a_restart_of_the_database(self):
        self.worker()
        gate = self.folder / "both-connected"
        for _ in range(2):
            enqueue("test.wait", {"gate": str(gate)})
        until(lambda: Job.objects.filter(progress=0.5).count() == 2)
        gate.touch()
        until(lambda: Job.objects.filter(state="done").count() == 2)
        connection.close()
        self.postgres.stop()
        self.postgres.start()
        job = enqueue("test.store", {})
        until(Job.objects.filter(pk=job.pk, state="done").exists, seconds=30)

    def test_it_plans_and_its_children_still_count_as_one_worker(self):
        worker = self.worker()
        mining = [enqueue("test.wait-mining", {"gate": str(self.folder / "never")}) for _ in range(2)]
        until(Job.objects.filter(state="running").exists)

        saved = request_plan(make_programme(), Student())
        until(Job.objects.filter(pk=saved.current.job_id, state="done").exists)
        self.assertEqual(saved.steps.get().result["status"], "optimal")
        states = Job.objects.filter(pk__in=[job.pk for job in mining]).values_list("state", flat=True)
        self.assertCountEqual(states, ["running", "queued"])
        (name,) = set(Job.objects.exclude(worker="").values_list("worker", flat=True))
        self.assertTrue(name.endswith(f":{worker.popen.pid}"), name)
