from django.test import TestCase
from django.urls import reverse

from studyplanner.accounts.models import User
from studyplanner.catalog import store
from studyplanner.catalog.models import Programme
from tests.catalog.factories import make_admin, make_programme
from tests.catalog.pages import form_values, text_of


class ManageTests(TestCase):
    def setUp(self):
        self.programme = make_programme()
        self.admin = make_admin(self.programme)
        self.client.force_login(self.admin)

    def url(self, route, *args):
        return reverse(f"catalog:{route}", args=[self.programme.pk, *args])

    def test_the_home_lists_only_the_admins_own_programmes(self):
        make_programme(code="law", name="Law")
        response = self.client.get(reverse("catalog:manage_home"))
        self.assertContains(response, "Computer Science")
        self.assertNotContains(response, "Law")

    def test_restoring_a_revision_adds_one_and_keeps_the_rest(self):
        make_programme(max_credits=18)
        draft = self.client.post(self.url("restore", 1), follow=True)
        self.assertEqual(self.programme.snapshots.count(), 2)
        self.client.post(self.url("draft"), form_values(draft) | {"publish": ""})
        self.assertIn("18 →becomes 12", text_of(self.client.get(self.url("revision", 3))))
        caps = [store.regulations_at(each.pk).max_credits for each in self.programme.snapshots.all()]
        self.assertEqual(caps, [12, 18, 12])

    def test_an_earlier_version_can_be_given_to_new_students(self):
        make_programme(version="2030")
        self.client.post(self.url("make_current"))
        self.assertEqual(store.find_programme("cs"), self.programme)

    def test_deleting_says_what_is_lost_and_needs_the_code(self):
        self.assertIn("Courses6", text_of(self.client.post(self.url("delete"), {"code": "no"})))
        self.assertTrue(Programme.objects.exists())
        self.client.post(self.url("delete"), {"code": "cs"})
        self.assertFalse(Programme.objects.exists())

    def test_a_site_admin_appoints_and_removes_admins(self):
        newcomer, owner = (
            User.objects.create_user("n@example.org"),
            User.objects.create_superuser("o@example.org"),
        )
        for values, status in (({}, 200), ({"remove": ""}, 403)):
            self.client.force_login(owner)
            self.client.post(self.url("admins"), {"email": "N@example.org", **values})
            self.client.force_login(newcomer)
            self.assertEqual(self.client.get(self.url("manage")).status_code, status)

    def test_an_address_without_an_account_is_explained(self):
        self.client.force_login(User.objects.create_superuser("o@example.org"))
        self.assertContains(self.client.post(self.url("admins"), {"email": "x@example.org"}), "sign up first")
