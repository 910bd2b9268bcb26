"""An admin learns what an upload deletes, doubles or overrides, and the advice given works."""

from datetime import UTC, datetime

from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from studyplanner.history import services
from studyplanner.history.models import Log
from studyplanner.jobs.queueing import run_pending
from studyplanner.records import importing
from studyplanner.records.models import Look, RosterUpload
from tests.plans.support import COURSES, make_degree
from tests.pressing import press
from tests.records.support import (
    ROSTER,
    SUMMER,
    WINTER,
    RosterTest,
    add_log,
    add_roster,
    entry,
    log_file,
    tables_with,
)

ONLY_ADA = "Student,Email\nm-7001,ada@example.org"
DOUBLED = "passed twice"


class RosterUploadTests(RosterTest):
    def test_the_preview_names_the_first_students_who_are_taken_off(self):
        add_roster(self.programme, ROSTER + "m-8,x@example.org,,\nm-9,y@example.org,,")
        page = self.upload(ONLY_ADA)
        for text in ("6 students are taken off", "list of who looked", "m-7002: Ben Okafor", "m-8: x@"):
            self.assertContains(page, text)
        self.assertNotContains(page, "m-9:")

    def test_a_campus_system_gets_their_number_only(self):
        job = importing.receive_upload(self.programme, ONLY_ADA.encode(), "r.csv", confirmed=True).job
        run_pending()
        job.refresh_from_db()
        self.assertRegex(job.message, "taken off.*: 4")
        self.assertEqual(tables_with("m-7002", "Okafor"), set())

    def test_waiting_files_show_their_time_and_go_when_a_newer_one_is_imported(self):
        pages = [self.upload(ROSTER) for _ in range(3)]
        newest = RosterUpload.objects.last()
        RosterUpload.objects.filter(pk=newest.pk).update(created=datetime(2099, 1, 2, 15, 4, tzinfo=UTC))
        press(pages[1], "Import the roster")
        run_pending()
        page = self.admin.get(self.manage("roster"))
        self.assertContains(page, "is not imported yet", count=1)
        self.assertContains(page, "2099, 3:04")
        self.assertEqual(RosterUpload.objects.get(), newest)


