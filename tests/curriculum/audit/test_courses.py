from decimal import Decimal

from studyplanner.curriculum.plan import Score
from tests.curriculum.audit.cases import AuditCase


class PrerequisiteTests(AuditCase):
    def test_a_prerequisite_must_lie_in_an_earlier_term_and_is_named_by_title(self):
        self.given({"A": {"name": "Logic"}, "B": {"name": "Proofs", "requires": "A"}})
        self.assert_valid("A | B")
        self.assertEqual(
            self.assert_breaks("A B", "requires"), ["B Proofs needs A Logic in an earlier term."]
        )

    def test_only_what_is_still_lacking_is_named(self):
        self.given({"A": {}, "B": {}, "C": {}, "D": {}, "X": {"requires": "A and 2 of (B, C, D)"}})
        self.assertEqual(self.assert_breaks("A B | X", "requires"), ["X needs C or D."])

    def test_mutual_corequisites_may_share_a_term(self):
        courses = {"B": {"requires": "concurrent C"}, "C": {"requires": "concurrent B"}}
        self.given({"A": {}, "X": {"requires": "A and concurrent B"}, **courses})
        self.assert_valid("A | X B C")
        self.assert_breaks("A | B | X C", "requires")

    def test_a_threshold_is_explained_as_a_threshold(self):
        self.given({"A": {}, "T": {"name": "Thesis", "requires": {"credits": 120}}})
        texts = self.assert_breaks("A | T", "requires")
        self.assertEqual(texts, ["T Thesis needs 120 credits before it starts; you would have 6."])

    def test_transfer_credit_counts_for_the_total_and_for_thresholds_without_a_list(self):
        courses = {"A": {"requires": "10 credits"}, "B": {"requires": "10 credits from *"}}
        self.given(courses, {"transfer": 10}, total_credits=16)
        self.assert_valid("A")
        self.assert_breaks("B", "requires")

    def test_a_course_threshold_counts_each_pass_and_equivalents(self):
        courses = {
            "S": {"repeat": 2, "equivalent": "MA1"},
            "MA1": {},
            "X": {"requires": "2 courses from MA?"},
        }
        self.given(courses)
        self.assert_valid("S | S | X")
        self.assert_breaks("S | S X", "requires")

    def test_a_waiver_lifts_the_rule_and_earns_nothing(self):
        self.given({"A": {}, "B": {"requires": "A"}}, {"waived": ["B"]})
        self.assertEqual(self.assert_valid("B").total_credits, 6)

    def test_together_needs_that_very_course_in_the_term_or_in_the_record(self):
        courses = {"A": {"together": "L"}, "L": {"equivalent": "L2"}, "L2": {}}
        self.given(courses)
        self.assert_valid("A L")
        self.assert_breaks("L | A", "together")
        self.assert_breaks("A L2", "together")
        self.given(courses, {"passed": ["L"]})
        self.assert_valid("A")

    def test_exclusions_hold_both_ways_but_never_within_the_record(self):
        courses = {"A": {"excludes": "B"}, "B": {}}
        self.given(courses)
        self.assert_breaks("A | B", "excludes", "excludes")
        self.given(courses, {"passed": ["A"]})
        self.assert_breaks("B", "excludes")
        self.given(courses, {"passed": ["A", "B"]})
        self.assert_valid("")


class OfferingTests(AuditCase):
    def test_seasons_follow_the_start(self):
        self.given({"A": {"offered": ["winter"]}}, {"start": "summer"})
        self.assert_valid("| A")
        self.assertEqual(self.assert_breaks("A", "offered"), ["A is offered in winter, not in summer."])

    def test_a_passed_course_counts_though_it_is_no_longer_offered(self):
        self.given({"A": {"offered": [], "requires": "B"}, "B": {}}, {"passed": ["A"]}, total_credits=6)
        self.assert_valid("")

    def test_the_year_rises_when_the_seasons_wrap(self):
        self.given({"A": {"years": "odd"}, "B": {"years": [2026]}}, {"start": "summer", "year": 2026})
        self.assert_valid("B | A")
        self.assert_breaks("A | B", "offered", "offered")

    def test_a_long_course_loads_each_term_and_is_passed_after_the_last(self):
        self.given(
            {
                "P": {"credits": 10, "hours": 100, "duration": 3},
                "X": {"requires": "P"},
                "L": {"together": "P"},
            }
        )
        terms = self.assert_valid("P | | | X").terms
        loads = [(Decimal("3.33"), 33), (Decimal("3.33"), 33), (Decimal("3.34"), 34), (6, 0)]
        self.assertEqual([(term.credits, term.hours) for term in terms], loads)
        self.assertEqual(terms[2].continuing, ("P",))
        self.assert_valid("P | | L")
        self.assert_breaks("P | | X", "requires")
        self.assert_breaks("P | ", "duration")

    def test_an_unknown_course_is_a_violation(self):
        self.given({"A": {}})
        self.assert_breaks("Z", "unknown")


