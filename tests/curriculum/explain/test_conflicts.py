from dataclasses import replace

from django.test import SimpleTestCase

from studyplanner.curriculum.explain import plan_degree
from studyplanner.curriculum.explain.budget import Budget
from studyplanner.curriculum.explain.why_not.conflict import smallest_conflict
from studyplanner.curriculum.explain.why_not.wording import conflict_lines
from tests.curriculum.explain.requests import request_for

CHAIN = {"A": {}, "B": {"requires": "A"}, "C": {"requires": "B"}, "D": {}}


class ImpossibleCase(SimpleTestCase):
    def explain(self, request):
        plan = plan_degree(request, time_limit=120)
        self.assertEqual(plan.status, "impossible")
        for fix in plan.fixes:
            fixed = plan_degree(replace(request, student=fix.student), time_limit=120)
            self.assertEqual(len(fixed.terms), fix.terms, fix.text)
        return plan

    def conflict(self, *args, **keys):
        return [clash.text for clash in self.explain(request_for(*args, **keys)).conflict]

    def fixes(self, *args, **keys):
        return [fix.text for fix in self.explain(request_for(*args, **keys)).fixes]


class Conflicts(ImpossibleCase):
    def test_a_pin_that_is_too_early_names_the_chain_and_no_other_wish(self):
        self.assertEqual(
            self.conflict(CHAIN, {"pinned": {"C": 2, "D": 1}}),
            ["You pinned C to term 2 (summer).", "B requires A.", "C requires B."],
        )

    def test_only_the_condition_that_matters_is_quoted(self):
        courses = {**CHAIN, "E": {"requires": ["D", "B"]}}
        self.assertEqual(
            self.conflict(courses, {"pinned": {"E": 2}}),
            ["You pinned E to term 2 (summer).", "B requires A.", "E requires B."],
        )

    def test_a_ban_on_a_compulsory_course_names_that_course(self):
        core = [{"name": "Core", "courses": ["*"], "all": True}]
        plan = self.explain(request_for(CHAIN, {"banned": ["D"]}, requirements=core))
        self.assertEqual(
            [(clash.text, clash.courses) for clash in plan.conflict],
            [("You do not want to take D.", ("D",)), ("D is compulsory in Core.", ("D",))],
        )

    def test_a_pin_in_the_wrong_season_names_the_offering(self):
        self.assertEqual(
            self.conflict({"A": {"offered": ["winter"]}}, {"pinned": {"A": 1}, "start": "summer"}),
            ["You pinned A to term 1 (summer).", "A is offered only in winter."],
        )

    def test_a_pin_on_a_passed_course_says_that_it_is_passed(self):
        self.assertIn(
            "You have already passed A.", self.conflict(CHAIN, {"pinned": {"A": 1}, "passed": ["A"]})
        )

    def test_too_few_terms_name_the_horizon_and_the_cap(self):
        texts = self.conflict({code: {} for code in "ABCDE"}, {"terms": 2})
        self.assertEqual(texts[:2], ["The plan takes exactly 2 terms.", "A term holds at most 12 credits."])
        self.assertEqual(len(texts), 3)

    def test_a_cycle_of_prerequisites_is_told_without_any_wish(self):
        plan = self.explain(request_for({"A": {"requires": "B"}, "B": {"requires": "A"}, "C": {}}))
        self.assertEqual({code for clash in plan.conflict for code in clash.courses}, {"A", "B"})

    def test_an_exclusion_by_the_record_names_the_passed_course(self):
        areas = [{"name": "Any", "courses": ["*"], "min_credits": 6}]
        self.assertEqual(
            self.conflict(
                {"A": {"excludes": ["B"]}, "B": {}}, {"passed": ["B"], "wanted": ["A"]}, requirements=areas
            ),
            ["You want to take A.", "A and B exclude each other.", "You have already passed B."],
        )

    def test_used_up_attempts_are_named(self):
        self.assertIn(
            "You have no attempts left at A.",
            self.conflict({"A": {}}, {"failed": ["A", "A"]}, max_attempts=2),
        )

    def test_a_second_try_for_a_grade_is_not_blamed_for_another_conflict(self):
        courses = {"A": {}, "B": {"requires": {"course": "A", "min_grade": 70}}, "C": {}}
        student = {"record": [{"course": "A", "grade": 55}], "pinned": {"A": 1}, "banned": ["C"]}
        plan = self.explain(request_for(courses, student))
        self.assertEqual({code for clash in plan.conflict for code in clash.courses}, {"C"})

    def test_a_conflict_that_time_cut_short_says_so(self):
        request = request_for(CHAIN, {"pinned": {"C": 2}})
        told = conflict_lines(request, smallest_conflict(request, Budget(0)))
        self.assertIn("Time ran out", told[-1].text)


class Fixes(ImpossibleCase):
    def test_a_pin_can_move_to_the_nearest_term_that_works_or_go(self):
        self.assertEqual(self.fixes(CHAIN, {"pinned": {"C": 1}})[:2], ["Pin C to term 3 instead", "Unpin C"])

    def test_a_cap_is_raised_no_more_than_needed_and_in_one_term_if_that_will_do(self):
        courses = {"A": {}, "B": {}, "C": {}, "D": {}, "E": {"credits": 3}}
        self.assertEqual(
            self.fixes(courses, {"terms": 2}),
            ["Take 3 terms", "Allow 15 credits in term 1", "Allow 15 credits a term"],
        )

    def test_a_term_off_becomes_the_lightest_term_that_works(self):
        fixes = self.fixes({"A": {"credits": 4}}, {"pinned": {"A": 2}, "term_credits": {2: 0}})
        self.assertIn("Allow 4 credits in term 2", fixes)

    def test_a_minimum_is_lowered_no_more_than_needed(self):
        self.assertEqual(self.fixes({"A": {}}, {"min_credits": 10}), ["Allow terms of only 6 credits"])

    def test_two_separate_conflicts_get_one_fix_that_keeps_the_other_wishes(self):
        plan = self.explain(request_for(CHAIN, {"pinned": {"C": 1, "A": 1}, "banned": ["D"]}))
        (fix,) = plan.fixes
        self.assertEqual((fix.student.pinned, fix.student.banned), ({"A": 1}, ()))
        self.assertEqual(fix.text, "Allow D and unpin C")

    def test_nothing_is_offered_where_no_wish_can_help(self):
        self.assertEqual(self.fixes({"A": {"offered": []}}), [])
