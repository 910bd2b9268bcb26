"""What the search promises beyond the best score: honest claims, progress, and related plans."""

from dataclasses import replace
from itertools import pairwise
from unittest import mock

from django.test import SimpleTestCase

from studyplanner.curriculum.audit import audit
from studyplanner.curriculum.encoding.preparing import prepare_instance
from studyplanner.curriculum.encoding.problems import Encoding
from studyplanner.curriculum.search import find_any, propose
from studyplanner.curriculum.search.horizon_solver import DisagreementError
from studyplanner.curriculum.search.presolve.dominance import without_dominated
from studyplanner.curriculum.search.presolve.windows import narrow_to_horizon
from tests.curriculum.samples import ANY_COURSE
from tests.curriculum.search.brute_force import Judge
from tests.curriculum.search.random_requests import random_request
from tests.curriculum.search.requests import advice, catalogue_request, request_of

CODES = "ABCDEFGHIJKL"


def tangled_request(**keys):
    """Advice that runs in circles, so that only the engine can prove the best plan."""
    defaults = [
        advice(code, f"passed:{CODES[(at + step) % len(CODES)]}", 1, rho=1 + at * step % 7)
        for at, code in enumerate(CODES)
        for step in (1, 5)
    ]
    return request_of({code: {} for code in CODES}, defaults=defaults, max_credits=18, **keys)


def placed(schedule):
    return {(code, term) for term, codes in enumerate(schedule, start=1) for code in codes}


class ProgressTests(SimpleTestCase):
    def test_each_plan_on_the_way_is_valid_and_better_than_the_last(self):
        request, seen = tangled_request(), []
        plan = propose(request, time_limit=60, on_plan=seen.append)
        self.assertGreater(len(seen), 1)
        self.assertTrue(all(audit(request, found.schedule).valid for found in seen))
        self.assertTrue(all(a.score.shortfall > b.score.shortfall for a, b in pairwise(seen)))
        self.assertEqual((plan.status, plan.schedule, plan.timed_out), ("optimal", seen[-1].schedule, False))

    def test_a_cancelled_search_keeps_its_plan_and_claims_only_what_it_proved(self):
        seen = []
        plan = propose(tangled_request(), on_plan=seen.append, cancelled=lambda: bool(seen))
        self.assertEqual((plan.status, plan.timed_out), ("feasible", True))
        self.assertNotIn("shortfall", plan.proved)

    def test_without_time_nothing_is_claimed(self):
        for search in (propose, find_any):
            plan = search(tangled_request(), time_limit=0)
            self.assertEqual((plan.status, plan.score, plan.timed_out), ("unknown", None, True))

    def test_any_plan_is_never_called_optimal(self):
        plan = find_any(request_of({"A": {}}), fewest_terms=True)
        self.assertEqual((plan.status, plan.proved), ("feasible", ("terms",)))

    def test_a_plan_that_the_audit_rejects_is_never_returned(self):
        with mock.patch("studyplanner.curriculum.search.best.Auditor") as auditor:
            auditor().audit().valid = False
            with self.assertRaises(DisagreementError):
                propose(request_of({"A": {}}))

    def test_one_argument_rules_out_all_horizons(self):
        courses = {code: {} for code in CODES} | {f"X{number}": {"credits": 7} for number in range(40)}
        pins = {"A": 1, "B": 1}
        for minimum in (0, 6):
            student = {"pinned": pins, "min_credits": minimum, "max_courses": 1}
            request = request_of(courses, student=student, requirements=ANY_COURSE, total_credits=18)
            with mock.patch.object(Encoding, "solve", autospec=True, side_effect=Encoding.solve) as solve:
                self.assertEqual(propose(request, time_limit=60).status, "impossible")
            self.assertLessEqual(solve.call_count, 3)


class NearTests(SimpleTestCase):
    def test_a_valid_schedule_stays_as_it_is_and_is_not_called_optimal(self):
        schedule = (("A", "B", "C"), ("D", "E", "F"), ("G", "H", "I"), ("J", "K", "L"))
        plan = propose(tangled_request(), time_limit=60, near=schedule)
        self.assertEqual(plan.schedule, schedule)
        self.assertEqual(
            (plan.status, plan.proved, plan.timed_out), ("feasible", ("terms", "credits"), False)
        )

    def test_a_new_pin_moves_only_two_courses(self):
        schedule = (("A", "B", "C"), ("D", "E", "F"), ("G", "H", "I"), ("J", "K", "L"))
        plan = propose(tangled_request(student={"pinned": {"A": 4}}), time_limit=60, near=schedule)
        self.assertEqual(len(placed(plan.schedule) - placed(schedule)), 2)

    def test_a_course_that_is_no_longer_needed_is_dropped(self):
        request = request_of({"A": {}, "B": {}}, requirements=ANY_COURSE, total_credits=6)
        self.assertEqual(propose(request, near=(("A", "B"),)).score.credits, 6)

    def test_moves_are_as_few_as_brute_force_finds(self):
        for seed in range(300, 330):
            request = random_request(seed)
            near = tuple((code,) for code in reversed(request.programme.by_code))
            plan = propose(request, time_limit=60, near=near)
            if plan.score is not None:
                fewest = min(
                    len(set(runs) - placed(near)) for runs, _ in Judge(request).plans(plan.score.terms)
                )
                self.assertEqual(len(placed(plan.schedule) - placed(near)), fewest, seed)


class UnlikeTests(SimpleTestCase):
    def test_each_further_plan_moves_several_courses_from_all_before(self):
        request = tangled_request()
        schedules = [propose(request, time_limit=60).schedule]
        for _ in range(2):
            plan = propose(request, time_limit=60, unlike=schedules)
            self.assertTrue(all(len(placed(other) - placed(plan.schedule)) >= 3 for other in schedules))
            self.assertEqual(plan.status, "feasible")
            schedules.append(plan.schedule)

    def test_there_is_no_other_plan_when_all_is_pinned(self):
        request = request_of({"A": {}}, student={"pinned": {"A": 1}})
        self.assertEqual(propose(request, unlike=[(("A",),)]).status, "impossible")


class LargeCatalogueTests(SimpleTestCase):
    def test_leaving_out_dominated_electives_changes_no_score(self):
        def everything(instance, *_):
            return instance

        pruned = 0
        for seed in range(15):
            request = catalogue_request(seed)
            plan = propose(request, time_limit=60)
            with (
                mock.patch("studyplanner.curriculum.search.stages.horizons.without_dominated", everything),
                mock.patch("studyplanner.curriculum.search.stages.aims.without_dominated", everything),
            ):
                whole = propose(request, time_limit=60)
            self.assertEqual((plan.status, plan.score), (whole.status, whole.score), seed)
            if instance := narrow_to_horizon(prepare_instance(request), 3):
                pruned += len(without_dominated(instance, instance.capacity[-1]).options) < len(
                    instance.options
                )
        self.assertGreater(pruned, 8)

    def test_the_one_odd_elective_that_saves_a_credit_is_found_among_thousands(self):
        courses = {f"E{number}": {} for number in range(2000)} | {"ODD": {"credits": 5, "requires": "E1999"}}
        request = request_of(courses, requirements=ANY_COURSE, total_credits=59)
        plan = propose(replace(request, goal="balanced"), time_limit=60)
        self.assertEqual((plan.status, plan.score.terms, plan.score.credits), ("optimal", 2, 59))
