"""Seeded random requests with every kind of rule, against trying every schedule."""

from contextlib import ExitStack, contextmanager
from dataclasses import astuple
from unittest import mock

from django.test import SimpleTestCase

from planner_core import components_of
from studyplanner.curriculum.encoding.preparing import prepare
from studyplanner.curriculum.encoding.problems import encode
from studyplanner.curriculum.search import find_any, propose
from tests.curriculum.search.brute_force import best_score
from tests.curriculum.search.random_requests import random_request


@contextmanager
def engine_alone():
    """No start plans, and what is meant for large problems is used on small ones."""
    patches = {
        "studyplanner.curriculum.search.attempts.arrange": lambda *_: None,
        "studyplanner.curriculum.search.horizons.fill_terms": lambda *_: None,
        "studyplanner.curriculum.search.surplus.LARGE_CATALOGUE": 1,
        "studyplanner.curriculum.search.surplus.SHORTLISTED": 1,
        "planner_core.ilp.exclusive.MANY_HELPERS": 2,
    }
    with ExitStack() as stack:
        for target, replacement in patches.items():
            stack.enter_context(mock.patch(target, replacement))
        yield


class BruteForceTests(SimpleTestCase):
    def assert_agrees(self, seeds):
        solvable = 0
        for seed in seeds:
            with self.subTest(seed=seed):
                request = random_request(seed)
                best, plan = best_score(request), propose(request, time_limit=60)
                self.assertEqual(plan.status, "optimal" if best else "impossible")
                self.assertEqual(plan.score and astuple(plan.score), best)
                self.assertEqual(
                    find_any(request, time_limit=60).status, "feasible" if best else "impossible"
                )
                shortest = find_any(request, time_limit=60, fewest_terms=True)
                self.assertEqual(shortest.score and shortest.score.terms, best and best[0])
                solvable += best is not None
        self.assertGreater(solvable, len(seeds) // 3)

    def test_plans_are_best_in_all_four_criteria(self):
        self.assert_agrees(range(100))

    def test_the_engine_gets_there_without_any_start(self):
        with engine_alone():
            self.assert_agrees(range(100, 160))

    def test_no_encoding_has_a_cycle_so_each_horizon_is_one_exact_ilp(self):
        for seed in range(60):
            task = prepare(random_request(seed))
            if all(task.starts.values()):
                problem = encode(task, ["shortfall", "peak"]).problem
                self.assertEqual(len(components_of(problem)), len(problem.actions), seed)
