"""The greedy start plan, which spares the student the wait for the tabu search."""

from collections import Counter

from django.test import SimpleTestCase

from studyplanner.curriculum.encoding.preparing import prepare_instance
from studyplanner.curriculum.search.start_plans.greedy import fill_terms
from tests.curriculum.search.requests import request_of


class GreedyTests(SimpleTestCase):
    def test_courses_that_need_each_other_in_one_term_are_placed_together(self):
        courses = {"A": {"together": ["LAB"]}, "LAB": {"together": ["A"]}, "B": {"requires": "A"}}
        instance = prepare_instance(request_of(courses))
        runs = fill_terms(instance, Counter(instance.options.keys()))
        self.assertEqual({instance.options[n].code: term for n, term in runs}, {"A": 1, "LAB": 1, "B": 2})
