"""What "Update from the official record" does to an advisor's approval."""

from datetime import date

from django.urls import reverse

from tests.plans.support import today_is
from tests.records.support import NEXT_WINTER, RosterTest, add_log

PROMISE = "Your approval stays if the results are as planned"
NEXT_SUMMER = "Summer 2028"


class UpdateTests(RosterTest):
    def approve(self, name):
        self.name = name
        self.plan_from_record(name)
        self.say("send")
        self.decide("approve")
        return self.schedule()

    def update(self, results):
        """Logs the student's courses by term, takes them into the plan, and gives the plan's status."""
        add_log(self.programme, {term: {self.name: " ".join(codes)} for term, codes in results.items()})
        self.assertContains(self.page(), PROMISE)
        self.save_details(self.client.get(reverse("records:update_plan", args=[self.plan_id])))
        self.assertNotContains(self.page(), "that this plan lacks")
        return self.review().context["status"]

    def test_the_approval_stays_through_every_term_that_is_passed_as_planned(self):
        self.approve("ben")
        for term in (NEXT_WINTER, NEXT_SUMMER, "Winter 2028/29"):
            first, *rest = self.schedule()
            self.assertTrue(self.update({term: first}).is_approved, term)
            self.assertEqual(list(map(len, self.schedule())), list(map(len, rest)))

    def test_it_stays_when_two_terms_with_grades_arrive_at_once(self):
        graded = [[f"{code}:pass:2.0" for code in codes] for codes in self.approve("ben")]
        self.assertTrue(self.update({NEXT_WINTER: graded[0], NEXT_SUMMER: graded[1]}).is_approved)

    def test_it_stays_when_the_courses_are_logged_first_as_running_and_then_as_passed(self):
        first = self.approve("dora")[0]
        self.enterContext(today_is(date(2027, 10, 1)))
        self.assertTrue(self.update({NEXT_WINTER: [f"{code}:open" for code in first]}).is_approved)
        self.assertEqual(len(self.audited().running), len(first))
        self.assertTrue(self.update({NEXT_WINTER: first}).is_approved)

    def test_it_stays_when_a_slot_was_filled_with_another_elective(self):
        terms = self.approve("dora")
        ((stand_in, term),) = self.audited().open
        other = "CS330" if stand_in == "CS320" else "CS320"
        taken = [[other if code == stand_in else code for code in codes] for codes in terms[:term]]
        self.assertTrue(self.update(dict(zip((NEXT_WINTER, NEXT_SUMMER), taken, strict=False))).is_approved)

    def test_it_lapses_with_a_fail(self):
        self.approve("ben")
        self.assertEqual(self.update({NEXT_WINTER: ["CS101:fail"]}).lapse, "plan")
