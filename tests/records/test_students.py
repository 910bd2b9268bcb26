"""A student's record, and the plan that they make of it."""

from datetime import date
from decimal import Decimal

from django.urls import reverse

from studyplanner.history import services
from studyplanner.jobs.queueing import run_pending
from studyplanner.plans.models import SavedPlan
from studyplanner.records import importing
from tests.plans.support import WINTER_2027, today_is
from tests.pressing import press
from tests.records.support import IDS, NEXT_WINTER, SUMMER, WINTER, RosterTest, add_log, client_of, entry

OFFER = "Update from the official record"


class StudentTests(RosterTest):
    def record(self):
        return sorted((each.course, each.status) for each in self.audited().student.record)

    def offered(self):
        return self.client.get(reverse("records:update_plan", args=[self.plan_id]))

    def test_the_record_is_marked_as_official_and_dated(self):
        page = client_of("ben").get(reverse("records:own"))
        self.assertContains(page, f"Results up to {SUMMER}, as of")
        self.assertEqual(page.context["page"].shortfall.credits_to_go, 30)
        self.assertEqual([term for term, _results in page.context["page"].terms], [SUMMER, WINTER])

    def test_one_click_makes_a_plan_and_a_second_click_no_other(self):
        self.client = client_of("ada")
        home = self.client.get(reverse("plans:home"))
        for _click in range(2):
            press(home, "Plan from my official record")
        run_pending()
        self.plan_id = SavedPlan.objects.get(owner=self.client.user).pk
        self.assertEqual((self.schedule(), self.audited().dates.first), ([["CS400"]], WINTER_2027))
        self.assertContains(self.page(), "All of these results are in the official record")
        self.assertNotContains(self.page(), OFFER)

    def test_a_plan_says_that_it_skips_a_running_term_until_that_has_results(self):
        skips = f"nothing yet for {NEXT_WINTER}, so this plan assumes"
        self.assertNotContains(self.plan_from_record("dora"), skips)
        with today_is(date(2028, 1, 10)):
            self.assertNotContains(self.page(), skips)
            self.assertContains(self.plan_from_record("dora"), skips)
            self.ask(start=WINTER_2027 + 1, record=[{"course": "CS201", "status": "in_progress"}])
            self.assertNotContains(self.page(), skips)
            add_log(self.programme, {NEXT_WINTER: {"dora": "CS201:ongoing"}})
            self.assertNotContains(self.plan_from_record("dora"), "so this plan assumes")

    def test_the_next_terms_results_are_offered_and_merged_once(self):
        self.plan_from_record("dora")
        before = self.record()
        add_log(self.programme, {NEXT_WINTER: {"dora": "CS201 CS320:fail"}})
        self.assertContains(self.page(), "has 2 results that this plan lacks")
        self.assertEqual(self.record(), before)
        self.assertNotContains(self.save_details(self.offered()), OFFER)
        after = [*before, ("CS201", "passed"), ("CS320", "failed")]
        self.assertEqual((self.record(), self.audited().dates.first), (sorted(after), WINTER_2027 + 1))
        self.save_details(self.offered())
        self.assertEqual(self.record(), sorted(after))

    def test_a_running_course_gets_its_result_from_the_next_log(self):
        add_log(self.programme, {SUMMER: {"dora": "CS201:ongoing"}})
        self.plan_from_record("dora")
        self.assertIn(("CS201", "in_progress"), self.record())
        self.assertEqual(self.credits_to_go("dora"), 24)
        add_log(self.programme, {SUMMER: {"dora": "CS201"}})
        self.save_details(self.offered())
        self.assertEqual([each for each in self.record() if "CS201" in each], [("CS201", "passed")])

    def test_what_the_student_adds_is_marked_for_them_and_their_advisor_until_a_log_has_it(self):
        self.client = client_of("dora")
        self.ask(record=[{"course": code, "status": "passed"} for code in ("CS101", "MA101", "CS320")])
        self.say("send")
        for page in (self.page(), self.review(), self.client.get(self.url("print"))):
            self.assertContains(page, "Self-reported", count=1)
            self.assertContains(page, "1 entry is self-reported")
        self.assertEqual(self.credits_to_go("dora"), 24)
        add_log(self.programme, {SUMMER: {"dora": "CS320"}})
        self.assertNotContains(self.review(), "Self-reported")

    def test_a_better_grade_than_the_official_one_is_marked_as_differing(self):
        add_log(self.programme, {SUMMER: {"dora": "CS320:pass:60 CS201:pass:70"}})
        self.client = client_of("dora")
        self.ask(record=[{"course": code, "status": "passed", "grade": "70"} for code in ("CS201", "CS320")])
        self.assertContains(self.page(), "1 entry differs from the official record")

    def test_the_official_size_of_a_variable_course_is_offered(self):
        self.client = client_of("dora")
        self.ask(record=[{"course": code, "status": "passed"} for code in ("CS101", "MA101", "CS330")])
        content = f"student,course,term,outcome,credits\n{IDS['dora']},CS330,{SUMMER},pass,9"
        services.add_log(self.programme, content.encode(), "sizes.csv")
        run_pending()
        self.assertContains(self.page(), "corrects or completes 1 entry of this plan")
        self.assertNotContains(self.save_details(self.offered()), OFFER)
        self.assertIn(Decimal(9), [each.credits for each in self.audited().student.record])

    def test_a_plan_and_its_open_pages_outlast_the_roster(self):
        self.plan_from_record("ada")
        button = reverse("records:plan", args=[entry("ada").pk])
        importing.delete_roster(self.programme.code)
        self.assertRedirects(self.offered(), self.url())
        self.assertContains(self.client.post(button), "the roster has changed", status_code=404)
        self.assertNotContains(self.page(), "official record")
        self.assertEqual(len(self.record()), 4)
