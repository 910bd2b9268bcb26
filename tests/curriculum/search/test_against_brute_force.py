"""Seeded random requests with every kind of rule, against trying every schedule."""

from contextlib import ExitStack, contextmanager, nullcontext
from dataclasses import astuple, replace
from random import Random
from unittest import mock

from django.test import SimpleTestCase

from planner_core import components_of
from studyplanner.curriculum.audit import Auditor
from studyplanner.curriculum.encoding.preparing import prepare_instance
from studyplanner.curriculum.encoding.problems import encode
from studyplanner.curriculum.search import find_any, propose
from studyplanner.curriculum.sizes import sizes_of
from tests.curriculum.search.brute_force import Judge, best_score
from tests.curriculum.search.graded_requests import graded_request
from tests.curriculum.search.random_requests import random_request
from tests.curriculum.search.timetable_requests import timetable_request, typical_timetable_request
from tests.curriculum.search.typical_requests import (
    best_typical,
    typical_graded_request,
    typical_request,
    typical_score,
)
from tests.curriculum.search.university_requests import running_request, university_request


@contextmanager
def engine_alone():
    """No start plans, and what is meant for large problems is used on small ones."""
    patches = {
        "studyplanner.curriculum.search.horizon_solver.rearrange_courses": lambda *_: None,
        "studyplanner.curriculum.search.stages.horizons.fill_terms": lambda *_: None,
        "studyplanner.curriculum.search.presolve.shortlist.LARGE_CATALOGUE": 1,
        "studyplanner.curriculum.search.presolve.shortlist.SPARE": 0,
        "planner_core.ilp.exclusive.MANY_HELPERS": 2,
    }
    with ExitStack() as stack:
        for target, replacement in patches.items():
            stack.enter_context(mock.patch(target, replacement))
        yield


class BruteForceTests(SimpleTestCase):
    def assert_agrees(self, seeds, make=random_request):
        solvable = 0
        for seed in seeds:
            with self.subTest(seed=seed):
                request = make(seed)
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

    def test_added_programmes_optional_terms_and_exceptions(self):
        self.assert_agrees(range(100), university_request)
        with engine_alone():
            self.assert_agrees(range(100, 140), university_request)

    def test_courses_in_progress_that_run_on(self):
        self.assert_agrees(range(70), running_request)
        with engine_alone():
            self.assert_agrees(range(70, 100), running_request)

    def test_grades_retakes_deadlines_and_sizes(self):
        self.assert_agrees(range(130), graded_request)
        with engine_alone():
            self.assert_agrees(range(150, 210), graded_request)

    def test_timetables_busy_hours_held_sections_and_approved_clashes(self):
        self.assert_agrees(range(80), timetable_request)
        with engine_alone():
            self.assert_agrees(range(80, 130), timetable_request)

    def assert_audit_agrees(self, seeds, make):
        accepted = 0
        for seed in seeds:
            request, dice = make(seed), Random(seed)
            judge, auditor = Judge(request), Auditor(request)
            terms = request.student.terms or 3
            ways = [judge.ways_to_plan(course, terms) for course in request.programme.courses]
            for _ in range(15):
                plan = [run for own in ways for run in dice.choice(own if dice.random() < 0.8 else own[:1])]
                schedule = tuple(tuple(c for c, start in plan if start == t) for t in range(1, terms + 1))
                score, audit = judge.score(plan, terms), auditor.audit(schedule)
                case = seed, schedule, list(map(sizes_of, schedule))
                self.assertEqual(astuple(audit.score) if audit.valid else None, score, case)
                self.assertEqual(auditor.accepts(schedule), audit.valid, case)
                if audit.valid:
                    accepted += 1
                    self.assertEqual(auditor.audit(schedule, audit.areas).violations, (), case)
        self.assertGreater(accepted, len(seeds) // 4)

    def test_the_audit_accepts_just_the_schedules_that_the_brute_force_does(self):
        self.assert_audit_agrees(range(200, 260), university_request)
        self.assert_audit_agrees(range(260, 320), running_request)
        self.assert_audit_agrees(range(300, 450), graded_request)
        self.assert_audit_agrees(range(200, 300), timetable_request)

    def assert_typical_agrees(self, seeds, make):
        solvable = 0
        for seed in seeds:
            with self.subTest(seed=seed), engine_alone() if seed % 4 == 3 else nullcontext():
                request = make(seed)
                expected, plan = best_typical(request), propose(request, time_limit=600)
                self.assertEqual(plan.status == "impossible", expected is None)
                if expected is None:
                    continue
                solvable += 1
                reached = typical_score(request, plan.schedule, expected[0])
                self.assertEqual(plan.fewest_terms, best_score(replace(request, goal="recommended"))[0])
                if seed % 4 != 3 or plan.status == "optimal":
                    self.assertEqual((plan.status, reached), ("optimal", expected))
        self.assertGreater(solvable, len(seeds) // 3)

    def test_typical_is_best_on_its_own_score(self):
        self.assert_typical_agrees(range(70), typical_request)
        self.assert_typical_agrees(range(50), typical_graded_request)
        self.assert_typical_agrees(range(40), typical_timetable_request)

    def test_no_encoding_has_a_cycle_so_each_horizon_is_one_exact_ilp(self):
        for seed in range(60):
            instance = prepare_instance(random_request(seed))
            if all(instance.starts.values()):
                problem = encode(instance, ["shortfall", "peak"]).problem
                self.assertEqual(len(components_of(problem)), len(problem.actions), seed)
