"""A case worked out by hand for each weight that `test_scores.py` leaves out, so that a wrong one is noticed.

The figures come from the tables in docs/typical.md, and those of the guesses from the comments on `Weights`.
"""

from dataclasses import replace
from decimal import Decimal

from django.test import SimpleTestCase

from studyplanner.curriculum.audit import Auditor
from studyplanner.curriculum.guidance import Guide
from studyplanner.curriculum.sizes import Sized
from studyplanner.curriculum.usage import Usage
from tests.curriculum.guidance.test_typical import FREE, plain, typical

OFFICIAL = {code: {"usual_term": term} for term, code in enumerate("ABCD", 1)}


def score(request, schedule, near=()):
    """The oddness in points for each credit of a course of six, and the drift."""
    guide = Guide(request, near)
    audit = Auditor(guide.with_series()).audit(tuple(map(tuple, schedule)))
    assert audit.violations == ()
    oddness, drift = guide.scorer(len(schedule)).score(audit)
    return oddness / 6000, drift / 1000


def with_electives(electives, student=None, usage=None, count=1, **keys):
    """A degree of one term: CS101, and so many free electives."""
    areas = [{"name": "Core", "courses": ["CS101"], "all": True}, FREE]
    courses = {"CS101": {"usual_term": 1}, **electives}
    request = typical(
        courses, student, requirements=areas, total_credits=6 + 6 * count, standard_terms=1, **keys
    )
    return replace(request, usage=usage or {})


def excess(request, chosen, other):
    """How much more oddness and drift the first electives have than the others."""
    first, second = (score(request, [["CS101", *codes]]) for codes in (chosen, other))
    return first[0] - second[0], first[1] - second[1]


class ChoiceTests(SimpleTestCase):
    def test_a_course_that_has_paused_and_one_that_has_stopped(self):
        usage = {"CS103": Usage(years_idle=1.5), "CS104": Usage(years_idle=2)}
        request = with_electives({"CS102": {}, "CS103": {}, "CS104": {}}, usage=usage)
        self.assertEqual(excess(request, ["CS103"], ["CS102"])[0], 6)
        self.assertEqual(excess(request, ["CS104"], ["CS102"])[0], 300)

    def test_a_variable_course_and_each_credit_above_its_lower_end(self):
        request = with_electives({"CS102": {}, "CS103": {"credits": "6-9"}})
        self.assertEqual(excess(request, ["CS103"], ["CS102"])[0], 18)
        self.assertEqual(excess(request, [Sized("CS103", Decimal(9))], ["CS103"])[0], 3 * 140 / 6)

    def test_a_course_that_is_a_quarter_as_popular(self):
        request = with_electives({"CS102": {"popularity": 100}, "CS103": {"popularity": 25}})
        # A factor of 4 is four classes of 1.4, and two halvings.
        self.assertEqual(excess(request, ["CS103"], ["CS102"]), (4, 2 * 3))

    def test_another_subject_costs_nothing_once_a_fifth_of_the_students_take_it(self):
        usage = {"ART101": Usage(take_up=0.2), "ART102": Usage(take_up=0.19)}
        request = with_electives({"ART101": {}, "ART102": {}}, usage=usage, subjects=["CS*"])
        self.assertEqual(excess(request, ["ART102"], ["ART101"])[0], 4)

    def test_an_interest_that_is_met_and_one_that_is_not(self):
        request = with_electives({"CS102": {}, "CS103": {}}, {"interests": ["CS102"]})
        # The interest leaves a seventh of an unknown course's 14 points.
        self.assertEqual(excess(request, ["CS103"], ["CS102"])[0], 14 + 30 - 2)

    def test_one_thing_taken_twice(self):
        electives = {"CS102": {"name": "Logic"}, "CS103": {"name": "Logic"}, "CS104": {"name": "Graphs"}}
        request = with_electives(electives, count=2)
        self.assertEqual(excess(request, ["CS102", "CS103"], ["CS102", "CS104"])[0], 40)

    def test_a_mean_that_stays_short_and_a_weakest_course_that_is_not_retaken(self):
        student = {"record": [{"course": "X", "grade": "C"}]}
        scale = {"grades": ["A", "B", "C"], "grade_points": {"A": 4, "B": 3, "C": 2}}
        request = typical({"X": {}, "Y": {}}, student, min_average="B", retakes="last", **scale)

        def cost(*planned):
            return sum(preference.cost(planned) for preference in Guide(request).preferences) / 6000

        # Six credits of A make up for the six of C.
        self.assertEqual((cost("X"), cost("Y"), cost()), (0, 50, 50 + 2000))


