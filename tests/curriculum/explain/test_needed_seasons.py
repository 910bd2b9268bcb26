import random
from dataclasses import replace
from unittest import mock

from django.test import SimpleTestCase

from studyplanner.curriculum.explain import plan_degree
from studyplanner.curriculum.explain.budget import Budget
from studyplanner.curriculum.explain.needed_seasons import needed_seasons
from studyplanner.curriculum.formats import plan_to_data
from studyplanner.curriculum.search import find_any
from studyplanner.management.plan_text import plan_text
from tests.curriculum.explain.requests import request_for

YEAR = {"seasons": ["fall", "january", "spring", "summer"], "optional_seasons": {"january": 12, "summer": 12}}
JANUARY = {"offered": ["january"]}


def degree(courses, area=None, student=None):
    areas = [{"name": "Core", **(area or {"courses": ["A"], "all": True})}]
    return request_for(courses, student, requirements=areas, **YEAR)


def needs(*args, **keys):
    request = degree(*args, **keys)
    return {need.season: need.courses for need in needed_seasons(request.programme, request.student)}


def stopping_after(searches):
    """The deadline strikes once the proof of no plan and so many further searches are done."""
    probe, done = Budget.probe, []

    def counted(budget, *args, **options):
        if len(done) == searches:
            budget._deadline.limit = 0
        done.append(1)
        return probe(budget, *args, **options)

    return mock.patch.object(Budget, "probe", counted)


class NeedTests(SimpleTestCase):
    def test_a_compulsory_course_its_prerequisite_and_all_options_of_a_choice(self):
        self.assertEqual(needs({"A": JANUARY}), {"january": ("A",)})
        self.assertEqual(needs({"A": {"requires": ["B"]}, "B": JANUARY}), {"january": ("B",)})
        choice = {"courses": ["A", "B", "C"], "min_courses": 2}
        self.assertEqual(needs({"A": JANUARY, "B": JANUARY, "C": {}}, choice), {"january": ("A", "B")})

    def test_of_two_that_would_do_it_is_the_first(self):
        either = {"A": {"offered": ["january", "summer"]}}
        self.assertEqual(needs(either), {"january": ("A",)})
        self.assertEqual(needs(either, student={"extra_seasons": ["summer"]}), {})

    def test_not_where_there_is_another_way(self):
        self.assertEqual(needs({"A": JANUARY | {"equivalent": ["B"]}, "B": {}}), {})
        self.assertEqual(needs({"A": {"requires": {"any": ["B", "C"]}}, "B": JANUARY, "C": {}}), {})
        for student in (
            {"record": [{"course": "B", "status": "passed"}]},
            {"record": [{"course": "B", "status": "in_progress"}]},
            {"transfer": [{"course": "B", "credits": 6}]},
            {"waived": ["A"]},
            {"offered": {"B": [1]}},
            {"term_credits": {2: 6}},
        ):
            self.assertEqual(needs({"A": {"requires": ["B"]}, "B": JANUARY}, student=student), {}, student)

    def test_not_where_credit_from_elsewhere_or_a_larger_substitute_fills_the_area(self):
        courses = {"A": {}, "B": JANUARY, "C": {"credits": 12}}
        area = {"courses": ["A", "B"], "min_credits": 12}
        self.assertEqual(needs(courses, area), {"january": ("B",)})
        for student in (
            {"transfer": [{"credits": 6, "area": "Core"}]},
            {"transfer": [{"course": "A", "credits": 12}]},
            {"substitutes": {"A": "C"}},
        ):
            with self.subTest(student):
                self.assertIsNotNone(find_any(degree(courses, area, student)).score)
                self.assertEqual(needs(courses, area, student), {})

    def test_the_search_agrees_on_random_degrees(self):
        outcomes = set()
        for seed in range(60):
            draw, courses = random.Random(seed), {}
            for code in "ABCDE":
                keys = {"offered": draw.sample(YEAR["seasons"], draw.randint(1, 2))}
                if len(courses) > 1 and draw.random() < 0.5:
                    keys["requires"] = {draw.choice(["any", "all"]): draw.sample(sorted(courses), 2)}
                courses[code] = keys
            request = degree(courses, {"courses": draw.sample("ABCDE", 3), "min_courses": draw.randint(1, 3)})
            seasons = tuple(need.season for need in needed_seasons(request.programme, request.student))
            outcomes.add(len(seasons))
            self.assertEqual(find_any(request).status == "impossible", bool(seasons), seed)
            ticked = replace(request, student=replace(request.student, extra_seasons=seasons))
            self.assertIsNotNone(find_any(ticked).score, seed)
        self.assertEqual(outcomes, {0, 1, 2})


class FixTests(SimpleTestCase):
    def test_a_finished_search_does_not_speak_of_time(self):
        plan = plan_degree(degree({"A": JANUARY}))
        self.assertEqual(
            ([fix.text for fix in plan.fixes], plan.timed_out), (["Use the january term"], False)
        )

    def test_the_term_is_the_first_thing_tried(self):
        request = degree({"A": JANUARY})
        with stopping_after(1):
            plan = plan_degree(request)
        self.assertEqual([fix.student.extra_seasons for fix in plan.fixes], [("january",)])
        self.assertIn("Time ran out in the search for fixes. There may be more", plan_text(request, plan))

    def test_with_no_time_at_all_it_is_named_but_not_offered_as_tried(self):
        request = degree({"A": JANUARY})
        with stopping_after(0):
            plan = plan_degree(request)
        self.assertEqual((plan.fixes, plan_to_data(plan)["timed_out"]), ((), True))
        self.assertIn("A needs the january term", plan.conflict[0].text)
        self.assertIn("Use the january term", plan_text(request, plan))

    def test_a_limit_on_work_does_not_pass_for_no_fix(self):
        with mock.patch.object(Budget, "probe_work", 1e-9):
            plan = plan_degree(request_for({"A": {}, "B": {"requires": ["A"]}}, {"terms": 1}))
        self.assertIn("Take 2 terms", [fix.text for fix in plan.fixes])
