"""Who sees an official record, and what the student learns of that."""

from django.test import Client, override_settings
from django.urls import reverse

from studyplanner.accounts import addresses
from studyplanner.accounts.models import User
from studyplanner.records import access, importing
from studyplanner.records.models import Look
from tests.catalog.factories import make_programme
from tests.records.support import IDS, ROSTER, RosterTest, account, add_roster, client_of, entry

PRIVATE = ("Ångström", IDS["ada"])


class AccessTests(RosterTest):
    def assert_gets_nothing(self, client):
        """Of Ada's record."""
        ada, looks = entry("ada"), entry("ada").looks.count()
        for name in ("own_degree", "looks", "student"):
            self.assertEqual(client.get(reverse(f"records:{name}", args=[ada.pk])).status_code, 404, name)
        self.assertEqual(client.post(reverse("records:plan", args=[ada.pk])).status_code, 404)
        pages = [reverse(name) for name in ("records:own", "records:caseload", "plans:download_data")]
        pages += [
            reverse("records:caseload", query={"q": "ada"}),
            *map(self.manage, ("audit", "export_audit")),
        ]
        for address in pages:
            text = client.get(address).getvalue().decode()
            self.assertEqual([each for each in PRIVATE if each in text], [], address)
        self.assertEqual(ada.looks.count(), looks)

    def test_the_student_their_advisor_and_the_admin_see_the_record(self):
        self.assertContains(client_of("ada").get(reverse("records:own")), IDS["ada"])
        for client in (self.advisor, self.admin):
            self.assertContains(client.get(entry("ada").get_absolute_url()), "Ada Ångström")

    def test_another_student_gets_nothing(self):
        self.assert_gets_nothing(client_of("ben"))

    def test_an_advisor_of_other_students_gets_nothing(self):
        self.assert_gets_nothing(client_of("colleague"))

    def test_another_programmes_advisor_gets_nothing_even_if_the_roster_names_them(self):
        account("stranger").appointments.create(code=make_programme(code="other").code)
        add_roster(self.programme, ROSTER.replace("advisor@", "stranger@"))
        self.assert_gets_nothing(stranger := client_of("stranger"))
        self.assertEqual(stranger.get(entry("dora").get_absolute_url()).status_code, 404)

    def test_a_removed_advisor_gets_nothing_and_the_admin_is_told(self):
        self.advisor.user.appointments.all().delete()
        self.assert_gets_nothing(self.advisor)
        self.assertContains(self.admin.get(self.manage("roster")), "3 students are visible to no advisor")

    def test_an_unconfirmed_address_gets_nothing_with_or_without_a_mail_server(self):
        User.objects.filter(pk=self.advisor.user.pk).update(email_confirmed=False)
        student = client_of("ada", email_confirmed=False)
        for url in ("console://", "smtp://mail.invalid"):
            with self.subTest(url=url), override_settings(EMAIL_URL=url):
                self.assert_gets_nothing(student)
                self.assert_gets_nothing(self.advisor)
                self.assertEqual(self.listed(), [])

    def test_an_address_that_a_provider_has_not_verified_gets_nothing(self):
        client = Client()
        client.force_login(User.objects.create(claimed_email="ada@example.org", subject="1"))
        self.assert_gets_nothing(client)

    def test_the_record_follows_the_address_when_the_account_or_the_roster_changes_it(self):
        student = client_of("ada")
        addresses.confirm(student.user, "ada.new@example.org")
        self.assert_gets_nothing(student)
        add_roster(self.programme, ROSTER.replace("ada@", "ada.new@"))
        self.assertContains(student.get(reverse("records:own")), IDS["ada"])
        self.assert_gets_nothing(client_of("ada"))

    def test_a_shared_link_and_an_advisor_of_others_see_the_plan_but_not_the_record(self):
        self.assertContains(self.plan_from_record("ada"), "in the official record")
        self.say("send")
        self.press("share")
        shared = reverse("plans:shared", args=[self.audited().saved.share_token])
        for page in (Client().get(shared), self.advisor.get(shared), self.review(client_of("colleague"))):
            self.assertNotContains(page, "in the official record")
        self.assertFalse(Look.objects.exists())
        self.assertContains(self.review(), "in the official record")
        self.assertEqual(Look.objects.get().kind, Look.Kind.PLAN)

    def test_no_page_of_a_shared_link_looks_at_the_record(self):
        self.plan_from_record("ada")
        self.press("share")
        for route in ("plans:shared", "plans:shared_print"):
            for client in (self.client, self.advisor):
                page = client.get(reverse(route, args=[self.audited().saved.share_token]))
                self.assertEqual(page.status_code, 200)
                self.assertNotContains(page, "official record")
        self.assertFalse(Look.objects.exists())


class LookTests(RosterTest):
    def looks(self, name):
        page = client_of(name).get(reverse("records:looks", args=[entry(name).pk]))
        return {(line["viewer__name"], line["kind"], line["times"]) for line in page.context["lines"]}

    def test_each_look_by_staff_is_listed_for_the_students_whom_it_showed(self):
        client_of("ada").get(reverse("records:own"))
        self.caseload(q="ada")
        for _again in range(2):
            self.advisor.get(entry("ada").get_absolute_url())
        self.admin.get(self.manage("export_audit"))
        download = ("Admin", "download", 1)
        self.assertEqual(self.looks("ada"), {("Advisor", "list", 1), ("Advisor", "record", 2), download})
        self.assertEqual(self.looks("ben"), {download})

    def test_looks_outlast_a_new_roster_and_do_not_reach_a_student_who_joins_later(self):
        self.admin.get(self.manage("export_audit"))
        self.advisor.get(entry("ada").get_absolute_url())
        add_roster(self.programme, f"{ROSTER}{IDS['zoe']},zoe@example.org,,")
        self.assertEqual((len(self.looks("ada")), self.looks("zoe")), (2, set()))

    def test_students_who_leave_the_roster_while_a_page_is_made_are_not_logged(self):
        shown = [entry("ada"), entry("ben")]
        add_roster(self.programme, "Student,Email\nm-7001,ada@example.org")
        access.log_record_views(self.advisor.user, shown, Look.Kind.LIST)
        self.assertEqual([look.entry for look in Look.objects.all()], shown[:1])
        importing.delete_roster(self.programme.code)
        access.log_record_views(self.advisor.user, shown, Look.Kind.LIST)
        access.log_download(self.admin.user, self.roster)
        self.assertFalse(Look.objects.exists())

    def test_a_look_outlasts_the_viewers_account_without_their_name(self):
        self.advisor.get(entry("ada").get_absolute_url())
        self.advisor.user.delete()
        self.assertEqual(self.looks("ada"), {(None, "record", 1)})

    def test_the_download_has_the_record_and_the_looks(self):
        self.advisor.get(entry("ben").get_absolute_url())
        (record,) = client_of("ben").get(reverse("plans:download_data")).json()["official_records"]
        self.assertCountEqual(
            [(each["course"], each["outcome"]) for each in record["results"]],
            [("CS101", "fail"), ("MA101", "pass"), ("CS320", "fail")],
        )
        self.assertEqual((record["student"], record["looks"][0]["by"]), (IDS["ben"], "Advisor"))
