"""Sign-in against a real OpenID Connect provider on a free port."""

import logging
import os
from unittest import mock

import requests
from django.contrib.auth import get_user
from django.test import Client, TestCase, override_settings
from django.urls import reverse
from oidc_provider_mock import run_server_in_thread

from studyplanner.accounts import oidc
from studyplanner.accounts.models import User
from tests.servers import free_port

BACKENDS = ["django.contrib.auth.backends.ModelBackend", "studyplanner.accounts.oidc.Backend"]


@override_settings(OIDC_RP_CLIENT_ID="planner", OIDC_RP_CLIENT_SECRET="shh", AUTHENTICATION_BACKENDS=BACKENDS)
class ProviderTests(TestCase):
    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        cls.enterClassContext(mock.patch.dict(os.environ, AUTHLIB_INSECURE_TRANSPORT="1", no_proxy="*"))
        cls.enterClassContext(mock.patch.object(logging.getLogger("werkzeug"), "disabled", True))
        cls.issuer = f"http://localhost:{cls.enterClassContext(run_server_in_thread()).server_port}"
        cls.enterClassContext(override_settings(OIDC_ISSUER=cls.issuer))

    def way_back(self, subject="s1", choice=None, **claims):
        """Go to the provider and sign in there."""
        requests.put(f"{self.issuer}/users/{subject}", json=claims).raise_for_status()
        there = self.client.get(reverse("accounts:oidc"), {"next": reverse("accounts:profile")}).url
        return requests.post(there, data=choice or {"sub": subject}, allow_redirects=False).headers[
            "Location"
        ]

    def sign_in(self, *args, **claims):
        self.client.logout()
        return self.client.get(self.way_back(*args, **claims), follow=True)

    def assert_refused(self, response, reason):
        self.assertContains(response, reason)
        self.assertTrue(get_user(response.client).is_anonymous)

    def test_the_first_sign_in_makes_a_student_account_and_goes_on(self):
        self.assertContains(self.client.get(reverse("accounts:login")), "through your university")
        response = self.sign_in(email="Ada@uni.example", name="Ada")
        self.assertRedirects(response, reverse("accounts:profile"))
        user = get_user(self.client)
        self.assertEqual((user.email, user.name, user.is_admin), ("ada@uni.example", "Ada", False))
        self.assertFalse(user.has_usable_password())

    def test_someone_keeps_their_account_when_their_address_changes(self):
        self.sign_in(email="ada@uni.example")
        self.sign_in(email="lovelace@uni.example")
        self.assertEqual(User.objects.get().email, "lovelace@uni.example")

    def test_an_address_given_to_someone_new_does_not_open_the_old_account(self):
        self.sign_in("s1", email="ada@uni.example")
        self.assert_refused(
            self.sign_in("s2", email="ada@uni.example", email_verified=True), "Another account"
        )

    def test_a_verified_address_takes_over_a_password_account_and_ends_its_sessions(self):
        local = User.objects.create_user("ada@uni.example", "purple monkey lamp")
        squatter = Client()
        squatter.force_login(local)
        self.sign_in(email="ada@uni.example", email_verified=True)
        self.assertEqual(get_user(self.client), local)
        self.assertTrue(get_user(squatter).is_anonymous)

    def test_an_unverified_address_takes_over_nothing(self):
        User.objects.create_superuser("ada@uni.example", "purple monkey lamp")
        self.assert_refused(self.sign_in(email="ada@uni.example"), "Another account")

    def test_a_locked_account_stays_locked(self):
        self.sign_in(email="ada@uni.example")
        User.objects.update(is_active=False)
        self.assert_refused(self.sign_in(email="ada@uni.example"), "did not sign you in")

    def test_a_provider_that_gives_no_address_is_explained(self):
        self.assert_refused(self.sign_in(name="Ada"), "did not pass on an email address")

    def test_declining_at_the_provider_leads_back(self):
        self.assert_refused(self.sign_in("s1", {"action": "deny"}), "did not sign you in")

    def test_the_way_back_works_only_in_the_browser_that_set_out(self):
        link = self.way_back(email="ada@uni.example")
        self.assert_refused(Client().get(link, follow=True), "did not sign you in")

    def test_a_token_from_another_issuer_or_for_another_client_is_refused(self):
        for claims in ({"iss": "http://other", "aud": "planner"}, {"iss": self.issuer, "aud": ["other"]}):
            with (
                mock.patch.object(oidc._Exchange, "verify_token", return_value={"sub": "s1", **claims}),
                self.assertLogs("mozilla_django_oidc", "WARNING"),
            ):
                self.assert_refused(self.sign_in(email="ada@uni.example"), "did not sign you in")

    def test_a_provider_that_is_down_is_explained_and_passwords_still_work(self):
        user = User.objects.create_user("ada@uni.example", "purple monkey lamp")
        with override_settings(OIDC_ISSUER=f"http://127.0.0.1:{free_port()}"):
            with self.assertLogs("studyplanner.accounts", "WARNING"):
                self.assert_refused(self.client.get(reverse("accounts:oidc"), follow=True), "did not work")
            self.client.post(
                reverse("accounts:login"), {"username": user.email, "password": "purple monkey lamp"}
            )
        self.assertEqual(get_user(self.client), user)
