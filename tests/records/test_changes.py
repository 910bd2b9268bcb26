"""Rosters, logs and versions come and go."""

from datetime import timedelta

from django.urls import reverse
from django.utils import timezone

from studyplanner.catalog.models import Programme
from studyplanner.catalog.store import delete_programme, find_programme
from studyplanner.enrolled.succession import copy_history
from studyplanner.history import services
from studyplanner.history.models import Log
from studyplanner.jobs import working
from studyplanner.jobs.models import Queue
from studyplanner.jobs.queueing import run_pending
from studyplanner.records import importing
from studyplanner.records.models import LogGrades, Look, Roster, RosterEntry
from tests.catalog.factories import make_university, programme_data
from tests.plans.support import make_degree
from tests.pressing import press
from tests.records.support import (
    IDS,
    NEXT_WINTER,
    ROSTER,
    SUMMER,
    WINTER,
    RosterTest,
    add_log,
    add_roster,
    client_of,
    entry,
    tables_with,
)

PERSONAL = ("m-700", "Okafor", "ben@example.org")


def outcomes(name, code):
    return [each.outcome for each in entry(name).logged if each.course == code]


class UploadTests(RosterTest):
    def test_the_preview_says_what_changes_and_who_sees_it_and_only_the_import_changes_it(self):
        newer = "Student,Email\nM-7001,ada.new@example.org\nm-7002,ben@example.org\nm-8000,new@example.org"
        preview = self.upload(newer)
        for text in ("Taken off: 3. Given another address: 1.", "1 id is in no log", "Who can see what"):
            self.assertContains(preview, text)
        self.assertEqual(RosterEntry.objects.count(), 5)
        press(preview, "Import the roster")
        run_pending()
        self.assertEqual(self.listed(own="on"), [])
        self.assertCountEqual(self.listed(), ["ada.new", "ben", "new"])
        self.assertEqual(self.credits_to_go("ada"), 12)
        self.assertEqual(tables_with("Novak", "dora@", IDS["dora"], "Ångström"), set())
        self.assertContains(press(preview, "Import the roster"), "no longer waiting")

    def test_a_refused_file_leaves_the_roster_and_once_discarded_no_trace(self):
        preview = self.upload("Student,Email\n1,twice@example.org\n2,twice@example.org")
        self.assertContains(preview, "belongs to another student")
        press(preview, "Upload another file")
        self.assertEqual((RosterEntry.objects.count(), tables_with("twice@")), (5, set()))

    def test_of_two_imports_at_once_the_later_one_stays(self):
        for name in ("earlier", "later"):
            content = f"Student,Email\n1,{name}@example.org".encode()
            importing.receive_upload(self.programme, content, "roster.csv", confirmed=True)
        slow, quick = (working.claim_next_job([Queue.MINING], worker) for worker in ("slow", "quick"))
        working.run_claimed_job(quick)
        working.run_claimed_job(slow)
        self.assertEqual(RosterEntry.objects.get().email, "later@example.org")


class LogTests(RosterTest):
    def test_a_later_log_corrects_a_result(self):
        add_log(self.programme, {SUMMER: {"ben": "CS320"}})
        self.assertEqual((outcomes("ben", "CS320"), self.credits_to_go("ben")), (["pass"], 24))

    def test_an_older_log_that_is_uploaded_again_takes_no_result_away(self):
        older = {SUMMER: {"dora": "CS201:ongoing", "zoe": "MA101"}}
        add_log(self.programme, older)
        self.assertEqual(outcomes("dora", "CS201"), ["running"])
        add_log(self.programme, {SUMMER: {"dora": "CS201"}, NEXT_WINTER: {"zoe": "CS201"}})
        add_log(self.programme, older)
        self.assertEqual(outcomes("dora", "CS201"), ["pass"])

    def test_a_deleted_log_takes_its_results_along_at_once(self):
        log = add_log(self.programme, {NEXT_WINTER: {"ada": "CS400:pass:93.25"}})
        self.assertEqual(self.credits_to_go("ada"), 0)
        services.delete_log(log)
        self.assertEqual(tables_with("93.25"), set())
        self.assertContains(client_of("ada").get(reverse("records:own")), "not here yet")
        run_pending()
        self.assertEqual((self.credits_to_go("ada"), Roster.objects.get().last_term), (12, SUMMER))