class ThresholdTests(SimpleTestCase):
    def test_a_student_who_is_far_behind_takes_a_tenth_more_than_the_usual_load(self):
        request = typical(plain(12), {"term_number": 13}, standard_terms=12)
        self.assertEqual(Guide(request).pace.horizons(range(1, 20))[0], 11)

    def test_a_subject_with_a_third_of_the_credits_of_the_largest_is_the_degrees_own(self):
        def extra_for_maths(computing):
            core = [*(f"CS10{number}" for number in range(computing)), "MATH101"]
            areas = [{"name": "Core", "courses": core, "all": True}, FREE]
            courses = {code: {} for code in (*core, "MATH110", *(f"CS11{number}" for number in range(9)))}
            request = typical(courses, requirements=areas, total_credits=6 * len(core) + 6, standard_terms=2)
            scorer = Guide(request).scorer(2)
            return min(scorer.oddness("MATH110")) - min(scorer.oddness("CS110"))

        self.assertEqual(extra_for_maths(computing=3), 0)
        self.assertGreater(extra_for_maths(computing=4), 0)


class TermTests(SimpleTestCase):
    def test_each_course_that_is_moved_from_an_earlier_plan(self):
        near = tuple((code,) for code in "ABCD")
        moved, kept = (score(typical(OFFICIAL), order, near)[0] for order in ("BACD", "ABCD"))
        self.assertEqual(moved - kept, 2 * 6)

    def test_a_course_in_an_optional_term(self):
        keys = {"seasons": ["winter", "summer"], "optional_seasons": {"summer": 12}}
        costs = Guide(typical({"A": {}, "B": {}}, standard_terms=2, **keys)).scorer(3).oddness("A")
        self.assertEqual((costs[1] - costs[0]) / 6000, 4)

    def test_a_term_off_the_term_of_the_log(self):
        request = typical({code: {} for code in "ABCD"}, standard_terms=4)
        request = replace(request, usage={code: Usage(term) for term, code in enumerate("ABCD", 1)})
        self.assertEqual(score(request, "BACD")[1], 2 * 32)

    def test_courses_of_which_nothing_is_known_are_expected_in_the_middle(self):
        request = typical({code: {} for code in "ABCD"}, standard_terms=4)
        # The first and the last lie 1.5 terms from the middle, where 0.5 is the least.
        self.assertEqual(score(request, "ABCD")[1], 2 * 16 * (1.5**2 - 0.5**2))


class GuessTests(SimpleTestCase):
    def assert_expected(self, courses, code, from_middle):
        """Where the course is expected in a degree of eight terms, as a share of that length."""
        drift = Guide(typical(courses, standard_terms=8)).scorer(8).drift(code)
        term = 4.5 + 8 * from_middle
        self.assertAlmostEqual(
            (drift[0] - drift[7]) / 1000, 16 * ((1 - term) ** 2 - (8 - term) ** 2), delta=1
        )

    def test_by_a_word_of_the_name(self):
        self.assert_expected({"A": {"name": "Advanced Logic"}}, "A", 0.15)
        self.assert_expected({"A": {"name": "Elective"}}, "A", 0.3)

    def test_numbered_electives_are_spread_out(self):
        courses = {"A": {"name": "Elective 1"}, "B": {"name": "Elective 2"}}
        self.assert_expected(courses, "A", 0.3 - 1.1 * 0.25 * (1 - 0.3))

    def test_by_the_place_in_a_chain_of_prerequisites(self):
        courses = {"A": {}, "B": {"requires": "A"}}
        self.assert_expected(courses, "A", -0.6 * 0.25 - 0.25)
        self.assert_expected(courses, "B", 0.6 * 0.25 + 0.5 / 8 - 0.25)

    def test_by_the_level_and_beside_it_by_the_prerequisites(self):
        # The middle of the third of four years lies an eighth of the degree after its middle.
        self.assert_expected({"A": {"level": 3}}, "A", (0.75 + 0.3) / 8)
        by_chain = 0.6 * 0.25 + 0.5 / 8 - 0.25
        self.assert_expected({"A": {}, "B": {"level": 3, "requires": "A"}}, "B", 1.05 / 8 + 0.35 * by_chain)
