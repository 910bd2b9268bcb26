"""An advisor's list of students, and what approvals and exceptions do to it."""

import json
from datetime import date

from django.urls import reverse

from studyplanner.accounts import addresses
from studyplanner.advising import steps
from studyplanner.advising.exceptions import RuleException
from studyplanner.advising.models import Grant
from studyplanner.advising.status import AdvisingStatus
from studyplanner.history import services
from studyplanner.history.importing.storing import whole_history
from studyplanner.jobs.models import Job
from studyplanner.jobs.queueing import run_pending
from studyplanner.plans.asking.dates import Dates
from studyplanner.plans.models import SavedPlan
from studyplanner.records import summary
from tests.plans.support import make_degree, today_is
from tests.records.support import (
    IDS,
    NEXT_WINTER,
    ROSTER,
    SUMMER,
    RosterTest,
    add_log,
    add_roster,
    client_of,
    entry,
    log_file,
)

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
        add_log(self.programme, {"Summer 2028": dict.fromkeys(("ada", "ben", "emil", "zoe"), "CS330")})
        self.assertEqual(self.listed()[-2:], ["dora", "cem"])

    def test_the_admins_count_says_who_of_the_nearly_finished_may_have_left(self):
        self.assertNotContains(self.admin.get(self.manage("audit")), "may have left")
        add_log(self.programme, {"Winter 2028/29": dict.fromkeys(("ada", "ben", "cem", "zoe"), "CS330")})
        self.assertContains(self.admin.get(self.manage("audit")), "next term, 1 has attempted nothing")

    def test_a_running_term_hides_no_fail_of_the_term_before(self):
        self.enterContext(today_is(date(2027, 11, 1)))
        add_log(self.programme, {NEXT_WINTER: dict.fromkeys(IDS, "CS330:open")})
        self.assertEqual(self.listed(show="failed"), ["ben"])
        self.assertContains(self.caseload(), f"({SUMMER})", count=1)
        add_log(self.programme, {NEXT_WINTER: dict.fromkeys(IDS, "CS330")})
        self.assertEqual(self.listed(show="failed"), [])

    def test_an_exemption_counts_without_an_attempt_in_its_file_and_alone_adds_nobody_to_mining(self):
        rows = {"dora": "CS201:exempt", "zoe": "MA101", "ben": "CS400:exempt"}
        services.add_log(self.programme, log_file({SUMMER: rows}) + b"\nm-1,CS101,,exempt,", "credited.csv")
        run_pending()
        self.assertEqual((self.credits_to_go("dora"), self.credits_to_go("ben")), (18, 18))
        history = whole_history(self.programme, list(self.programme.logs.all()))
        self.assertEqual((history.rows["student"].nunique(), history.exemptions()), (len(IDS), 2))

    def test_an_exemption_makes_up_for_a_fail_like_a_pass(self):
        add_log(self.programme, {NEXT_WINTER: {"ben": "CS320:exempt CS330"}})
        self.assertEqual(self.listed(show="failed"), [])

    def test_an_early_result_hides_no_fail_and_proves_no_delay(self):
        add_log(self.programme, {NEXT_WINTER: {"ben": "CS330"}})
        self.assertEqual((self.listed(show="failed"), self.listed(show="late")), (["ben"], []))
        self.assertContains(self.caseload(), "or sooner", count=1)

    def test_an_advisor_of_two_degrees_can_list_one(self):
        self.assertNotContains(self.caseload(), 'name="degree"')
        self.advisor.user.appointments.create(code="other")
        add_roster(make_degree(code="other"), "Student,Email\nx-1,yara@example.org")
        self.assertContains(self.caseload(), 'name="degree"')
        self.assertEqual(self.listed(degree="other"), ["yara"])
        self.assertEqual(self.listed(degree=self.programme.code), ["ben", "dora", "ada", "cem"])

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
        self.assertContains(self.caseload(), "Last approved plan: no results due yet")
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


