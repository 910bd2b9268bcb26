import re
from unittest import mock

from django.contrib.auth import get_user
from django.core import mail
from django.test import Client, TestCase, override_settings
from django.urls import reverse

from studyplanner.accounts.models import User
from tests.accounts.test_entry import NEW_PASSWORD, PASSWORD
from tests.catalog.factories import make_programme

with_mail_server = override_settings(EMAIL_URL="smtp://localhost")


def last_link():
    return re.search(r"http://\S+", mail.outbox[-1].body)[0]


def sign_up(client, email="ada@example.org"):
    return client.post(reverse("accounts:signup"), {"email": email, "password": PASSWORD}, follow=True)


@with_mail_server
class ConfirmingTests(TestCase):
    def confirmed(self):
        return list(User.objects.filter(email_confirmed=True).values_list("email", flat=True))

    def test_signing_up_sends_a_link_that_confirms_the_address_after_a_new_sign_in_too(self):
        self.assertContains(sign_up(self.client), "on its way to ada@example.org")
        self.assertEqual(mail.outbox[0].to, ["ada@example.org"])
        phone = Client()
        sign_in = phone.get(last_link()).url
        page = phone.post(sign_in, {"username": "ada@example.org", "password": PASSWORD}, follow=True)
        self.assertContains(page, "This is my address")
        self.assertEqual(self.confirmed(), [])
        self.assertNotContains(phone.post(last_link(), follow=True), "Send me a link")
        self.assertEqual(self.confirmed(), ["ada@example.org"])

    def test_a_link_confirms_nothing_for_a_visitor_for_another_account_or_too_late(self):
        sign_up(self.client)
        link, other = last_link(), Client()
        other.post(link)
        sign_up(other, "bob@example.org")
        self.assertContains(other.post(link), "is for another account")
        with override_settings(PASSWORD_RESET_TIMEOUT=-1):
            self.assertContains(self.client.post(link), "has expired")
        self.assertEqual(self.confirmed(), [])

    def test_a_mail_server_that_is_away_costs_nobody_their_account(self):
        away = mock.patch("django.core.mail.EmailMessage.send", side_effect=ConnectionRefusedError)
        with away, self.assertLogs("studyplanner.accounts"):
            self.assertContains(sign_up(self.client), "could not be sent")
        self.client.post(reverse("accounts:send_confirmation"))
        self.client.post(last_link())
        self.assertEqual(self.confirmed(), ["ada@example.org"])

    def test_nobody_can_flood_an_address_with_links(self):
        sign_up(self.client)
        for _ in range(5):
            response = self.client.post(reverse("accounts:send_confirmation"), follow=True)
        self.assertContains(response, "Too many confirmation mails")
        self.assertEqual(len(mail.outbox), 5)

    def test_its_owner_gets_an_address_back_by_a_reset_which_confirms_it(self):
        squatter = Client()
        sign_up(squatter)
        self.client.post(reverse("accounts:reset"), {"email": "ada@example.org"})
        self.client.post(self.client.get(last_link()).url, NEW_PASSWORD)
        self.assertEqual(self.confirmed(), ["ada@example.org"])
        self.assertTrue(get_user(squatter).is_anonymous)

    def test_a_university_account_confirms_its_address_once_no_password_needs_it(self):
        holder = User.objects.create_user("ada@example.org", PASSWORD)
        self.client.force_login(User.objects.create(subject="s1", claimed_email="ada@example.org"))
        self.client.post(reverse("accounts:send_confirmation"))
        self.assertContains(self.client.post(last_link(), follow=True), "Another account signs in")
        holder.delete()
        self.client.post(last_link())
        self.assertEqual(self.confirmed(), ["ada@example.org"])

    def test_without_a_mail_server_nothing_is_sent_or_offered(self):
        for url in ("consolemail://", "dummymail://"):
            with override_settings(EMAIL_URL=url):
                sign_up(self.client, f"{url[:5]}@example.org")
                self.assertNotContains(self.client.get(reverse("accounts:profile")), "Send me a link")
        self.assertEqual(mail.outbox, [])


class GivingRolesTests(TestCase):
    def setUp(self):
        self.programme = make_programme()
        self.ada = User.objects.create_user("ada@example.org")
        self.admins = reverse("catalog:admins", args=[self.programme.pk])
        self.roles = reverse("accounts:person", args=[self.ada.pk])
        self.client.force_login(User.objects.create_superuser("root@example.org"))

    def appoint(self, **more):
        return self.client.post(self.admins, {"email": "ada@example.org", **more}, follow=True)

    def test_without_a_mail_server_whoever_gives_a_role_is_told_before_and_after(self):
        self.assertContains(self.client.get(self.roles), "This address is unconfirmed")
        self.assertContains(self.client.get(reverse("accounts:people")), "Address unconfirmed", count=1)
        self.assertRegex(self.client.get(self.admins).text, r'name="only_confirmed"[^>]* checked')
        self.assertContains(self.appoint(only_confirmed="on"), "This address is unconfirmed")
        self.assertFalse(self.programme.admins.exists())
        self.assertContains(self.appoint(), "Address unconfirmed")
        self.assertEqual(self.programme.admins.get(), self.ada)

    @with_mail_server
    def test_with_a_mail_server_a_role_waits_for_the_confirmation(self):
        for response in (self.appoint(), self.client.post(self.roles, {"is_superuser": "on"})):
            self.assertContains(response, "confirm it on their profile first", count=1)
        self.ada.refresh_from_db()
        self.assertFalse(self.ada.is_admin)
        User.objects.update(email_confirmed=True)
        self.assertNotContains(self.appoint(), "unconfirmed")
        self.assertEqual(self.programme.admins.get(), self.ada)

    @with_mail_server
    def test_an_unconfirmed_admin_can_still_be_locked_and_removed(self):
        self.ada.appoint()
        self.programme.admins.add(self.ada)
        self.client.post(self.roles, {"is_staff": "on"})
        self.appoint(remove="")
        self.ada.refresh_from_db()
        self.assertEqual((self.ada.is_active, self.ada.programmes.count()), (False, 0))

    def test_of_two_accounts_that_give_an_address_none_is_picked_by_chance(self):
        claimant = User.objects.create(subject="s1", claimed_email="ada@example.org")
        self.assertContains(self.appoint(), "Several accounts")
        self.client.post(self.roles, {})
        self.appoint()
        self.assertEqual(self.programme.admins.get(), claimant)


class PersonalDataTests(TestCase):
    def test_an_address_that_is_only_claimed_is_shown_and_downloaded_with_the_issuer(self):
        user = User.objects.create(
            subject="s1", issuer="https://uni.example", claimed_email="ada@example.org"
        )
        self.client.force_login(user)
        self.assertContains(self.client.get(reverse("plans:data")), "your account, ada@example.org")
        account = self.client.get(reverse("plans:download_data")).json()["account"]
        self.assertEqual(
            (account["email"], account["email_confirmed"], account["university"]),
            ("ada@example.org", False, "https://uni.example"),
        )
