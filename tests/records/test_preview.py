"""The preview says what a new roster changes, and its figures hold when it is imported."""

from django.urls import reverse

from studyplanner.catalog.store import find_programme
from studyplanner.jobs.queueing import cancel, run_pending
from studyplanner.records import importing
from studyplanner.records.models import RosterEntry, RosterUpload
from tests.catalog.factories import make_university
from tests.plans.support import make_degree
from tests.pressing import press
from tests.records.support import (
    NEXT_WINTER,
    ROSTER,
    RosterTest,
    account,
    add_log,
    add_roster,
    client_of,
    entry,
)

VERSIONED = """Student,Email,Version
m-7001,ada@example.org,2020
m-7002,ben@example.org,
m-7003,cem@example.org,
"""


class PreviewTests(RosterTest):
    @staticmethod
    def make_programme():
        return make_degree(version="2020")

    def reload(self, page):
        self.admin.get(page.request["PATH_INFO"])
        run_pending()
        return self.admin.get(page.request["PATH_INFO"])

    def test_changes_of_advisor_and_version_are_counted(self):
        page = self.upload(VERSIONED)
        self.assertContains(page, "Another advisor or none: 3. Another version: 1.")
        self.assertContains(page, "3 students lose their advisor, so all advisors")

    def test_the_same_roster_again_warns_of_nothing(self):
        self.assertNotContains(self.upload(ROSTER), "notice warning")

    def test_swapped_ids_are_named_in_a_warning(self):
        page = self.upload(ROSTER.replace("7001,ada", "7002,ada").replace("7002,ben", "7001,ben"))
        self.assertContains(page, "2 ids get another address")
        self.assertContains(page, "m-7001 goes from ada@example.org to ben@example.org, who had m-7002")

    def test_a_campus_system_is_warned_of_the_same_without_names(self):
        text = b"Student,Email\nm-7001,ben@example.org\nm-7002,ada@example.org\n9,dora@example.org"
        job = importing.receive_upload(self.programme, text, "roster.csv", confirmed=True).job
        run_pending()
        job.refresh_from_db()
        for warning in ("another address: 2", "a new id: 1", "lose their advisor: 2"):
            self.assertIn(warning, job.message)
        self.assertNotIn("@", job.message)

    def test_a_waiting_preview_is_worked_out_again_after_another_import(self):
        page = self.upload(ROSTER)
        add_roster(self.programme, f"{ROSTER}m-7099,zoe@example.org,,")
        self.assertNotContains(self.admin.get(page.request["PATH_INFO"]), "Taken off: 0")
        renewed = self.reload(page)
        self.assertContains(renewed, "Taken off: 1")
        self.assertContains(renewed, "so these figures are new")
        press(page, "Import the roster")
        run_pending()
        self.assertEqual(RosterEntry.objects.count(), 6)
        press(renewed, "Import the roster")
        run_pending()
        self.assertEqual(RosterEntry.objects.count(), 5)

    def test_an_import_stops_if_the_roster_changes_while_it_is_queued(self):
        page = self.upload(ROSTER)
        press(page, "Import the roster")
        add_roster(self.programme, f"{ROSTER}m-7099,zoe@example.org,,")
        self.assertEqual(RosterEntry.objects.count(), 6)
        self.assertContains(self.reload(page), "Taken off: 1")

    def test_a_waiting_preview_follows_logs_and_advisors(self):
        page = self.upload(ROSTER)
        account("colleague").appointments.all().delete()
        self.assertContains(self.reload(page), "1 student is visible to no advisor")
        add_log(self.programme, {NEXT_WINTER: {"ada": "CS400"}})
        self.assertNotContains(self.admin.get(page.request["PATH_INFO"]), "Import the roster")

    def test_a_cancelled_renewal_is_not_repeated_and_offers_no_import(self):
        address = self.upload(ROSTER).request["PATH_INFO"]
        add_roster(self.programme)
        self.admin.get(address)
        cancel(RosterUpload.objects.get().job)
        self.assertContains(self.admin.get(address), "Upload another file")

    def test_a_student_with_a_new_id_keeps_their_exceptions_and_the_list_of_who_looked(self):
        self.advisor.get((ada := entry("ada")).get_absolute_url())
        RosterEntry.objects.filter(pk=ada.pk).update(kept_exceptions=(kept := [["waived", "CS400", ""]]))
        page = self.upload(ROSTER.replace("m-7001", "m-8001"))
        for text in ("Taken off: 0", "ada@example.org: m-8001 in place of m-7001", "1 new id has no results"):
            self.assertContains(page, text)
        press(page, "Import the roster")
        run_pending()
        self.assertEqual(RosterEntry.objects.get(student_id="m-8001").results, [])
        self.assertNotContains(self.upload(ROSTER), "has no results")
        add_roster(self.programme)
        self.assertEqual((entry("ada").kept_exceptions, entry("ada").results), (kept, ada.results))
        looks = client_of("ada").get(reverse("records:looks", args=[entry("ada").pk]))
        self.assertContains(looks, "Opened your record")

    def test_an_id_that_stays_keeps_its_entry_though_its_address_goes_to_a_new_id(self):
        before = entry("ada").pk
        add_roster(self.programme, "Student,Email\nm-8001,ada@example.org\nm-7001,other@example.org")
        self.assertEqual((entry("ada").pk, RosterEntry.objects.count()), (before, 2))


class AddedProgrammePreviewTests(RosterTest):
    @staticmethod
    def make_programme():
        make_university()
        return find_programme("major")

    def test_other_added_programmes_are_counted(self):
        page = self.upload("Student,Email,With\nm-7003,cem@example.org,minor\n2,b@example.org,minor")
        self.assertContains(page, "Other added programmes: 1.")
