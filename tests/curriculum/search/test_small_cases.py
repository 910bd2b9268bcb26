"""Cases small enough to solve by hand. Several come from faults reported in other planners."""

from django.test import SimpleTestCase

from studyplanner.curriculum.audit import audit
from studyplanner.curriculum.search import propose
from tests.curriculum.samples import ANY_COURSE
from tests.curriculum.search.requests import advice, request_of


class PlanningCase(SimpleTestCase):
    def plan(self, courses, **keys):
        request = request_of(courses, **keys)
        plan = propose(request, time_limit=60)
        self.assertEqual(plan.status, "optimal")
        self.assertEqual(audit(request, plan.schedule, plan.areas).violations, ())
        return plan

    def assert_terms(self, plan, *terms):
        self.assertEqual([set(codes) for codes in plan.schedule], [set(term.split()) for term in terms])

    def assert_impossible(self, courses, **keys):
        self.assertEqual(propose(request_of(courses, **keys), time_limit=60).status, "impossible")


class ReportedFaultTests(PlanningCase):
    def test_a_course_listed_in_two_areas_fills_only_one(self):
        areas = [
            {"name": "First", "courses": ["X"], "min_credits": 6},
            {"name": "Second", "courses": ["X", "Y"], "min_credits": 6},
        ]
        plan = self.plan({"X": {}, "Y": {}}, requirements=areas)
        self.assertEqual(plan.areas, {"First": ("X",), "Second": ("Y",)})

    def test_a_passed_equivalent_replaces_a_core_course_and_opens_its_successor(self):
        courses = {"A": {"equivalent": ["A2"]}, "A2": {}, "B": {"requires": "A"}}
        core = [{"name": "Core", "courses": ["A", "B"], "all": True}]
        self.assert_terms(self.plan(courses, requirements=core, student={"passed": ["A2"]}), "B")

    def test_a_passed_course_counts_though_it_is_gone_or_has_changed_season(self):
        courses = {"A": {"offered": []}, "B": {"offered": ["summer"]}, "C": {"requires": ["A", "B"]}}
        plan = self.plan(courses, student={"passed": ["A", "B"]})
        self.assert_terms(plan, "C")
        self.assertCountEqual(*plan.areas.values(), "ABC")

    def test_mutual_corequisites_share_a_term_with_the_course_that_needs_them(self):
        courses = {
            "A": {},
            "X": {"requires": ["A", {"concurrent": "B"}]},
            "B": {"requires": {"concurrent": "C"}},
            "C": {"requires": {"concurrent": "B"}},
        }
        self.assert_terms(self.plan(courses, student={"passed": ["A"]}), "X B C")

    def test_a_repeatable_seminar_is_planned_twice_in_two_terms(self):
        seminars = [{"name": "Seminars", "courses": ["S"], "min_credits": 6}]
        self.assert_terms(self.plan({"S": {"credits": 3, "repeat": 2}}, requirements=seminars), "S", "S")

    def test_a_course_passed_twice_is_credited_once(self):
        student = {"record": [{"course": "A", "term": "2024"}, {"course": "A", "term": "2025"}]}
        plan = self.plan({"A": {}, "B": {}}, requirements=ANY_COURSE, total_credits=12, student=student)
        self.assert_terms(plan, "B")

    def test_a_course_of_variable_size_counts_what_it_was_passed_with(self):
        courses = {"A": {"credits": 2, "credits_up_to": 5}} | {f"B{n}": {"credits": n} for n in (1, 2, 4)}
        student = {"record": [{"course": "A", "credits": 4}]}
        plan = self.plan(courses, requirements=ANY_COURSE, total_credits=6, student=student)
        self.assert_terms(plan, "B2")

    def test_transfer_credit_counts_toward_the_total_and_toward_thresholds(self):
        courses = {"A": {"requires": {"credits": 10}}, "B": {"credits": 10}}
        student = {"transfer": [{"credits": 10}]}
        self.assert_terms(self.plan(courses, requirements=ANY_COURSE, total_credits=16, student=student), "A")

    def test_a_waiver_opens_a_course_without_crediting_its_prerequisite(self):
        courses = {"A": {"credits": 7}, "B": {"requires": "A"}, "C": {}}
        student = {"waived": ["B"], "wanted": ["B"]}
        plan = self.plan(courses, requirements=ANY_COURSE, total_credits=12, student=student)
        self.assert_terms(plan, "B C")


class ExtensionTests(PlanningCase):
    def test_hours_have_their_own_cap(self):
        self.assertEqual(self.plan({code: {"hours": 200} for code in "ABC"}, max_hours=400).score.terms, 2)

    def test_a_long_course_spreads_its_credits_and_is_passed_after_its_last_term(self):
        plan = self.plan({"A": {"credits": 10, "duration": 3}, "B": {"requires": "A"}})
        self.assert_terms(plan, "A", "", "", "B")
        self.assertEqual([float(term.credits) for term in plan.terms], [3.33, 3.33, 3.34, 6])

    def test_a_course_of_every_other_year_is_waited_for(self):
        self.assert_terms(self.plan({"A": {"years": "odd"}}, student={"year": 2030}), "", "", "A")

    def test_a_grade_below_the_minimum_is_made_good_by_a_retake_that_earns_nothing(self):
        courses = {"A": {}, "B": {"requires": {"course": "A", "min_grade": "B"}}}
        student = {"record": [{"course": "A", "grade": "C"}]}
        plan = self.plan(courses, grades=["A", "B", "C"], student=student)
        self.assert_terms(plan, "A", "B")
        self.assertCountEqual(*plan.areas.values(), "AB")

    def test_a_course_failed_too_often_cannot_be_planned(self):
        self.assert_impossible({"A": {"max_attempts": 1}}, student={"failed": ["A"]})

    def test_a_course_in_progress_counts_as_passed(self):
        self.assert_terms(self.plan({"A": {}, "B": {"requires": "A"}}, student={"in_progress": ["A"]}), "B")

    def test_the_cheaper_specialisation_is_chosen_unless_the_student_has_chosen(self):
        parts = [{"name": name, "courses": [f"{name}*"], "all": True} for name in "AB"]
        keys = {"requirements": [{"name": "Track", "choose": 1, "parts": parts}]}
        courses = {"A1": {}, "B1": {}, "B2": {}}
        self.assert_terms(self.plan(courses, **keys), "A1")
        self.assert_terms(self.plan(courses, **keys, student={"specialisation": ["B"]}), "B1 B2")

    def test_a_finished_student_needs_no_terms(self):
        self.assert_terms(self.plan({"A": {}}, student={"passed": ["A"]}))


