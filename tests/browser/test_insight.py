from django.urls import reverse
from playwright.sync_api import expect

from studyplanner.accounts.models import User
from studyplanner.history import services
from studyplanner.history.review import draft
from tests.browser.base import PHONE, BrowserTest
from tests.catalog.factories import make_programme
from tests.history.samples import log_file, log_rows, mined


class InsightTests(BrowserTest):
    def test_a_coordinator_on_a_phone_reviews_the_order_and_explores_the_paths(self):
        programme, page = make_programme(), self.new_page(viewport=PHONE)
        services.add_log(programme, log_file(log_rows(range(200))), "log.csv")
        services.mine_history(programme)
        draft.replace_mined_defaults(programme, [mined(), mined("CS310")])
        self.sign_in(User.objects.create_superuser("admin@example.org"), page)

        page.goto(reverse("history:defaults", args=[programme.pk]))
        page.locator("[data-course=CS400]").click()
        self.assert_accessible(page)
        page.get_by_role("button", name="Reject for this course").click()
        page.get_by_role("button", name="Accept the rest of it").click()
        expect(page.locator("[data-course=CS400]")).to_contain_text("Rejected")
        expect(page.locator("[data-course=CS310]")).to_contain_text("Accepted")

        for name in ("Seats", "Insight", "Keeping to the plan", "Paths"):
            page.get_by_role("link", name=name).click()
            self.assert_accessible(page)
        page.get_by_label("Began in").select_option("1")
        page.get_by_role("button", name="Show", exact=True).click()
        expect(page.get_by_text("About 50 students")).to_be_visible()

        frame = page.locator(".zoom-frame")
        page.get_by_role("button", name="Zoom in").click()
        frame.hover()
        box, before = frame.bounding_box(), frame.evaluate("frame => frame.scrollLeft")
        page.mouse.down()
        page.mouse.move(box["x"] + 20, box["y"] + box["height"] / 2, steps=3)
        page.mouse.up()
        self.assertGreater(frame.evaluate("frame => frame.scrollLeft"), before + 100)
        page.get_by_role("button", name="Show all of it").click()
        self.assertTrue(frame.evaluate("frame => frame.scrollWidth <= frame.clientWidth"))
