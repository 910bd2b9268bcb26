from django.urls import reverse
from playwright.sync_api import expect

from tests.browser.base import DESKTOP, PHONE, BrowserTest
from tests.catalog.factories import make_admin, make_programme
from tests.plans.support import course


class GradeTests(BrowserTest):
    def setUp(self):
        super().setUp()
        self.programme = make_programme(
            grade_points={"A": 4, "B": 3, "C": 2, "D": 1, "F": 0},
            min_average=2,
            retakes="last",
            max_credits=18,
            courses=[
                course("CS101", "Programming"),
                course("MA101", "Calculus"),
                course("CS201", "Algorithms", requires=["CS101"]),
                course("PR400", "Project", 3, credits_up_to=9),
            ],
            requirements=[
                {"name": "Major", "courses": ["CS*"], "all": True, "min_average": "2.5"},
                {"name": "Further studies", "courses": ["MA101", "PR400"], "min_credits": 12},
            ],
        )

    def check(self):
        for viewport in (PHONE, DESKTOP):
            self.page.set_viewport_size(viewport)
            self.assert_accessible()

    def test_a_student_enters_grades_asks_for_a_retake_and_sees_their_means(self):
        page = self.page
        page.goto(reverse("plans:start", args=[self.programme.pk]))
        for summary in page.locator(".tick-group summary").all():
            summary.click()
        for code in ("CS101", "MA101"):
            page.locator(f"[name=passed][value={code}]").check()
        page.locator("#detail-ticks").click()
        rows = page.locator(".row.attempt")
        rows.nth(0).get_by_label("Grade").fill("D")
        rows.nth(1).get_by_label("Grade").fill("A")
        rows.nth(0).get_by_role("button", name="Take again").click()
        expect(rows.nth(0)).to_contain_text("To be retaken")
        page.get_by_text("More options").click()
        self.check()
        page.locator("[name=action][value=plan]").click()
        expect(page.locator("[data-course=CS101]")).to_contain_text("Retake, no new credit")
        expect(page.locator("[data-course=PR400]")).to_contain_text("6 cr")
        expect(page.get_by_role("region", name="Average grade so far")).to_contain_text("Falls short")
        self.check()

    def test_an_admin_finds_the_conditions_that_are_set_unfolded(self):
        self.sign_in(make_admin(self.programme))
        self.page.goto(reverse("catalog:edit_requirement", args=[self.programme.manage_path, "Major"]))
        expect(self.page.get_by_label("Minimum average")).to_be_visible()
        self.check()
        self.page.goto(reverse("catalog:settings", args=[self.programme.manage_path]))
        expect(self.page.get_by_label("Grade points")).to_be_visible()
        self.check()
        self.page.goto(self.programme.get_absolute_url())
        self.check()