class HorizonTests(PlanningCase):
    def test_a_plan_is_found_though_both_shorter_and_longer_ones_break_the_minimum(self):
        courses = {"A": {}, "B": {"requires": "A"}, "C": {"requires": "B"}}
        self.assert_terms(self.plan(courses, student={"min_credits": 6}), "A", "B", "C")
        self.assert_impossible(courses, student={"min_credits": 6, "terms": 4})

    def test_electives_are_added_only_to_reach_the_minimum_of_a_term(self):
        courses = {"A": {}, "B": {"offered": ["summer"]}, "C": {}}
        core = [{"name": "Core", "courses": ["B"], "all": True}]
        self.assertEqual(self.plan(courses, requirements=core, student={"min_credits": 6}).score.credits, 12)

    def test_a_term_off_holds_nothing_and_is_free_of_the_minimum(self):
        student = {"min_credits": 6, "term_credits": {2: 0}}
        self.assert_terms(self.plan({"A": {}, "B": {"requires": "A"}}, student=student), "A", "", "B")

    def test_a_cycle_of_prerequisites_is_impossible(self):
        self.assert_impossible({"A": {"requires": "B"}, "B": {"requires": "A"}})


class DefaultTests(PlanningCase):
    def plan_with(self, *defaults, **keys):
        """C requires A, so there are two terms, and B is free to follow advice."""
        courses = {"A": {"credits": 3}, "B": {}, "C": {"requires": "A"}}
        return self.plan(courses, defaults=defaults, **keys)

    def test_each_register_moves_a_course_either_way(self):
        for default, term in [
            (advice("B", "passed:A", 1), 2),
            (advice("B", "passed:A", -1), 1),
            (advice("B", "alongside:C", 1), 2),
            (advice("B", "alongside:A", -1), 2),
            (advice("B", "load", 1, target=12), 2),
            (advice("B", "load", -1, target=9), 1),
            (advice("B", "credits", 1, target=3), 2),
            (advice("B", "credits", -1, target=0), 1),
        ]:
            with self.subTest(default):
                plan = self.plan_with(default)
                self.assertIn("B", plan.schedule[term - 1])
                self.assertEqual(plan.score.shortfall, 0)

    def test_the_weightier_of_two_opposed_defaults_wins(self):
        plan = self.plan_with(advice("B", "passed:A", 1, rho=5), advice("C", "passed:B", 1, rho=3))
        self.assertEqual(plan.score.shortfall, 3)

    def test_the_balanced_goal_puts_the_peak_before_advice(self):
        score = self.plan_with(advice("B", "passed:A", 1, rho=5), goal="balanced").score
        self.assertEqual((score.peak, score.shortfall), (9, 5))

    def test_advice_never_adds_a_course(self):
        core = [{"name": "Core", "courses": ["B"], "all": True}]
        plan = self.plan({"A": {}, "B": {}}, requirements=core, defaults=[advice("B", "alongside:A", 1)])
        self.assert_terms(plan, "B")


class WaitingTests(PlanningCase):
    def test_a_course_waits_for_its_direct_prerequisites_only(self):
        courses = {"A": {}, "B": {"requires": "A"}, "C": {"requires": ["A", "B"]}, "D": {}}
        self.assertEqual(self.plan(courses).waits_for, {"B": ("A",), "C": ("B",)})

    def test_a_course_waits_for_the_way_in_which_a_choice_is_met(self):
        courses = {"A": {}, "B": {}, "C": {"offered": ["summer"]}, "D": {"requires": "(A and B) or C"}}
        self.assertCountEqual(self.plan(courses).waits_for["D"], "AB")

    def test_a_default_that_is_met_is_kept_as_an_order(self):
        courses = {"A": {}, "B": {}}
        plan = self.plan(courses, max_credits=6, defaults=[advice("A", "passed:B", 1)])
        self.assertEqual(plan.waits_for, {"A": ("B",)})


class OddGradeTests(PlanningCase):
    def test_a_course_in_progress_meets_a_minimum_whatever_its_grade(self):
        courses = {"A": {}, "B": {"requires": {"course": "A", "min_grade": "2"}}}
        for grade in ("4", "pending"):
            record = [{"course": "A", "status": "in_progress", "grade": grade}]
            self.assert_terms(self.plan(courses, grades="lower_is_better", student={"record": record}), "B")

    def test_a_substitute_with_a_grade_off_the_scale_meets_a_minimum(self):
        courses = {"A": {}, "B": {"requires": {"course": "A", "min_grade": "good"}}, "S": {}}
        student = {"record": [{"course": "S", "grade": "P"}], "substitutes": {"A": "S"}, "wanted": ["B"]}
        plan = self.plan(courses, grades=["good", "fair"], requirements=ANY_COURSE, student=student)
        self.assert_terms(plan, "B")
