import io
import zipfile
from datetime import timedelta
from importlib import import_module
from unittest import mock

from django.apps import apps
from django.db import connection
from django.test import override_settings
from django.utils import timezone

from mining.logs.xes import write_xes
from studyplanner.diagnostics import InputError
from studyplanner.history import services
from studyplanner.history.importing.storing import whole_history
from studyplanner.history.models import History, Log, MiningRun, Upload
from studyplanner.history.review import draft
from studyplanner.history.tasks import remove_abandoned_uploads
from studyplanner.jobs.queueing import run_pending
from tests.catalog.factories import make_programme
from tests.history.samples import AdminTest, log_file, log_rows, mined

FOREIGN = b"kuka;kurssi;kausi;arvosana\n1;PROG1;2020.2;7,5\n2;PROG1;2020.5;3\n2;MA101;2020.5;kesken\n"


class HistoryTest(AdminTest):
    def counts(self):
        return whole_history(self.programme, list(self.programme.logs.all())).counts()


class ServiceTests(HistoryTest):
    def test_the_same_file_twice_counts_once(self):
        services.add_log(self.programme, log_file(), "a.csv")
        once = self.counts()
        services.add_log(self.programme, log_file(), "b.csv")
        self.assertEqual((self.counts(), self.programme.logs.count()), (once, 1))

    def test_a_new_terms_file_adds_to_the_same_students_even_after_a_new_secret_key(self):
        services.add_log(self.programme, log_file(), "a.csv")
        before = self.counts()
        with override_settings(SECRET_KEY="rotated"):
            services.add_log(
                self.programme, log_file([*log_rows()[:9], "id-7000,,CS310,2021.1,pass"]), "b.csv"
            )
        self.assertEqual(self.counts(), {**before, "attempts": before["attempts"] + 1, "passed": 201})

    def test_a_changed_pseudonym_key_is_refused(self):
        services.add_log(self.programme, log_file(), "a.csv")
        with override_settings(PSEUDONYM_KEY="new"), self.assertRaisesMessage(InputError, "count twice"):
            services.add_log(self.programme, log_file(log_rows()[:9]), "b.csv")

    def test_semester_numbers_do_not_join_calendar_terms(self):
        services.add_log(self.programme, log_file(), "a.csv")
        with self.assertRaisesMessage(InputError, "cannot be mixed"):
            services.add_log(self.programme, b"student,course,fachsemester\n1,CS101,1", "b.csv")

    def test_another_programmes_export_does_not_double_the_students(self):
        other = make_programme(code="other")
        export = b"".join(write_xes(whole_history(other, [services.add_log(other, log_file(), "a.csv")])))
        services.add_log(other, export, "own.xes")
        for first, second in ((log_file(), export), (export, log_file())):
            self.programme.logs.all().delete()
            services.add_log(self.programme, first, "first")
            with self.assertRaisesMessage(InputError, "already there: 40 students"):
                services.add_log(self.programme, second, "second")
        services.add_log(self.programme, log_file(log_rows(path=[("MA101",), ("CS101",)])), "others.csv")
        self.assertEqual(self.counts()["students"], 80)

    def test_a_stored_report_keeps_no_cell_of_a_skipped_row(self):
        rows = [*log_rows(), "id-1,x,CS101,2015.1,Ann Other", "id-2,x,CS101,Bo Else,pass"]
        report = services.add_log(self.programme, log_file(rows), "a.csv").report
        self.assertEqual(report["skipped_rows"], 2)
        self.assertNotRegex(str(report), "Ann Other|Bo Else")

    def test_a_migration_cleans_the_reports_that_were_stored_before(self):
        log = services.add_log(self.programme, log_file(), "a.csv")
        entry = {"reason": "outcome not understood", "rows": 1, "first": [2]}
        Log.objects.update(report=log.report | {"skipped": [entry | {"values": ["Ann Other"]}]})
        migration = import_module("studyplanner.history.migrations.0002_forget_skipped_cells")
        migration.forget_cells(apps, mock.Mock(connection=connection))
        self.assertEqual(Log.objects.get().report["skipped"], [entry | {"values": []}])

    def test_programmes_share_no_pseudonyms(self):
        students = []
        for programme in (self.programme, make_programme(code="other")):
            log = services.add_log(programme, log_file(), "a.csv")
            students.append(set(whole_history(programme, [log]).rows["student"]))
        self.assertFalse(students[0] & students[1])

    def test_an_import_that_fails_halfway_changes_nothing(self):
        first = services.add_log(self.programme, log_file(), "first.csv")
        with mock.patch.object(History, "save", side_effect=OSError), self.assertRaises(OSError):
            services.add_log(self.programme, log_file(), "second.csv")
        self.assertEqual(list(self.programme.logs.all()), [first])

    def test_a_run_is_dropped_if_a_log_is_deleted_meanwhile(self):
        log = services.add_log(self.programme, log_file(), "a.csv")
        run = services.mine_history(self.programme, lambda *_: log.pk and services.delete_log(log))
        self.assertEqual((run, self.programme.defaults.count()), (None, 0))

    def test_a_submitted_log_is_imported_and_mined_by_one_job(self):
        job = services.submit_log(self.programme, log_file(), "a.csv")
        run_pending()
        job.refresh_from_db()
        self.assertEqual((job.state, Upload.objects.count()), ("done", 0))
        self.assertTrue(self.programme.defaults.filter(course="CS400", register="passed:CS320").exists())

    def test_a_submitted_log_with_an_open_question_fails_and_is_removed(self):
        job = services.submit_log(self.programme, b"student,course,term,grade\n1,A,1,70", "a.csv")
        run_pending()
        job.refresh_from_db()
        self.assertIn("What is the pass mark?", job.error)
        self.assertEqual((job.state, Upload.objects.count(), Log.objects.count()), ("failed", 0, 0))

    def test_bad_choices_are_refused_at_once(self):
        with self.assertRaisesMessage(InputError, "choices: best_grade"):
            services.submit_log(self.programme, log_file(), "a.csv", choices={"best_grade": "left"})


