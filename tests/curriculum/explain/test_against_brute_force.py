from collections import Counter
from dataclasses import replace

from django.test import SimpleTestCase

from studyplanner.curriculum.audit import audit
from studyplanner.curriculum.explain import alternatives, critical_runs, deepen, plan_degree, reasons
from studyplanner.curriculum.explain.budget import Budget
from studyplanner.curriculum.explain.why_not.conflict import smallest_conflict
from studyplanner.curriculum.explain.why_not.demands import Demand, Kind
from studyplanner.curriculum.explain.why_not.relaxing import with_only_demands, with_retakes
from studyplanner.curriculum.search import find_any
from tests.curriculum.search.brute_force import Judge, best_score
from tests.curriculum.search.graded_requests import graded_request
from tests.curriculum.search.random_requests import random_request
from tests.curriculum.search.timetable_requests import timetable_request
from tests.curriculum.search.university_requests import running_request, university_request

CASES = [
    *((random_request, seed) for seed in (*range(20), 39, 146, 152)),
    *((university_request, seed) for seed in range(25)),
    *((running_request, seed) for seed in (*range(12), 17, 53)),
    *((graded_request, seed) for seed in range(30)),
]
AMPLE = 600


class RandomRequests(SimpleTestCase):
    def test_explanations_agree_with_brute_force(self):
        for make, seed in CASES:
            with self.subTest(make=make.__name__, seed=seed):
                self.check(make(seed))

    def test_explanations_with_timetables(self):
        for seed in range(40):
            with self.subTest(seed=seed):
                self.check(timetable_request(seed))

    def check(self, request):
        plan = plan_degree(request, time_limit=AMPLE)
        if plan.status == "impossible":
            self.check_conflict(request)
            self.check_fixes(request, plan)
        else:
            self.check_slack(request, plan)
            for other in alternatives(request, plan, time_limit=AMPLE):
                self.assertTrue(audit(request, other.plan.schedule).valid)

    def check_conflict(self, request):
        conflict = set(smallest_conflict(request, Budget(AMPLE)).demands)
        request = with_retakes(request)
        self.assertIsNone(best_score(with_only_demands(request, conflict | {Demand(Kind.HORIZON)})))
        for demand in conflict:
            rest = with_only_demands(request, conflict - {demand})
            witness = find_any(rest, time_limit=AMPLE)
            runs = [(code, term) for term, codes in enumerate(witness.schedule, 1) for code in codes]
            self.assertIsNotNone(Judge(rest).score(runs, len(witness.terms)), demand)

    def check_fixes(self, request, plan):
        for fix in plan.fixes:
            if fix.terms <= 4:
                self.assertEqual(best_score(replace(request, student=fix.student))[0], fix.terms, fix.text)

    def check_slack(self, request, plan):
        found = deepen(request, plan, reasons(request, plan), time_limit=AMPLE)
        times = Counter(reason.course for reason in found)
        critical = {(reason.course, reason.term) for reason in found if reason.critical}
        self.assertLessEqual(set(critical_runs(request, plan)), critical)
        for reason in (reason for reason in found if times[reason.course] == 1):
            pins = {code: term for code, term in request.student.pinned.items() if code != reason.course}
            judge = Judge(replace(request, student=replace(request.student, pinned=pins)))
            lengths = range(len(plan.terms) if request.student.terms else 0, len(plan.terms) + 1)
            plans = [runs for length in lengths for runs, _ in judge.plans(length)]
            terms = {term for runs in plans for code, term in runs if code == reason.course}
            self.assertEqual({reason.term, *reason.reachable_terms}, terms, reason.course)
            self.assertEqual(reason.critical, max(terms) == reason.term)