class DeletionTests(RosterTest):
    def setUp(self):
        super().setUp()
        self.caseload()
        self.upload(ROSTER)
        self.upload(f"{ROSTER}m-7006,ben@example.org,,")
        kept = {"records.RosterEntry", "records.RosterUpload", "jobs.Job"}
        self.assertEqual(tables_with(*PERSONAL), kept)

    def assert_nothing_is_left(self):
        run_pending()
        self.assertEqual(tables_with(*PERSONAL), set())
        self.assertEqual([model.objects.count() for model in (Roster, Look, LogGrades)], [0, 0, 0])

    def test_deleting_the_roster_leaves_no_address_name_or_id_but_the_log(self):
        add_log(self.programme, {SUMMER: {"ben": "CS330:pass:80"}})
        press(press(self.admin.get(self.manage("roster")), "Delete the roster"), "Yes, go on")
        self.assert_nothing_is_left()
        self.assertEqual(Log.objects.count(), 2)

    def test_deleting_the_last_log_leaves_none(self):
        services.delete_log(self.log)
        self.assert_nothing_is_left()

    def test_deleting_the_degree_leaves_none(self):
        delete_programme(self.programme)
        self.assert_nothing_is_left()

    def test_deleting_the_only_version_with_logs_leaves_none_even_during_an_update(self):
        make_degree(version="2030")
        services.delete_log(add_log(self.programme, {SUMMER: {"ben": "CS330"}}))
        delete_programme(self.programme)
        self.assert_nothing_is_left()


class VersionTests(RosterTest):
    """An elective needs the grade 70, and the version of 2030 needs two electives."""

    results = {WINTER: {"ada": "CS320:pass:80 CS101:pass:55", "ben": "CS320:pass:60 CS101:pass:75"}}

    @staticmethod
    def make_programme(version="2020", credits=6):
        core, electives = programme_data()["requirements"]
        areas = [core, electives | {"min_credits": credits, "min_grade": "70"}]
        return make_degree(version=version, requirements=areas)

    def add_version(self):
        copy_history(self.programme, newer := self.make_programme("2030", 12))
        newer.admins.add(self.admin.user)
        self.catch_up()
        return newer

    def test_grades_count_only_from_logs_that_came_while_there_was_a_roster(self):
        self.assertEqual([self.credits_to_go(name) for name in ("ada", "ben")], [24, 30])
        importing.delete_roster(self.programme.code)
        add_roster(self.programme)
        self.assertEqual(self.credits_to_go("ben"), 24)
        self.assertContains(self.admin.get(self.manage("roster")), "grades were not kept")
        add_log(self.programme, self.results)
        self.assertEqual(self.credits_to_go("ben"), 30)

    def test_a_student_stays_under_their_version_and_the_others_follow_the_current_one(self):
        add_roster(self.programme, "Student,Email,Version\nm-7001,a@example.org,2020\nm-7002,b@example.org,")
        self.programme = self.add_version()
        self.assertEqual([self.credits_to_go(name) for name in ("ada", "ben")], [24, 36])
        delete_programme(find_programme("cs", "2020"))
        self.catch_up()
        self.assertEqual(entry("ada").state, "unreadable")
        self.assertContains(self.admin.get(entry("ada").get_absolute_url()), "no longer has (2020)")

    def test_copied_logs_count_once_keep_their_date_and_take_their_grades_along(self):
        Log.objects.update(first_imported=(imported := timezone.now() - timedelta(90)))
        older, self.programme = self.programme, self.add_version()
        self.assertEqual((len(entry("ben").results), Roster.objects.get().dated), (2, imported))
        delete_programme(older)
        self.catch_up()
        self.assertEqual([self.credits_to_go(name) for name in ("ada", "ben")], [30, 36])

    def test_a_copied_log_does_not_undo_a_later_correction(self):
        add_log(self.make_programme("2025"), {WINTER: {"ben": "CS320:pass:90"}})
        self.programme = self.add_version()
        self.assertEqual(self.credits_to_go("ben"), 30)

    def test_the_roster_goes_only_with_the_last_copy_of_its_log(self):
        self.add_version()
        services.delete_log(*Log.objects.all()[:1])
        run_pending()
        self.assertEqual(len(entry("ada").results), 2)
        services.delete_log(Log.objects.get())
        self.assertFalse(Roster.objects.exists())


class MinorTests(RosterTest):
    @staticmethod
    def make_programme():
        make_university()
        return find_programme("major")

    def test_a_minor_counts_and_its_deletion_is_said_in_place_of_an_audit(self):
        add_roster(self.programme, "Student,Email,With\nm-7003,cem@example.org,minor")
        self.assertEqual(self.credits_to_go("cem"), 6)
        self.plan_from_record("cem")
        self.assertEqual(self.schedule(), [["MA201"]])
        self.audited().saved.delete()
        delete_programme(Programme.objects.get(code="minor"))
        self.catch_up()
        self.assertEqual(self.listed(show="open"), ["cem"])
        self.assertContains(self.admin.get(self.manage("export_audit")), "Cannot be audited")
        page = self.client.post(reverse("records:plan", args=[entry("cem").pk]), follow=True)
        self.assertContains(page, "Ask your examination office")
        self.assertContains(self.admin.get(entry("cem").get_absolute_url()), "no longer has (minor)")