class DoubledPassTests(RosterTest):
    results = {
        WINTER: {"ada": "CS101", "ben": "CS101"},
        SUMMER: {"ada": "MA101:pass:2.0", "ben": "CS320", "dora": "CS320"},
    }

    @staticmethod
    def make_programme():
        seminar = {"code": "CS350", "name": "Seminar", "credits": 3, "repeat": 2}
        return make_degree(courses=[*COURSES, seminar], grades="lower_is_better")

    def overview(self):
        return self.admin.get(self.manage("roster"))

    def correct(self, attempt="MA101:pass:2"):
        return add_log(self.programme, {WINTER: {"ada": attempt}})

    def assert_corrected(self, terms_studied):
        self.assertNotContains(self.overview(), DOUBLED)
        logged = entry("ada").logged
        passes = [each.term for each in logged if (each.course, each.outcome) == ("MA101", "pass")]
        self.assertEqual((passes, entry("ada").facts["terms_studied"]), ([WINTER], terms_studied))

    def test_it_is_named_and_earns_once(self):
        before = self.credits_to_go("ada")
        self.correct()
        for _ in range(2):
            self.assertContains(self.overview(), "1 course is passed twice")
            self.assertContains(self.overview(), f"m-7001: MA101 ({WINTER}, {SUMMER})")
            self.assertNotContains(self.overview(), "How the file was read")
            self.assertEqual(self.credits_to_go("ada"), before)
            add_roster(self.programme)

    def test_a_student_who_is_named_learns_of_the_look(self):
        self.correct()
        self.overview()
        looks = Look.objects.values_list("entry", "viewer", "kind")
        self.assertEqual(list(looks), [(entry("ada").pk, self.admin.user.pk, Look.Kind.LIST)])

    def test_an_elective_earns_once_too(self):
        before = self.credits_to_go("ben")
        add_log(self.programme, {WINTER: {"ben": "CS320"}})
        self.assertContains(self.overview(), "m-7002: CS320")
        self.assertEqual(self.credits_to_go("ben"), before)

    def test_a_pass_without_a_grade_is_named(self):
        self.correct("MA101")
        self.assertContains(self.overview(), DOUBLED)

    def test_another_grade_a_repeatable_course_and_an_unknown_one_are_not(self):
        add_log(self.programme, {SUMMER: {"ada": "CS350 XX999"}})
        self.correct("MA101:pass:3.0 CS350 XX999")
        self.assertNotContains(self.overview(), DOUBLED)

    def test_a_file_with_both_passes_confirms_them(self):
        self.correct()
        add_log(self.programme, {term: {"ada": "MA101:pass:2.0"} for term in (WINTER, SUMMER)})
        self.assertNotContains(self.overview(), DOUBLED)

    def test_a_withdrawal_corrects_it_and_leaves_no_term_of_study(self):
        self.correct()
        add_log(self.programme, {SUMMER: {"ada": "MA101:withdrawn"}})
        self.assert_corrected(terms_studied=1)

    def test_the_withdrawal_stays_in_a_term_that_was_studied_so_that_plans_take_it_up(self):
        self.correct()
        add_log(self.programme, {SUMMER: {"ada": "MA101:withdrawn CS320"}})
        self.assert_corrected(terms_studied=2)
        self.assertIn("withdrawn", [each.outcome for each in entry("ada").logged])

    def test_a_withdrawal_that_replaces_no_pass_is_still_a_term_of_study(self):
        add_log(self.programme, {WINTER: {"cem": "MA101:withdrawn"}, SUMMER: {"cem": "MA101"}})
        self.assertEqual(entry("cem").facts["terms_studied"], 2)

    def test_deleting_the_wrong_file_corrects_it_at_once(self):
        self.correct()
        services.delete_log(self.log)
        self.assertNotContains(self.overview(), DOUBLED)
        run_pending()
        self.assert_corrected(terms_studied=1)


class LogListTests(RosterTest):
    def preview(self, results, programme=None):
        file = SimpleUploadedFile("log.csv", log_file(results))
        upload = reverse("history:upload", args=[(programme or self.programme).pk])
        address = self.admin.post(upload, {"file": file}).url
        run_pending()
        return self.admin.get(address)

    def test_files_are_listed_in_the_order_that_counts_with_their_time(self):
        Log.objects.update(first_imported=datetime(2020, 1, 2, 15, 4, tzinfo=UTC))
        add_log(self.programme, {SUMMER: {"ben": "CS320"}}, "corrected.csv")
        again = add_log(self.programme, self.results, "original.csv")
        address = reverse("history:overview", args=[self.programme.pk])
        self.assertRegex(self.admin.get(address).text, r"(?s)corrected\.csv.*original\.csv.*2020, 3:04")
        deleting = self.admin.get(reverse("history:delete_log", args=[self.programme.pk, again.pk]))
        self.assertContains(deleting, "2020, 3:04")
        importing.delete_roster(self.programme.code)
        page = self.admin.get(address)
        self.assertRegex(page.text, r"(?s)original\.csv.*corrected\.csv")
        self.assertNotContains(page, "2020, 3:04")

    def test_the_preview_says_which_file_wins(self):
        (newer := make_degree(version="2030")).admins.add(self.admin.user)
        for programme in (self.programme, newer):
            self.assertContains(self.preview(self.results, programme), "imported since then still win")
        new = {SUMMER: {"ben": "CS320"}}
        self.assertContains(self.preview(new), "replace the official ones")
        importing.delete_roster(self.programme.code)
        self.assertNotContains(self.preview(new), "replace the official ones")
        self.assertNotContains(self.preview(self.results), "still win")
