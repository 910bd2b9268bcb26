"""Registrations, and a few rows in a newer term, change nothing for the other students."""

from datetime import date

from django.urls import reverse

from studyplanner.records.models import Roster
from tests.plans.support import WINTER_2027, today_is
from tests.records.support import (
    NEXT_WINTER,
    RESULTS,
    SUMMER,
    WINTER,
    RosterTest,
    add_log,
    add_roster,
    client_of,
    entry,
)

RUNNING = dict.fromkeys(("ada", "ben", "dora", "emil"), "CS201:open")
IN_WINTER = date(2027, 10, 1)


class RunningSummerTests(RosterTest):
    results = {WINTER: RESULTS[WINTER] | {"ben": "CS101 MA101"}, SUMMER: RUNNING}

    def figures(self):
        return {
            each.entry.email.partition("@")[0]: (
                each.next_term,
                each.finish_term,
                each.last_term_text,
                each.facts.terms_absent,
                each.facts.terms_studied,
                each.entry.left_plan,
            )
            for each in self.caseload().context["students"]
        }

    def outcomes(self, name):
        return [each.outcome for each in entry(name).logged if each.term != WINTER]

    def approve(self, name):
        self.plan_from_record(name)
        self.say("send")
        self.decide("approve")
        self.catch_up()

    def test_a_registration_is_shown_and_changes_nobodys_figures(self):
        self.approve("ben")
        before = self.figures()
        add_log(self.programme, {NEXT_WINTER: {"ada": "CS400:open"}})
        self.assertEqual(self.figures(), before)
        page = client_of("ada").get(reverse("records:own"))
        for text in ("Registered", "In progress", f"Results up to {SUMMER}"):
            self.assertContains(page, text, count=1)

    def test_everyones_registrations_count_once_the_term_begins_without_an_upload(self):
        before = self.figures()
        add_log(self.programme, {NEXT_WINTER: dict.fromkeys(("ada", "ben", "emil", "zoe"), "CS320:open")})
        self.assertEqual(self.figures(), before)
        with today_is(IN_WINTER):
            self.catch_up()
            self.assertEqual(self.outcomes("ada"), ["open", "running"])
            self.assertEqual(Roster.objects.get().last_term, NEXT_WINTER)
            self.assertCountEqual(self.listed(show="absent"), ["cem", "dora"])

    def test_one_registration_that_has_begun_runs_beside_the_courses_that_await_results(self):
        add_log(self.programme, {NEXT_WINTER: {"ada": "CS320:open"}})
        with today_is(IN_WINTER):
            self.catch_up()
            self.assertEqual((self.outcomes("ada"), self.outcomes("ben")), (["running"] * 2, ["running"]))
            self.assertEqual(self.listed(show="absent"), ["cem"])

    def test_an_early_exam_moves_only_that_students_next_term(self):
        self.approve("ben")
        before = self.figures()
        add_log(self.programme, {NEXT_WINTER: {"ada": "CS320"}})
        ada = ("Summer 2028", "Summer 2028", "1 passed", 0, 3, None)
        self.assertEqual(self.figures(), before | {"ada": ada})
        self.assertEqual(Roster.objects.get().terms, [WINTER, SUMMER])
        self.assertContains(self.admin.get(self.manage("audit")), "except for students who already have")
        self.plan_from_record("ada")
        self.assertEqual((self.schedule(), self.audited().dates.first), ([["CS400"]], WINTER_2027 + 1))

    def test_an_early_pass_is_no_departure_from_the_plan_but_an_early_fail_is(self):
        self.approve("ben")
        add_log(self.programme, {NEXT_WINTER: {"ben": "CS320"}})
        self.assertEqual(self.listed(show="off_plan"), [])
        add_log(self.programme, {NEXT_WINTER: {"ben": "CS320:fail"}})
        self.assertEqual(self.listed(show="off_plan"), ["ben"])
        self.assertEqual(entry("ben").facts["following"]["not_taken"], [])

    def test_a_later_attempt_ends_the_running_one_of_the_same_course(self):
        add_log(self.programme, {NEXT_WINTER: {"ada": "CS201"}})
        self.assertEqual(self.outcomes("ada"), ["open", "pass"])

    def test_credit_and_withdrawals_in_a_newer_term_move_nobodys_next_term(self):
        rows = dict.fromkeys(RUNNING, "CS320:exempt CS330:withdrawn")
        add_log(self.programme, {NEXT_WINTER: rows})
        self.assertEqual({figures[0] for figures in self.figures().values()}, {NEXT_WINTER})

    def test_a_withdrawal_from_the_next_term_is_no_term_of_study_and_hides_no_fail(self):
        add_log(self.programme, {SUMMER: {"ben": "CS201:fail"}})
        before = self.figures()
        add_log(self.programme, {NEXT_WINTER: {"ben": "CS320:withdrawn"}})
        self.assertEqual(self.figures(), before)
        self.plan_from_record("ben")
        self.assertEqual(self.audited().student.term_number, 3)

    def test_a_term_is_logged_by_more_than_half_and_students_off_the_roster_count(self):
        add_roster(self.programme, "Student,Email\nm-7001,ada@example.org")
        add_log(self.programme, {NEXT_WINTER: dict.fromkeys(("ada", "ben", "cem"), "CS320")})
        self.assertEqual(Roster.objects.get().last_term, SUMMER)
        add_log(self.programme, {NEXT_WINTER: {"zoe": "MA101"}})
        self.assertEqual(Roster.objects.get().last_term, NEXT_WINTER)

    def test_a_roster_of_students_who_are_in_no_log_has_the_logs_terms(self):
        roster = add_roster(self.programme, "Student,Email\nnew-1,new@example.org")
        self.assertEqual((roster.terms, roster.entries.get().results), ([WINTER, SUMMER], []))
