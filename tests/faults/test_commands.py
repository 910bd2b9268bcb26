"""The local commands, as a user starts and stops them."""

import json
import re
import signal
import socket
from pathlib import Path

from tests.catalog.factories import make_programme, programme_data
from tests.faults.base import ProcessTest


class CommandTests(ProcessTest):
    def test_the_demo_prints_a_login_that_works_and_stays_the_same(self):
        self.use_database(f"sqlite:///{self.folder}/db.sqlite3")
        make_programme(code="cs-bsc")  # Spares mining the demo's history, which has its own tests.
        site = self.make_site(STUDYPLANNER_SECRET_KEY="")
        with site.serve(self.port, "demo") as server:
            self.assertIn(f"http://127.0.0.1:{self.port}/", server.output)
            login = re.search(r"Demo admin: (?P<username>\S+)\s+Password: (?P<password>\S+)", server.output)
            self.browser.post("/account/sign-in/", data=login.groupdict())
            self.assertEqual(server.stop(signal.SIGINT), 0)
            self.assertNotIn("Traceback", server.output)
        with site.serve(self.port, "demo") as server:
            self.assertIn(login[0], server.output)
            self.assertEqual(self.browser.get("/site/jobs/", allow_redirects=False).status_code, 200)
            self.assertEqual(len(self.browser.get("/api/v1/programmes").json()), 1)

    def test_a_port_in_use_is_named(self):
        with socket.create_server(("127.0.0.1", self.port)):
            done = self.make_site().run("manage.py", "serve", "--port", self.port)
        self.assertEqual(done.returncode, 2)
        self.assertIn(f"Port {self.port} is in use", done.stderr)

    def test_a_data_folder_that_cannot_be_made_is_named(self):
        (self.folder / "file").touch()
        site = self.make_site(STUDYPLANNER_DATA=self.folder / "file" / "data")
        done = site.run("manage.py", "serve", "--port", self.port)
        self.assertEqual(done.returncode, 2)
        self.assertIn("cannot be made", done.stderr)

    def test_planning_needs_no_data_folder_database_or_broker_and_loads_none_of_them(self):
        programme = Path(self.folder, "cs.json")
        programme.write_text(json.dumps(programme_data()))
        site = self.make_site(
            STUDYPLANNER_DATA=self.folder / "data",
            STUDYPLANNER_SECRET_KEY="",
            DATABASE_URL=f"postgres://127.0.0.1:{self.port}/none",
            REDIS_URL=f"redis://127.0.0.1:{self.port}",
        )
        done = site.run("-X", "importtime", "manage.py", "plan", programme, "--json")
        self.assertEqual(json.loads(done.stdout)["status"], "optimal")
        self.assertEqual(list(self.folder.iterdir()), [programme])
        self.assertEqual(re.findall(r"\| +(celery|pandas|pm4py|redis|requests)\n", done.stderr), [])
