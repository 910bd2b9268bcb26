"""Sign-in against a real OpenID Connect provider on a free port."""

import json
import logging
import os
import time
from unittest import mock

import jwt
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
        response = self.sign_in(email="Ada@uni.example", email_verified=True, name="Ada")
        self.assertRedirects(response, reverse("accounts:profile"))
        user = get_user(self.client)
        self.assertEqual((user.email, user.name, user.is_admin), ("ada@uni.example", "Ada", False))
        self.assertFalse(user.has_usable_password())

    def test_someone_keeps_their_account_when_their_address_changes(self):
        self.sign_in(email="ada@uni.example", email_verified=True)
        self.sign_in(email="lovelace@uni.example", email_verified=True)
        self.assertEqual(User.objects.get().email, "lovelace@uni.example")

    def test_an_address_given_to_someone_new_does_not_open_the_old_account(self):
        self.sign_in("s1", email="ada@uni.example", email_verified=True)
        self.sign_in("s2", email="ada@uni.example", email_verified=True)
        self.assertEqual(get_user(self.client).subject, "s2")
        self.assertEqual(
            dict(User.objects.values_list("subject", "email")), {"s1": None, "s2": "ada@uni.example"}
        )

    def test_an_unverified_address_keeps_its_owner_neither_from_the_provider_nor_from_signing_up(self):
        self.assertContains(self.sign_in("s1", email="ada@uni.example"), "ada@uni.example")
        self.sign_in("s2", email="bob@uni.example", email_verified=False)
        self.sign_in("s3", email="ada@uni.example", email_verified=True)
        self.assertEqual(
            (get_user(self.client).subject, get_user(self.client).email), ("s3", "ada@uni.example")
        )
        bob = Client()
        bob.post(reverse("accounts:signup"), {"email": "bob@uni.example", "password": "purple monkey lamp"})
        self.assertEqual((get_user(bob).subject, get_user(bob).email), (None, "bob@uni.example"))

    def test_an_unverified_address_does_not_replace_a_verified_one(self):
        self.sign_in(email="ada@uni.example", email_verified=True)
        self.sign_in(email="dean@uni.example")
        self.assertEqual(
            User.objects.values_list("email", "email_confirmed").get(), ("ada@uni.example", True)
        )

    def test_the_same_subject_at_another_provider_is_someone_else(self):
        earlier = User.objects.create_superuser("ada@uni.example", subject="s1", issuer="https://old.example")
        self.sign_in("s1", email="bob@uni.example", email_verified=True)
        self.assertEqual((get_user(self.client).issuer, get_user(self.client).is_admin), (self.issuer, False))
        self.sign_in("s2", email="ada@uni.example", email_verified=True)
        self.assertEqual(get_user(self.client), earlier)

    def test_an_account_without_an_issuer_opens_only_with_its_subject_and_its_address(self):
        for subject, address, opens in (("s1", "ada@uni.example", True), ("s2", "bob@uni.example", False)):
            earlier = User.objects.create(subject=subject, claimed_email="ada@uni.example")
            self.sign_in(subject, email=address)
            self.assertEqual(get_user(self.client) == earlier, opens)

    def test_a_verified_address_takes_over_a_password_account_and_ends_its_sessions(self):
        local = User.objects.create_user("ada@uni.example", "purple monkey lamp")
        squatter = Client()
        squatter.force_login(local)
        self.sign_in(email="ada@uni.example", email_verified=True)
        self.assertEqual(get_user(self.client), local)
        self.assertTrue(get_user(squatter).is_anonymous)

    def test_an_unverified_address_takes_over_nothing(self):
        local = User.objects.create_superuser("ada@uni.example", "purple monkey lamp")
        self.sign_in(email="ada@uni.example")
        self.assertEqual((get_user(self.client).email, get_user(self.client).is_admin), (None, False))
        local.refresh_from_db()
        self.assertEqual((local.email, local.has_usable_password()), ("ada@uni.example", True))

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

    def sign_in_with_token(self, **changes):
        """The provider's ID token with these claims changed, or left out for None, and signed anew."""
        fetch, secret = oidc._CodeExchange.get_token, "s" * 32

        def altered(exchange, request):
            answer = fetch(exchange, request)
            claims = jwt.decode(answer["id_token"], options={"verify_signature": False}) | changes
            claims = {name: value for name, value in claims.items() if value is not None}
            return answer | {"id_token": jwt.api_jws.encode(json.dumps(claims).encode(), secret, "HS256")}

        with (
            mock.patch.object(oidc._CodeExchange, "get_token", altered),
            override_settings(OIDC_RP_SIGN_ALGO="HS256", OIDC_RP_CLIENT_SECRET=secret),
        ):
            return self.sign_in(email="ada@uni.example")

    def test_the_clocks_may_differ_by_a_minute_either_way(self):
        now = int(time.time())
        for changes in ({"iat": now + 60, "nbf": now + 60}, {"iat": now - 360, "exp": now - 60}):
            self.sign_in_with_token(**changes)
            self.assertTrue(get_user(self.client).is_authenticated, changes)

    def test_a_token_that_breaks_a_rule_of_the_standard_is_refused(self):
        now = int(time.time())
        for changes in (
            *({name: None} for name in ("iss", "sub", "aud", "exp", "iat", "nonce")),
            {"iss": "http://other"},
            {"aud": ["other"]},
            {"aud": ["planner", "other"]},
            {"azp": "other"},
            {"sub": "s2"},
            {"exp": now - 600},
            {"iat": now + 600},
        ):
            with self.subTest(changes), self.assertLogs(level="WARNING"):
                self.assert_refused(self.sign_in_with_token(**changes), "did not")

    def test_a_token_for_several_clients_is_accepted_where_it_was_issued_to_this_one(self):
        self.sign_in_with_token(aud=["planner", "other"], azp="planner")
        self.assertTrue(get_user(self.client).is_authenticated)

    def test_one_verified_address_does_not_vouch_for_another(self):
        self.sign_in_with_token(email="eve@uni.example", email_verified=True)
        self.assertEqual(User.objects.values_list("email", "claimed_email").get(), (None, "ada@uni.example"))

    def test_a_provider_that_is_down_is_explained_and_passwords_still_work(self):
        user = User.objects.create_user("ada@uni.example", "purple monkey lamp")
        with override_settings(OIDC_ISSUER=f"http://127.0.0.1:{free_port()}"):
            with self.assertLogs("studyplanner.accounts", "WARNING"):
                self.assert_refused(self.client.get(reverse("accounts:oidc"), follow=True), "did not work")
            self.client.post(
                reverse("accounts:login"), {"username": user.email, "password": "purple monkey lamp"}
            )
        self.assertEqual(get_user(self.client), user)
