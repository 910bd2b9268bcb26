from unittest import mock

from django.core.exceptions import PermissionDenied
from django.test import TestCase

from studyplanner.accounts.models import User
from studyplanner.catalog import store
from studyplanner.catalog.models import Course, Programme, Snapshot
from studyplanner.diagnostics import InputError
from tests.catalog.factories import make_admin, make_programme, make_regulations, programme_file


def stored():
    return [list(model.objects.order_by("pk").values()) for model in (Programme, Snapshot, Course)]


class RevisionTests(TestCase):
    def test_regulations_come_back_as_they_were_saved(self):
        self.assertEqual(store.regulations(make_programme()), make_regulations())

    def test_an_update_leaves_the_earlier_snapshot_as_it_was(self):
        first = make_programme()
        second = make_programme(max_credits=18)
        store.regulations_at.cache_clear()
        self.assertEqual((second.pk, second.revision), (first.pk, 2))
        self.assertEqual(store.regulations_at(first.snapshot_id).max_credits, 12)
        self.assertEqual(store.regulations(second).max_credits, 18)

    def test_the_same_file_again_makes_no_revision(self):
        make_programme()
        imported = store.import_programme(programme_file(), "cs.json", None)
        self.assertEqual((imported.changed, imported.programme.revision), (False, 1))

    def test_regulations_are_read_from_the_database_once(self):
        programme = make_programme()
        store.regulations(programme)
        with self.assertNumQueries(0):
            store.regulations(programme)

    def test_a_change_based_on_an_old_revision_is_refused(self):
        seen = store.stamp(make_programme())
        make_programme(max_credits=18)
        with self.assertRaises(store.StaleRevisionError):
            store.save_programme(make_regulations(name="Other"), based_on=seen)

    def test_an_import_that_fails_halfway_changes_nothing(self):
        make_programme()
        before = stored()
        for keys in ({"max_credits": 18}, {"version": "2030"}, {"code": "new"}):
            with self.subTest(keys), mock.patch.object(Course.objects, "bulk_create", side_effect=OSError):
                with self.assertRaises(OSError):
                    store.import_programme(programme_file(**keys), "cs.json", None)
                self.assertEqual(stored(), before)

    def test_a_faulty_file_is_refused(self):
        with self.assertRaisesMessage(InputError, "max_credits"):
            store.import_programme(programme_file(max_credits="many"), "cs.json", None)
        self.assertFalse(Programme.objects.exists())


class VersionTests(TestCase):
    def setUp(self):
        self.old = make_programme(version="2020")
        self.admin = make_admin(self.old)
        self.new = make_programme(version="2026", max_credits=18)

    def test_the_newest_version_is_current_and_the_others_stay(self):
        self.assertEqual(store.find_programme("cs"), self.new)
        self.assertEqual(store.regulations(store.find_programme("cs", "2020")).max_credits, 12)

    def test_updating_an_old_version_does_not_make_it_current(self):
        make_programme(version="2020", name="Renamed")
        self.assertEqual(store.find_programme("cs"), self.new)

    def test_an_old_version_can_be_made_current(self):
        store.make_current(self.old)
        self.assertEqual(store.find_programme("cs"), self.old)

    def test_a_new_version_keeps_the_admins(self):
        self.assertCountEqual(self.new.admins.all(), [self.admin])

    def test_deleting_the_current_version_promotes_the_one_before(self):
        store.delete_programme(self.new)
        self.assertEqual(store.find_programme("cs"), self.old)
        self.assertEqual(Snapshot.objects.get().programme, self.old)


class OwnershipTests(TestCase):
    def test_an_admin_cannot_take_over_a_code_by_update_or_by_new_version(self):
        make_programme()
        other = make_admin(make_programme(code="law"))
        before = stored()
        for keys in ({"name": "Mine"}, {"version": "2030"}):
            with self.subTest(keys), self.assertRaises(PermissionDenied):
                store.import_programme(programme_file(**keys), "cs.json", other)
        self.assertEqual(stored(), before)

    def test_whoever_adds_a_programme_manages_it(self):
        admin = make_admin()
        programme = store.import_programme(programme_file(), "cs.json", admin).programme
        self.assertCountEqual(programme.admins.all(), [admin])

    def test_a_student_cannot_import(self):
        with self.assertRaises(PermissionDenied):
            store.import_programme(programme_file(), "cs.json", User.objects.create_user("s@example.org"))
