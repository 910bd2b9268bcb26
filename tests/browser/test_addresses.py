from django.urls import reverse
from playwright.sync_api import expect

from studyplanner.accounts.models import User
from tests.accounts.test_addresses import last_link, with_mail_server
from tests.browser.base import PHONE, BrowserTest
from tests.catalog.factories import make_programme


class AddressTests(BrowserTest):
    @with_mail_server
    def test_a_student_confirms_their_address(self):
        page = self.new_page(viewport=PHONE)
        self.sign_in(User.objects.create_user("ada.lovelace@students.example.org"), page)
        page.goto(reverse("accounts:profile"))
        page.get_by_role("button", name="Send me a link").click()
        expect(page.get_by_text("on its way")).to_be_visible()
        self.assert_accessible(page)
        page.goto(last_link())
        self.assert_accessible(page)
        page.get_by_role("button", name="This is my address").click()
        expect(page.get_by_text("Your address is confirmed")).to_be_visible()

    def test_without_mail_a_site_admin_is_warned_before_appointing_someone(self):
        ada, page = (
            User.objects.create_user("ada.lovelace@students.example.org"),
            self.new_page(viewport=PHONE),
        )
        self.sign_in(User.objects.create_superuser("admin@example.org"), page)
        page.goto(reverse("catalog:admins", args=[make_programme().pk]))
        page.get_by_label("Email address").fill(ada.email)
        page.get_by_role("button", name="Add", exact=True).click()
        expect(page.get_by_text("This address is unconfirmed")).to_be_visible()
        self.assert_accessible(page)
        page.get_by_label("Only if the address is confirmed").uncheck()
        page.get_by_role("button", name="Add", exact=True).click()
        expect(page.get_by_text("Address unconfirmed")).to_be_visible()
        self.assert_accessible(page)
