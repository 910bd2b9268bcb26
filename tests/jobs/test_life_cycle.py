from datetime import timedelta
from unittest import mock

from django.db import OperationalError
from django.test import TestCase
from django.utils import timezone

from studyplanner.jobs import recovery, working
from studyplanner.jobs.execution import Execution, Superseded
from studyplanner.jobs.models import Job, Queue
from studyplanner.jobs.queueing import cancel, enqueue, run_pending
from studyplanner.jobs.tasks import forget_old_jobs
from tests.jobs import handlers


def claim(worker="one"):
    return working.claim_next_job(list(Queue), worker)


def age(job, field, **by):
    Job.objects.filter(pk=job.pk).update(**{field: timezone.now() - timedelta(**by)})


def fresh(job):
    job.refresh_from_db()
    return job


class EndingTests(TestCase):
    def test_a_job_stores_its_result_once(self):
        job = enqueue("test.store", {})
        run_pending()
        run_pending()
        self.assertEqual((fresh(job).state, handlers.results(job)), ("done", 1))

    def test_a_failure_keeps_its_reason_and_none_of_its_writes(self):
        for kind, reason in [
            ("reason", "The moon is in the wrong phase."),
            ("input", "log.csv: row 3: has no term"),
        ]:
            job = enqueue("test.fail", {"with": kind})
            run_pending()
            self.assertEqual((fresh(job).state, job.error, handlers.results(job)), ("failed", reason, 0))

    def test_a_bug_fails_the_job_without_showing_its_message(self):
        job = enqueue("test.fail", {"with": "bug"})
        with self.assertLogs("studyplanner.jobs", "ERROR"):
            working.work_once(Queue.PLANS, "one")
        self.assertEqual(fresh(job).state, "failed")
        self.assertIn("went wrong on our side", job.error)
        self.assertNotIn("4711", job.error)

    def test_a_database_that_is_away_does_not_fail_the_job(self):
        job = enqueue("test.store", {})
        with mock.patch.object(handlers, "store_result", side_effect=OperationalError):
            self.assertRaises(OperationalError, run_pending)
        age(job, "heartbeat", minutes=1)
        with self.assertLogs("studyplanner.jobs"):
            recovery.recover_lost_jobs()
        run_pending()
        self.assertEqual((fresh(job).state, job.tries), ("done", 2))

    def test_a_job_cancelled_in_line_never_runs(self):
        job = enqueue("test.store", {})
        cancel(job)
        run_pending()
        self.assertEqual((fresh(job).state, handlers.results(job)), ("cancelled", 0))

    def test_a_job_cancelled_at_work_keeps_its_partial_result_and_stores_no_more(self):
        job = enqueue("test.store", {})
        execution = Execution(claim())
        with execution.saving():
            handlers.store_result(execution)
        cancel(job)
        self.assertTrue(execution.cancelled())
        self.assertRaises(Superseded, handlers.store, execution)
        self.assertEqual((fresh(job).state, handlers.results(job)), ("cancelled", 1))

    def test_cancelling_a_finished_job_changes_nothing(self):
        job = enqueue("test.store", {})
        run_pending()
        cancel(job)
        self.assertEqual(job.state, "done")

    def test_only_jobs_that_ended_long_ago_are_forgotten(self):
        old, recent = enqueue("test.store", {}), enqueue("test.store", {})
        run_pending()
        waiting = enqueue("test.store", {})
        age(old, "finished", days=8)
        age(waiting, "created", days=8)
        forget_old_jobs()
        self.assertCountEqual(Job.objects.all(), [recent, waiting])


class ClaimTests(TestCase):
    def test_jobs_start_in_the_order_they_came(self):
        jobs = [enqueue("test.store", {}) for _ in range(3)]
        self.assertEqual([job.ahead for job in jobs], [0, 1, 2])
        self.assertEqual([claim() for _ in range(4)], [*jobs, None])

    def test_a_job_that_can_wait_lets_later_ones_pass(self):
        extra, search = enqueue("test.extra", {}), enqueue("test.store", {})
        self.assertEqual([search.ahead, extra.ahead], [0, 1])
        self.assertEqual([claim(), claim()], [search, extra])

    def test_a_worker_mines_one_log_at_a_time(self):
        first, second = enqueue("test.wait-mining", {}), enqueue("test.wait-mining", {})
        self.assertEqual([claim("one"), claim("one"), claim("two")], [first, None, second])


class RecoveryTests(TestCase):
    def setUp(self):
        self.job = enqueue("test.store", {})
        self.enterContext(mock.patch.object(recovery, "logger"))

    def lose_worker(self):
        execution = Execution(claim())
        age(self.job, "heartbeat", minutes=1)
        recovery.recover_lost_jobs()
        return execution

    def test_a_job_with_a_live_worker_is_left_alone(self):
        claim()
        recovery.recover_lost_jobs()
        self.assertEqual(fresh(self.job).state, "running")

    def test_a_worker_wrongly_thought_dead_can_store_nothing(self):
        slow = self.lose_worker()
        second = Execution(claim("two"))
        self.assertRaises(Superseded, handlers.store, slow)
        slow.end(Job.State.FAILED, "too late")
        handlers.store(second)
        self.assertEqual((fresh(self.job).state, handlers.results(self.job)), ("done", 1))

    def test_a_job_that_loses_three_workers_fails_with_a_reason(self):
        for _ in range(3):
            self.lose_worker()
        self.assertEqual(fresh(self.job).state, "failed")
        self.assertIn("broke off 3 times", self.job.error)

    def test_a_job_that_hangs_fails_with_a_reason(self):
        claim()
        age(self.job, "started", minutes=6)
        recovery.recover_lost_jobs()
        self.assertEqual(
            (fresh(self.job).state, self.job.error), ("failed", "The work took too long and was stopped.")
        )

    def test_orderly_restarts_never_use_up_the_tries(self):
        for _ in range(5):
            claim()
            recovery.requeue_jobs_of("one")
        self.assertEqual((fresh(self.job).state, self.job.tries), ("queued", 0))


class GivingWayTests(TestCase):
    def setUp(self):
        self.job = enqueue("test.store", {})
        self.held = Execution(claim())
        self.newcomer = enqueue("test.store", {})

    def test_an_urgent_job_never_gives_way(self):
        age(self.newcomer, "created", seconds=60)
        self.assertFalse(self.held.cancelled())

    def test_a_job_that_can_wait_goes_on_while_a_worker_may_be_about_to_take_the_newcomer(self):
        age(self.newcomer, "created", seconds=-60)
        self.held.lower_priority()
        self.assertFalse(self.held.cancelled())

    def test_it_goes_behind_a_newcomer_that_found_no_worker_and_loses_no_try(self):
        age(self.newcomer, "created", seconds=1)
        age(self.job, "created", seconds=2)
        self.held.lower_priority()
        self.assertTrue(self.held.cancelled())
        with self.assertRaises(Superseded), self.held.finishing():
            handlers.store_result(self.held)
        self.assertEqual(claim(), self.newcomer)
        run_pending()
        self.assertEqual((fresh(self.job).state, self.job.tries, handlers.results(self.job)), ("done", 1, 1))
