import secrets

from django.db import connection

from studyplanner.accounts.models import User
from tests.catalog.factories import make_programme
from tests.faults.base import ClusterTest
from tests.servers import GUNICORN, WORKER

HOST = "planner.example.edu"


class ProductionTests(ClusterTest):
    def production(self, **changes):
        variables = {
            "DJANGO_SETTINGS_MODULE": "studyplanner.settings",
            "STUDYPLANNER_PRODUCTION": 1,
            "STUDYPLANNER_SECRET_KEY": secrets.token_urlsafe(48),
            "STUDYPLANNER_HOSTS": HOST,
            "DATABASE_URL": self.postgres.url,
            "REDIS_URL": self.redis.url,
        }
        return self.make_site(**variables | changes)

    def assert_refuses(self, site, reason):
        for command in ((*GUNICORN, f"--bind=127.0.0.1:{self.port}"), WORKER):
            done = site.run(*command)
            self.assertNotEqual(done.returncode, 0)
            self.assertIn(reason, done.stderr)
            self.assertNotIn("Traceback", done.stderr)

    def test_it_passes_the_deployment_checks(self):
        self.assertIn("no issues", self.production().manage("check", "--deploy", "--fail-level=WARNING"))

    def test_it_refuses_to_start_without_a_secret(self):
        self.assert_refuses(self.production(STUDYPLANNER_SECRET_KEY=""), "STUDYPLANNER_SECRET_KEY")

    def test_it_refuses_to_start_with_a_demo_login(self):
        User.objects.create_superuser("admin@example.org", "demo", is_demo=True)
        self.assert_refuses(self.production(), "--remove-login")

    def test_it_plans_over_https_and_logs_nothing_personal(self):
        make_programme()
        self.site = self.production()
        worker, web = self.enterContext(self.site.worker("--queues=plans")), self.web()
        self.assertEqual(self.browser.get("/readyz").json()["status"], "ok")
        self.browser.headers["Host"] = HOST
        self.assertEqual(self.browser.get("/", allow_redirects=False).headers["Location"], f"https://{HOST}/")

        self.browser.headers.update({"X-Forwarded-Proto": "https", "X-Forwarded-For": "192.0.2.77"})
        page = self.browser.get("/account/sign-in/")
        self.assertIn("Secure", page.headers["Set-Cookie"])
        self.assertIn("max-age=31536000", page.headers["Strict-Transport-Security"])
        url = self.ask(passed=["CS101"]).removeprefix(f"https://{HOST}")
        self.assert_planned_once(url)

        self.assertEqual(self.browser.delete(url).status_code, 405)
        self.assertEqual(self.browser.get(f"{url}/ada@example.org").status_code, 404)
        with connection.cursor() as cursor:
            cursor.execute("ALTER TABLE plans_version RENAME TO elsewhere")
            broken = self.browser.get(url)
            cursor.execute("ALTER TABLE elsewhere RENAME TO plans_version")
        self.assertEqual(broken.status_code, 500)
        log = web.output + worker.output
        self.assertIn("ProgrammingError", log)
        for private in (url.rpartition("/")[2], "ada@example.org", "192.0.2.77", "CS101"):
            self.assertNotIn(private, log)
        self.assertEqual(list(self.folder.iterdir()), [])
