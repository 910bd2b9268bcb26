"""Which timetable holds for whom, and what becomes of it with its owner."""

import io
import unittest
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory

from django.core.management import call_command
from django.test import SimpleTestCase
from django.urls import reverse

from studyplanner.catalog.store import add_admin, delete_programme, find_programme
from studyplanner.curriculum.formats.timetables.ics import meeting_dates
from studyplanner.curriculum.timetable import Meeting, Section, Timetable
from studyplanner.plans.asking.rules import rules_today
from studyplanner.timetables.merging import merge_timetables
from studyplanner.timetables.models import TimetableSnapshot
from tests.catalog.factories import make_programme, make_university
from tests.databases import connected_to
from tests.plans.support import make_degree
from tests.timetables.sample import put
from tests.timetables.support import APART, CLASHING, RegistrarTest, in_force


def days(programme, *added):
    """The weekdays of each course in its one timetable."""
    timetables = rules_today(programme, added).timetables
    return {one.course: one.meetings[0].days for each in timetables for one in each.sections}


class CatalogueTests(RegistrarTest):
    def setUp(self):
        super().setUp()
        self.owner = make_university()
        add_admin(self.owner, self.admin)
        self.programme, self.minor = find_programme("major"), find_programme("minor")

    def test_a_catalogues_timetable_is_checked_for_its_programmes_and_binds_them(self):
        self.ask()
        [overlap] = self.findings(*CLASHING)["overlaps"]
        self.assertEqual((overlap["official"], overlap["plans"]), ([["Major", 1]], 1))
        self.upload(*CLASHING)
        self.assertEqual(days(self.programme), {"CS101": (0,), "MA101": (0,)})

    def test_a_programmes_own_sections_outrank_the_catalogues(self):
        put(self.programme, APART[1], year=2027)
        self.assertEqual(self.findings(*CLASHING)["overlaps"], [])
        self.upload(*CLASHING)
        self.assertEqual(days(self.programme), {"CS101": (0,), "MA101": (1,)})

    def test_a_minors_timetable_holds_only_for_those_who_add_it(self):
        put(self.minor, ("MA201", "Fri", "10:00-12:00"))
        self.assertEqual((days(self.programme), days(self.programme, self.minor)), ({}, {"MA201": (4,)}))

    def test_a_programmes_admin_cannot_withdraw_the_catalogues(self):
        stored = put(self.owner, *APART)
        self.owner.admins.clear()
        self.owner = self.programme
        add_admin(self.programme, self.admin)
        self.office.post(self.address("withdraw", stored.pk))
        self.assertEqual(in_force(), [stored])

    def test_a_catalogue_of_the_same_name_does_not_inherit_them(self):
        self.upload(*APART)
        delete_programme(self.programme)
        delete_programme(self.minor)
        self.assertEqual(self.losses()["Timetables"], 1)
        self.office.post(reverse("catalog:delete", args=[self.owner.manage_path]), {"code": "uni"})
        make_university()
        self.assertEqual((in_force(), days(find_programme("major"))), ([], {}))


class DegreeTests(RegistrarTest):
    def test_they_hold_for_every_version_and_go_with_the_last(self):
        self.upload(*APART)
        self.ask()
        self.assertEqual(self.losses()["Timetables"], 1)
        later = make_degree(version="2030")
        self.assertNotIn("Timetables", self.losses())
        delete_programme(self.programme)
        self.assertEqual(days(later), {"CS101": (0,), "MA101": (1,)})
        delete_programme(later)
        self.assertEqual(days(make_degree()), {})

    def test_they_outlast_a_revision_without_their_course_or_season(self):
        self.upload(*APART)
        self.ask()
        changed = make_programme(
            seasons=["fall", "spring"], courses=[{"code": "A", "credits": 6}], requirements=[]
        )
        self.assertEqual(days(changed), {})
        self.assertContains(self.office.get(self.address()), "No programme has this season")
        self.office.post(self.address("detail", in_force()[0].pk))
        self.ask()
        self.assertEqual(days(make_degree()), {"CS101": (0,), "MA101": (1,)})


class MergingTests(SimpleTestCase):
    def test_meetings_keep_their_days_though_week_1_moves(self):
        early = Timetable.of(
            "winter", 2030, [Section("A", meetings=(Meeting((0,), 0, 60, date(2030, 9, 30)),))]
        )
        for weeks in ("odd", "even", (1, 4)):
            meeting = Meeting((2,), 0, 60, date(2030, 10, 9), date(2030, 12, 20), weeks)
            late = Timetable.of("winter", 2030, [Section("B", meetings=(meeting,))])
            both = merge_timetables([late, early])
            self.assertEqual(
                meeting_dates(both.sections[0].meetings[0], both, None), meeting_dates(meeting, late, None)
            )


class BackupTests(unittest.TestCase):
    """Not Django's own class, whose database is the runner's."""

    def test_a_backup_brings_back_the_timetables_and_their_files(self):
        def stored():
            return list(TimetableSnapshot.objects.order_by("pk").values())

        with TemporaryDirectory() as folder, connected_to(f"sqlite:///{folder}/db"):
            call_command("migrate", verbosity=0)
            put(make_university(), *APART)
            put(find_programme("major"), *CLASHING)
            before, path = stored(), Path(folder, "backup.zip")
            call_command("backup", path, stdout=io.StringIO())
            put(find_programme("major"), *APART)
            call_command("restore", path, "--replace", stdout=io.StringIO())
            self.assertEqual(stored(), before)
            self.assertIn(b"MA101", before[0]["content"])
