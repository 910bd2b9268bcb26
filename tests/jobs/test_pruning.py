from datetime import timedelta

from django.test import TestCase
from django.urls import reverse
from django.utils import timezone

from studyplanner.catalog.drafting.editors import editor_for
from studyplanner.catalog.models import Programme, Snapshot
from studyplanner.curriculum.student import Student
from studyplanner.jobs.registry import cleanups
from studyplanner.plans.asking.searches import request_plan
from tests.catalog.factories import make_admin, make_programme


class SnapshotTests(TestCase):
    def setUp(self):
        self.programme = make_programme()

    def edit(self, times):
        for number in range(times):
            make_programme(name=f"Edit {number}")

    def kept_after(self, days):
        Snapshot.objects.update(created=timezone.now() - timedelta(days=days))
        for cleanup in cleanups():
            cleanup()
        return sorted(self.programme.snapshots.values_list("revision", flat=True))

    def test_old_revisions_go_and_the_last_ten_can_still_be_restored(self):
        other = make_programme(code="law")
        self.edit(12)
        self.assertEqual(self.kept_after(days=29), list(range(1, 14)))
        self.assertEqual(self.kept_after(days=31), list(range(4, 14)))
        self.assertEqual(other.snapshots.count(), 1)
        self.client.force_login(make_admin(self.programme))
        self.client.post(reverse("catalog:restore", args=[self.programme.pk, 4]))
        self.assertEqual(editor_for(Programme.objects.get(pk=self.programme.pk)).rules.name, "Edit 2")

    def test_a_revision_stays_for_as_long_as_a_plan_rests_on_it(self):
        saved = request_plan(self.programme, Student())
        self.edit(12)
        self.assertEqual(self.kept_after(days=400), [1, *range(4, 14)])
        self.assertEqual(saved.variants.count(), 1)
        saved.delete()
        self.assertEqual(self.kept_after(days=400), list(range(4, 14)))
