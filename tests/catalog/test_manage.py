from django.test import TestCase
from django.urls import reverse

from studyplanner.accounts.models import User
from studyplanner.catalog import store
from studyplanner.catalog.models import Programme
from tests.catalog.factories import make_admin, make_programme, make_university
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

    def test_a_role_that_came_with_appointments_goes_with_the_last(self):
        student, catalogue = User.objects.create_user("n@example.org"), make_university()
        self.client.force_login(User.objects.create_superuser("o@example.org"))

        def post(owner, user, **values):
            url = reverse("catalog:admins", args=[owner.manage_path])
            page = self.client.post(url, {"email": user.email, **values}, follow=True)
            user.refresh_from_db()
            return text_of(page)

        post(self.programme, student)
        post(catalogue, student)
        self.assertIn("still manage uni", post(self.programme, student, remove=""))
        self.assertTrue(student.is_admin)
        self.assertIn("no longer a programme admin", post(catalogue, student, remove=""))
        self.assertFalse(student.is_admin)
        self.assertIn("take it away under People", post(self.programme, self.admin, remove=""))
        self.assertTrue(self.admin.is_admin)

    def test_such_a_role_goes_with_the_programme_except_for_whoever_deletes_it(self):
        ada, bob = (User.objects.create_user(f"{name}@example.org") for name in ("ada", "bob"))
        for user in (ada, bob):
            store.add_admin(self.programme, user)
        self.client.force_login(ada)
        self.client.post(self.url("delete"), {"code": "cs"})
        self.assertCountEqual(User.objects.filter(is_staff=True), [self.admin, ada])

    def test_an_address_without_an_account_is_explained(self):
        self.client.force_login(User.objects.create_superuser("o@example.org"))
        self.assertContains(self.client.post(self.url("admins"), {"email": "x@example.org"}), "sign up first")
