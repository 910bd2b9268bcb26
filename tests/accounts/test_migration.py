import unittest
from tempfile import TemporaryDirectory

from django.contrib.auth import authenticate
from django.contrib.auth.hashers import make_password
from django.core.management import call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.test import override_settings

from studyplanner.accounts.identities import Identity, account_for
from tests.databases import connected_to


class MigrationTests(unittest.TestCase):
    """Not Django's own class, whose database is the runner's."""

    def setUp(self):
        self.enterContext(override_settings(OIDC_ISSUER="https://uni.example/"))
        self.enterContext(connected_to(f"sqlite:///{self.enterContext(TemporaryDirectory())}/db"))
        users = (
            MigrationExecutor(connection)
            .migrate([("accounts", "0001_initial")])
            .apps.get_model("accounts.User")
        )
        self.ids = {
            name: users.objects.create(
                email=f"{name}@uni.example", subject=subject, password=make_password(word)
            ).pk
            for name, subject, word in [
                ("ada", "s1", None),
                ("bob", "s2", None),
                ("cy", "s3", "pw"),
                ("di", None, "pw"),
            ]
        }
        call_command("migrate", "accounts", verbosity=0)

    def sign_in(self, subject, name, issuer="https://uni.example"):
        return account_for(Identity(issuer, subject, f"{name}@uni.example", True, ""))

    def test_everyone_gets_back_into_their_account_and_nobody_else_does(self):
        with override_settings(OIDC_ISSUER="https://other.example"):
            self.assertNotIn(self.sign_in("s1", "eve", "https://other.example").pk, self.ids.values())
        ada = self.sign_in("s1", "ada")
        self.assertEqual((ada.pk, ada.email, ada.email_confirmed), (self.ids["ada"], "ada@uni.example", True))
        for name in ("cy", "di"):
            self.assertEqual(authenticate(username=f"{name}@uni.example", password="pw").pk, self.ids[name])

    def test_an_address_that_was_stored_unverified_no_longer_locks_its_owner_out(self):
        owner = self.sign_in("s9", "bob")
        self.assertEqual((owner.email, owner.pk in self.ids.values()), ("bob@uni.example", False))
