import json
import re
import threading
import time
from pathlib import Path
from unittest import mock

from django.urls import reverse
from playwright.sync_api import expect

from studyplanner.curriculum.explain import plan_degree
from studyplanner.curriculum.plan import Plan
from tests.browser.base import PHONE, BrowserTest
from tests.plans.support import make_campus, make_degree, make_roomy_degree, publish_advice


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def card(page, code, term=None):
    within = f"[data-term='{term}']" if term else "#board"
    return page.locator(f"{within} .course[data-course={code}]")


class StudentTests(BrowserTest):
    def setUp(self):
        super().setUp()
        self.programme = make_degree()
        publish_advice(self.programme, "CS201", "alongside:CS320")

    def open_form(self, page):
        page.goto("/")
        page.get_by_role("link", name="Plan my degree").click()

    def wait_for_plan(self, page, verdict="Proved shortest"):
        expect(page.locator(".verdict")).to_contain_text(verdict)
        expect(page.locator("#waiting, [data-poll]")).to_have_count(0)

    def first_plan(self, page=None, verdict="Proved shortest"):
        page = page or self.page
        self.open_form(page)
        press(page, "Make my plan")
        self.wait_for_plan(page, verdict)
        return page

    def test_two_clicks_give_a_plan_that_explains_itself(self):
        page = self.first_plan()
        expect(card(page, "CS201", 2)).to_contain_text("Cannot slip")
        self.assert_accessible()

        card(page, "CS201").click()
        expect(page.locator("#panel")).to_contain_text("Compulsory in Core")
        expect(page.locator(".links .requires")).to_have_count(3)
        expect(page.locator(".links .advice")).to_have_count(1)
        page.emulate_media(color_scheme="dark")
        self.assert_accessible()

        page.keyboard.press("Escape")
        expect(card(page, "CS201")).to_be_focused()
        press(page, "Switch between light and dark")
        page.goto("/")
        expect(page.locator("html")).to_have_attribute("data-theme", "light")
        self.assert_accessible()

    def test_the_first_valid_plan_shows_during_the_search_and_stays_after_cancelling(self):
        page, waiting = self.page, threading.Event()
        self.addCleanup(waiting.set)

        def endless_search(request, on_plan, cancelled, **options):
            plan = plan_degree(request)
            waiting.wait()
            on_plan(Plan("feasible", plan.terms, plan.areas, plan.score))
            while not cancelled():
                time.sleep(0.05)
            return plan

        self.enterContext(mock.patch("studyplanner.plans.tasks.plan_degree", endless_search))
        self.open_form(page)
        press(page, "Make my plan")
        expect(page.locator(".skeleton")).to_be_visible()
        waiting.set()
        expect(page.locator(".verdict")).to_contain_text("not proved shortest")
        press(page, "Cancel")
        expect(page.get_by_text("The search stopped early")).to_be_visible()
        expect(card(page, "CS400", 3)).to_be_visible()

    def test_a_record_is_ticked_searched_and_pasted_on_a_phone(self):
        page = self.new_page(viewport=PHONE, has_touch=True)
        self.open_form(page)
        page.get_by_label("term 1: All passed").check()
        page.locator("#group-1 summary").tap()
        page.get_by_label("MA101").uncheck()
        page.get_by_label("Add a course that you passed").fill("discrete")
        press(page, "Taking it now")
        expect(page.locator(".attempt")).to_have_count(1)
        expect(page.locator("#group-1").get_by_label("CS101")).to_be_visible()
        page.get_by_text("Paste or upload a transcript").tap()
        page.get_by_label("Paste your transcript").fill("CS320 Databases")
        press(page, "Read the transcript")
        expect(page.get_by_role("heading", name="1 question")).to_be_in_viewport()
        press(page, "Taking it now")
        expect(page.locator("#reading .results > li")).to_have_count(3)
        self.assert_accessible(page)

        press(page, "Make my plan")
        self.wait_for_plan(page)
        expect(page.locator(".course .code")).to_have_text(["CS201", "CS400"])
        card(page, "CS400").tap()
        expect(page.get_by_label("Move to")).to_be_in_viewport()
        self.assert_accessible(page)

    def test_a_dragged_course_is_checked_undone_and_planned_around(self):
        page = self.first_plan()
        card(page, "CS201").drag_to(page.locator("[data-term='1'] h2"))
        expect(card(page, "CS201", 1)).to_contain_text("Broken rule")
        expect(card(page, "CS201", 1)).to_contain_text("Misses advice")
        expect(page.locator("#announcer")).to_contain_text("Draft")
        self.assert_accessible()

        press(page, "Undo")
        card(page, "CS201", 2).drag_to(page.locator("[data-term='3'] h2"))
        expect(card(page, "CS400")).to_contain_text("Broken rule")
        press(page, "Plan around my changes")
        self.wait_for_plan(page)
        expect(card(page, "CS201", 3)).to_contain_text("Pinned")
        expect(card(page, "CS400", 4)).to_be_visible()

    def test_a_course_is_moved_by_keyboard_then_swapped_and_another_added(self):
        page = self.first_plan()
        card(page, "CS320").press("Enter")
        expect(page.locator("#panel")).to_be_focused()
        for key in ("Tab", "Tab", "ArrowDown", "Tab", "Enter"):
            page.keyboard.press(key)
        expect(card(page, "CS320", 1)).to_be_focused()

        page.keyboard.press("Enter")
        page.get_by_role("link", name="Search for another course").click()
        page.get_by_label("Name or code").fill("netw")
        page.get_by_role("button", name="CS330 Networks").click()
        expect(card(page, "CS330", 1)).to_be_visible()
        expect(card(page, "CS320")).to_have_count(0)

        page.locator("#term-2-menu summary").click()
        page.get_by_role("link", name="Add a course").click()
        page.get_by_label("Name or code").fill("thesis")
        page.keyboard.press("Escape")
        expect(page.locator("#panel")).to_have_count(0)

        page.locator("#term-2-menu summary").click()
        page.get_by_role("link", name="Add a course").click()
        page.get_by_label("Name or code").fill("data")
        page.get_by_role("button", name="CS320 Databases").click()
        expect(card(page, "CS320", 2)).to_be_visible()

    def test_what_ifs_are_shown_beside_the_plan(self):
        page = self.first_plan()
        card(page, "CS101").click()
        press(page, "What if I fail this?")
        expect(page.get_by_text("2 terms later")).to_be_visible()
        self.assert_accessible()

        page.get_by_role("link", name="Back to my plan").click()
        page.locator("#term-2-menu summary").click()
        press(page, "What if I take this term off?")
        press(page, "Use this plan")
        expect(page.locator("[data-term='2']")).to_contain_text("Term off")

    def test_alternatives_are_shown_side_by_side(self):
        make_roomy_degree()
        page = self.first_plan(verdict="It keeps to the usual pace")
        press(page, "Alternatives")
        expect(page.get_by_role("columnheader", name="Your plan")).to_be_visible()
        page.set_viewport_size(PHONE)
        self.assert_accessible()

    def test_a_conflict_is_explained_and_fixed_with_a_button(self):
        page = self.first_plan()
        card(page, "CS400").click()
        press(page, "Ban")
        expect(page.locator(".conflict-lines")).to_contain_text("CS400 Thesis")
        self.assert_accessible()
        page.locator(".fix").first.click()
        self.wait_for_plan(page)
        expect(card(page, "CS400")).to_be_visible()

    def test_a_visitors_plan_comes_along_into_a_new_account(self):
        page = self.first_plan()
        page.get_by_role("link", name="Create an account to keep it").click()
        page.get_by_label("Email address").fill("ada@example.org")
        page.get_by_label("Password").fill("correct horse battery")
        press(page, "Create account")
        self.wait_for_plan(page)

        elsewhere = self.new_page()
        self.sign_in(self.programme.plans.get().owner, elsewhere)
        elsewhere.goto(reverse("plans:list"))
        expect(elsewhere.get_by_role("link", name=re.compile("My plan .*Proved shortest"))).to_be_visible()
        self.assert_accessible(elsewhere)

    def test_a_plan_is_shared_revoked_printed_exported_and_imported(self):
        page, advisor = self.first_plan(), self.new_page()
        plan = page.url
        page.get_by_role("link", name="Share").click()
        press(page, "Create a link")
        link = page.get_by_label("Read-only link").input_value()
        self.assert_accessible()
        advisor.goto(link)
        card(advisor, "CS201").click()
        expect(advisor.locator("#panel")).to_contain_text("Compulsory in Core")
        expect(advisor.locator("main form")).to_have_count(0)
        advisor.get_by_role("link", name="Print view").click()
        expect(advisor.get_by_role("button", name="Print")).to_be_visible()
        self.assert_accessible(advisor)
        self.assertEqual(len(re.findall(rb"/Type /Page\b", advisor.pdf(format="A4"))), 1)
        press(page, "Revoke the link")
        expect(page.get_by_text("The link no longer works")).to_be_visible()
        self.assertEqual(advisor.request.get(link).status, 404)

        page.goto(plan)
        page.locator("#export-menu summary").click()
        with page.expect_download() as download:
            page.get_by_role("link", name="JSON").click()
        file = Path(download.value.path())
        self.assertTrue(json.loads(file.read_bytes())["valid"])
        advisor.goto(reverse("plans:import"))
        advisor.locator("[type=file]").set_input_files(file)
        press(advisor, "Import")
        expect(card(advisor, "CS400", 3)).to_be_visible()

    def test_a_plan_is_asked_for_read_and_changed_without_javascript(self):
        page = self.new_page(java_script_enabled=False)
        self.open_form(page)
        page.get_by_label("term 1: All passed").check()
        press(page, "Make my plan")
        expect(page.locator(".verdict")).to_contain_text("Proved shortest")
        expect(page.locator("#waiting")).to_have_count(0)
        card(page, "CS320", 1).click()
        page.get_by_label("Move to").select_option("2")
        press(page, "Move")
        expect(card(page, "CS320", 2)).to_be_visible()

    def test_a_request_that_fails_says_so(self):
        page = self.first_plan()
        self.programme.plans.all().delete()
        card(page, "CS201").click()
        expect(page.get_by_role("alert")).to_contain_text("the plan was deleted")
        self.assertTrue(all("404" in line for line in self.console_errors), self.console_errors)
        self.console_errors.clear()


