from django.test import SimpleTestCase

from studyplanner.curriculum.guidance import survey_of
from tests.curriculum.samples import programme_of


def levels(codes, **courses):
    survey = survey_of(programme_of({code: courses.get(code, {}) for code in codes}))
    return [level and level.first for level in map(survey.level, codes)]


class NumberingTests(SimpleTestCase):
    def test_a_leading_digit_is_a_year(self):
        self.assertEqual(levels(["CS 101", "CS 301", "MATH 2XX", "ELECTIVE 3"]), [1, 3, 2, None])
        self.assertEqual(levels(["COMP1511", "COMP3121", "CMP_SC 4320", "15-213"]), [1, 3, 4, 2])

    def test_numbers_below_and_above_a_hundred_are_divisions(self):
        self.assertEqual(levels(["MATH 20A", "CSE 8", "CSE 100", "CSE 167"]), [1, 1, 3, 3])

    def test_a_masters_degree_starts_at_its_own_first_year(self):
        self.assertEqual(levels(["CS501", "CS520", "CS610"]), [1, 1, 2])

    def test_numbers_that_only_count_or_abbreviate_tell_nothing(self):
        for codes in ([f"M{n}" for n in range(190, 215)], ["OOP1", "OOP2", "Bsys2"], ["1109035", "2411167"]):
            self.assertEqual(set(levels(codes)), {None})

    def test_numbers_that_the_prerequisites_contradict_tell_nothing(self):
        downward = {"6.1210": {"requires": "6.9000"}, "6.3900": {"requires": "6.9000"}}
        self.assertEqual(set(levels(["6.1210", "6.3900", "6.9000"], **downward)), {None})

    def test_a_stated_level_wins(self):
        self.assertEqual(levels(["CS101", "CS301"], CS101={"level": 2}), [2, 3])


class SubjectTests(SimpleTestCase):
    def test_own_subjects_are_told_from_what_the_areas_ask_for(self):
        courses = {code: {} for code in ("CS101", "CS201", "CS301", "CS302", "MA101", "ART101", "ART301")}
        areas = [
            {"name": "Core", "courses": ["CS*", "MA101"], "all": True},
            {"name": "Rest", "courses": ["*"]},
        ]
        survey = survey_of(programme_of(courses, requirements=areas))
        self.assertEqual((survey.own_subjects, survey.is_own("ART301")), (("CS",), False))


class DepthTests(SimpleTestCase):
    def test_depths_in_a_cycle_do_not_depend_on_what_was_asked_before(self):
        courses = {"A": {"requires": {"any": ["B", "C"]}}, "B": {"requires": "A"}, "C": {}}
        forward, backward = (survey_of(programme_of(courses)) for _ in range(2))
        self.assertEqual({c: forward.depth(c) for c in "ABC"}, {c: backward.depth(c) for c in "CBA"})
