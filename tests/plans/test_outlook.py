from django.urls import reverse

from studyplanner.history.models import Publication
from studyplanner.history.review.publishing import NOTHING
from studyplanner.plans.models import SavedPlan
from studyplanner.plans.reading.outlook import rough_percent
from tests.history.test_outlook import OUTLOOK, chance_model
from tests.plans.support import StudentTest, course, make_degree

TITLE = "How it went for earlier students"


class OutlookTests(StudentTest):
    def publish(self, outlook=OUTLOOK, brier=0.1):
        chance = chance_model({"CS101": 0, "MA101": 2, "CS201": 2, "CS320": 2, "CS400": 3}, brier=brier)
        content = NOTHING | {"chance": chance, "insight": {"forecasts": {"format": 1, "outlook": outlook}}}
        Publication.objects.create(programme=self.programme, number=1, content=content, size=0)
        self.ask()

    def test_the_page_gives_a_range_each_terms_chance_and_the_course_most_at_risk(self):
        self.publish()
        page = self.page()
        for text in (
            "<strong>Winter 2029/30</strong>",
            "between Summer 2029 and Winter 2030/31",
            "depends most on <strong>CS101 Programming</strong>",
            "a retake would add 2 terms",
        ):
            self.assertContains(page, text)
        self.assertEqual([rough_percent(row.chance) for row in page.context["outlook"].terms], [45, 80, 95])

    def test_the_delay_is_that_of_the_what_if_where_another_elective_saves_the_date(self):
        # By its prerequisite alone, a fail in CS101 would put CS320 off by a year.
        courses = [course("CS101", offered=["winter"]), course("MA101"), course("CS201", requires=["MA101"])]
        courses += [course("CS400", requires=["CS201"]), course("CS330", credits=7)]
        courses += [course("CS320", requires=["CS101"], offered=["summer"])]
        self.programme = make_degree(courses=courses)
        self.publish()
        risk = self.page().context["outlook"].risk
        answer = self.press("ask", "fail", course=risk.course, term=risk.term)
        self.assertEqual(answer.context["comparison"].columns[1].delay, risk.delay)
        self.assertNotEqual(risk.course, "CS101")

    def test_the_page_asks_for_the_risk_of_a_board_that_was_changed_by_hand(self):
        self.publish()
        self.assertContains(self.move("CS320", 2, 3), "Which course does my graduation date depend on most")
        self.assertContains(self.press("explain"), "depends most on <strong>CS101 Programming</strong>")

    def test_nothing_shows_where_the_backtests_failed(self):
        self.publish(outlook=None, brier=0.3)
        self.assertNotContains(self.page(), TITLE)

    def test_a_student_can_hide_it_and_bring_it_back(self):
        self.publish()
        self.assertNotContains(self.press("outlook", "hide"), "depends most on")
        self.assertContains(self.press("outlook", "show"), TITLE)

    def test_an_advisors_link_never_shows_it(self):
        self.publish()
        self.client.post(self.url("share"), {"action": "create"})
        token = SavedPlan.objects.get().share_token
        self.assertNotContains(self.client.get(reverse("plans:shared", args=[token])), TITLE)
