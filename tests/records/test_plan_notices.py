"""What a plan tells its student about the official record, before and after an update from it."""

from datetime import date

from django.urls import reverse

from studyplanner.catalog.store import delete_programme, find_programme
from tests.plans.support import make_campus, make_degree, today_is
from tests.records.support import (
    NEXT_WINTER,
    SUMMER,
    WINTER,
    RosterTest,
    add_log,
    add_roster,
    client_of,
    entry,
)
from tests.records.test_comparing import text_of


class NoticeTests(RosterTest):
    def form(self):
        return self.client.get(reverse("records:update_plan", args=[self.plan_id]))

    def printed(self):
        return text_of(self.client.get(self.url("print")))

    def test_a_record_that_moved_to_the_current_version_says_so_without_urging_a_switch(self):
        self.assertNotContains(self.plan_from_record("ada"), "another version")
        self.say("send")
        newer = make_degree(version="2030")
        for text in (text_of(self.page()), text_of(self.review()), self.printed()):
            self.assertRegex(text, "checked against the current rules .*2030.* can say which applies")
        self.assertNotContains(self.page(), "Plan under version")
        switched = self.save_details(self.client.get(self.url("switch", newer.pk)))
        self.assertNotContains(switched, "another version")

    def test_only_an_entry_that_may_fill_the_skipped_term_ends_its_notice(self):
        self.client = client_of("dora")
        official = [{"course": code, "status": "passed"} for code in ("CS101", "MA101")]
        for status, term, is_skipped in (
            ("passed", "", True),
            ("passed", SUMMER, True),
            ("passed", NEXT_WINTER, False),
            ("in_progress", "", False),
        ):
            with self.subTest(status=status, term=term), today_is(date(2028, 1, 15)):
                own = {"course": "CS320", "status": status, "term": term}
                self.ask(record=[*official, own], start=2027 * 2 + 1)
                self.assertEqual(f"nothing yet for {NEXT_WINTER}" in text_of(self.page()), is_skipped)

    def test_an_update_raises_the_term_of_study_to_the_records_but_never_lowers_it(self):
        add_log(self.programme, {SUMMER: {"dora": "CS320:withdrawn"}})
        self.client = client_of("dora")
        for typed, updated in (("", 3), (2, 3), (5, 5)):
            with self.subTest(typed):
                self.ask(record=[{"course": "CS101", "status": "passed"}], term_number=typed)
                self.save_details(self.form())
                self.assertEqual(self.audited().student.term_number, updated)

    def test_a_withdrawal_is_neither_a_lacking_result_nor_a_course_to_add(self):
        add_log(self.programme, {SUMMER: {"dora": "CS320:open"}})
        self.plan_from_record("dora")
        add_log(self.programme, {SUMMER: {"dora": "CS320:withdrawn"}})
        self.assertNotRegex(text_of(self.page()), "this plan lacks|becomes")
        self.assertNotContains(self.form(), "left out")

    def test_the_update_does_not_call_the_record_a_transcript(self):
        self.client = client_of("dora")
        self.ask(record=[{"course": "CS320", "status": "in_progress"}])
        self.assertContains(self.form(), "your official record does not say how that went")
        self.assertNotContains(self.form(), "this transcript")

    def test_a_moved_result_names_each_term_once(self):
        self.client = client_of("dora")
        self.ask(record=[{"course": "MA101", "status": "passed", "term": SUMMER}])
        self.assertRegex(text_of(self.page()), rf"MA101 [^·]*· Passed · {SUMMER} becomes {WINTER}")

    def test_the_print_view_adds_to_what_is_official_and_names_both_grades(self):
        add_log(self.programme, {SUMMER: {"dora": "CS201:pass:1.3"}})
        self.plan_from_record("dora")
        add_log(self.programme, {SUMMER: {"dora": "CS320"}})
        self.assertRegex(self.printed(), r"All of these results are in .*\. It also has 1 result")
        add_log(self.programme, {SUMMER: {"dora": "CS201:pass:1.0"}})
        self.assertIn("Grade 1.3 becomes 1.0", self.printed())


class DeletedMinorTests(RosterTest):
    make_programme = staticmethod(make_campus)
    results = {"Fall 2026": {"ada": "C1"}}

    def test_a_deleted_minor_is_not_offered(self):
        self.plan_from_record("ada")
        add_roster(self.programme, "Student,Email,With\nm-7001,ada@example.org,maths")
        self.assertContains(self.page(), "Add a programme")
        delete_programme(find_programme("maths"))
        text = text_of(self.page())
        self.assertIn("maths, which cannot be added", text)
        self.assertNotRegex(text, "Add a programme|roster")
        refused = self.client.post(reverse("records:plan", args=[entry("ada").pk]), follow=True)
        self.assertContains(refused, "cannot be checked")
        self.assertEqual(list(refused.context["messages"]), [])