class AssumedPassTests(RosterTest):
    """Plans that are approved while they count on a course of the summer whose result is not logged."""

    def approve(self):
        self.say("send")
        self.decide("approve")
        self.catch_up()
        self.assertEqual(self.listed(show="off_plan"), [])

    def approve_with_a_running_course(self):
        add_log(self.programme, {SUMMER: {"dora": "CS201:open"}})
        self.plan_from_record("dora")
        self.approve()

    def record_after(self, result):
        add_log(self.programme, {SUMMER: {"dora": result}})
        return self.advisor.get(entry("dora").get_absolute_url())

    def test_failing_the_running_course_leaves_the_plan_until_it_is_passed(self):
        self.approve_with_a_running_course()
        self.assertContains(self.record_after("CS201:fail"), "In the approved plan, but failed: CS201")
        self.assertEqual(self.listed(show="off_plan"), ["dora"])
        self.assertNotContains(self.record_after("CS201"), LEFT)

    def test_registering_for_a_retake_does_not_hide_the_fail(self):
        self.approve_with_a_running_course()
        add_log(self.programme, {NEXT_WINTER: {"dora": "CS201:open"}})
        self.assertContains(self.record_after("CS201:fail"), "In the approved plan, but failed: CS201")

    def test_withdrawing_from_it_leaves_the_plan(self):
        self.approve_with_a_running_course()
        self.assertContains(self.record_after("CS201:withdrawn"), "dropped or not taken: CS201")

    def test_a_fail_before_a_reported_retake_does_not(self):
        self.client = client_of("ben")
        self.ask(
            record=[{"course": "CS101", "status": "in_progress"}, {"course": "MA101", "status": "passed"}]
        )
        self.approve()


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

    def delete_plan(self):
        self.client.post(reverse("plans:delete", args=[self.plan_id]))
        self.assertFalse(SavedPlan.objects.filter(pk=self.plan_id).exists())

    def revoke_on_the_record(self, client=None):
        address = reverse("records:revoke", args=[entry("dora").pk], query={"key": self.SUBSTITUTE.key})
        return (client or self.advisor).post(address, follow=True)

    def assert_to_go(self, credits):
        self.catch_up()
        self.assertEqual(self.credits_to_go("dora"), credits)

    def test_it_outlasts_the_plan_a_new_roster_and_a_new_log_until_it_is_revoked(self):
        question = self.client.get(reverse("plans:delete", args=[self.plan_id]))
        self.assertContains(question, "stay in your official record")
        self.delete_plan()
        add_roster(self.programme)
        add_log(self.programme, {SUMMER: {"zoe": "MA101"}})
        self.assert_to_go(12)
        self.assertContains(self.advisor.get(entry("dora").get_absolute_url()), self.SUBSTITUTE.key)
        self.assertContains(self.revoke_on_the_record(), "The exception is revoked.")
        self.assert_to_go(18)
        self.assertContains(self.revoke_on_the_record(), "That exception no longer counts.")

    def test_it_outlasts_the_account_and_is_in_the_next_ones_download(self):
        self.client.post(reverse("plans:data"))
        self.assertFalse(SavedPlan.objects.exists())
        self.assert_to_go(12)
        (record,) = json.loads(client_of("dora").get(reverse("plans:download_data")).getvalue())[
            "official_records"
        ]
        self.assertEqual(record["kept_exceptions"], [self.SUBSTITUTE._asdict()])

    def test_it_stays_when_the_roster_gives_the_student_a_new_address(self):
        add_roster(self.programme, ROSTER.replace("dora@", "novak@"))
        self.assert_to_go(12)
        self.revoke_on_the_record()
        self.assert_to_go(18)

    def test_it_goes_with_an_address_that_moves_to_another_id(self):
        add_roster(self.programme, ROSTER.replace("7004,dora", "7001,dora").replace("7001,ada", "7004,ada"))
        self.assert_to_go(18)

    def test_keeping_it_queues_no_update_for_each_deleted_plan(self):
        self.delete_plan()
        self.assertFalse(Job.objects.filter(state=Job.State.QUEUED).exists())

    def test_a_revoked_one_does_not_come_back_when_the_plan_is_deleted(self):
        self.revoke_on_the_record()
        self.assertEqual(self.audited().student.substitutes, {})
        self.delete_plan()
        self.assert_to_go(18)

    def test_it_can_be_revoked_while_the_plan_is_taken_back_which_changes_no_step(self):
        self.say("take_back")
        step = self.audited().variant.pk
        self.revoke_on_the_record()
        self.assert_to_go(18)
        status = AdvisingStatus(self.audited())
        self.assertEqual((status.audited.variant.pk, status.notes[-1].kind), (step, "revoked"))
        self.assertEqual(len(status.ungranted), 1)

    def test_it_can_be_revoked_after_the_plan_has_moved_to_another_degree(self):
        SavedPlan.objects.update(programme=make_degree(code="other"))
        self.revoke_on_the_record()
        self.assert_to_go(18)

    def test_it_is_granted_in_a_new_plan_whose_approval_lapses_when_it_is_revoked(self):
        self.delete_plan()
        self.plan_from_record("dora")
        self.say("send")
        self.assertContains(self.review(), "Granted on another plan")
        self.decide("approve")
        self.assertTrue(self.review().context["status"].is_approved)
        self.revoke_on_the_record()
        status = self.review().context["status"]
        self.assertEqual((status.lapse, status.notes[-1].kind), ("exception", "revoked"))

    def test_a_substitute_takes_the_place_of_the_replaced_credits(self):
        core = self.client.get(reverse("records:own")).context["page"].audit.progress[0]
        self.assertEqual((core.credits, core.needed_credits), (18, 30))

    def test_revoking_it_on_a_later_plan_revokes_it_everywhere(self):
        for first_is_deleted in (False, True):
            with self.subTest(first_is_deleted=first_is_deleted):
                steps.grant(AdvisingStatus(self.audited()), self.advisor.user, self.SUBSTITUTE)
                if first_is_deleted:
                    self.delete_plan()
                self.plan_from_record("dora")
                self.say("send")
                self.assert_to_go(12)
                self.decide(f"revoke:{self.SUBSTITUTE.key}")
                self.assertEqual(
                    [each.kind for each in self.review().context["status"].notes], ["sent", "revoked"]
                )
                self.assert_to_go(18)
                self.assertFalse(Grant.objects.exists())

    def test_neither_an_admin_nor_the_student_as_an_advisor_can_revoke_it(self):
        self.client.user.appointments.create(code=self.programme.code)
        for client in (self.admin, self.client):
            self.assertNotContains(client.get(entry("dora").get_absolute_url()), self.SUBSTITUTE.key)
            self.assertEqual(self.revoke_on_the_record(client).status_code, 404)
        self.assert_to_go(12)

    def test_it_stays_with_the_account_when_that_gets_another_address(self):
        addresses.confirm(self.client.user, "dora.new@example.org")
        self.catch_up()
        self.assertEqual(self.credits_to_go("dora"), 18)
        self.assertNotContains(client_of("dora").get(reverse("records:own")), "Granted exceptions")