class UniversityTests(BrowserTest):
    def test_a_student_plans_a_major_fills_a_slot_adds_a_minor_and_exports(self):
        make_campus()
        page = self.page
        page.goto("/?q=comp")
        page.get_by_role("searchbox").fill("computing")
        expect(page.locator(".programme")).to_have_count(1)
        page.get_by_role("link", name="Computing").click()
        page.get_by_text("Approved exceptions and deadlines").click()
        self.assert_accessible()
        press(page, "Make my plan")
        expect(page.locator(".verdict")).to_contain_text("With 1 assumption")
        expect(page.locator("#waiting, [data-poll]")).to_have_count(0)

        page.get_by_label("The lecturer agrees").check()
        expect(page.locator(".verdict")).not_to_contain_text("It holds only if")
        page.locator(".course.slot").click()
        page.get_by_label("Search the courses that fit").fill("H4")
        expect(page.locator(".candidate")).to_have_count(1)
        page.set_viewport_size(PHONE)
        self.assert_accessible()
        page.get_by_role("button", name="Choose H4").click()
        expect(card(page, "H4")).to_contain_text("History of Region D")
        expect(page.locator(".course.slot")).to_have_count(0)

        press(page, "What else could I get?")
        expect(page.locator(".prospect")).to_have_count(3)
        self.assert_accessible()
        page.get_by_role("button", name=re.compile("Try adding it.*Mathematics")).click()
        expect(page.locator(".summary")).to_contain_text("6 credits more")
        press(page, "Use this plan")
        expect(page.get_by_role("region", name="Minor in Mathematics")).to_contain_text(
            "1 course counts twice"
        )
        self.assert_accessible()

        page.get_by_text("Export", exact=True).click()
        with page.expect_download() as download:
            page.get_by_role("link", name="File to import again").click()
        exported = json.loads(Path(download.value.path()).read_text())
        self.assertEqual((exported["valid"], exported["with"][0]["code"]), (True, "maths"))
        self.assertIn("H4", exported["student"]["wanted"])
