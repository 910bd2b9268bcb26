from django.test import TestCase
from django.urls import reverse

from studyplanner.jobs import working
from studyplanner.jobs.execution import Execution
from studyplanner.jobs.models import Queue
from studyplanner.jobs.queueing import enqueue, run_pending
from tests.jobs import handlers


class WaitingTests(TestCase):
    def poll(self, job, **query):
        return self.client.get(reverse("jobs:status", args=[job.pk]), {"saves": 0, **query})

    def test_it_shows_the_place_in_line(self):
        jobs = [enqueue("test.store", {}) for _ in range(3)]
        self.assertContains(self.poll(jobs[2]), "2 requests are ahead")

    def test_without_news_it_sends_nothing(self):
        job = enqueue("test.store", {})
        seen = job.stamp
        self.assertEqual(self.poll(job, seen=seen).status_code, 204)
        working.claim_next_job([Queue.PLANS], "one")
        self.assertContains(self.poll(job, seen=seen), "Working on it")

    def test_it_shows_progress_and_announces_each_partial_result_once(self):
        job = enqueue("test.store", {})
        execution = Execution(working.claim_next_job([Queue.PLANS], "one"))
        execution.progress(0.25, "Reading the log")
        self.assertContains(self.poll(job), "Reading the log")
        self.assertContains(self.poll(job), 'value="0.25"')
        with execution.saving():
            handlers.store_result(execution)
        self.assertIn("job-saved", self.poll(job)["HX-Trigger"])
        self.assertNotIn("HX-Trigger", self.poll(job, saves=1))

    def test_the_end_reloads_the_page_or_stops_the_polling(self):
        job = enqueue("test.fail", {"with": "reason"})
        run_pending()
        self.assertEqual(self.poll(job)["HX-Refresh"], "true")
        self.assertContains(self.poll(job, stay=""), "wrong phase", status_code=286)

    def test_cancelling_leads_back_to_the_page_but_never_to_another_site(self):
        job = enqueue("test.store", {})
        for page, back in [
            ("http://testserver/plans/", "http://testserver/plans/"),
            ("//other.example/", "/"),
        ]:
            response = self.client.post(reverse("jobs:cancel", args=[job.pk]), headers={"Referer": page})
            self.assertEqual(response.url, back)
        job.refresh_from_db()
        self.assertEqual(job.state, "cancelled")
