from datetime import timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

from django.test import TransactionTestCase
from django.utils import timezone

from studyplanner.accounts.models import User
from studyplanner.curriculum.student import Student
from studyplanner.jobs.embedded import embedded_worker
from studyplanner.jobs.models import Job
from studyplanner.jobs.queueing import enqueue
from studyplanner.plans.asking.searches import request_plan
from studyplanner.plans.models import SavedPlan
from tests.catalog.factories import make_programme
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
            for _ in range(4):
                enqueue("test.wait-mining", {"gate": str(self.gate)})
            # On PostgreSQL, any of the threads that claim at once may be the one that gets its job.
            until(Job.objects.filter(state="running").exists)
            reaches(enqueue("test.store", {}), "done")
            self.assertEqual(Job.objects.filter(state="queued").count(), 3)

    def test_it_expires_old_anonymous_plans_and_old_jobs_that_nothing_needs(self):
        programme, owner = make_programme(), User.objects.create_user("ada@example.org")
        kept = request_plan(programme, Student(), owner=owner)
        request_plan(programme, Student())
        unneeded, long_ago = enqueue("test.store", {}), timezone.now() - timedelta(days=31)
        SavedPlan.objects.update(updated=long_ago)
        Job.objects.update(state="done", finished=long_ago)
        with embedded_worker():
            until(lambda: SavedPlan.objects.count() == 1 and not Job.objects.filter(pk=unneeded.pk).exists())
        self.assertEqual(SavedPlan.objects.get().current.job_id, kept.current.job_id)

    def test_a_job_under_way_at_the_stop_is_done_after_the_next_start(self):
        with embedded_worker():
            job = enqueue("test.wait", {"gate": str(self.gate)})
            reaches(job, "running")
        self.assertEqual(Job.objects.get().state, "queued")
        self.gate.touch()
        with embedded_worker():
            reaches(job, "done")
        self.assertEqual(handlers.results(job), 1)