class UploadTests(HistoryTest):
    def test_the_preview_imports_nothing_and_shows_no_id_or_name(self):
        preview = self.upload(log_file())
        self.assertContains(preview, "Ready to import")
        self.assertNotContains(preview, "id-7000")
        self.assertNotContains(preview, "Person")
        self.assertFalse(Log.objects.exists())

    def test_importing_mines_and_keeps_neither_the_file_nor_ids_nor_names(self):
        overview = self.confirm(self.upload(log_file()))
        self.assertContains(overview, "Review the advice")
        self.assertFalse(Upload.objects.exists())
        with zipfile.ZipFile(io.BytesIO(Log.objects.get().rows)) as archive:
            stored = b"".join(map(archive.read, archive.namelist())).replace(b"\0", b"")
        self.assertIn(b"CS101", stored)
        for personal in (b"id-7000", b"Person"):
            self.assertNotIn(personal, stored + str(Log.objects.values("report").get()).encode())

    def test_a_doubtful_status_is_asked_about_and_can_be_left_out(self):
        fates = ("Completed", "Withdrawn", "Enrolled")
        rows = [f"{n},{course},2020.1,{fates[n % 3]}" for n in range(12) for course in ("CS101", "MA101")]
        preview = self.upload(log_file(rows, "student,course,term,status"))
        self.assertContains(preview, "Which column holds the outcome")
        self.confirm(preview)
        self.assertEqual(Log.objects.get().report["without_result"], 24)

    def test_answers_and_corrections_are_used_and_remembered(self):
        preview = self.upload(FOREIGN)
        self.assertContains(preview, "Which column holds the student")
        preview = self.confirm(preview, student="kuka", course="kurssi", grade="arvosana")
        self.assertContains(preview, "What is the pass mark?")
        preview = self.confirm(preview)
        self.assertContains(preview, "Not ready yet")
        self.assertContains(self.confirm(preview, match_0="XY9"), "no such course")
        self.confirm(preview, pass_mark="5", word_0="withdrawn", match_0="cs101", term_order="2020.5\n2020.2")
        log = whole_history(self.programme, list(Log.objects.all()))
        self.assertEqual((log.courses, log.terms), (("CS101", "MA101"), ("2020.5", "2020.2")))

        preview = self.upload(FOREIGN.replace(b"2020.2", b"2021.1"))
        self.assertContains(preview, "Ready to import")
        self.assertEqual(preview.context["upload"].preview["terms"], ["2020.5", "2020.2", "2021.1"])
        self.confirm(preview)
        self.assertEqual(self.counts(), {"students": 2, "courses": 2, "attempts": 4, "passed": 2})

    def test_day_and_month_and_the_start_of_terms_can_be_chosen(self):
        preview = self.upload(b"student,course,date\n1,CS101,01/08/2020\n1,MA101,02/03/2021")
        self.assertContains(preview, "does the day or the month come first")
        self.confirm(preview, day_first="False", term_starts=[2, 9])
        self.assertEqual(Log.objects.get().terms, ["Sep 2019", "Feb 2021"])

    def test_a_file_that_cannot_be_read_is_explained_and_removed(self):
        self.assertContains(
            self.upload(b"<log><trace>", "cut.xes"), "cut.xes: line 1: is not well-formed XML"
        )
        self.assertFalse(Upload.objects.exists())

    def test_an_oversize_file_is_refused_before_it_is_stored(self):
        with mock.patch("studyplanner.history.forms.reading.MAX_BYTES", 100):
            self.assertContains(self.upload(log_file()), "larger than the limit")
        self.assertFalse(Upload.objects.exists())

    def test_markup_in_a_file_stays_text(self):
        preview = self.upload(
            b"student,course,term,outcome,<u>x</u>\n1,<u>A</u>,<u>T</u>,<u>p</u>,1", "<u>.csv"
        )
        self.assertContains(preview, "&lt;u&gt;A")
        self.assertNotContains(preview, "<u>")

    def test_a_discarded_or_abandoned_file_is_removed(self):
        self.post(self.url("discard", self.upload(log_file()).context["upload"].pk))
        self.assertFalse(Upload.objects.exists())
        self.upload(log_file(), "old.csv")
        Upload.objects.update(touched=timezone.now() - timedelta(hours=3))
        self.upload(log_file(), "new.csv")
        remove_abandoned_uploads()
        self.assertEqual(Upload.objects.get().name, "new.csv")

    def test_the_export_has_no_ids_and_adds_nothing_when_uploaded_again(self):
        services.add_log(self.programme, log_file(), "a.csv")
        before, export = self.counts(), self.client.get(self.url("export_log")).getvalue()
        self.assertEqual(export.count(b"<event>"), before["attempts"])
        self.assertNotIn(b"id-7000", export)
        services.add_log(self.programme, export, "log.xes")
        self.assertEqual(self.counts(), before)

    def test_deleting_a_log_removes_its_rows_and_mines_the_rest(self):
        first = services.add_log(self.programme, log_file(), "a.csv")
        second = services.add_log(self.programme, log_file(log_rows(range(40, 45))), "b.csv")
        draft.replace_mined_defaults(self.programme, [mined()])
        self.assertContains(self.client.get(self.url("delete_log", first.pk)), "214 attempts")
        self.assertContains(self.post(self.url("delete_log", first.pk)), "&lt;10")
        self.assertEqual(MiningRun.objects.get().findings["log"]["students"], 5)
        self.assertFalse(self.programme.defaults.exists())
        self.post(self.url("delete_log", second.pk))
        self.assertEqual((Log.objects.count(), MiningRun.objects.count()), (0, 0))


