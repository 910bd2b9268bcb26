"""The demo student's plan and official record agree, whenever the demo is started."""

from datetime import date
from unittest import mock

from django.db import transaction
from django.test import TestCase
from django.urls import reverse

from studyplanner.accounts.models import User
from studyplanner.demo import load_demo, loading, roster
from studyplanner.demo.advising import STUDENT, add_advising
from studyplanner.jobs.queueing import run_pending
from studyplanner.plans.reading.audited import AuditedVariant
from studyplanner.records.comparing import PlanAgainstRecord
from studyplanner.records.models import RosterEntry
from studyplanner.records.official import OfficialRecord
from tests.plans.support import FilledIn, today_is


@mock.patch.multiple(loading, mine_history=mock.Mock(), publish=mock.Mock())
@mock.patch.multiple(roster, STUDENTS=1, APPROVED_PLANS=0)
class StoryTests(TestCase):
    def test_the_plan_goes_on_where_the_record_ends(self):
        for day, start in (
            (date(2027, 3, 31), "Winter 2026/27"),
            (date(2027, 4, 1), "Winter 2027/28"),
            (date(2031, 10, 1), "Winter 2031/32"),
        ):
            with self.subTest(day), today_is(day), transaction.atomic():
                self.check_story(start)
                transaction.set_rollback(True)

    def test_accounts_that_are_added_later_follow_the_log_that_was_loaded(self):
        with today_is(date(2027, 3, 31)):
            load_demo()
        with today_is(date(2027, 4, 1)):
            self.check_story("Summer 2027", skipped="Winter 2026/27")

    def check_story(self, start, skipped=""):
        programme = load_demo()
        add_advising(programme, "secret")
        roster.add_roster(programme)
        run_pending()
        owner, entry = User.objects.get(email=STUDENT), RosterEntry.objects.get(email=STUDENT)
        official = OfficialRecord.of(entry)

        def check(marks):
            audited = AuditedVariant.current(owner.plans.get())
            compared = PlanAgainstRecord(audited, entry)
            self.assertTrue(audited.plan)
            self.assertEqual((audited.dates.name(1), official.enrolment.dates.name(1)), (start, start))
            self.assertEqual((audited.student.term_number, official.student.term_number), (3, 3))
            self.assertEqual([pair.mark for pair in compared.offered], marks)
            self.assertEqual(compared.skipped_term, skipped)
            self.assertEqual(list(compared.counts.elements()), marks)

        check(["outdated"])
        self.client.force_login(owner)
        address = reverse("records:update_plan", args=[owner.plans.get().pk])
        self.client.post(address, FilledIn(self.client.get(address)).data)
        run_pending()
        check([])
