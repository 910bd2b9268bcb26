"""Degrees small enough to count by hand. Each course's code ends with its credits."""

from django.test import SimpleTestCase

from studyplanner.curriculum.formats import student_from_data
from studyplanner.records.standing import shortfall_of
from tests.catalog.factories import make_regulations

COURSES = [{"code": code, "credits": int(code[1:])} for code in ("A6", "B6", "C3", "D9", "E4", "F5")]


def area(name, courses, **keys):
    return {"name": name, "courses": courses.split(), **keys}


class CreditsToGoTests(SimpleTestCase):
    def assert_to_go(self, areas, expected, **keys):
        """`expected` has the credits to go for each list of passed courses."""
        rules = make_regulations(courses=COURSES, requirements=areas, **keys)
        for passed, credits in expected.items():
            with self.subTest(passed=passed):
                found = shortfall_of(rules, student_from_data({"passed": passed.split()}, rules))
                self.assertEqual((found.credits_to_go, found.finished), (credits, not credits))

    def test_areas_add_up_and_a_surplus_in_one_does_not_help_another(self):
        areas = [area("Core", "A6 B6", all=True), area("Free", "C3 D9 E4", min_credits=7)]
        self.assert_to_go(areas, {"": 19, "C3": 16, "C3 D9 E4": 12, "A6 B6 C3 E4": 0})

    def test_a_parent_needs_its_own_minimum_or_the_sum_of_its_parts(self):
        parts = [area("One", "A6 B6 D9", min_credits=6), area("Two", "C3 E4", min_credits=3)]
        areas = [{"name": "Both", "min_credits": 15, "parts": parts}]
        self.assert_to_go(areas, {"": 15, "A6 C3": 6, "A6 B6 D9": 3, "A6 B6 C3": 0})

    def test_a_shared_area_is_filled_along_the_way(self):
        areas = [area("Core", "A6 B6", all=True), area("Writing", "B6 D9", shared=True, min_credits=6)]
        self.assert_to_go(areas, {"": 12, "A6": 6, "A6 B6": 0})

    def test_a_shared_area_may_need_more_than_all_the_others(self):
        areas = [area("Core", "A6", all=True), area("Writing", "A6 D9", shared=True, min_credits=15)]
        self.assert_to_go(areas, {"": 15, "A6": 9, "D9": 6})

    def test_of_a_choice_the_nearest_part_counts(self):
        parts = [area("One", "A6 B6", all=True), area("Two", "D9 E4", all=True)]
        self.assert_to_go([{"name": "Track", "choose": 1, "parts": parts}], {"A6": 6, "D9": 4, "A6 B6": 0})

    def test_a_choice_that_is_not_begun_names_none_of_its_options(self):
        parts = [area("One", "A6", all=True), area("Two", "B6", all=True)]
        rules = make_regulations(
            courses=COURSES, requirements=[{"name": "Track", "choose": 1, "parts": parts}]
        )
        found = shortfall_of(rules, student_from_data({}, rules))
        self.assertEqual((found.credits_to_go, found.unmet, found.compulsory), (6, ["Track"], []))

    def test_a_choice_is_begun_with_a_pass_in_a_shared_option(self):
        parts = [area("One", "A6 B6", all=True, shared=True), area("Two", "D9 E4", all=True, shared=True)]
        rules = make_regulations(
            courses=COURSES, requirements=[{"name": "Track", "choose": 1, "parts": parts}]
        )
        found = shortfall_of(rules, student_from_data({"passed": ["D9"]}, rules))
        self.assertEqual((found.unmet, found.compulsory), (["Track", "Two"], ["E4"]))

    def test_a_number_of_courses_counts_with_the_smallest_that_is_open(self):
        self.assert_to_go([area("Two", "C3 F5 D9", min_courses=2)], {"D9": 3, "C3": 5, "C3 D9": 0})

    def test_a_course_counts_once_and_where_it_helps_most(self):
        areas = [area("Wide", "A6 B6", min_credits=6), area("Narrow", "A6 D9", min_credits=6)]
        self.assert_to_go(areas, {"A6": 6, "A6 B6": 0})

    def test_the_total_counts_only_what_a_ceiling_lets_through(self):
        areas = [area("Core", "A6", all=True), area("Capped", "B6 D9", max_credits=6), area("Rest", "E4 F5")]
        self.assert_to_go(areas, {"": 16, "A6 B6 D9": 4, "A6 D9 E4": 0}, total_credits=16)
