"""An advisor's list of students, and what approvals and exceptions do to it."""

from django.urls import reverse

from studyplanner.accounts import addresses
from studyplanner.advising import steps
from studyplanner.advising.exceptions import RuleException
from studyplanner.advising.status import AdvisingStatus
from studyplanner.jobs.queueing import run_pending
from studyplanner.plans.asking.dates import Dates
from studyplanner.plans.models import SavedPlan
from studyplanner.records import summary
from tests.plans.support import make_degree
from tests.records.support import NEXT_WINTER, SUMMER, RosterTest, add_log, client_of, entry

LEFT, FOLLOWED = "Off the approved plan", "Followed the approved plan"


class CaseloadTests(RosterTest):
    def test_the_most_urgent_come_first_with_their_figures(self):
        students = self.caseload().context["students"]
        self.assertEqual(
            [(s.entry.name, s.shortfall.credits_to_go, s.finish_term, s.last_term_text) for s in students],
            [
                ("Ben Okafor", 30, "Winter 2028/29", "1 failed"),
                ("Dora Novak", 24, "Summer 2028", "2 passed"),
                ("Ada Ångström", 12, "Winter 2027/28", "2 passed"),
                ("Cem Yildiz", 0, "", "3 passed"),
            ],
        )

    def test_the_search_finds_names_without_accents_addresses_and_ids(self):
        found = {"angstrom ADA": ["ada"], "ben@": ["ben"], "7004": ["dora"], "emil": [], "%": []}
        self.assertEqual({text: self.listed(q=text) for text in found}, found)

    def test_each_filter_shows_its_students(self):
        shown = {"failed": ["ben"], "late": ["ben"], "absent": ["dora"], "next_term": ["ada"]}
        shown |= {"finished": ["cem"], "stuck": [], "off_plan": [], "open": []}
        self.assertEqual({key: self.listed(show=key) for key in shown}, shown)
        self.assertEqual(self.listed(own="on", show="nonsense", page="9"), ["ben", "ada", "cem"])

    def test_new_rules_put_a_student_with_no_attempt_left_on_top_with_the_reason(self):
        add_log(self.programme, {SUMMER: {"dora": "CS201:fail"}, NEXT_WINTER: {"dora": "CS201:fail"}})
        make_degree(max_attempts=2)
        self.catch_up()
        self.assertEqual((self.listed()[0], self.listed(show="stuck")), ("dora", ["dora"]))
        page = self.advisor.get(entry("dora").get_absolute_url())
        self.assertRegex(" ".join(page.context["page"].listed.why_stuck), "CS201|Algorithms")

    def test_a_student_absent_for_over_a_year_comes_after_those_who_study(self):
        add_log(self.programme, {"Summer 2028": {"ada": "CS330", "ben": "CS330"}})
        self.assertEqual(self.listed()[-2:], ["dora", "cem"])

    def test_absence_is_counted_after_a_term_whose_label_is_no_date(self):
        terms, dates = ["2019.2", "2020.6", "2021.1", "2022.1"], Dates(("first", "second"), 4054)
        self.assertEqual(summary._terms_absent("2020.6", terms, dates), 5)
        self.assertEqual(summary._terms_absent("17", ["16", "17", "18", "19"], dates), 2)


class FollowingTests(RosterTest):
    """Ben's approved plan has CS101 in the next winter, with or without an elective."""

    def setUp(self):
        super().setUp()
        self.plan_from_record("ben")
        self.say("send")
        self.decide("approve")

    def leave_the_plan(self):
        add_log(self.programme, {NEXT_WINTER: {"ben": "CS101:fail"}})
        self.assertEqual(self.listed(show="off_plan"), ["ben"])

    def test_passing_the_planned_term_follows_the_plan(self):
        self.catch_up()
        self.assertContains(self.caseload(), "Approved plan, no results due yet")
        add_log(self.programme, {NEXT_WINTER: {"ben": " ".join(self.schedule()[0])}})
        self.assertContains(self.caseload(), FOLLOWED, count=1)
        self.assertEqual(self.listed(show="off_plan"), [])

    def test_a_fail_leaves_it_which_the_advisor_sees_and_the_admin_does_not(self):
        self.leave_the_plan()
        address = entry("ben").get_absolute_url()
        self.assertContains(self.advisor.get(address), "In the approved plan, but failed: ")
        for page in (self.admin.get(address), self.admin.get(self.manage("audit"))):
            self.assertNotContains(page, "approved plan")
        self.assertEqual(len(self.listed(self.admin.get(self.manage("audit"), {"show": "off_plan"}))), 5)

    def test_it_stays_left_after_the_student_has_taken_the_results_over(self):
        self.leave_the_plan()
        self.save_details(self.client.get(reverse("records:update_plan", args=[self.plan_id])))
        add_log(self.programme, {NEXT_WINTER: {"ben": "CS330:fail"}})
        self.assertContains(self.caseload(), LEFT)

    def test_a_plan_that_is_taken_back_tells_nothing_from_that_moment(self):
        self.leave_the_plan()
        self.say("take_back")
        self.assertEqual(self.listed(show="off_plan"), [])
        self.assertNotContains(self.caseload(), LEFT)
        run_pending()
        self.assertIsNone(entry("ben").left_plan)

    def test_a_deleted_account_leaves_nothing_of_its_plan_in_the_record(self):
        self.leave_the_plan()
        self.client.user.delete()
        self.catch_up()
        self.assertEqual((entry("ben").facts["following"], self.credits_to_go("ben")), (None, 30))

    def test_a_plan_that_moves_to_another_degree_no_longer_counts(self):
        self.leave_the_plan()
        SavedPlan.objects.update(programme=make_degree(code="other"))
        self.catch_up()
        self.assertIsNone(entry("ben").left_plan)


class ExceptionTests(RosterTest):
    """Dora has passed two electives, and one of them may stand in for CS201."""

    SUBSTITUTE = RuleException("substitutes", "CS201", "CS330")

    def setUp(self):
        super().setUp()
        add_log(self.programme, {SUMMER: {"dora": "CS320 CS330"}})
        self.plan_from_record("dora")
        self.say("send")
        self.assertEqual(self.credits_to_go("dora"), 18)
        steps.grant(AdvisingStatus(self.audited()), self.advisor.user, self.SUBSTITUTE)
        self.catch_up()

    def test_a_granted_exception_counts_until_it_is_revoked(self):
        self.assertEqual((self.credits_to_go("dora"), self.listed(show="next_term")), (12, ["ada", "dora"]))
        self.assertContains(self.client.get(reverse("records:own")), "Granted exceptions")
        steps.revoke(AdvisingStatus(self.audited()), self.advisor.user, self.SUBSTITUTE)
        self.catch_up()
        self.assertEqual(self.credits_to_go("dora"), 18)

    def test_it_goes_with_the_plan(self):
        SavedPlan.objects.all().delete()
        self.catch_up()
        self.assertEqual(self.credits_to_go("dora"), 18)

    def test_it_stays_with_the_account_when_that_gets_another_address(self):
        addresses.confirm(self.client.user, "dora.new@example.org")
        self.catch_up()
        self.assertEqual(self.credits_to_go("dora"), 18)
        self.assertNotContains(client_of("dora").get(reverse("records:own")), "Granted exceptions")
