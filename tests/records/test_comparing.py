"""How a saved plan is compared with the official record, and updated from it."""

import itertools

from django.test import SimpleTestCase
from django.urls import reverse
from lxml import html

from studyplanner.curriculum.formats import programme_from_data
from studyplanner.curriculum.student import Attempt, Student
from studyplanner.history.results import LoggedResult
from studyplanner.records import comparing, importing
from studyplanner.records.models import Look
from tests.plans.support import make_campus, make_degree
from tests.records.support import (
    NEXT_WINTER,
    ROSTER,
    SUMMER,
    WINTER,
    RosterTest,
    add_log,
    add_roster,
    client_of,
)

OFFER = "Update from the official record"
ALL_OFFICIAL = "All of these results are in the official record"
NOT_COMPARED = "not compared with an official record here"

COURSES = [{"code": "A", "credits": 6}, {"code": "R", "credits": 3, "repeat": 3}]
DEGREE, _warnings = programme_from_data(
    {"code": "x", "seasons": ["winter", "summer"], "max_credits": 30, "courses": COURSES}
)
TERMS = {"?": None, "B": "Summer 2026", "W": WINTER, "S": SUMMER, "N": NEXT_WINTER}
"""The logs cover W and S. B is before them, and N after them."""
STATUSES = {"+": "passed", "-": "failed", "~": "in_progress"}
OUTCOMES = {"+": "pass", "-": "fail", "~": "running", "x": "withdrawn", "o": "open"}


def attempts(text, course="A"):
    """Such as `-W +S2.0`: failed in winter, passed in summer with 2.0."""
    return tuple(Attempt(course, STATUSES[w[0]], TERMS[w[1]], w[2:] or None) for w in text.split())


def match(record, official, course="A", **keys):
    """The plan starts in the term after N."""
    results = [LoggedResult(course, TERMS[w[1]], OUTCOMES[w[0]], w[2:]) for w in official.split()]
    student = Student(record=record, start="summer", year=2027, **keys)
    return comparing.RecordMatch(student, DEGREE, results, [WINTER, SUMMER])


class MatchTests(SimpleTestCase):
    def check(self, cases, course="A", **keys):
        for own, official, marks, updated in cases:
            with self.subTest(own=own, official=official):
                found = match(attempts(own, course), official, course, **keys)
                self.assertEqual([pair.mark or "ok" for pair in found.pairs if pair.own], marks.split())
                self.assertEqual(found.updated, attempts(updated, course))

    def test_results_and_corrections(self):
        self.check(
            [
                ("~S", "+S1.3", "outdated", "+S1.3"),
                ("~W", "oW ~S", "outdated", "~S"),
                ("~W", "oW", "no_result", "~W"),
                ("+S1.3", "+S1.0", "differs", "+S1.0"),
                ("+S2", "+S2.0", "ok", "+S2"),
                ("+S0", "+S0.0", "ok", "+S0"),
                ("+S2.0", "+S", "own_grade", "+S2.0"),
                ("-S5.0", "+S4.0", "differs", "+S4.0"),
                ("+?", "-W", "differs", "-W"),
                ("+S", "~S", "self_reported", "+S"),
                ("-?", "~S", "self_reported", "-?"),
            ]
        )

    def test_a_withdrawal_removes_only_the_attempt_that_it_ended(self):
        self.check(
            [
                ("~S", "xS", "outdated", ""),
                ("~W", "oW xS", "outdated", ""),
                ("+S2.0", "xS", "differs", ""),
                ("-W ~S", "-W xS", "ok outdated", "-W"),
                ("~N", "xS", "self_reported", "~N"),
                ("~?", "xS", "self_reported", "~?"),
                ("+?", "xW", "self_reported", "+?"),
                ("+S", "xW +S", "ok", "+S"),
            ]
        )

    def test_a_wrong_term_is_corrected_but_a_retake_after_the_logs_stays(self):
        self.check(
            [
                ("+S2.0", "+W2.0", "differs", "+W2.0"),
                ("+B1.0", "+W2.0", "differs", "+W2.0"),
                ("+N2.0", "+W2.0", "differs", "+W2.0"),
                ("-S", "-W", "differs", "-W"),
                ("-B", "-W", "self_reported", "-B -W"),
                ("-N", "-S", "self_reported", "-N -S"),
                ("+N1.0", "+W3.0", "self_reported", "+N1.0 +W3.0"),
                ("+W3.0 +N3.0", "+W3.0", "ok self_reported", "+W3.0 +N3.0"),
                ("+N", "-S", "self_reported", "+N -S"),
                ("-S +?", "-S", "ok self_reported", "-S +?"),
                ("~?", "-W", "self_reported", "~? -W"),
            ]
        )

    def test_runs_of_a_repeatable_course_and_retakes_stay_apart(self):
        cases = [
            ("+S2.0", "+W2.0", "differs", "+W2.0"),
            ("+B3.0", "+S1.0", "self_reported", "+B3.0 +S1.0"),
            ("+N2.0", "+W2.0", "self_reported", "+N2.0 +W2.0"),
            ("+W3.0", "+W3.0 +S1.0", "ok", "+W3.0 +S1.0"),
            ("+B", "-S", "self_reported", "+B -S"),
        ]
        self.check(cases, "R")
        self.check(cases, retake=("A",))

    def test_whatever_differs_is_offered_and_an_update_leaves_nothing_to_offer(self):
        entries = [s + t + g for s in "+-~" for t in TERMS for g in ("", "2.0") if s == "+" or not g]
        owns = [
            " ".join(each) for n in range(3) for each in itertools.combinations_with_replacement(entries, n)
        ]
        officials = itertools.product(("", "+W2.0", "-W", "xW", "oW"), ("", "+S", "+S1.0", "-S", "xS", "~S"))
        for (winter, summer), own, course in itertools.product(officials, owns, "AR"):
            official, case = f"{winter} {summer}", (own, winter, summer, course)
            before = match(attempts(own, course), official, course)
            for pair in before.pairs:
                self.assertTrue(pair.is_offered or pair.mark not in ("differs", "outdated"), case)
            after = match(before.updated, official, course)
            self.assertEqual([pair for pair in after.pairs if pair.is_offered], [], case)


