"""The files of release 2 mean what they meant. Those of release 1 are read by the tests of each format."""

import io
import json
from pathlib import Path

from django.core.management import call_command
from django.test import SimpleTestCase

RELEASE = Path(__file__).parents[1] / "fixtures" / "release-2"


def run(command, *arguments):
    output, paths = io.StringIO(), (each if each[0] == "-" else str(RELEASE / each) for each in arguments)
    call_command(command, *paths, "--json", stdout=output)
    return json.loads(output.getvalue())


class FileTests(SimpleTestCase):
    def test_a_plan_on_a_catalogue_with_a_minor_and_exceptions_is_still_valid(self):
        audit = run("audit", "major.yaml", "plan.json", "--with", "minor.yaml", "--student", "student.yaml")
        stored = json.loads((RELEASE / "plan.json").read_text())
        self.assertEqual((audit["valid"], audit["score"]), (True, stored["score"]))

    def test_mined_defaults_still_give_an_outlook(self):
        plan = run("plan", "programme.yaml", "--defaults", "defaults.json", "--goal=typical")
        self.assertGreaterEqual(plan["outlook"]["terms"], len(plan["terms"]))
