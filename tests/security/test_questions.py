"""A button that loses something asks first, also without JavaScript."""

from pathlib import Path

from django.test import Client
from django.urls import reverse

from studyplanner.accounts.models import ApiToken, User
from studyplanner.catalog.models import Draft
from tests.history.samples import AdminTest
from tests.pressing import press


class QuestionTests(AdminTest):
    def assert_asked_first(self, address, label, question, rows):
        page = press(self.client.get(address), label)
        self.assertContains(page, question)
        self.assertContains(page, f'href="{address}">Cancel')
        self.assertRedirects(self.client.get(page.wsgi_request.get_full_path()), address)
        self.assertTrue(rows.exists())
        press(page, "Yes, go on")
        self.assertFalse(rows.exists())

    def test_a_draft_is_discarded_only_after_the_answer(self):
        begun = self.client.post(
            reverse("catalog:next_version", args=[self.programme.pk]), {"version": "2040"}
        )
        address = reverse("catalog:draft", args=[self.client.get(begun.url).context["editor"].pk])
        self.assert_asked_first(address, "Discard the draft", "Discard every edit", Draft.objects)

    def test_a_token_is_revoked_only_after_the_answer(self):
        address = reverse("accounts:tokens")
        self.client.post(address, {"name": "CI"})
        self.assert_asked_first(address, "Revoke CI", "will stop working", ApiToken.objects)

    def test_an_account_is_deleted_only_after_the_answer(self):
        self.client = Client(enforce_csrf_checks=True)
        self.client.force_login(User.objects.create_user("student@example.org"))
        student = User.objects.filter(email="student@example.org")
        self.assert_asked_first(reverse("plans:data"), "Delete all my data", "for good?", student)

    def test_no_template_leaves_its_question_to_the_browser(self):
        templates = list((Path(__file__).parents[2] / "templates").rglob("*.html"))
        self.assertGreater(len(templates), 100)
        self.assertEqual([each.name for each in templates if "data-confirm" in each.read_text("utf-8")], [])

    def test_the_answer_stays_on_the_site_and_the_question_stays_text(self):
        def asked(**query):
            query = {"question": "<i>Sure?", "to": "/", "back": "/"} | query
            return self.client.post(reverse("ask", query=query))

        self.assertContains(asked(), "&lt;i&gt;Sure?")
        for address in ("//example.org/", "https://example.org/", "javascript:print()", ""):
            self.assertEqual([asked(to=address).status_code, asked(back=address).status_code], [400, 400])