class RememberedScaleTests(AdminTest):
    def submit(self, grades, **choices):
        """The passes of a log sent with nobody there to ask, or the question that it failed with."""
        Log.objects.all().delete()
        rows = [f"{student};CS101;2020.1;{grade}" for student, grade in enumerate(grades.split())]
        content = log_file(rows, "student;course;term;grade")
        job = services.submit_log(self.programme, content, "log.csv", choices=choices)
        run_pending()
        job.refresh_from_db()
        return job.error or Log.objects.get().report["log"]["passed"]

    def test_a_pass_mark_is_kept_for_the_same_scale_and_asked_again_for_another(self):
        self.assertEqual(self.submit("3 7,5 10", pass_mark=5, best_grade="high"), 2)
        self.assertEqual(self.submit("4 4,5 8"), 1)
        self.assertIn("What is the pass mark?", self.submit("35 70 95"))
        self.assertEqual(self.submit("35 70 95", pass_mark=50), 2)
        self.assertIn("What is the pass mark?", self.submit("3 7,5 10"))

    def test_german_grades_neither_take_nor_pass_on_a_direction(self):
        self.submit("2 4,5 6", pass_mark=4, best_grade="high")
        self.assertEqual(self.submit("1,3 2,0 2,7 5,0"), 3)
        self.submit("1,3 5,0", pass_mark=4, best_grade="low")
        self.assertEqual(self.submit("35 70 95", pass_mark=50), 2)
