import re

from django.contrib.auth import get_user
from django.core import mail
from django.test import Client, TestCase, override_settings
from django.urls import reverse

from studyplanner.accounts.models import User
from studyplanner.accounts.tokens import issue_token, user_for_token

PASSWORD = "purple monkey lamp"
NEW_PASSWORD = {"new_password1": "green tiger desk", "new_password2": "green tiger desk"}


class SignUpTests(TestCase):
    def sign_up(self, email="Ada@Example.org", password=PASSWORD, **more):
        return self.client.post(reverse("accounts:signup"), {"email": email, "password": password, **more})

    def test_signing_up_signs_in_as_a_student_and_goes_on(self):
        response = self.sign_up(next="/plans/", is_superuser="on", is_staff="on")
        self.assertRedirects(response, "/plans/", fetch_redirect_response=False)
        user = get_user(self.client)
        self.assertEqual((user.email, user.is_admin), ("ada@example.org", False))

    def test_it_never_goes_on_to_another_site(self):
        self.assertEqual(self.sign_up(next="https://elsewhere.example/").url, "/")

    def test_an_address_has_one_account_in_any_letter_case(self):
        User.objects.create_user("ada@example.org")
        self.assertContains(self.sign_up(), "already has an account")
        self.assertEqual(User.objects.count(), 1)

    def test_a_weak_password_is_refused_with_the_reason(self):
        self.assertContains(self.sign_up(password="password"), "too common")
        self.assertFalse(User.objects.exists())

    @override_settings(SIGN_UP=False)
    def test_a_site_can_switch_it_off(self):
        self.assertTrue(self.sign_up().url.startswith(reverse("accounts:login")))
        self.assertFalse(User.objects.exists())
        self.assertNotContains(self.client.get(reverse("accounts:login")), reverse("accounts:signup"))


class PasswordTests(TestCase):
    def setUp(self):
        self.user = User.objects.create_user("ada@example.org", PASSWORD, is_staff=True)

    def sign_in(self, email="ada@example.org", password=PASSWORD):
        return self.client.post(reverse("accounts:login"), {"username": email, "password": password})

    def test_the_address_may_be_typed_in_any_case_and_with_spaces(self):
        self.sign_in(" ADA@example.org ")
        self.assertEqual(get_user(self.client), self.user)

    def test_a_wrong_password_and_an_unknown_address_get_the_same_answer(self):
        for response in (self.sign_in(password="wrong"), self.sign_in("bob@example.org")):
            self.assertContains(response, "do not match an account")
        self.assertTrue(get_user(self.client).is_anonymous)

    def test_a_locked_account_is_signed_out_and_cannot_sign_in(self):
        self.sign_in()
        User.objects.update(is_active=False)
        self.assertTrue(get_user(self.client).is_anonymous)
        self.assertContains(self.sign_in(), "do not match an account")

    def test_a_reset_link_works_once_and_ends_the_tokens(self):
        token = issue_token(self.user, "campus")
        self.client.post(reverse("accounts:reset"), {"email": "ADA@example.org"})
        link = re.search(r"http://\S+", mail.outbox[0].body)[0]
        form = self.client.get(link).url
        self.assertContains(self.client.get(form), "A new password revokes your API tokens")
        self.assertContains(self.client.post(form, NEW_PASSWORD, follow=True), "are revoked: campus.")
        self.assertTrue(get_user(self.client).check_password("green tiger desk"))
        self.assertIsNone(user_for_token(token))
        self.assertContains(Client().get(link), "has been used or has expired")

    def test_a_reset_does_not_tell_whether_an_address_has_an_account(self):
        response = self.client.post(reverse("accounts:reset"), {"email": "bob@example.org"}, follow=True)
        self.assertContains(response, "Check your email")
        self.assertEqual(mail.outbox, [])

    @override_settings(EMAIL_URL="dummymail://")
    def test_a_site_without_mail_says_so(self):
        self.assertContains(self.client.get(reverse("accounts:reset")), "cannot send email")

    def test_changing_the_password_needs_the_old_one_and_signs_other_devices_out(self):
        other = Client()
        other.force_login(self.user)
        self.sign_in()
        url = reverse("accounts:change_password")
        self.assertContains(self.client.post(url, {"old_password": "wrong", **NEW_PASSWORD}), "incorrectly")
        self.client.post(url, {"old_password": PASSWORD, **NEW_PASSWORD})
        self.assertTrue(get_user(self.client).check_password("green tiger desk"))
        self.assertTrue(get_user(other).is_anonymous)
