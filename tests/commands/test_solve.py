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
        call_command("solve", *map(str, [path, *flags]), "--time-limit=120", stdout=output, stderr=StringIO())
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
        for path in sorted([*EXAMPLES.rglob("*.yaml"), *EXAMPLES.rglob("*.json")]):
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


class PddlTests(SimpleTestCase):
    DOMAIN, PROBLEM = EXAMPLES / "pddl/domain.pddl", EXAMPLES / "pddl/problem.pddl"

    def solve_changed(self, old, new, encoding="utf-8"):
        with tempfile.TemporaryDirectory() as folder:
            paths = [Path(folder, path.name) for path in (self.DOMAIN, self.PROBLEM)]
            for path, original in zip(paths, (self.DOMAIN, self.PROBLEM), strict=True):
                path.write_text(original.read_text().replace(old, new), encoding)
            return solve(*paths, "--json")

    def test_steps_are_written_as_in_pddl_and_the_cost_is_the_metric(self):
        solution = json.loads(solve(self.DOMAIN, self.PROBLEM, "--json")[1])
        trip = ["(fill well)", "(fill well)", "(walk well garden)", "(pour garden)", "(pour garden)"]
        self.assertEqual(solution["plan"], [*trip, "(walk garden well)", *trip])
        self.assertEqual(
            (solution["status"], solution["cost"], solution["lower_bound"]), ("optimal", 9.5, 9.5)
        )
        self.assertEqual(len(solution["matrix"]), len(solution["copies"]) + 1)

    def test_people_see_the_same_steps(self):
        output = solve(self.DOMAIN, self.PROBLEM)[1]
        self.assertIn("Optimal. Cost 9.5, length 11.", output)
        self.assertIn("(fill well) × 2", output)

    def test_files_are_read_as_editors_save_them(self):
        for encoding in ("utf-8-sig", "utf-16", "cp1252"):
            with self.subTest(encoding):
                output = self.solve_changed("\n", " ; café\r\n", encoding)[1]
                self.assertEqual(json.loads(output)["cost"], 9.5)

    def test_an_error_names_the_file_that_holds_it(self):
        for old, new, message in [
            (
                "(increase (can) 1.5)",
                "(assign (can) 3)",
                r"domain.pddl: line 8: the effect \(assign \(can\) 3",
            ),
            ("(at well)", "(at pond)", "problem.pddl: line 5: pond in .* is not declared"),
        ]:
            with self.subTest(new):
                status, output = self.solve_changed(old, new)
                self.assertEqual(status, 2)
                self.assertRegex(output, message)

    def test_a_likely_slip_is_listed_beside_the_result(self):
        solution = json.loads(self.solve_changed("(at well)", "(att well)")[1])
        self.assertEqual(solution["status"], "unsolvable")
        [warning] = solution["warnings"]
        self.assertRegex(warning, "problem.pddl: line 5: the predicate att is not declared")

    def test_the_two_files_are_asked_for_in_their_order(self):
        self.assertRegex(solve(self.DOMAIN)[1], "takes two files")
        self.assertRegex(solve(self.PROBLEM, self.DOMAIN)[1], "problem.pddl: .*the domain comes first")
