import json

from django.urls import reverse
from playwright.sync_api import expect

from studyplanner.accounts.models import User
from studyplanner.catalog.models import Programme
from tests.browser.base import DESKTOP, PHONE, BrowserTest
from tests.history.samples import log_file, log_rows

NAMES = {"CS101": "Programming", "MA101": "Mathematics", "CS201": "Algorithms", "CS310": "Compilers"}
PROGRAMME = {
    "code": "one-by-one",
    "name": "One Course a Term",
    "seasons": ["winter", "summer"],
    "max_credits": 6,
    "courses": [{"code": code, "name": name, "credits": 6} for code, name in NAMES.items()],
}


class AdminPathTests(BrowserTest):
    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).first.click()

    def upload(self, name, content):
        file = {"name": name, "mimeType": "text/plain", "buffer": content}
        self.page.locator("input[type=file]").set_input_files(file)

    def check_page(self):
        self.page.set_viewport_size(PHONE)
        self.assert_accessible()
        self.page.set_viewport_size(DESKTOP)

    def a_visitors_plan(self):
        page = self.new_page()
        page.goto(reverse("plans:start", args=[Programme.objects.get().pk]))
        page.get_by_role("button", name="Make my plan").click()
        expect(page.get_by_text("Proved shortest").first).to_be_visible()
        expect(page.locator("[data-waiting]")).to_have_count(0)
        return page.locator("#board [data-course]").evaluate_all("cards => cards.map(c => c.dataset.course)")

    def test_a_programme_and_a_log_are_uploaded_and_the_next_plan_follows_the_published_defaults(self):
        page = self.page
        self.sign_in(User.objects.create_superuser("admin@example.org"))
        page.goto(reverse("catalog:upload"))
        self.upload("programme.json", json.dumps(PROGRAMME).encode())
        self.press("Preview")
        self.press("Import the programme")
        page.get_by_role("link", name="Student history").first.click()

        # No rule orders the courses, and past students took them the other way round.
        habit = self.a_visitors_plan()[::-1]
        rows = [row for row in log_rows(path=[[code] for code in habit]) if row.endswith("pass")]
        self.upload("log.csv", log_file(rows).replace(b"pass", b"zdany").replace(b"MA101", b"MATH-1"))
        self.press("Upload and preview")
        expect(page.get_by_text("What is meant by “zdany”")).to_be_visible()
        self.check_page()
        page.get_by_label("zdany").select_option("pass")
        page.get_by_label("MATH-1").fill("MA101")
        self.press("Import and mine")

        page.get_by_role("link", name="Review the advice").click()
        page.get_by_role("link", name="Search all advice").click()
        page.get_by_label("Weight").first.fill("40")
        self.press("Accept")
        expect(page.locator("article.is-accepted")).to_contain_text("suggested:")
        expect(page.locator("#decisions")).to_contain_text("Accepted1")
        self.check_page()

        self.press("See what would change")
        expect(page.get_by_text("4 courses would be in another place.")).to_be_visible()
        self.check_page()
        self.press("Publish the advice")
        expect(page.get_by_text("Everything is published")).to_be_visible()
        self.assertEqual(self.a_visitors_plan(), habit)

        page.get_by_role("link", name="Insight").click()
        page.get_by_role("link", name="Paths").click()
        page.locator(f".history-map [data-course={habit[1]}]").hover()
        expect(page.locator(".ribbon.lit")).to_have_count(2)
        self.check_page()
