"""Whoever deletes or replaces a version is told what that does to the roster's students."""

import json
from dataclasses import replace
from io import StringIO
from pathlib import Path
from tempfile import TemporaryDirectory

from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.urls import reverse

from studyplanner.accounts.tokens import issue_token
from studyplanner.catalog.drafting import drafts
from studyplanner.catalog.models import Programme
from studyplanner.catalog.store import add_admin, delete_programme, find_programme, regulations
from studyplanner.enrolled.succession import copy_history
from studyplanner.jobs.queueing import run_pending
from studyplanner.records import importing
from tests.catalog.factories import make_university, programme_data
from tests.plans.support import make_degree
from tests.pressing import press
from tests.records.support import (
    NEXT_WINTER,
    RosterTest,
    add_log,
    add_roster,
    client_of,
)

VERSIONED = """Student,Email,Version
m-7001,ada@example.org,2020
m-7002,ben@example.org,
m-7003,cem@example.org,
"""
MOVED = "2 students on the roster have no version, so they leave"
KEEP = "enter “2020” in the roster"


class VersionTests(RosterTest):
    @staticmethod
    def make_programme():
        return make_degree(version="2020")

    def setUp(self):
        super().setUp()
        add_roster(self.programme, VERSIONED)

    def add_version(self):
        copy_history(self.programme, newer := make_degree(version="2030"))
        return newer

    def open(self, name, programme=None):
        return self.admin.get(reverse(f"catalog:{name}", args=[(programme or self.programme).pk]))

    def test_deleting_a_version_counts_the_audits_and_logs_that_go_with_it(self):
        self.add_version()
        self.assertContains(self.open("delete"), "1 student on a roster can no longer be audited")
        self.assertNotContains(self.open("delete"), "in no other version")
        self.assertNotContains(self.open("delete"), MOVED)
        add_log(self.programme, {NEXT_WINTER: {"ada": "CS400"}})
        self.assertContains(self.open("delete"), "1 log is in no other version")

    def test_deleting_the_current_version_counts_the_students_who_move(self):
        page = self.open("delete", self.add_version())
        self.assertContains(page, MOVED)
        self.assertNotContains(page, "can no longer be audited")
        self.assertNotContains(page, "column Version")

    def test_deleting_the_last_version_counts_its_students_once(self):
        page = self.open("delete")
        self.assertContains(page, "Students on the roster")
        self.assertNotContains(page, "can no longer be audited")

    def test_a_deletion_waits_if_it_has_come_to_cost_more_audits(self):
        self.add_version()
        answer = {"code": "cs", "seen": self.open("delete").context["form"].state}
        add_roster(self.programme, VERSIONED.replace(",\n", ",2020\n"))
        page = self.admin.post(reverse("catalog:delete", args=[self.programme.pk]), answer)
        self.assertContains(page, "has changed since you opened this page")
        self.assertContains(page, "3 students on a roster can no longer be audited")

    def test_the_roster_and_the_record_say_what_to_do_about_a_deleted_version(self):
        self.assertNotContains(self.admin.get(self.manage("roster")), "cannot be audited")
        older, self.programme = self.programme, self.add_version()
        delete_programme(older)
        page = self.admin.get(self.manage("roster"))
        for text in ("1 student cannot be audited", "no longer has (2020)", "columns Version and With"):
            self.assertContains(page, text)
        run_pending()
        self.assertContains(client_of("ada").get(reverse("records:own")), "Ask your examination office")
        self.assertNotContains(client_of("ben").get(reverse("records:own")), "Ask your examination office")

    def test_every_page_on_the_way_to_a_new_version_counts_the_students_who_move(self):
        file = SimpleUploadedFile("cs.json", json.dumps(programme_data(version="2030")).encode())
        preview = self.admin.post(reverse("catalog:upload"), {"file": file}, follow=True)
        start = self.open("next_version")
        for page in (start, preview, press(preview, "Import the new version")):
            self.assertContains(page, MOVED)
            self.assertContains(page, KEEP)
        self.assertNotContains(start, "Enrolled students keep this version")

    def test_the_api_and_the_command_report_the_students_who_moved(self):
        content = json.dumps(programme_data(version="2030")).encode()
        answer = self.client.post(
            reverse("api:programmes"),
            {"file": SimpleUploadedFile("cs.json", content)},
            headers={"Authorization": f"Bearer {issue_token(self.admin.user, 'campus')}"},
        )
        self.assertContains(answer, MOVED, status_code=201)
        file = Path(self.enterContext(TemporaryDirectory()), "cs.json")
        file.write_bytes(content.replace(b"2030", b"2031"))
        call_command("load", file, stdout=StringIO(), stderr=(errors := StringIO()))
        self.assertIn(MOVED, errors.getvalue())

    def test_an_update_of_the_same_version_moves_nobody(self):
        file = SimpleUploadedFile("cs.json", json.dumps(programme_data(version="2020")).encode())
        preview = self.admin.post(reverse("catalog:upload"), {"file": file}, follow=True)
        for page in (preview, press(preview, "Import the update")):
            self.assertNotContains(page, MOVED)

    def test_making_a_version_current_asks_first_only_if_students_move(self):
        newer = self.add_version()
        question = press(self.open("manage"), "Give new students this version")
        self.assertContains(question, MOVED)
        self.assertEqual(find_programme("cs"), newer)
        press(question, "Yes, go on")
        self.assertEqual(find_programme("cs"), self.programme)
        importing.delete_roster("cs")
        press(self.open("manage", newer), "Give new students this version")
        self.assertEqual(find_programme("cs"), newer)


class AddedProgrammeTests(RosterTest):
    @staticmethod
    def make_programme():
        make_university()
        return find_programme("major")

    def setUp(self):
        super().setUp()
        self.minor = find_programme("minor")
        add_admin(self.minor, self.admin.user)

    def add_minor(self):
        add_roster(self.programme, "Student,Email,With\nm-7003,cem@example.org,minor\n2,b@example.org,")

    def test_deleting_a_minor_counts_its_students_and_shows_no_empty_list(self):
        self.add_minor()
        page = self.admin.get(reverse("catalog:delete", args=[self.minor.pk]))
        self.assertContains(page, "1 student on a roster can no longer be audited")
        self.assertNotContains(page, "With this one go")

    def test_a_new_version_of_a_minor_moves_its_students(self):
        self.add_minor()
        editor = drafts.start(replace(regulations(self.minor), version="2"), self.admin.user, "", self.minor)
        page = self.admin.get(reverse("catalog:draft", args=[editor.pk]))
        self.assertContains(page, "1 student on a roster has added Minor in Mathematics")
        drafts.publish(editor, self.admin.user, editor.state)
        older = Programme.objects.get(code="minor", version="")
        self.assertNotContains(self.admin.get(reverse("catalog:delete", args=[older.pk])), "on a roster")

    def test_the_column_is_not_advised_for_a_version_without_a_name(self):
        page = self.admin.get(reverse("catalog:next_version", args=[self.programme.pk]))
        self.assertContains(page, "has no name, so the roster cannot keep")
