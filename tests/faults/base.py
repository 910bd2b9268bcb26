"""A site made of real processes. The test's own ORM looks into the same database."""

import unittest
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from django.conf import settings
from django.core.management import call_command
from django.test import Client, tag

from studyplanner.accounts.models import User
from studyplanner.catalog.models import Programme
from studyplanner.jobs.models import Job
from studyplanner.plans.models import Variant
from tests.databases import connected_to
from tests.servers import Browser, Postgres, Redis, Site, free_port
from tests.waiting import until

LEASE_SECONDS = 2.5


@tag("faults")
class ProcessTest(unittest.TestCase):
    """Not Django's own class, whose database is the runner's."""

    def setUp(self):
        self.folder, self.port = self.place()
        self.browser = self.enterContext(Browser(self.port))

    def place(self):
        return Path(self.enterContext(TemporaryDirectory())), free_port()

    def make_site(self, **variables):
        usual = {
            "DJANGO_SETTINGS_MODULE": "tests.faults.settings",
            "STUDYPLANNER_DATA": self.folder,
            "STUDYPLANNER_SECRET_KEY": settings.SECRET_KEY,
            "STUDYPLANNER_JOB_LEASE_SECONDS": LEASE_SECONDS,
        }
        return Site(**usual | variables)

    def browser_of(self, user):
        client, browser = Client(), self.enterContext(Browser(self.port))
        client.force_login(user)
        browser.cookies["sessionid"] = client.session.session_key
        return browser

    def use_database(self, url):
        self.enterContext(connected_to(url))
        call_command("migrate", verbosity=0)

    @contextmanager
    def gate(self, name):
        """Hold jobs at this point. Gives a function that waits for one, and returns its process id."""
        (self.folder / name).touch()
        try:
            yield lambda: int(until(lambda: next(self.folder.glob(f"{name}.*"), None)).suffix[1:])
        finally:
            for path in self.folder.glob(f"{name}*"):
                path.unlink()

    def ask(self, **student):
        response = self.browser.post("/api/v1/programmes/cs/plans", json=student)
        self.assertEqual(response.status_code, 202, response.text)
        return response.json()["url"]

    def outcome(self, url):
        until(lambda: self.browser.get(url).json()["state"] not in ("queued", "running"))
        return self.browser.get(url).json()

    def assert_planned_once(self, url):
        answer = self.outcome(url)
        self.assertEqual((answer["state"], answer["result"]["status"]), ("done", "optimal"))
        return Variant.objects.get(plan=url.rstrip("/").rpartition("/")[2]).job


class ClusterTest(ProcessTest):
    """PostgreSQL, Redis, gunicorn and a worker. They are slow to start, so a class's tests share them."""

    @classmethod
    def setUpClass(cls):
        cls.cluster = Path(cls.enterClassContext(TemporaryDirectory()))
        cls.postgres, cls.redis = cls.enterClassContext(Postgres()), cls.enterClassContext(Redis())
        cls.enterClassContext(connected_to(cls.postgres.url))
        call_command("migrate", verbosity=0)
        cls.web_port, cls.running = free_port(), {}

    def place(self):
        return self.cluster, self.web_port

    def setUp(self):
        super().setUp()
        self.redis.start()
        self.site = self.make_site(DATABASE_URL=self.postgres.url, REDIS_URL=self.redis.url)
        for model in (Programme, Job, User):
            model.objects.all().delete()

    def web(self):
        return self._running("web", lambda: self.site.gunicorn(self.port, "--workers=2"))

    def worker(self):
        return self._running("worker", lambda: self.site.worker("--concurrency=2"))

    def kill_worker(self):
        if "worker" in self.running:
            self.running["worker"].kill()

    def _running(self, name, start):
        if name not in self.running or self.running[name].popen.poll() is not None:
            self.running[name] = self.enterClassContext(start())
        return self.running[name]
