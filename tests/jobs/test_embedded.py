from pathlib import Path
from tempfile import TemporaryDirectory

from django.test import TransactionTestCase

from studyplanner.jobs.embedded import embedded_worker
from studyplanner.jobs.models import Job
from studyplanner.jobs.queueing import enqueue
from tests.jobs import handlers
from tests.waiting import until


def reaches(job, state):
    until(Job.objects.filter(pk=job.pk, state=state).exists)


class EmbeddedWorkerTests(TransactionTestCase):
    def setUp(self):
        self.gate = Path(self.enterContext(TemporaryDirectory()), "gate")

    def test_jobs_from_before_and_after_its_start_are_each_done_once(self):
        jobs = [enqueue("test.store", {})]
        with embedded_worker():
            jobs += [enqueue("test.store", {}) for _ in range(20)]
            for job in jobs:
                reaches(job, "done")
        self.assertEqual([handlers.results(job) for job in jobs], [1] * 21)

    def test_mining_does_not_delay_a_student(self):
        with embedded_worker():
            mining = [enqueue("test.wait-mining", {"gate": str(self.gate)}) for _ in range(4)]
            reaches(mining[0], "running")
            reaches(enqueue("test.store", {}), "done")
            self.assertEqual(Job.objects.filter(state="queued").count(), 3)

    def test_a_job_under_way_at_the_stop_is_done_after_the_next_start(self):
        with embedded_worker():
            job = enqueue("test.wait", {"gate": str(self.gate)})
            reaches(job, "running")
        self.assertEqual(Job.objects.get().state, "queued")
        self.gate.touch()
        with embedded_worker():
            reaches(job, "done")
        self.assertEqual(handlers.results(job), 1)
