"""What a new password does to API tokens and to the limit on signing in."""

from io import StringIO
from unittest import mock

from django.core.management import call_command
from django.test import Client, TestCase
from django.urls import reverse

from studyplanner.accounts.models import User
from studyplanner.accounts.tokens import issue_token, user_for_token
from tests.accounts.test_entry import NEW_PASSWORD, PASSWORD

CHANGE = reverse("accounts:change_password")


class PasswordTests(TestCase):
    def setUp(self):
        self.user = User.objects.create_user("ada@example.org", PASSWORD, is_staff=True)
        self.client.force_login(self.user)

    def change(self, **fields):
        return self.client.post(CHANGE, {"old_password": PASSWORD, **NEW_PASSWORD, **fields}, follow=True)

    def sign_in(self):
        return Client().post(reverse("accounts:login"), {"username": self.user.email, "password": PASSWORD})

    def test_the_form_names_the_tokens_and_revokes_them(self):
        self.assertNotContains(self.client.get(CHANGE), "API token")
        secret = issue_token(self.user, "Campus system")
        self.assertContains(self.client.get(CHANGE), "Campus system")
        self.assertContains(self.change(), "These API tokens are revoked: Campus system.")
        self.assertIsNone(user_for_token(secret))

    def test_they_can_be_kept(self):
        secret = issue_token(self.user, "Campus system")
        self.assertContains(self.change(keep_tokens="on"), "Your API tokens still work.")
        self.assertEqual(user_for_token(secret), self.user)

    def test_the_command_revokes_them_too(self):
        secret, printed = issue_token(self.user, "Campus system"), StringIO()
        with mock.patch("getpass.getpass", return_value="green tiger desk"):
            call_command("changepassword", "Ada@example.org", stdout=printed)
        self.assertIn("These API tokens are revoked: Campus system.", printed.getvalue())
        self.assertIsNone(user_for_token(secret))

    def test_refused_new_passwords_do_not_lock_sign_in(self):
        for _ in range(11):
            self.assertContains(self.change(new_password1="123", new_password2="123"), "too short")
        self.assertEqual(self.sign_in().status_code, 302)

    def test_guesses_at_the_old_password_do(self):
        answers = [self.change(old_password="guess").status_code for _ in range(11)]
        self.assertEqual((answers, self.sign_in().status_code), ([200] * 10 + [429], 429))
