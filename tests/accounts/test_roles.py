from django.test import TestCase
from django.urls import reverse

from studyplanner.accounts.models import ApiToken, User
from studyplanner.accounts.tokens import issue_token, user_for_token


class TokenTests(TestCase):
    def setUp(self):
        self.admin = User.objects.create_user("admin@example.org", is_staff=True)
        self.client.force_login(self.admin)

    def test_a_token_is_shown_once_and_never_stored(self):
        response = self.client.post(reverse("accounts:tokens"), {"name": "Campus system"})
        secret = response.context["secret"]
        self.assertContains(response, secret)
        self.assertEqual(user_for_token(secret), self.admin)
        self.assertNotContains(self.client.get(reverse("accounts:tokens")), secret)
        self.assertNotIn(secret, str(ApiToken.objects.values().get()))

    def test_a_reload_makes_no_second_token(self):
        first, again = (self.client.post(reverse("accounts:tokens"), {"name": "Campus"}) for _ in range(2))
        self.assertContains(again, "You already have a token of this name")
        self.assertEqual((ApiToken.objects.count(), user_for_token(first.context["secret"])), (1, self.admin))

    def test_a_revoked_token_stops_working(self):
        secret = issue_token(self.admin, "campus")
        self.client.post(reverse("accounts:revoke_token", args=[ApiToken.objects.get().pk]))
        self.assertIsNone(user_for_token(secret))

    def test_a_token_ends_with_its_owners_role_or_account(self):
        secret = issue_token(self.admin, "campus")
        for is_staff, is_active in [(False, True), (True, False)]:
            User.objects.update(is_staff=is_staff, is_active=is_active)
            self.assertIsNone(user_for_token(secret))


class PeopleTests(TestCase):
    def setUp(self):
        self.admin = User.objects.create_superuser("admin@example.org")
        self.student = User.objects.create_user("ada@example.org", name="Ada")
        self.client.force_login(self.admin)

    def test_a_site_admin_finds_someone_and_gives_them_a_role(self):
        found = self.client.get(reverse("accounts:people"), {"q": "ADA"}).context["page"]
        self.assertEqual(list(found), [self.student])
        self.client.post(
            reverse("accounts:person", args=[self.student.pk]), {"is_active": "on", "is_staff": "on"}
        )
        self.assertEqual(User.objects.get(is_staff=True, is_superuser=False), self.student)

    def test_case_and_accents_do_not_matter_in_any_script(self):
        for name, *typed in (
            ("Özlem Yılmaz", "özlem", "ozlem", "YILMAZ Özlem", "O\u0308zlem"),
            ("Дарья Weiß", "дарья", "WEISS"),
        ):
            person = User.objects.create(name=name)
            for text in typed:
                found = self.client.get(reverse("accounts:people"), {"q": text}).context["page"]
                self.assertEqual(list(found), [person], text)

    def test_any_search_text_gets_an_answer(self):
        for text in ("a" * 60_000, "q\0", "%"):
            self.assertContains(self.client.get(reverse("accounts:people"), {"q": text}), "Nobody matches")

    def test_a_site_admin_cannot_lock_themselves_out(self):
        self.client.post(reverse("accounts:person", args=[self.admin.pk]), {})
        self.assertEqual(User.objects.get(is_active=True, is_superuser=True), self.admin)

    def test_the_profile_changes_the_name_and_nothing_else(self):
        self.client.force_login(self.student)
        self.client.post(
            reverse("accounts:profile"), {"name": "Ada L.", "is_superuser": "on", "email": "x@y.org"}
        )
        self.student.refresh_from_db()
        self.assertEqual(
            (self.student.name, self.student.email, self.student.is_admin),
            ("Ada L.", "ada@example.org", False),
        )
