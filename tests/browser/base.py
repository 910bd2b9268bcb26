"""A live server with its embedded worker, and Chromium in front of it."""

import os
import shutil
from unittest import SkipTest, mock

from axe_playwright_python.sync_playwright import Axe
from django.contrib.staticfiles.testing import StaticLiveServerTestCase
from django.test import tag
from playwright.sync_api import expect, sync_playwright

from studyplanner.jobs.embedded import embedded_worker

DESKTOP = {"width": 1440, "height": 900}
PHONE = {"width": 360, "height": 740}
PATIENCE_MS = 60_000
WCAG_AA = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"]


def find_chromium(playwright):
    names = ("chromium", "chromium-browser", "google-chrome", playwright.chromium.executable_path)
    if path := next(filter(None, map(shutil.which, names)), None):
        return path
    message = "Browser tests need Chromium: put it on PATH, or run `playwright install chromium`."
    raise AssertionError(message) if os.environ.get("CI") else SkipTest(message)


@tag("browser")
class BrowserTest(StaticLiveServerTestCase):
    """Drive `self.page`, with paths for addresses. Anything left in `self.console_errors` fails the test."""

    @classmethod
    def setUpClass(cls):
        # Playwright keeps an event loop in this thread, which Django would take for asynchronous code.
        cls.enterClassContext(mock.patch.dict(os.environ, DJANGO_ALLOW_ASYNC_UNSAFE="1"))
        playwright = cls.enterClassContext(sync_playwright())
        # An emulated graphics card costs more time than the pages do.
        cls.browser = playwright.chromium.launch(
            executable_path=find_chromium(playwright), args=["--disable-gpu"]
        )
        cls.addClassCleanup(cls.browser.close)
        expect.set_options(timeout=PATIENCE_MS)
        super().setUpClass()

    def setUp(self):
        self.enterContext(embedded_worker())
        self.console_errors = []
        self.addCleanup(lambda: self.assertEqual(self.console_errors, []))
        self.page = self.new_page()

    def new_page(self, **options):
        """Another visitor, with cookies of their own. Takes the options of Playwright's `new_context`."""
        options = {"viewport": DESKTOP, "locale": "en-GB", **options}
        context = self.browser.new_context(base_url=self.live_server_url, **options)
        self.addCleanup(context.close)
        context.set_default_timeout(PATIENCE_MS)
        page = context.new_page()
        page.on("pageerror", lambda error: self.console_errors.append(str(error)))
        page.on("console", lambda line: line.type == "error" and self.console_errors.append(line.text))
        return page

    def sign_in(self, user, page=None):
        self.client.force_login(user)
        cookies = [
            {"name": name, "value": cookie.value, "url": self.live_server_url}
            for name, cookie in self.client.cookies.items()
        ]
        (page or self.page).context.add_cookies(cookies)

    def assert_accessible(self, page=None):
        """No serious finding by axe-core, and no sideways scrolling."""
        page = page or self.page
        results = Axe().run(page, options={"runOnly": WCAG_AA, "resultTypes": ["violations"]})
        serious = [v["id"] for v in results.response["violations"] if v["impact"] in ("serious", "critical")]
        self.assertEqual(serious, [], results.generate_report())
        self.assertLessEqual(
            page.evaluate("document.documentElement.scrollWidth"), page.viewport_size["width"]
        )
