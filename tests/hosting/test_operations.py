import logging
import sys
from datetime import timedelta
from unittest import mock

from django.test import SimpleTestCase, TestCase, override_settings
from django.urls import reverse
from django.utils import timezone

from studyplanner.accounts.models import User
from studyplanner.hosting import health, production
from studyplanner.hosting.logs import WithoutValues
from studyplanner.jobs.models import Job
from studyplanner.jobs.queueing import enqueue, run_pending
from tests.jobs import handlers  # noqa: F401


class HealthTests(TestCase):
    def test_a_load_balancer_may_ask_by_address_and_liveness_needs_no_database(self):
        with self.assertNumQueries(0):
            self.assertEqual(
                self.client.get("/healthz", headers={"Host": "10.0.0.5"}).json(), {"status": "ok"}
            )
        self.assertEqual(self.client.get("/readyz", headers={"Host": "10.0.0.5"}).json()["status"], "ok")

    def test_a_database_that_lacks_a_migration_is_not_ready(self):
        with (
            mock.patch.object(health, "needs_migration", return_value=True),
            self.assertLogs("django.request"),
        ):
            self.assertContains(self.client.get("/readyz"), "not migrated", status_code=503)


class OperationsPageTests(TestCase):
    def test_it_shows_queue_lengths_failures_and_a_queue_that_nobody_serves(self):
        enqueue("test.fail", {"with": "reason"})
        enqueue("test.store", {})
        run_pending()
        for kind in ("test.store", "test.store", "test.wait-mining"):
            enqueue(kind, {})
        Job.objects.filter(queue="mining").update(created=timezone.now() - timedelta(minutes=2))
        self.client.force_login(User.objects.create_superuser("admin@example.org"))
        response = self.client.get(reverse("hosting:operations"))
        counts = [(queue["waiting"], queue["done"], queue["failed"]) for queue in response.context["queues"]]
        self.assertEqual(counts, [(2, 1, 1), (1, 0, 0)])
        self.assertContains(response, "wrong phase")
        self.assertContains(response, "no worker takes them", count=1)


class ProductionSettingsTests(SimpleTestCase):
    @override_settings(SECRET_KEY="short", ALLOWED_HOSTS=["*"], OIDC_ISSUER="https://login.example.edu")
    def test_all_faults_are_named_at_once(self):
        faults = " ".join(production.setting_faults())
        for name in ("SECRET_KEY", "HOSTS", "REDIS_URL", "OIDC_CLIENT_SECRET"):
            self.assertIn(name, faults)

    def test_a_logged_exception_keeps_its_place_and_type_but_not_its_message(self):
        student = "4711"
        try:
            try:
                {}[student]
            except KeyError as error:
                raise ValueError(student) from error
        except ValueError:
            record = logging.makeLogRecord({"msg": "broke", "exc_info": sys.exc_info()})
        text = WithoutValues().format(record)
        self.assertRegex(text, r"(?s)test_operations.py.*KeyError.*ValueError")
        self.assertNotIn(student, text)
