from django.urls import reverse
from playwright.sync_api import expect

from studyplanner.accounts.models import User
from studyplanner.accounts.tokens import issue_token
from tests.browser.base import BrowserTest


class QuestionTests(BrowserTest):
    def test_the_browser_asks_once_and_heeds_the_answer(self):
        user = User.objects.create_user("admin@example.org", is_staff=True)
        issue_token(user, "CI")
        self.sign_in(user)
        self.page.goto(reverse("accounts:tokens"))
        revoke = self.page.get_by_role("button", name="Revoke")
        self.page.once("dialog", lambda dialog: dialog.dismiss())
        revoke.click()
        self.assertEqual(user.tokens.count(), 1)
        self.page.once("dialog", lambda dialog: dialog.accept())
        revoke.click()
        expect(revoke).to_have_count(0)
        self.assertEqual(user.tokens.count(), 0)