def text_of(page):
    return " ".join(html.fromstring(page.content).xpath("string(//main)").split())


class PageTests(RosterTest):
    def logs(self, attempts, term=SUMMER):
        return add_log(self.programme, {term: {"dora": attempts}})

    def sent_plan(self, attempts):
        self.logs(attempts)
        self.plan_from_record("dora")
        self.say("send")

    def pages(self):
        return [text_of(page) for page in (self.page(), self.review(), self.client.get(self.url("print")))]

    def form(self):
        return self.client.get(reverse("records:update_plan", args=[self.plan_id]))

    def update(self):
        page = self.save_details(self.form())
        self.assertNotContains(page, OFFER)
        self.assertContains(page, ALL_OFFICIAL)
        return page

    def entered(self, course):
        return [each for each in self.audited().student.record if each.course == course]

    def retype(self, course, **fields):
        form = self.client.get(self.url("edit"))
        (row,) = (row for row in form.context["questionnaire"].record if row["course"].value() == course)
        return self.save_details(form, **{row.add_prefix(name): value for name, value in fields.items()})

    def test_a_running_course_with_an_official_result_is_only_out_of_date(self):
        self.sent_plan("CS201:open CS320:open")
        self.logs("CS201:pass:1.3 CS320:fail:5.0")
        for text in self.pages():
            self.assertNotIn("self-reported", text.lower())
            self.assertNotIn(ALL_OFFICIAL, text)
            self.assertIn("has 2 results that this plan lacks", text)
        self.update()

    def test_a_corrected_grade_is_named_and_marked_as_differing(self):
        self.sent_plan("CS201:pass:1.3")
        self.logs("CS201:pass:1.0")
        for text in self.pages():
            self.assertIn("1 entry differs from the official record", text)
            self.assertIn("Differs from the record", text)
            self.assertNotRegex(text, "(?i)self-reported|this plan lacks")
        self.assertIn("Grade 1.3 becomes 1.0", text_of(self.page()))
        self.update()
        self.assertEqual([each.grade for each in self.entered("CS201")], ["1.0"])

    def test_a_grade_in_another_spelling_is_the_same_and_an_update_keeps_the_approval(self):
        self.sent_plan("CS201:pass:2.0")
        page = self.retype("CS201", grade="2")
        self.assertContains(page, ALL_OFFICIAL)
        self.assertNotContains(page, OFFER)
        self.decide("approve")
        self.logs(" ".join(self.schedule()[0]), NEXT_WINTER)
        self.update()
        self.assertTrue(self.review().context["status"].is_approved)

    def test_a_grade_that_the_record_lacks_leaves_the_pass_official(self):
        self.sent_plan("CS201")
        self.retype("CS201", grade="1.0")
        for text in self.pages():
            self.assertIn(ALL_OFFICIAL, text)
            self.assertIn("Grade self-reported", text)
            self.assertNotIn("entry is self-reported", text)

    def test_a_withdrawal_is_listed_and_applied_without_a_question(self):
        for rows, before in enumerate(("CS320:open", "CS320:pass:2.0"), 1):
            with self.subTest(before):
                self.sent_plan(before)
                self.logs("CS320:withdrawn " * rows)  # An identical file would keep its earlier place.
                self.assertRegex(text_of(self.page()), f"Databases · {SUMMER} Withdrew · An update removes")
                self.assertNotContains(self.form(), "You were taking")
                self.assertContains(self.form(), "Databases was withdrawn")
                self.update()
                self.assertEqual(self.entered("CS320"), [])

    def test_a_record_of_nothing_but_a_withdrawal_is_applied_too(self):
        add_roster(self.programme, ROSTER + "m-7099,zoe@example.org,Zoe,\n")
        self.plan_from_record("zoe")
        add_log(self.programme, {WINTER: {"zoe": "CS101:withdrawn"}})
        self.assertNotContains(self.form(), "Is it the right file?")
        self.assertNotContains(self.save_details(self.form()), OFFER)
        self.assertEqual(self.audited().student.record, ())

    def test_a_pass_in_the_wrong_term_is_moved_back(self):
        self.plan_from_record("dora")
        text = text_of(self.retype("MA101", term=SUMMER))
        self.assertIn(f"{SUMMER} becomes {WINTER}", text)
        self.assertNotIn(ALL_OFFICIAL, text)
        self.update()
        self.assertEqual(self.entered("MA101"), [Attempt("MA101", term=WINTER)])

    def test_of_two_equal_entries_only_the_second_is_self_reported(self):
        self.client = client_of("dora")
        self.ask(record=[{"course": "MA101", "status": "passed", "term": WINTER}] * 2)
        self.assertContains(self.page(), "Self-reported", count=1)

    def test_another_advisor_is_told_the_same_whether_or_not_the_student_has_a_record(self):
        def review(name):
            self.client = client_of(name)
            self.ask(record=[{"course": "CS320", "status": "passed"}])
            self.say("send")
            self.assertNotContains(self.page(), NOT_COMPARED)
            return self.review()

        for name in ("emil", "stranger"):
            page = review(name)
            self.assertContains(page, NOT_COMPARED)
            self.assertContains(page, "official record", count=1)
            self.assertContains(self.advisor.get(page.request["PATH_INFO"] + "print/"), NOT_COMPARED)
        self.assertFalse(Look.objects.exists())
        self.assertNotContains(review("ada"), NOT_COMPARED)
        importing.delete_roster(self.programme.code)
        self.assertNotContains(self.review(), "official record")

    def test_the_rosters_version_is_pointed_out_only_where_the_roster_names_one(self):
        self.sent_plan("CS201")
        newer = make_degree(version="2030")
        self.assertNotContains(self.page(), "names version")
        add_roster(
            self.programme, "Student,Email,Version,Advisor\nm-7004,dora@example.org,2030,advisor@example.org"
        )
        for text in self.pages():
            self.assertIn("The official record names version 2030", text)
        self.assertNotContains(self.review(client_of("colleague")), "names version")
        self.assertContains(self.page(), self.url("switch", newer.pk))
        self.assertNotContains(
            self.save_details(self.client.get(self.url("switch", newer.pk))), "names version"
        )


class AddedProgrammeTests(RosterTest):
    make_programme = staticmethod(make_campus)
    results = {"Fall 2026": {"ada": "C1"}}

    def test_a_minor_that_the_plan_lacks_is_pointed_out(self):
        self.plan_from_record("ada")
        self.say("send")
        add_roster(self.programme, "Student,Email,With\nm-7001,ada@example.org,maths")
        for page in (self.page(), self.review()):
            self.assertContains(page, "The official record also names Minor in Mathematics")
        self.assertNotContains(self.save_details(add_programme="maths"), "also names")
