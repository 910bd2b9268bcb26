"""What the proofs rest on, each against exhaustive search."""

import random
from collections import Counter
from dataclasses import replace
from functools import partial

from django.test import SimpleTestCase

from planner_core import Action, Bounds, Problem, solve
from planner_core.ilp.landmarks import Landmarks
from planner_core.search.bounding import RelaxationBounds
from planner_core.search.parts import solve_in_parts
from planner_core.search.portfolio import fast_methods
from planner_core.search.situations import search_exhaustively
from planner_core.search.space import SituationSpace
from tests.planner_core.exhaustive import all_plans, cheapest_cost, errands, random_problem
from tests.planner_core.methods import AMPLE, run, stage_of


def side_by_side(*problems):
    def renamed(number, by_register):
        return {f"{number} {register}": value for register, value in by_register.items()}

    actions, goal, initial = [], {}, {}
    for n, problem in enumerate(problems):
        for a in problem.actions:
            actions.append(
                replace(a, name=f"{n} {a.name}", pre=renamed(n, a.pre), effect=renamed(n, a.effect))
            )
        goal, initial = goal | renamed(n, problem.goal), initial | renamed(n, problem.initial)
    return Problem(actions, goal, initial)


class ProofTests(SimpleTestCase):
    def assert_decided(self, result, cost):
        self.assertEqual((result.status, result.cost), ("unsolvable" if cost is None else "optimal", cost))

    def test_every_plan_meets_every_cut(self):
        kinds = Counter()
        for seed in range(40):
            problem, rng = errands(seed) if seed % 2 else random_problem(seed, actions=6), random.Random(seed)
            progress = stage_of(problem).progress
            if progress.unsolvable:
                continue
            landmarks, usable = Landmarks(progress), progress.limits.usable
            cuts = set(landmarks.of_goal(progress.compiled.criteria[0].weights))
            for _ in range(30):
                cuts.update(landmarks.broken_by({a: rng.choice([0, 0, 0.4, 1, 2]) for a in usable}))
            plans = {
                frozenset(Counter(map(problem.position, plan)).items()) for plan in all_plans(problem, 6)
            }
            for counts in (dict(plan) for plan in plans if {action for action, _ in plan} <= set(usable)):
                for cut in (
                    cut for cut in cuts if cut.owner in counts or cut.owner == progress.compiled.goal
                ):
                    kinds[cut.least > 1] += 1
                    self.assertGreaterEqual(sum(counts.get(a, 0) * n for a, n in cut.terms), cut.least)
        self.assertGreater(min(kinds[False], kinds[True]), 100)

    def test_the_relaxation_alone_proves_most_errands_and_overestimates_none(self):
        proved = 0
        for problem in map(errands, range(15)):
            result, cost = (
                run(lambda stage: RelaxationBounds(stage).run(), stage_of(problem), 40),
                cheapest_cost(problem),
            )
            if result.status in ("optimal", "unsolvable"):
                self.assert_decided(result, cost)
                proved += 1
            elif cost is not None:
                self.assertLessEqual(result.lower_bound, cost)
        self.assertGreater(proved, 10)

    def test_dropping_situations_with_less_cash_loses_no_best_plan(self):
        with_resource = 0
        for problem in map(errands, range(60)):
            stage = stage_of(problem)
            with_resource += SituationSpace(stage.progress, []).resource is not None
            self.assert_decided(run(search_exhaustively, stage), cheapest_cost(problem))
        self.assertGreater(with_resource, 40)

    def test_independent_parts_add_up(self):
        for seed in range(10):
            parts = [errands(seed), errands(seed + 100), random_problem(seed)]
            costs, problem = [cheapest_cost(part) for part in parts], side_by_side(*parts)
            result = run(partial(solve_in_parts, methods=fast_methods), stage_of(problem))
            self.assert_decided(result, None if None in costs else sum(costs))
            self.assertEqual(problem.is_plan(result.plan), result.found)

    def test_a_part_may_have_bounds_that_its_steps_jump_over(self):
        actions = [Action("up", effect={"x": 2}), Action("down", {"x": Bounds(2)}, {"x": -2})]
        actions += [
            Action("odd", {"x": Bounds(3, 3)}, {"y": 1}),
            Action("even", {"x": Bounds(4, 4)}, {"y": 1}),
        ]
        problem = side_by_side(*[Problem(actions, {"y": Bounds(1)})] * 2)
        self.assert_decided(run(partial(solve_in_parts, methods=fast_methods), stage_of(problem)), 6)

    def test_all_methods_together_decide_errands(self):
        for problem in map(errands, range(100, 125)):
            self.assert_decided(solve(problem, time_limit=AMPLE), cheapest_cost(problem))
