"""Where the limits on work bite, a claim may be missing, but none is false."""

import math
from contextlib import nullcontext
from dataclasses import astuple, replace
from random import Random
from unittest import mock

from django.test import SimpleTestCase

from planner_core.clock import Clock
from studyplanner.curriculum.explain import plan_degree
from studyplanner.curriculum.search import find_any, propose
from tests.curriculum.search.brute_force import best_score
from tests.curriculum.search.graded_requests import graded_request
from tests.curriculum.search.random_requests import random_request
from tests.curriculum.search.test_against_brute_force import engine_alone
from tests.curriculum.search.test_keeping import random_near
from tests.curriculum.search.timetable_requests import timetable_request
from tests.curriculum.search.typical_requests import best_typical, typical_request, typical_score
from tests.curriculum.search.university_requests import running_request, university_request

MAKERS = (random_request, university_request, running_request, graded_request, timetable_request)
SCORE = ("terms", "credits", "shortfall", "peak")


def short_of_work(seed, *, unlimited_too=True):
    """Each part of a search gets its usual work, or none, or about enough for a node or a small problem."""
    dice, part = Random(seed), Clock.part

    def starved(clock, work):
        if work == math.inf and not unlimited_too:
            return part(clock, work)
        return part(clock, dice.choice([work, work, 0, 10 ** dice.uniform(-6, -2)]))

    return mock.patch.object(Clock, "part", starved)


class ShortOfWorkTests(SimpleTestCase):
    def assert_claims_hold(self, request, plan):
        best = best_score(replace(request, goal="recommended") if request.goal == "typical" else request)
        self.assertNotEqual(plan.status, "impossible" if best else "feasible")
        if plan.score is None:
            self.assertEqual(plan.timed_out, plan.status == "unknown")
            return
        self.assertIn(plan.fewest_terms, (None, best[0]))
        reached, least = (dict(zip(SCORE, one, strict=True)) for one in (astuple(plan.score), best))
        if request.goal == "typical" and "pace" in plan.proved:
            typical = best_typical(request)
            own = typical_score(request, plan.schedule, typical[0])
            self.assertLessEqual(len(plan.terms), typical[0])
            reached |= zip(("pace", "oddness", "drift"), own, strict=True)
            least |= zip(("pace", "oddness", "drift"), typical, strict=True)
        self.assertEqual([reached[name] for name in plan.proved], [least[name] for name in plan.proved])

    def check(self, seed):
        """Returns the plan's status."""
        request = typical_request(seed) if seed % 3 == 0 else MAKERS[seed % len(MAKERS)](seed)
        near = random_near(request, Random(seed)) if seed % 7 < 2 else None
        with short_of_work(seed), engine_alone() if seed % 2 else nullcontext():
            plan = propose(request, time_limit=600, near=near, keep=seed % 7 == 0)
            shortest = find_any(request, time_limit=600, fewest_terms=True)
        self.assert_claims_hold(request, plan)
        if not shortest.timed_out:
            best = best_score(replace(request, goal="recommended"))
            self.assertEqual(shortest.score and shortest.score.terms, best and best[0])
        return plan.status

    def test_what_is_called_proved_is_best(self):
        statuses = set()
        for seed in range(60):
            with self.subTest(seed=seed):
                statuses.add(self.check(seed))
        self.assertLessEqual({"optimal", "feasible", "impossible"}, statuses)

    def check_fixes(self, seed):
        """Returns whether there are any."""
        request = random_request(seed)
        if best_score(request):
            return False
        with short_of_work(seed, unlimited_too=False):
            plan = plan_degree(request, time_limit=600)
        usual = plan_degree(request, time_limit=600)
        self.assertEqual((plan.status, plan.timed_out), ("impossible", False))
        self.assertEqual(bool(plan.fixes), bool(usual.fixes))
        return bool(plan.fixes)

    def test_there_is_no_fix_only_if_more_work_finds_none(self):
        self.assertGreater(sum(map(self.check_fixes, range(25))), 2)
