from django.core import mail
from django.test import Client, override_settings
from django.urls import reverse
from django.utils import translation
from lxml import html

from studyplanner.accounts.models import User
from studyplanner.history import services
from studyplanner.jobs.queueing import run_pending
from tests.plans.support import StudentTest

GERMAN = {"Accept-Language": "de-AT,de;q=0.9,en;q=0.5"}


class LanguageTests(StudentTest):
    def switch(self, page):
        form = html.fromstring(page.text).xpath("//form[@action=$to]", to=reverse("language"))[0]
        fields = {each.get("name"): each.get("value") for each in form.xpath(".//*[@name]")}
        return self.client.post(form.action, fields)

    def test_the_browser_chooses_and_english_stands_in_for_other_languages(self):
        page = self.client.get("/", headers=GERMAN)
        self.assertContains(page, '<html lang="de">')
        self.assertContains(page, "Mein Studium planen")
        self.assertIn("Accept-Language", page["Vary"])
        self.assertEqual(translation.get_language(), "en")
        self.assertContains(self.client.get("/", headers={"Accept-Language": "fr"}), "Plan my degree")

    def test_the_switch_outranks_the_browser_and_returns_to_the_page(self):
        self.client = Client(enforce_csrf_checks=True, headers=GERMAN)
        address = reverse("catalog:courses", args=[self.programme.pk]) + "?q=logic"
        self.assertRedirects(self.switch(self.client.get(address)), address)
        self.assertContains(self.client.get("/"), "Plan my degree")
        self.switch(self.client.get("/no-such-page/"))
        self.assertContains(self.client.get("/"), "Mein Studium planen")

    def test_the_api_and_its_jobs_stay_english(self):
        self.switch(self.client.get("/"))
        self.client.defaults["HTTP_ACCEPT_LANGUAGE"] = "de"

        def ask(**student):
            address = reverse("api:plans", args=[self.programme.code])
            return self.client.post(address, student, "application/json").json()

        self.assertIn('unknown course "XY"', ask(passed=["XY"])["detail"])
        address = ask(pinned={"CS201": 1})["url"]
        run_pending()
        conflict = self.client.get(address).json()["result"]["conflict"]
        self.assertEqual(conflict[0]["text"], "You pinned CS201 Algorithms to term 1 (winter).")

    def test_a_conflict_in_another_language_can_be_asked_for_again(self):
        self.ask(terms=1)
        self.assertNotContains(self.page(), "Explain this in English")
        self.switch(self.page())
        self.assertContains(self.page(), "Auf Deutsch erklären")
        self.press("replan", "retry")
        self.assertContains(self.page(), "Der Plan dauert genau 1 Semester.")
        self.assertNotContains(self.page(), "Auf Deutsch erklären")

    def test_a_plan_exported_in_german_imports_in_english(self):
        self.switch(self.client.get("/"))
        self.ask(max_credits="12.5")
        schedule, exported = self.schedule(), self.export().json()
        self.switch(self.page())
        self.import_plan(exported)
        self.assertEqual(self.schedule(), schedule)
        self.assertEqual(self.audited().student.max_credits, 12.5)

    def test_what_was_mined_in_english_reads_in_german(self):
        log = b"student,course,term,outcome\n1,CS101,SoSe 2020,pass\n,CS101,SoSe 2020,pass\n"
        services.add_log(self.programme, log, "log.csv")
        services.mine_history(self.programme)
        self.client.force_login(User.objects.create_user("kim@example.org", is_superuser=True))
        address = reverse("history:overview", args=[self.programme.pk])
        self.assertContains(self.client.get(address), "The log has fewer than 10 students")
        page = self.client.get(address, headers=GERMAN)
        for text in ("enthalten weniger als 10 Studierende", "Keine Matrikelnummer", "von Sommer 2020"):
            self.assertContains(page, text)

    @override_settings(EMAIL_URL="smtp://localhost")
    def test_a_mail_is_in_the_language_of_the_page_that_asked_for_it(self):
        User.objects.create_user("kim@example.org", "purple monkey lamp")
        self.client.post(reverse("accounts:reset"), {"email": "kim@example.org"}, headers=GERMAN)
        run_pending()
        self.assertEqual(mail.outbox[0].subject, "Passwort für Study Planner zurücksetzen")
        self.assertIn("Öffnen Sie diesen Link", mail.outbox[0].body)
