import re

from django.urls import reverse
from playwright.sync_api import expect

from studyplanner.accounts.models import User
from studyplanner.accounts.tokens import user_for_token
from studyplanner.jobs.queueing import enqueue
from tests.browser.base import PHONE, BrowserTest
from tests.jobs import handlers  # noqa: F401


class AccountTests(BrowserTest):
    def test_a_site_admin_signs_in_makes_a_token_gives_a_role_and_cancels_a_job(self):
        admin = User.objects.create_superuser("admin@example.org", "purple monkey lamp")
        User.objects.create_user("ada@example.org", name="Ada")
        enqueue("test.fail", {"with": "reason"})
        job = enqueue("test.wait-mining", {"gate": "never"})
        page = self.new_page(viewport=PHONE)

        page.goto(reverse("accounts:profile"))
        self.assert_accessible(page)
        page.get_by_label("Email address").fill(admin.email)
        page.get_by_label("Password").fill("purple monkey lamp")
        page.get_by_role("button", name="Sign in").click()
        expect(page.get_by_role("heading", name="Profile")).to_be_visible()
        self.assert_accessible(page)

        page.get_by_role("link", name="API tokens").click()
        page.get_by_label("What it is for").fill("Campus system")
        page.get_by_role("button", name="Make token").click()
        self.assertEqual(user_for_token(page.get_by_label("Your new token").input_value()), admin)
        self.assert_accessible(page)

        page.goto(reverse("accounts:people"))
        page.get_by_role("link", name="ada@example.org").click()
        page.get_by_label("Programme admin").check()
        page.get_by_role("button", name="Save roles").click()
        expect(page.get_by_role("row", name=re.compile("ada@"))).to_contain_text("Programme admin")
        self.assert_accessible(page)

        page.goto(reverse("hosting:operations"))
        self.assert_accessible(page)
        page.get_by_role("row", name=re.compile("wait-mining")).get_by_role("button", name="Cancel").click()
        expect(page.get_by_text("wait-mining")).to_have_count(0)
        job.refresh_from_db()
        self.assertEqual(job.state, "cancelled")
