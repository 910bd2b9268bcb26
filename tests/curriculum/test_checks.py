from unittest import mock

from django.test import SimpleTestCase

from studyplanner.curriculum.checks import check_programme
from tests.curriculum.samples import ANY_COURSE, programme_of


def findings(courses, requirements=ANY_COURSE, **keys):
    return [
        finding.text for finding in check_programme(programme_of(courses, requirements=requirements, **keys))
    ]


class CourseTests(SimpleTestCase):
    def test_what_is_unusual_but_possible_draws_no_warning(self):
        courses = {
            "OLD": {"offered": [], "equivalent": "NEW"},
            "NEW": {"repeat": 2},
            "B": {"requires": "OLD and concurrent C and 12 credits", "together": "C"},
            "C": {"requires": "concurrent B and (C or NEW)", "credits": 60, "duration": 2},
        }
        self.assertEqual(findings(courses), [])

    def test_a_course_that_can_never_be_taken_is_named_with_the_cause(self):
        cases = [
            ({"offered": []}, {"requires": "A"}, "it needs A, which is out of reach"),
            ({"requires": "concurrent X"}, {"requires": "A"}, "it needs A, which is out of reach"),
            ({}, {"requires": "A and 7 credits"}, "it needs 7 credits, which is out of reach"),
            ({"offered": []}, {"together": "A"}, "it must share a term with A, which is out of reach"),
            ({"excludes": "X"}, {"requires": "A"}, "it both needs and excludes A"),
            ({}, {"requires": "A", "together": "A"}, "it needs A both earlier and in the same term"),
            (
                {"offered": "winter"},
                {"offered": "summer", "together": "A"},
                "it must share a term with A, which is offered in other seasons",
            ),
        ]
        for other, course, cause in cases:
            with self.subTest(cause):
                self.assertIn(f"X can never be taken: {cause}.", findings({"A": other, "X": course}))

    def test_checking_gives_up_and_says_so_rather_than_hang(self):
        chain = {f"C{n}": {"requires": [f"C{n - 1}"] if n else []} for n in range(30)}
        with mock.patch("studyplanner.curriculum.reachability._WORK_LIMIT", 500):
            self.assertIn("too many to check", findings(chain)[0])

    def test_a_course_above_the_cap(self):
        self.assertEqual(findings({"A": {"credits": 31}}), ["A is larger than the cap of 30 credits a term."])

    def test_an_official_plan_that_breaks_a_prerequisite(self):
        (text,) = findings({"A": {"usual_term": 2}, "B": {"usual_term": 2, "requires": "A"}})
        self.assertIn("has B in term 2, too early for A in term 2", text)


class AreaTests(SimpleTestCase):
    def test_an_area_that_can_never_be_met_is_named_with_the_cause(self):
        courses = {"A": {"equivalent": "B"}, "B": {}, "OLD": {"offered": []}}
        core = {"name": "Core", "courses": ["A"], "all": True}
        cases = [
            ({"courses": ["*"], "min_credits": 12}, "it needs 12 credits, but at most 6 credits can count"),
            ({"courses": ["*"], "min_courses": 2}, "it needs 2 courses, but at most 1 course can count"),
            ({"courses": ["OLD"], "all": True}, "OLD cannot be taken"),
            ({"courses": ["B"], "all": True}, "A counts only once, and Core needs it too"),
            (
                {"parts": [{"name": "Q", "courses": ["OLD"], "min_courses": 1}]},
                "too few of its parts can be met",
            ),
        ]
        for keys, cause in cases:
            with self.subTest(cause):
                self.assertIn(
                    f"P can never be met: {cause}.", findings(courses, [core, {"name": "P", **keys}])
                )

    def test_a_total_that_the_caps_put_out_of_reach(self):
        areas = [{"name": "P", "courses": ["*"], "max_credits": 9}]
        expected = ["The degree needs 12 credits, but at most 9 credits can count."]
        self.assertEqual(findings({"A": {}, "B": {}}, areas, total_credits=12), expected)

    def test_compulsory_courses_that_exclude_each_other(self):
        expected = ["A and B are both compulsory, but exclude each other."]
        self.assertEqual(findings({"A": {"excludes": "B"}, "B": {}}, None), expected)
