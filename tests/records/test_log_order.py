"""A file keeps the place of its first import, so that a later correction stays in force."""

from datetime import timedelta
from importlib import import_module

from django.apps import apps
from django.urls import reverse

from studyplanner.enrolled.succession import copy_history
from studyplanner.history import services
from studyplanner.history.models import Log
from studyplanner.jobs.queueing import run_pending
from studyplanner.records.models import Roster
from tests.plans.support import make_degree
from tests.records.support import SUMMER, RosterTest, add_log, entry


class CorrectionTests(RosterTest):
    def setUp(self):
        super().setUp()
        self.correction = add_log(self.programme, {SUMMER: {"ben": "CS320"}})
        self.dated = Roster.objects.get().dated

    def add_version(self):
        copy_history(self.programme, newer := make_degree(version="2030"))
        newer.admins.add(self.admin.user)
        return newer

    def delete_here(self):
        services.delete_log(self.log)
        run_pending()

    def assert_corrected(self):
        self.assertEqual(entry("ben").logged[-1][:3], ("CS320", SUMMER, "pass"))
        self.assertEqual(Roster.objects.get().dated, self.dated)

    def test_it_stays_when_the_older_log_is_deleted_from_one_version(self):
        self.add_version()
        self.delete_here()
        self.assert_corrected()

    def test_it_stays_when_the_older_file_is_uploaded_again(self):
        add_log(self.programme, self.results)
        self.assert_corrected()

    def test_it_stays_when_the_older_file_moves_to_a_version_that_never_had_it(self):
        add_log(make_degree(version="2030"), self.results)
        self.delete_here()
        self.assert_corrected()

    def test_a_file_that_was_deleted_everywhere_comes_back_as_the_newest(self):
        self.delete_here()
        add_log(self.programme, self.results)
        self.assertEqual(entry("ben").logged[-1].outcome, "fail")

    def test_the_upgrade_dates_each_copy_by_the_oldest_in_its_degree(self):
        self.add_version()
        other = add_log(make_degree(code="other"), self.results)
        Log.objects.update(first_imported=self.dated + timedelta(9))
        import_module("studyplanner.history.migrations.0004_first_imported").date_logs(apps, None)
        self.assertEqual(
            list(Log.objects.values_list("first_imported", flat=True)),
            [*[self.log.created, self.correction.created] * 2, other.created],
        )

    def test_the_delete_page_says_whether_the_results_leave_the_records(self):
        address = reverse("history:delete_log", args=[self.programme.pk, self.correction.pk])
        page = self.admin.get(address)
        self.assertContains(page, "Its 1 attempt is removed")
        self.assertContains(page, "also leave the official records")
        copy_history(self.programme, make_degree(code="other"))
        self.assertContains(self.admin.get(address), "also leave the official records")
        self.add_version()
        page = self.admin.get(address)
        self.assertContains(page, "this log of 1 attempt.")
        self.assertContains(page, "stay in the official records")
        self.assertNotContains(page, "also leave the official records")
        overview = self.admin.get(reverse("history:overview", args=[self.programme.pk]))
        self.assertContains(overview, "1 attempt from")
