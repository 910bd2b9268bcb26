"""The same request gives the same plan, however busy the machine is, unless the deadline strikes."""

import os
import subprocess
import sys
from contextlib import contextmanager
from dataclasses import replace
from itertools import count
from pathlib import Path
from random import Random
from types import SimpleNamespace
from unittest import mock

from django.conf import settings
from django.test import SimpleTestCase
from django.utils import translation

from planner_core import Status
from planner_core.clock import Clock
from studyplanner import demo
from studyplanner.curriculum.encoding.preparing import prepare_instance
from studyplanner.curriculum.encoding.problems import encode
from studyplanner.curriculum.explain import alternatives, plan_degree
from studyplanner.curriculum.formats import student_from_data
from studyplanner.curriculum.plan import Request
from studyplanner.curriculum.search.horizon_solver import HorizonSolver
from studyplanner.curriculum.search.planning import best_plan
from studyplanner.curriculum.search.presolve.windows import narrow_to_horizon
from studyplanner.management.programme_files import ProgrammeFiles
from tests.curriculum.search.requests import advice, catalogue_request, request_of

DEMO = Path(demo.__file__).parent / "data/programme.yaml"


def demo_request(goal="typical", **student):
    programme = ProgrammeFiles().combined(str(DEMO), [])
    return Request(programme, student_from_data(student, programme), goal=goal)


def hard_request():
    """Random advice on 24 courses, which takes hundreds of nodes to prove."""
    dice, codes = Random(3), [f"C{number}" for number in range(24)]
    pairs = (dice.sample(codes, 2) for _ in range(90))
    defaults = [advice(then, f"passed:{first}", 1, rho=dice.randint(1, 9)) for first, then in pairs]
    courses = {code: {"credits": dice.choice([3, 4, 5])} for code in codes}
    return request_of(courses, defaults=defaults, max_credits=21)


@contextmanager
def slowed_machine(seconds_per_look):
    """So much time passes between any two looks at the clock. Yields the counter of the looks."""
    looks = count()
    with mock.patch(
        "planner_core.clock.time", SimpleNamespace(monotonic=lambda: next(looks) * seconds_per_look)
    ):
        yield looks


def answer(request, **options):
    return replace(plan_degree(replace(request), **options), seconds=0)


class BusyMachineTests(SimpleTestCase):
    def test_a_slow_machine_gives_the_same_answer_for_every_goal(self):
        large = replace(catalogue_request(2, size=150), goal="typical")
        requests = [
            *map(demo_request, ("typical", "recommended", "balanced")),
            large,
            demo_request(max_terms=2),
        ]
        for number, request in enumerate(requests):
            with self.subTest(number):
                idle = answer(request, time_limit=600)
                with slowed_machine(1e-9) as looks:
                    answer(request, time_limit=600)
                # The search now needs over half of its time.
                with slowed_machine(330 / next(looks)):
                    self.assertEqual(answer(request, time_limit=600), idle)
                self.assertFalse(idle.timed_out)

    def test_keeping_a_plan_and_its_alternatives_do_not_depend_on_the_time_either(self):
        request = demo_request()
        first = plan_degree(request, time_limit=600)
        lighter = demo_request(max_credits=27)

        def results():
            kept = answer(lighter, time_limit=1e9, near=first.schedule, keep=True)
            return kept, [other.plan.schedule for other in alternatives(request, first, time_limit=1e9)]

        idle = results()
        with slowed_machine(100):
            self.assertEqual(results(), idle)

    def test_wherever_the_deadline_strikes_the_plan_says_so(self):
        for goal in ("typical", "recommended"):
            request = replace(catalogue_request(2, size=150), goal=goal)
            with slowed_machine(1) as looks:
                whole = answer(request, time_limit=1e9)
            plans = []
            for limit in range(1, (last := next(looks)), max(1, last // 12)):
                with slowed_machine(1):
                    plans.append(answer(request, time_limit=limit))
            self.assertTrue(all(plan.timed_out or plan == whole for plan in plans), goal)
            self.assertTrue(any(plan.timed_out and plan.score for plan in plans), goal)

    def test_a_limit_on_work_stops_the_engine_at_the_same_point(self):
        encoding = encode(narrow_to_horizon(prepare_instance(hard_request()), 5), ["shortfall", "peak"])
        objectives = [encoding.objective("shortfall"), encoding.objective("peak")]

        def limited():
            clock = Clock(1e9)
            result = encoding.solve(objectives, clock.part(0.15))
            return result.status, result.runs, clock.timed_out

        idle = limited()
        self.assertEqual((idle[0], idle[2]), (Status.FEASIBLE, False))
        with slowed_machine(100):
            self.assertEqual(limited(), idle)

    def test_the_deadline_is_noted_although_the_work_is_spent(self):
        clock = Clock(0)
        self.assertEqual((clock.part(0).expired(), clock.timed_out), (True, True))

    def test_a_plan_whose_whole_search_ran_out_of_work_says_so(self):
        plan = best_plan(hard_request(), Clock(600).part(0.01))
        self.assertEqual((plan.status, plan.timed_out), ("feasible", True))

    def test_keeping_a_plan_starts_no_search_once_it_is_cancelled(self):
        near, solve, searches = plan_degree(demo_request(), time_limit=600).schedule, HorizonSolver.solve, []

        def counted(*arguments, **options):
            searches.append(solve(*arguments, **options))
            return searches[-1]

        with mock.patch.object(HorizonSolver, "solve", counted):
            plan = answer(
                demo_request(max_credits=27),
                time_limit=600,
                near=near,
                keep=True,
                cancelled=lambda: any(result.found for result in searches),
            )
        self.assertEqual((plan.status, plan.timed_out), ("feasible", True))
        self.assertEqual([result.found for result in searches].index(True), len(searches) - 1)


class SurroundingsTests(SimpleTestCase):
    def test_the_language_does_not_decide_the_plan(self):
        english = answer(demo_request(), time_limit=600)
        with translation.override("de"):
            german = answer(demo_request(), time_limit=600)
        self.assertEqual((german.schedule, german.status), (english.schedule, "optimal"))

    def test_the_hash_seed_does_not_decide_the_plan(self):
        script = f"import django; django.setup(); import {__name__} as tests; tests.print_answers()"

        def printed(seed):
            environment = os.environ | {"PYTHONHASHSEED": seed}
            command = [sys.executable, "-c", script]
            return subprocess.check_output(command, cwd=settings.PACKAGE_DIR.parent, env=environment)

        self.assertEqual(printed("1"), printed("2"))


def print_answers():
    for goal in ("typical", "recommended"):
        for request in (demo_request(goal), replace(catalogue_request(2, size=150), goal=goal)):
            plan = answer(request, time_limit=600)
            print(plan.schedule, [sorted(term.open) for term in plan.terms], plan.waits_for)
