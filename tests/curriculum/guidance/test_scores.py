"""Oddness and drift, worked out by hand from the tables in docs/typical.md. A usual course has 6 credits."""

from dataclasses import replace

from django.test import SimpleTestCase

from studyplanner.curriculum.audit import Auditor
from studyplanner.curriculum.guidance import Guide
from tests.curriculum.guidance.test_typical import FREE, typical
from tests.curriculum.search.requests import advice
from tests.curriculum.search.typical_requests import typical_score

OFFICIAL = {code: {"usual_term": term} for term, code in enumerate("ABCD", 1)}
PLAIN = 4 * 6 * (60 + 9)
"""Four courses of six credits, with 60 points for any credit and 9 for a course of the official plan."""


class ScoreTests(SimpleTestCase):
    def score(self, request, *terms):
        """In points. The search's score and the brute force's must agree on it."""
        request = replace(request, student=replace(request.student, year=2030))
        schedule, guide = tuple(tuple(term.split()) for term in terms), Guide(request)
        audit = Auditor(guide.with_series()).audit(schedule)
        self.assertEqual(audit.violations, ())
        oddness, drift = guide.yardstick(len(terms)).score(audit)
        self.assertEqual(typical_score(request, schedule, len(terms)), (len(terms), oddness, drift))
        return oddness / 1000, drift / 1000

    def test_the_official_plan_costs_only_its_credits(self):
        self.assertEqual(self.score(typical(OFFICIAL), "A", "B", "C", "D"), (PLAIN, 0))

    def test_a_term_off_is_only_drift(self):
        self.assertEqual(self.score(typical(OFFICIAL), "B", "A", "C", "D"), (PLAIN, 2 * 64))

    def test_a_course_of_twice_the_size_drifts_twice_as_much(self):
        courses = OFFICIAL | {"A": {"usual_term": 1, "credits": 12}}
        self.assertEqual(self.score(typical(courses), "B", "A", "C", "D")[1], 3 * 64)

    def test_each_year_off_beyond_half_a_year_is_odd(self):
        # A and D are three terms off: one year beyond the half.
        self.assertEqual(self.score(typical(OFFICIAL), "D", "B", "C", "A"), (PLAIN + 2 * 6 * 12, 2 * 64 * 9))

    def test_each_credit_outside_an_even_load_is_odd(self):
        # Even is 3 to 9 credits: the first term has three too many, and the second three too few.
        self.assertEqual(self.score(typical(OFFICIAL), "A B", "", "C", "D"), (PLAIN + 6 * 12, 64))

    def test_a_retake_that_is_put_off_and_advice_that_is_not_followed(self):
        request = typical(OFFICIAL, {"failed": ["C"]}, defaults=[advice("A", "passed:B", 1, 5)])
        # A retake costs none of the 9 points, and has two earlier chances. Advice takes half a point off
        # each course that it names, and two more off one that helps with the core.
        self.assertEqual(self.score(request, "A", "B", "C", "D"), (PLAIN + 6 * (2 * 20 - 9 - 3), 5 * 64))

    def test_electives_by_subject_year_and_name(self):
        courses = {"CS101": {"usual_term": 1}, "CS102": {}, "ART101": {}, "ART201": {}, "ART301": {}}
        courses["LAW101"] = {"name": "Internship"}
        areas = [{"name": "Core", "courses": ["CS101"], "all": True}, FREE]
        request = typical(courses, requirements=areas, total_credits=12, standard_terms=1)
        # Nothing builds on them and no area lists them, which adds 2 to the 12 of an unknown course.
        points = {"CS102": 14, "ART101": 14 + 4, "ART201": 14 + 16 + 2, "ART301": 14 + 150 + 2, "LAW101": 318}
        found = {code: self.score(request, f"CS101 {code}")[0] for code in points}
        self.assertEqual(found, {code: 6 * (2 * 60 + 9 + own) for code, own in points.items()})

    def test_courses_of_a_wide_area_cost_for_sharing_a_term_and_for_waiting(self):
        courses = OFFICIAL | {f"H{letter}": {} for letter in "ABCDEFGHIJKLMNOP"}
        areas = [
            {"name": "Core", "courses": list(OFFICIAL), "all": True},
            {"name": "Humanities", "courses": ["H*"], "min_courses": 4},
        ]
        request = typical(courses, requirements=areas, standard_terms=4, subjects=list(OFFICIAL))
        spread = self.score(request, "A HA", "B HB", "C HC", "D HD")[1]
        # Three in term 1 are three pairs, and one course fewer waits until after the first year.
        self.assertEqual(self.score(request, "A HA HB HC", "B", "C", "D HD")[1] - spread, 3 * 96 - 48)

    def test_two_courses_of_the_major_cost_for_sharing_a_term_beside_a_wide_area(self):
        major = {"CS101": {"usual_term": 1}, "CS201": {"usual_term": 1}}
        areas = [
            {"name": "Core", "courses": list(major), "all": True},
            {"name": "Humanities", "courses": ["ART*"], "min_courses": 2},
        ]
        courses = major | {f"ART{number}": {} for number in range(100, 190, 6)}
        request = typical(courses, requirements=areas, standard_terms=4, subjects=["CS*"])
        apart = self.score(request, "CS101", "CS201", "ART100", "ART106")[1]
        # CS201 is no longer a term late, and shares a term.
        self.assertEqual(self.score(request, "CS101 CS201", "", "ART100", "ART106")[1] - apart, 12 - 64)
