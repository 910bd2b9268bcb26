from dataclasses import replace

from django.test import SimpleTestCase

from studyplanner.curriculum.explain import critical_runs, deepen, plan_degree, reasons
from studyplanner.curriculum.explain.why_not.concessions import MOST_STEPS, concession_steps
from studyplanner.curriculum.explain.why_not.demands import load_limits
from tests.curriculum.explain.requests import request_for
from tests.curriculum.samples import ANY_COURSE


def told(request):
    return [clash.text for clash in plan_degree(request, time_limit=120).conflict]


class TrueConflicts(SimpleTestCase):
    def test_the_limit_on_terms_is_named_where_only_a_very_long_plan_would_do(self):
        request = request_for({f"C{number}": {} for number in range(30)}, max_credits=6)
        self.assertIn("The plan takes at most 20 terms.", told(request))

    def test_a_failure_that_only_lowers_the_average_is_not_told_as_a_last_attempt(self):
        record = [{"course": "A", "grade": "2"}, {"course": "B", "status": "failed", "grade": "5"}]
        courses = {"A": {}, "B": {}, "C": {"requires": {"average": "3"}}}
        request = request_for(courses, {"record": record, "pinned": {"C": 1}}, grades="lower_is_better")
        self.assertEqual(
            told(request),
            ["You pinned C to term 1 (winter).", "C requires an average grade of 3 or better."],
        )

    def test_huge_limits_are_softened_in_few_steps_and_to_the_end(self):
        huge = dict.fromkeys(["max_credits", "min_credits", "max_hours", "min_courses"], 10_000)
        request = request_for({"A": {}}, huge)
        last = {}
        for demand in load_limits(request):
            steps = concession_steps(request, demand)
            self.assertLessEqual(len(steps), MOST_STEPS)
            last |= steps[-1].changes
        self.assertEqual(last, dict(zip(huge, [20_000, 0, 20_000, 0], strict=True)))


class TrueReasons(SimpleTestCase):
    def test_taking_a_course_a_second_time_does_not_count_as_moving_it(self):
        courses = {"A": {"repeat": 2}, "B": {"requires": "A"}}
        request = request_for(courses, {"wanted": ["B"]}, requirements=ANY_COURSE)
        plan = plan_degree(request, time_limit=120)
        first = deepen(request, plan, reasons(request, plan), time_limit=120)[0]
        self.assertEqual((first.course, first.reachable_terms), ("A", ()))
        self.assertIsNot(first.critical, False)

    def test_a_plan_that_the_wishes_now_rule_out_has_no_critical_course(self):
        request = request_for({"A": {}})
        banning = replace(request, student=replace(request.student, banned=("A",)))
        self.assertEqual(critical_runs(banning, plan_degree(request, time_limit=120)), [])

    def test_a_course_that_is_offered_by_exception_is_a_replacement(self):
        courses = {"A": {}, "B": {"offered": ["summer"]}}
        student = {"offered": {"B": [1]}, "banned": ["B"]}
        request = request_for(courses, student, requirements=ANY_COURSE, total_credits=6)
        plan = plan_degree(request, time_limit=120)
        allowing = replace(request, student=replace(request.student, banned=()))
        self.assertEqual(reasons(allowing, plan)[0].replacements, ("B",))
