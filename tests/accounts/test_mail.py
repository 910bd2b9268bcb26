"""Mail through a server that is busy, or refuses."""

import logging
import re
from datetime import timedelta
from unittest import mock

from django.test import Client, TestCase, override_settings
from django.urls import reverse
from django.utils import timezone

from studyplanner.accounts.models import User
from studyplanner.jobs.models import Job
from studyplanner.jobs.queueing import run_pending
from tests.advising.test_advising import AdvisingTest
from tests.mail_server import mail_server

ADA = "ada@example.org"


def work_after(**time):
    with mock.patch("django.utils.timezone.now", return_value=timezone.now() + timedelta(**time)):
        run_pending()


class WithMailServer:
    def setUp(self):
        super().setUp()
        self.server = self.enterContext(mail_server())
        self.enterContext(
            mock.patch.object(logging.getLogger("studyplanner.accounts.mail"), "disabled", True)
        )

    def recipients(self):
        return [each["To"] for each in self.server.mails]


class LinkTests(WithMailServer, TestCase):
    def sign_up(self):
        data = {"email": ADA, "password": "purple monkey lamp"}
        return self.client.post(reverse("accounts:signup"), data, follow=True)

    def ask_for_reset(self, **headers):
        self.client.post(reverse("accounts:reset"), {"email": ADA}, headers=headers)

    def link(self):
        [mail] = self.server.mails
        return re.search(r"http://\S+", mail.get_content())[0]

    def test_a_confirmation_that_was_put_off_arrives_once_and_works(self):
        self.server.refusals = {ADA: "450 greylisted"}
        self.assertContains(self.sign_up(), "will try again")
        run_pending()
        self.server.refusals = {}
        run_pending()
        self.assertEqual(self.recipients(), [], "A server that is busy is not asked again at once.")
        work_after(minutes=2)
        work_after(hours=2)
        self.client.post(self.link())
        self.assertTrue(User.objects.get().email_confirmed)

    def test_a_reset_arrives_in_its_language_wherever_the_server_put_it_off_and_no_link_is_stored(self):
        User.objects.create_user(ADA, "purple monkey lamp")
        for occasion in ("greeting", "studyplanner@localhost", ADA, "mail"):
            with self.subTest(occasion):
                self.server.mails, self.server.refusals = [], {occasion: "421 busy"}
                self.ask_for_reset(accept_language="de")
                self.server.refusals = {}
                work_after(minutes=2)
                self.assertIn("zurücksetzen", self.server.mails[0]["Subject"])
                self.assertTrue(Client().get(self.link(), follow=True).context["validlink"])
                self.assertNotIn("/reset/", str(list(Job.objects.values())))

    def test_a_reset_is_dropped_once_its_owner_is_back_in_or_gone(self):
        user = User.objects.create_user(ADA, "purple monkey lamp")
        for meanwhile in (lambda: Client().force_login(user), user.delete):
            self.server.refusals = {ADA: "450 greylisted"}
            self.ask_for_reset()
            meanwhile()
            self.server.refusals = {}
            work_after(minutes=2)
        self.assertEqual((self.recipients(), Job.objects.filter(state="done").count()), ([], 2))

    def test_a_final_refusal_is_not_tried_again(self):
        self.server.refusals = {ADA: "550 no such user"}
        self.assertContains(self.sign_up(), "Ask again on your profile")
        self.assertFalse(Job.objects.exists())

    @override_settings(EMAIL_TIMEOUT=1)
    def test_a_server_that_has_the_mail_and_is_slow_to_say_so_gets_it_once(self):
        self.server.silent_at = "mail"
        self.sign_up()
        run_pending()
        work_after(minutes=2)
        self.assertEqual(self.recipients(), [ADA])

    def test_the_site_admin_sees_why_a_mail_waits_and_that_it_was_given_up(self):
        self.server.refusals = {ADA: f"452 the mailbox of {ADA} is full"}
        self.sign_up()
        for minutes in range(0, 600, 30):
            work_after(minutes=minutes)
        Job.objects.update(created=timezone.now() - timedelta(minutes=5))
        self.client.force_login(User.objects.create_superuser("admin@example.org"))
        page = self.client.get(reverse("hosting:operations"))
        self.assertContains(page, "Next try")
        self.assertContains(page, "(452)")
        self.assertNotContains(page, "no worker takes them")
        self.assertNotContains(page, ADA)
        work_after(days=4)
        self.assertEqual(Job.objects.get().state, "failed")
        self.assertIn("(452)", Job.objects.get().error)


class AdvisingMailTests(WithMailServer, AdvisingTest):
    def add_advisors(self, *addresses):
        for address in addresses:
            advisor = User.objects.create(email=address, email_confirmed=True)
            advisor.appointments.create(code=self.programme.code)

    @override_settings(EMAIL_TIMEOUT=1)
    def test_a_server_that_does_not_answer_is_waited_for_once_and_not_for_each_advisor(self):
        self.add_advisors("b@example.org", "c@example.org")
        self.server.silent_at = "greeting"
        self.send()
        run_pending()
        self.assertEqual(self.server.connections, 1)
        self.server.silent_at = None
        work_after(minutes=2)
        self.assertEqual(self.recipients(), ["advisor@example.org", "b@example.org", "c@example.org"])

    def test_only_those_who_were_put_off_get_another_try(self):
        self.add_advisors("busy@example.org", "gone@example.org")
        self.server.refusals = {"busy@example.org": "451 later", "gone@example.org": "550 unknown"}
        self.send()
        run_pending()
        self.server.refusals = {}
        work_after(minutes=2)
        self.assertEqual(self.recipients(), ["advisor@example.org", "busy@example.org"])
        self.assertEqual(Job.objects.get(kind="advising.mail").state, "failed")
