from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

from django.db import connection
from django.test import TransactionTestCase

from studyplanner.catalog import store
from studyplanner.catalog.models import Programme
from tests.catalog.factories import make_programme, make_regulations


def save_at_once(changes, **options):
    """Each save's result or exception."""
    start = Barrier(len(changes))

    def save(keys):
        rules = make_regulations(**keys)
        start.wait()
        try:
            return store.save_programme(rules, **options)
        except store.StaleRevisionError as error:
            return error
        finally:
            connection.close()

    with ThreadPoolExecutor(len(changes)) as threads:
        return list(threads.map(save, changes))


class RaceTests(TransactionTestCase):
    def test_of_edits_based_on_one_revision_exactly_one_is_saved(self):
        results = save_at_once([{"name": name} for name in "ABCD"], based_on=store.stamp(make_programme()))
        saved = [result.programme.name for result in results if isinstance(result, store.SavedProgramme)]
        self.assertEqual(saved, [Programme.objects.get().name])

    def test_first_imports_of_one_programme_each_leave_a_revision(self):
        save_at_once([{"name": name} for name in "ABCD"])
        programme = Programme.objects.get()
        self.assertEqual((programme.snapshots.count(), programme.courses.count()), (4, 6))

    def test_versions_added_at_once_leave_one_current(self):
        make_programme()
        save_at_once([{"version": version} for version in "ABCD"])
        self.assertEqual((Programme.objects.count(), Programme.objects.filter(current=True).count()), (5, 1))
