from playwright.sync_api import expect

from tests.browser.base import BrowserTest
from tests.plans.test_needed_terms import REASON, make_physics


class NeededTermTests(BrowserTest):
    def test_the_tick_follows_the_course_that_needs_it(self):
        make_physics()
        page = self.page
        page.goto("/")
        page.get_by_role("link", name="Plan my degree").click()
        january, passed = page.get_by_label("January", exact=True), page.locator("[name=passed][value=P2]")
        expect(page.get_by_text(REASON)).to_be_visible()
        self.assert_accessible()
        for is_passed in (True, False):
            passed.dispatch_event("click")
            expect(january).to_be_checked(checked=not is_passed)
            expect(page.get_by_text(REASON)).to_be_visible(visible=not is_passed)
