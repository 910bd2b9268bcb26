from datetime import timedelta

from django.contrib.auth import get_user
from django.core import mail
from django.test import Client, RequestFactory, SimpleTestCase, TestCase, override_settings
from django.urls import reverse
from django.utils import timezone

from studyplanner.accounts import limits
from studyplanner.accounts.models import Allowance, User
from studyplanner.accounts.tasks import forget_sessions_and_allowances
from studyplanner.accounts.tokens import issue_token
from studyplanner.jobs.models import Job
from tests.catalog.factories import make_programme

PASSWORD = "purple monkey lamp"
PLANS = "/api/v1/programmes/cs/plans"


def let_time_pass():
    Allowance.objects.update(renews=timezone.now() - timedelta(seconds=1))


class SignInTests(TestCase):
    def setUp(self):
        self.ada = User.objects.create_user("ada@example.org", PASSWORD)

    def sign_in(self, email="ada@example.org", password=PASSWORD, **extra):
        return Client().post(reverse("accounts:login"), {"username": email, "password": password}, **extra)

    def guess_until_refused(self):
        for number in range(10):
            email = "ADA@example.org" if number % 2 else "ada@example.org"
            self.assertEqual(self.sign_in(email, "guess").status_code, 200)

    def test_after_ten_guesses_even_the_right_password_must_wait(self):
        self.guess_until_refused()
        response = self.sign_in()
        self.assertContains(response, "failed attempts to sign in. Try again in 10 minutes.", status_code=429)
        self.assertLessEqual(int(response["Retry-After"]), 600)
        self.assertTrue(get_user(response.client).is_anonymous)
        let_time_pass()
        self.assertEqual(self.sign_in().status_code, 302)

    def test_guesses_lock_out_neither_the_owner_elsewhere_nor_the_guessers_neighbours(self):
        self.guess_until_refused()
        User.objects.create_user("bob@example.org", PASSWORD)
        self.assertEqual(self.sign_in(REMOTE_ADDR="192.0.2.1").status_code, 302)
        self.assertEqual(self.sign_in("bob@example.org").status_code, 302)

    def test_sign_ins_that_succeed_cost_nothing(self):
        self.assertEqual({self.sign_in().status_code for _ in range(12)}, {302})

    def test_nobody_can_flood_a_mailbox_with_resets(self):
        answers = [self.client.post(reverse("accounts:reset"), {"email": self.ada.email}) for _ in range(6)]
        self.assertEqual((answers[-1].status_code, len(mail.outbox)), (429, 5))

    def test_counters_name_nobody_and_are_forgotten(self):
        self.sign_in(password="guess")
        self.assertNotRegex(str(list(Allowance.objects.values_list("key"))), r"ada@|127\.0")
        let_time_pass()
        forget_sessions_and_allowances()
        self.assertFalse(Allowance.objects.exists())


class PlanRequestTests(TestCase):
    def setUp(self):
        make_programme()

    def ask(self, **extra):
        return self.client.post(PLANS, {}, content_type="application/json", **extra)

    def request_of(self, user):
        request = RequestFactory().post("/")
        request.user = user
        return request

    def test_a_lecture_hall_behind_one_address_gets_through(self):
        for seat in range(1, 401):
            limits.spend_plan_request(self.request_of(User(pk=seat)))
        self.assertEqual(self.ask().status_code, 202)

    @override_settings(PLANS_PER_MINUTE=61)
    def test_one_person_cannot_use_up_the_halls_share(self):
        request = self.request_of(User(pk=1))
        for _ in range(60):
            limits.spend_plan_request(request)
        for _ in range(5):
            self.assertRaises(limits.LimitError, limits.spend_plan_request, request)
        self.assertEqual(self.ask().status_code, 202)

    @override_settings(PLANS_PER_MINUTE=2)
    def test_the_api_refuses_a_flood_with_a_reason_and_queues_nothing_for_it(self):
        answers = [self.ask(headers={"X-Forwarded-For": f"192.0.2.{n}"}) for n in range(3)]
        self.assertEqual([answer.status_code for answer in answers], [202, 202, 429])
        self.assertIn("Too many plans", answers[-1].json()["detail"])
        self.assertEqual(Job.objects.count(), 2)


@override_settings(MAX_BODY_BYTES=2**20, MAX_UPLOAD_BYTES=2 * 2**20)
class BodySizeTests(TestCase):
    def send(self, address, megabytes, **extra):
        return self.client.post(
            address, b" " * int(megabytes * 2**20), content_type="application/json", **extra
        )

    def test_a_large_body_is_refused_with_the_limit(self):
        self.assertContains(self.send(reverse("accounts:login"), 1.1), "limit of 1 MB", status_code=413)
        response = self.send(PLANS, 1.1, headers={"Authorization": "Bearer made-up"})
        self.assertEqual(response.status_code, 413)
        self.assertIn("limit of 1 MB", response.json()["detail"])

    def test_admins_may_send_more_by_token_or_session_but_not_without_end(self):
        admin = User.objects.create_user("admin@example.org", is_staff=True)
        token = {"Authorization": f"Bearer {issue_token(admin, 'campus')}"}
        self.assertNotEqual(self.send(PLANS, 1.1, headers=token).status_code, 413)
        self.client.force_login(admin)
        self.assertNotEqual(self.send(PLANS, 1.1).status_code, 413)
        self.assertContains(self.send(PLANS, 2.1), "limit of 2 MB", status_code=413)

    def test_a_chunked_body_is_refused_where_the_server_does_not_tell_its_end(self):
        for address in (PLANS, reverse("accounts:login")):
            response = self.send(address, 0.1, CONTENT_LENGTH="", headers={"Transfer-Encoding": "chunked"})
            self.assertContains(response, "with a Content-Length", status_code=411)


class AddressTests(SimpleTestCase):
    def test_only_what_our_own_proxies_saw_is_believed(self):
        for proxies, forwarded, peer, client in [
            (0, "192.0.2.1", "192.0.2.9", "192.0.2.9"),
            (1, "made-up, 192.0.2.1", "10.0.0.1", "192.0.2.1"),
            (2, "made-up, 192.0.2.1, 10.0.0.2", "10.0.0.1", "192.0.2.1"),
            (1, "", "192.0.2.9", "192.0.2.9"),
            (0, "", "2001:db8::1:2:3:4", "2001:db8::/64"),
            (0, "", "::ffff:192.0.2.1", "192.0.2.1"),
        ]:
            request = RequestFactory().get("/", REMOTE_ADDR=peer, headers={"X-Forwarded-For": forwarded})
            with self.subTest(forwarded=forwarded, peer=peer), override_settings(TRUSTED_PROXIES=proxies):
                self.assertEqual(limits.client_address(request), client)
