import json
import tempfile
from io import StringIO
from pathlib import Path

from django.core.management import CommandError, call_command
from django.test import SimpleTestCase

EXAMPLES = Path(__file__).parents[2] / "examples"


def solve(path, *flags):
    """The exit status, and what was printed or the error."""
    output = StringIO()
    try:
        call_command("solve", str(path), "--time-limit=120", *flags, stdout=output)
    except CommandError as error:
        return error.returncode, output.getvalue() or str(error)
    return 0, output.getvalue()


def solve_text(text, *flags):
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "problem.yaml")).write_text(text)
        return solve(path, *flags)


class SolveTests(SimpleTestCase):
    def test_every_example_gives_its_stated_result(self):
        costs = {
            **{f"elevator-{number}": cost for number, cost in enumerate([7, 6, 7, 4, 5, None], start=1)},
            "two-elevators": 5,
            "drinking-water": 6,
            "diet": 50,
            "ilp": -20,
            "defaults": 5,
            "detour": 26,
            "first-is-not-cheapest": 6,
            "many-repetitions": 10_000,
            "missing-floor": None,
            "relaxed-only": None,
        }
        for path in sorted(EXAMPLES.rglob("*.*")):
            with self.subTest(path.name):
                status, output = solve(path, "--json")
                solution, cost = json.loads(output), costs.pop(path.stem)
                expected = (3, "unsolvable") if cost is None else (0, "optimal")
                self.assertEqual((status, solution["status"], solution["cost"]), (*expected, cost))
        self.assertEqual(costs, {})

    def test_json_holds_the_plan_and_its_matrix(self):
        up = {"name": "up", "pre": {"floor": [None, 2]}, "effect": {"floor": 1}}
        up["defaults"] = {"floor": {"delta": 1, "rho": 2, "target": 1}}
        solution = json.loads(
            solve_text(json.dumps({"actions": [up], "goal": {"floor": [3, 3]}}), "--json")[1]
        )
        del solution["seconds"]
        self.assertEqual(
            solution,
            {
                "format": 1,
                "status": "optimal",
                "plan": ["up", "up", "up"],
                "cost": 3,
                "lower_bound": 3,
                "values": [3, 2],
                "copies": ["up"],
                "matrix": [[0, 0], [3, 0]],
            },
        )

    def test_people_see_what_each_copy_waits_for(self):
        lines = solve(EXAMPLES / "defaults.yaml")[1].splitlines()
        self.assertIn("Optimal. Cost 5, length 5.", lines[0])
        self.assertEqual(
            [" ".join(line.split()) for line in lines[2:]],
            ["#1 practise × 3", "#2 exam after 2 of #1", "#3 party after #2"],
        )

    def test_algorithm_1_goes_on_past_its_first_plan(self):
        output = solve(EXAMPLES / "traps/first-is-not-cheapest.json", "--phi=threats", "--json")[1]
        self.assertEqual(json.loads(output)["cost"], 6)

    def test_names_that_yaml_would_take_for_other_things_stay_names(self):
        output = solve_text("actions: [{name: NO, effect: {007: 1}}]\ngoal: {007: [1, null]}", "--json")[1]
        self.assertEqual(json.loads(output)["plan"], ["NO"])

    def test_bad_input_ends_with_status_2_and_names_place_and_cause(self):
        for text, message in {
            "actions: [{name: a, efect: {x: 1}}]\ngoal: {}": "did you mean .effect",
            "actions: []": "goal: is missing",
            "[1, 2]": "must be keys with values",
            "actions: [{name: a}, {name: a}]\ngoal: {}": "another action is already called 'a'",
            "actions: [{name: a, effect: {x: 1.5}}]\ngoal: {}": r"actions.a.effect.x: must be a whole number",
            "actions: []\ngoal: {x: 3}": r"line 2, goal.x: must be \[lower, upper\]",
            "actions: []\ngoal: {x: [3, 2]}": "goal.x: the lower bound 3 is above",
            "actions: [{name: a, defaults: {x: {delta: 2}}}]\ngoal: {}": "delta: must be 1 or -1",
            "format: 2\nactions: []\ngoal: {}": "format: must be 1",
            "actions: [{name: a, cost: -1}]\ngoal: {}": "action 'a': makes the objective unbounded",
            "actions: [{name: a, effect: {x: 1}}]\ngoal: {x: [99999999999, null]}": "register 'x'.*too large",
            "actions: [{name: a, effect: {x: 1}}]\ngoal: {x: [99999999, null]}": "action 'a'.*too often",
        }.items():
            with self.subTest(text):
                status, output = solve_text(text, "--json")
                self.assertEqual(status, 2)
                self.assertRegex(output, f"problem.yaml: .*{message}")
