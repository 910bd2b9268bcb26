"""A worker whose children start as fresh interpreters, as they do on macOS and Windows."""

from studyplanner.curriculum.student import Student
from studyplanner.jobs.models import Job
from studyplanner.jobs.queueing import enqueue
from studyplanner.plans.planning import request_plan
from tests.catalog.factories import make_programme
from tests.faults.base import ProcessTest
from tests.jobs import handlers  # noqa: F401 (it registers the kinds of job)
from tests.servers import WORKER, Redis
from tests.waiting import until

SPAWNING = "import billiard, celery.__main__; billiard.set_start_method('spawn'); celery.__main__.main()"


class SpawnTests(ProcessTest):
    def test_it_plans_and_its_children_still_count_as_one_worker(self):
        self.use_database(f"sqlite:///{self.folder}/db.sqlite3")
        site = self.make_site(REDIS_URL=self.enterContext(Redis()).url, STUDYPLANNER_JOB_LEASE_SECONDS=15)
        mining = [enqueue("test.wait-mining", {"gate": str(self.folder / "open")}) for _ in range(2)]
        worker = self.enterContext(site.start("-c", SPAWNING, *WORKER[2:], "--concurrency=2"))
        worker.wait_for(lambda: Job.objects.filter(state="running").exists() or "ERROR" in worker.output)
        self.assertNotIn("ERROR", worker.output)

        saved = request_plan(make_programme(), Student())
        until(Job.objects.filter(pk=saved.current.job_id, state="done").exists)
        self.assertEqual(saved.steps.get().result["status"], "optimal")
        states = Job.objects.filter(pk__in=[job.pk for job in mining]).values_list("state", flat=True)
        self.assertCountEqual(states, ["running", "queued"])
        (name,) = set(Job.objects.exclude(worker="").values_list("worker", flat=True))
        self.assertTrue(name.endswith(f":{worker.popen.pid}"), name)
