from playwright.sync_api import expect

from studyplanner.accounts.models import User
from studyplanner.catalog import store
from studyplanner.curriculum.formats import archive
from studyplanner.demo.samples import demo_regulations
from tests.browser.base import PHONE, BrowserTest
from tests.catalog.factories import as_files, make_programme, university_data

TABLE = b"Code;Name;Credits;Prerequisites\nA;Alpha;6;\nB;Beta;6;A\n"


class BrowsingTests(BrowserTest):
    def test_a_visitor_goes_from_the_requirements_to_a_course_and_the_graph(self):
        store.save_programme(demo_regulations())
        page = self.page
        page.goto("/programmes/")
        page.get_by_role("link", name="Computer Science B.Sc.").click()
        expect(page.get_by_role("heading", name="Data engineering")).to_be_visible()
        self.assert_accessible()

        page.get_by_role("link", name="Courses", exact=True).click()
        page.get_by_label("Search").fill("learning")
        expect(page.locator("#found")).to_have_text("2 courses")
        page.get_by_label("Offered in").select_option("summer")
        expect(page.locator("#found")).to_have_text("1 course")
        self.assert_accessible()
        page.get_by_role("link", name="AI310 Machine Learning").click()
        expect(page.get_by_role("heading", name="What it unlocks")).to_be_visible()
        self.assert_accessible()

        page.go_back()
        expect(page.locator("#found")).to_have_text("1 course")
        page.get_by_role("link", name="Prerequisites").click()
        page.locator("[data-code=CS320]").focus()
        expect(page.locator("a.traced")).to_have_count(5)
        self.assert_accessible()
        overflows = "frame => frame.scrollWidth > frame.clientWidth"
        for _ in range(3):
            page.get_by_role("button", name="Zoom in").click()
        self.assertTrue(page.locator(".zoom-frame").evaluate(overflows))
        page.get_by_role("button", name="Show all of it").click()
        self.assertFalse(page.locator(".zoom-frame").evaluate(overflows))

    def test_the_catalogue_filters_on_a_phone_without_javascript(self):
        programme = make_programme()
        page = self.new_page(viewport=PHONE, java_script_enabled=False)
        page.goto(f"/programmes/{programme.pk}/courses/")
        page.get_by_label("Counts toward").select_option("Electives")
        page.get_by_role("button", name="Search").click()
        expect(page.get_by_role("rowheader")).to_have_text(["CS310 Compilers", "CS320 Databases"])

    def test_a_short_name_in_the_breadcrumbs_is_large_enough_to_tap(self):
        programme = make_programme(name="Ii")
        page = self.page = self.new_page(viewport=PHONE)
        page.goto(f"/programmes/{programme.pk}/courses/")
        page.get_by_role("link", name="CS310 Compilers").click()
        self.assert_accessible()
        self.sign_in(User.objects.create_superuser("owner@example.org"))
        page.goto(f"/manage/{programme.pk}/settings/")
        box = page.locator(".breadcrumbs a").last.bounding_box()
        self.assertGreaterEqual(min(box["width"], box["height"]), 24)
        self.assert_accessible()


class ManagingTests(BrowserTest):
    def test_an_admin_imports_a_table_and_is_warned_of_an_impossible_edit_on_a_dark_phone(self):
        page = self.page = self.new_page(viewport=PHONE, color_scheme="dark")
        self.sign_in(User.objects.create_superuser("owner@example.org"))
        page.goto("/manage/")
        page.get_by_role("link", name="Upload a programme").click()
        page.get_by_label("File").set_input_files({"name": "a.csv", "mimeType": "text/csv", "buffer": TABLE})
        page.get_by_role("button", name="Preview").click()
        expect(page.get_by_text("A new student can finish in 2 terms.")).to_be_visible()
        self.assert_accessible()
        page.get_by_label("Name").fill("Letters")
        page.get_by_role("button", name="Import the programme").click()
        expect(page.get_by_text("Letters is imported.")).to_be_visible()
        self.assert_accessible()

        page.get_by_role("link", name="Find and edit").click()
        page.get_by_role("link", name="A Alpha", exact=True).click()
        page.get_by_label("Prerequisites").fill("B")
        self.assert_accessible()
        page.get_by_role("button", name="Save to the draft").click()
        page.get_by_role("button", name="Review and publish").click()
        expect(page.get_by_text("The degree is impossible")).to_be_visible()
        self.assert_accessible()
        page.get_by_role("button", name="Undo the last").click()
        expect(page.get_by_text("There is no draft")).to_be_visible()
        page.get_by_role("link", name="What is inferred").click()
        page.get_by_label("Level of A Alpha").fill("1")
        self.assert_accessible()
        page.get_by_role("button", name="Save to the draft").click()
        page.get_by_role("button", name="Review and publish").click()
        expect(page.get_by_role("heading", name="With the draft")).to_be_visible()
        self.assert_accessible()
        page.get_by_role("button", name="Publish", exact=True).click()
        expect(page.get_by_text("Published.")).to_be_visible()

    def test_an_admin_loads_a_university_and_sees_what_a_course_edit_would_break(self):
        page, content = self.page, archive.pack(as_files(university_data()))
        self.sign_in(User.objects.create_superuser("owner@example.org"))
        page.goto("/manage/upload/")
        page.get_by_label("File").set_input_files(
            {"name": "uni.zip", "mimeType": "application/zip", "buffer": content}
        )
        page.get_by_role("button", name="Preview").click()
        self.assert_accessible()
        page.get_by_role("button", name="Import everything").click()
        page.get_by_role("link", name="Find and edit").click()
        page.get_by_role("link", name="CS400 Thesis", exact=True).click()
        page.get_by_label("Credits", exact=True).fill("30")
        page.get_by_role("button", name="Save to the draft").click()
        page.get_by_role("button", name="Review and publish").click()
        expect(page.get_by_text("This would break 1 of 2 programmes.")).to_be_visible()
        self.assert_accessible()
