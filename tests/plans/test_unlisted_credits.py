"""A degree that takes more credits than its programme lists courses for."""

from django.test import SimpleTestCase
from django.urls import reverse

from studyplanner.catalog.reviewing.newcomer import outlook_of
from studyplanner.curriculum.explain import plan_degree
from studyplanner.curriculum.explain.unlisted import unlisted_text
from studyplanner.curriculum.formats import programme_from_data, student_from_data
from studyplanner.curriculum.plan import Request
from studyplanner.jobs.queueing import run_pending
from studyplanner.management.plan_text import plan_text
from tests.plans.support import StudentTest, course, make_degree

USUAL_TERMS = {"A": 1, "B": 1, "C": 1, "D": 2, "E": None, "F": None, "G": None, "H": None}
DEGREE = {
    "code": "d",
    "name": "D",
    "seasons": ["fall", "spring"],
    "max_credits": 15,
    "standard_terms": 4,
    "full_credits": 60,
    "courses": [{"code": code, "credits": 5, "usual_term": term} for code, term in USUAL_TERMS.items()],
}


def planned(goal, **student):
    programme = programme_from_data(DEGREE)[0]
    request = Request(programme, student_from_data(student, programme), goal=goal)
    plan = plan_degree(request)
    return request, plan, unlisted_text(programme, request.student, plan)


class UnlistedCreditsTests(SimpleTestCase):
    def test_the_usual_plan_keeps_the_official_terms_and_promises_no_earlier_end(self):
        request, plan, text = planned("typical")
        self.assertEqual(plan.terms[0].courses, ("A", "B", "C"))
        self.assertIn("takes 60 credits, and 20 of them are not in this plan", text)
        self.assertIn("add them to its terms", text)
        self.assertIn("takes 60 credits", plan_text(request, plan))
        self.assertNotIn("With heavier terms", plan_text(request, plan))

    def test_the_shortest_plan_says_that_it_lacks_the_room(self):
        self.assertIn("room for 5. Unless you have the rest", planned("recommended")[2])

    def test_an_admin_is_not_told_that_students_can_finish(self):
        outlook = outlook_of(programme_from_data(DEGREE)[0])
        self.assertIn("only for 40 of the degree's 60 credits", outlook.text)

    def test_the_record_and_transfer_credit_count(self):
        record = [{"course": "A"}, {"course": "B", "status": "failed"}]
        self.assertIn("and 8 of them", planned("typical", record=record, transfer=[{"credits": 12}])[2])
        self.assertEqual(planned("typical", record=record, transfer=[{"credits": 20}])[2], "")


class PageTests(StudentTest):
    @classmethod
    def setUpTestData(cls):
        parts = [
            {"name": "Core", "courses": ["A"], "all": True},
            {"name": "Choice", "courses": ["B", "C"], "min_courses": 1},
        ]
        areas = [{"name": "Major", "source": "Major", "parts": parts}]
        cls.programme = make_degree(courses=list(map(course, "ABC")), requirements=areas, full_credits=120)

    def test_it_names_no_graduation(self):
        self.ask()
        page = self.page()
        self.assertContains(page, "The degree takes 120 credits")
        self.assertContains(page, "This plan ends with")
        self.assertNotContains(page, "sooner</strong>")
        self.assertNotContains(page, "could not tell in time")
        self.assertContains(page, "<strong>No graduation yet</strong>")
        self.assertNotContains(page, "<strong>Graduation</strong>")

    def test_a_what_if_names_no_graduation(self):
        self.ask()
        asked = self.client.post(self.url("ask"), {"action": "term_off", "term": 1})
        run_pending()
        page = self.client.get(asked.url)
        self.assertContains(page, "This plan ends with")
        self.assertNotContains(page, "You would graduate")
        self.assertNotContains(page, "Graduated")

    def test_the_print_view_names_no_graduation(self):
        plan = self.ask()
        page = self.client.get(reverse("plans:print", args=[plan.saved.pk]))
        self.assertContains(page, f"This plan ends with {plan.graduation}")
        self.assertNotContains(page, "Graduation at the end of")

    def test_credits_that_leave_out_a_choice_are_not_called_what_is_needed(self):
        self.ask()
        self.assertNotRegex(self.page().content.decode(), r"credits, \d+ needed")
