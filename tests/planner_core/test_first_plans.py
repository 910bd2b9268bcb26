from django.test import SimpleTestCase

from benchmarks.numeric_domains import generate
from benchmarks.numeric_tasks import delivery, watering
from planner_core import Action, Bounds, Problem, solve_pddl
from planner_core.search.first_plans import draft_by_best_first, draft_by_means_ends
from planner_core.search.revising import revise_plans
from tests.planner_core.exhaustive import cheapest_cost, errands
from tests.planner_core.methods import AMPLE, run, stage_of
from tests.planner_core.validator import Validator


def first_plan(method, problem, turns=50):
    stage = stage_of(problem)
    return run(method, stage, turns, until=lambda: stage.progress.runs)


class FirstPlanTests(SimpleTestCase):
    def test_each_kind_of_domain_gets_a_plan_that_another_validator_accepts(self):
        for domain, size in {"survey": 4, "freight": 4, "reactions": 1, "desert": 1, "yards": 4}.items():
            with self.subTest(domain):
                files, seen = generate(domain, size), []
                result = solve_pddl(*files, on_plan=seen.append, cancelled=seen.__len__, time_limit=AMPLE)
                self.assertTrue(result.found)
                self.assertEqual(Validator(*files).cost(result.plan), result.cost)

    def test_either_search_alone_solves_a_large_boolean_problem(self):
        problem = delivery(10, 30, 1)
        for method in (draft_by_means_ends, draft_by_best_first):
            self.assertIsNone(problem.flaw(first_plan(method, problem).plan))

    def test_pursuit_meets_goals_that_ask_for_exact_amounts(self):
        loose = watering(30, 12, 1)
        exact = {register: Bounds(bounds.lower, bounds.lower) for register, bounds in loose.goal.items()}
        problem = Problem(loose.actions, exact | {"can": Bounds(0, 0)})
        self.assertIsNone(problem.flaw(first_plan(draft_by_means_ends, problem, 1).plan))

    def test_pursuit_puts_off_a_goal_that_would_shut_out_another(self):
        paint = Action("paint", {"sealed": Bounds(upper=0)}, {"painted": 1})
        problem = Problem(
            [Action("seal", effect={"sealed": 1}), paint], {"sealed": Bounds(1), "painted": Bounds(1)}
        )
        self.assertEqual(first_plan(draft_by_means_ends, problem, 1).plan, ("paint", "seal"))

    def test_pursuit_trades_on_where_the_last_coin_is_not_worth_a_journey(self):
        actions = []
        for here, there in (("mine", "town"), ("town", "mine")):
            effect = {here: -1, there: 1, "cash": -3}
            actions.append(Action(f"to {there}", {here: Bounds(1), "cash": Bounds(3)}, effect))
        actions += [
            Action(
                "buy",
                {"mine": Bounds(1), "cash": Bounds(13), "ore": Bounds(upper=9)},
                {"cash": -10, "ore": 1},
            ),
            Action("sell", {"town": Bounds(1), "ore": Bounds(1)}, {"cash": 12, "ore": -1}),
        ]
        problem = Problem(actions, {"cash": Bounds(5000)}, {"mine": 1, "cash": 80})
        self.assertIsNone(problem.flaw(first_plan(draft_by_means_ends, problem, 1).plan))

    def test_revising_takes_a_draft_to_the_cheapest_plan_nearly_always(self):
        better = best = 0
        for problem in map(errands, range(30)):
            draft, cheapest = first_plan(draft_by_best_first, problem, 10), cheapest_cost(problem)
            if draft.found and draft.cost > cheapest:
                stage = stage_of(problem, start=draft.plan)
                result = run(revise_plans, stage, 60, until=lambda: stage.to_beat == cheapest)  # noqa: B023
                self.assertIsNone(problem.flaw(result.plan))
                better, best = better + 1, best + (result.cost == cheapest)
        self.assertGreaterEqual(better, 5)
        self.assertGreater(best / better, 0.7)