class EarningTests(AuditCase):
    def test_an_equivalent_stands_in_and_only_one_counts(self):
        courses = {
            "A": {"equivalent": "A1"},
            "A1": {},
            "A2": {"equivalent": "A1", "credits": 4},
            "B": {"requires": "A"},
        }
        self.given(courses, {"passed": ["A2"], "wanted": ["A"]}, requirements=None)
        self.assertEqual(self.assert_valid("B").total_credits, 10)
        self.assert_breaks("A B", "repeat")

    def test_of_several_passed_equivalents_the_one_that_earns_most_counts(self):
        self.given({"A": {"equivalent": "B"}, "B": {"credits": 8}}, {"passed": ["A", "B"]})
        self.assertEqual(self.audit("").areas, {"Free": ("B",)})

    def test_a_course_passed_twice_is_credited_once(self):
        self.given({"A": {}}, {"passed": ["A", "A"]})
        self.assertEqual(self.audit("").total_credits, 6)

    def test_a_repeatable_course_earns_up_to_its_repeat_and_once_a_term(self):
        self.given({"S": {"credits": 3, "repeat": 2}}, total_credits=6)
        self.assertEqual(self.assert_valid("S | S").areas, {"Free": ("S", "S")})
        self.assert_breaks("S S", "repeat", "total")
        self.assert_breaks("S | S | S", "repeat")

    def test_a_variable_course_earns_what_it_was_passed_or_planned_with(self):
        courses = {"V": {"credits": "2-5"}}
        self.given(courses, {"record": [{"course": "V", "credits": 4}]})
        self.assertEqual(self.audit("").total_credits, 4)
        self.given(courses)
        self.assertEqual(self.audit("V").total_credits, 2)
        self.given(courses, {"course_credits": {"V": 5}})
        self.assertEqual(self.audit("V").total_credits, 5)

    def test_a_poor_grade_allows_one_retake_that_earns_nothing(self):
        courses = {"A": {}, "B": {"requires": "A with grade 2.3"}}
        self.given(courses, {"record": [{"course": "A", "grade": "3,0"}]}, grades="lower_is_better")
        self.assert_breaks("B", "requires")
        result = self.assert_valid("A | B")
        self.assertEqual((result.total_credits, result.score.credits), (12, 12))
        self.assert_breaks("A | A | B", "repeat")

    def test_a_good_grade_no_grade_and_a_course_in_progress_meet_a_minimum(self):
        for student in (
            {"record": [{"course": "A", "grade": "b"}]},
            {"passed": ["A"]},
            {"in_progress": ["A"]},
        ):
            self.given({"A": {}, "B": {"requires": "A with grade B"}}, student, grades=["A", "B", "C"])
            self.assert_valid("B")
            self.assert_breaks("A B", "repeat")

    def test_a_course_cannot_be_planned_once_its_attempts_are_used(self):
        self.given({"A": {}, "B": {"max_attempts": 3}}, {"failed": ["A", "A", "B", "B"]}, max_attempts=2)
        self.assert_valid("B")
        self.assert_breaks("A", "attempts")


class WishTests(AuditCase):
    def test_each_limit_on_a_term_is_checked(self):
        courses = {code: {"hours": 100} for code in "ABC"}
        self.given(
            courses, {"max_credits": 12, "min_credits": 6, "max_courses": 2, "min_courses": 1}, max_hours=200
        )
        self.assert_valid("A B | C")
        self.assert_breaks("A B C |", "max_credits", "max_courses", "max_hours", "min_credits", "min_courses")

    def test_the_students_own_caps_replace_the_programmes(self):
        self.given({"A": {"credits": 40}}, {"max_credits": 35, "term_credits": {2: 40}})
        self.assert_valid("| A")
        self.assert_breaks("A", "max_credits")

    def test_a_term_off_holds_nothing_and_is_free_of_the_minimums(self):
        self.given({"A": {}, "Z": {"credits": 0}}, {"term_credits": {1: 0}, "min_courses": 1})
        self.assert_valid("| A")
        self.assert_breaks("Z | A", "term_off")

    def test_pins_bans_and_wishes(self):
        self.given({"A": {}, "B": {}, "C": {}}, {"pinned": {"A": 2}, "banned": ["B"], "wanted": ["C"]})
        self.assert_valid("C | A")
        self.assert_breaks("A B", "banned", "pinned", "wanted")

    def test_the_number_of_terms(self):
        self.given({"A": {}}, {"terms": 2})
        self.assert_valid("A |")
        self.assert_breaks("A", "terms")
        self.given({"A": {}}, {"max_terms": 1})
        self.assert_breaks("| A", "terms")


class ScoreTests(AuditCase):
    def test_each_register_and_the_usual_term_add_to_the_shortfall(self):
        defaults = [
            {"course": "B", "register": "passed:A", "delta": 1, "rho": 1000},
            {"course": "B", "register": "alongside:A", "delta": -1, "rho": 100},
            {"course": "B", "register": "load", "delta": -1, "rho": 10, "target": 11.5},
            {"course": "B", "register": "credits", "delta": 1, "rho": 2, "target": 9},
        ]
        courses = {"A": {"equivalent": "A2"}, "A2": {}, "B": {"usual_term": 4}}
        self.given(courses, {"term_number": 3, "transfer": 3}, defaults)
        self.assertEqual(self.audit("A2 B").score, Score(1, 12, 1000 + 100 + 5 + 12 + 1, 12))
        apart = self.audit("A2 | B")
        self.assertEqual(apart.score, Score(2, 12, 0, 6))
        self.assertEqual([advice.value for advice in apart.advice], [1, 0, 6, 9])
