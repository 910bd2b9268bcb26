"""The commands on files as processes of their own, which load neither the apps nor what they do not use."""

import json
import os
import re
import subprocess
import sys
from importlib import import_module
from pathlib import Path

from django.test import SimpleTestCase

from tests.commands.test_plan import FileCase

ROOT = Path(__file__).parents[2]
SECONDS = re.compile(r"\([\d.]+ s\)")
LISTING_MODULES = "import sys; from studyplanner.main import main; main(); print(*sys.modules)"


def run(*arguments, **environment):
    return subprocess.run(
        [sys.executable, *arguments], cwd=ROOT, env=os.environ | environment, capture_output=True, text=True
    )


class OwnProcess(FileCase):
    def test_each_command_prints_what_it_prints_with_the_apps_loaded(self):
        plan = self.write("plan.json", '{"terms": [["A"], ["B", "C"]]}')
        transcript = self.write("transcript.csv", "Course,Term,Result\nA,Winter 2024/25,passed\n")
        for command, *arguments in (["audit", plan], ["transcript", transcript], ["plan", "--explain"]):
            with self.subTest(command):
                done = run("manage.py", command, self.programme, *arguments)
                status, text, _ = self.call(command, *arguments)
                self.assertEqual((done.returncode, status), (0, 0), done.stderr)
                self.assertEqual(SECONDS.sub("", done.stdout), SECONDS.sub("", text))

    def test_solve_and_convert_work_without_the_apps(self):
        solved = run("manage.py", "solve", "examples/elevator-1.yaml", "--json")
        self.assertEqual(json.loads(solved.stdout)["status"], "optimal")
        table = self.write("courses.csv", "Code,Name,Credits\nCS101,Programming,6\n")
        converted = run("manage.py", "convert", table, "--output", str(self.folder / "converted"))
        self.assertEqual(converted.returncode, 0, converted.stderr)
        self.assertIn("CS101", (self.folder / "converted/catalogue.yaml").read_text())

    def test_bad_input_has_its_message_and_status(self):
        done = run("manage.py", "plan", self.write("bad.yaml", "code: x\nseasons: [a\n"))
        self.assertEqual(done.returncode, 2)
        self.assertIn("is not valid YAML", done.stderr)
        self.assertNotIn("Traceback", done.stderr)

    def test_the_time_zone_is_set_before_the_command_works(self):
        script = (
            "import time; from studyplanner.main import main; "
            "from studyplanner.management.commands.solve import Command; "
            "Command.handle = lambda *_, **__: time.strftime('%z'); main()"
        )
        done = run("-c", script, "solve", "any.yaml", STUDYPLANNER_TIME_ZONE="Asia/Tokyo")
        self.assertEqual(done.stdout, "+0900\n")

    def test_planning_loads_nothing_that_it_does_not_use(self):
        loaded = run("-c", LISTING_MODULES, "plan", self.programme, "--json").stdout.splitlines()[-1].split()
        self.assertIn("studyplanner.curriculum.search", loaded)
        unused = {
            "django.db.models",
            "pandas",
            "planner_core.pddl",
            "studyplanner.curriculum.explain.why_not",
            "studyplanner.curriculum.formats.spreadsheet",
            "studyplanner.curriculum.formats.timetables.reader",
            "studyplanner.curriculum.formats.transcript",
            "studyplanner.files.pages",
        }
        self.assertEqual(unused.intersection(loaded), set())


class LateExports(SimpleTestCase):
    PACKAGES = (
        "planner_core",
        "studyplanner.curriculum.explain",
        "studyplanner.curriculum.formats",
        "studyplanner.files",
    )

    def test_every_listed_name_is_there_and_no_other(self):
        for package in map(import_module, self.PACKAGES):
            with self.subTest(package.__name__):
                self.assertLessEqual(set(package.__all__), set(dir(package)))
                self.assertEqual([name for name in package.__all__ if not hasattr(package, name)], [])
                self.assertFalse(hasattr(package, "dataclass"))
