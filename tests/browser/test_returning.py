"""One student of the demo's degree, from a PDF through three terms."""

import re
from datetime import date

from playwright.sync_api import expect

from studyplanner.catalog.store import save_programme
from studyplanner.demo.samples import demo_regulations
from tests.browser.base import PHONE, BrowserTest
from tests.browser.test_student import card, press
from tests.plans.support import today_is

REASON = re.compile("You failed it|If it stayed|could not be filled|stays in your last term")
RESULTS = {
    "Wintersemester 2025/26": "CS101 1,7; CS102 1,3; CS110 2,3; MA101 2,7; MA102 5,0; GS100 1,0",
    "Sommersemester 2026": "CS120 2,0; CS130 1,7; CS140 2,3; MA102 3,0; MA103 XQ; GS110 1,3",
}


class ReturningTests(BrowserTest):
    def setUp(self):
        super().setUp()
        self.programme = demo_regulations()
        save_programme(self.programme)

    def transcript(self):
        """Printed by the browser, as a student would from their portal."""
        rows = ""
        for term, results in RESULTS.items():
            rows += f"<tr><th colspan=4 align=left>{term}</th></tr>"
            for code, grade in map(str.split, results.split("; ")):
                course = self.programme.by_code[code]
                rows += f"<tr><td>{code}<td>{course.name}<td>{course.credits}<td>{grade}</tr>"
        portal = self.new_page()
        portal.set_content(
            f"<h1>Notenspiegel</h1><table width=100%><tr><td>Nr<td>Modul<td>LP<td>Note{rows}</table>"
        )
        return {"name": "noten.pdf", "mimeType": "application/pdf", "buffer": portal.pdf()}

    def board(self):
        """By term, each course's code, and for a slot its size."""
        expect(self.page.locator(".verdict")).to_contain_text("every rule")
        expect(self.page.locator("#waiting, [data-poll]")).to_have_count(0)
        terms = self.page.locator(".terms > .term:not(.finish)").all()
        return {
            term.locator("h2").inner_text().split(":")[-1].strip(): sorted(
                term.locator(".course:not(.slot) .code, .slot .credits").all_inner_texts()
            )
            for term in terms
        }

    def finish_term(self, day, name, failed=None):
        page = self.page
        with today_is(day):
            page.reload()
            expect(page.locator("#due")).to_contain_text(f"{name} is over")
            page.locator("#due").get_by_role("link").click()
            page.wait_for_load_state()
            for button in page.get_by_role("button", name="All passed").all():
                button.click()
            taken = {""}
            for choice in page.get_by_label("The course that you took").all():
                offered = (each.get_attribute("value") for each in choice.locator("option").all())
                taken.update(choice.select_option(next(code for code in offered if code not in taken)))
            if failed:
                page.get_by_role("group", name=failed).get_by_label("Failed").check()
            self.assert_accessible()
            press(page, "Update my plan")
            return self.board()

    def test_nothing_moves_without_need(self):
        page = self.page
        with today_is(date(2026, 9, 1)):
            page.goto("/")
            page.get_by_role("link", name="Plan my degree").click()
            page.get_by_text("Paste or upload a transcript").click()
            page.get_by_label("Or upload it").set_input_files(self.transcript())
            press(page, "Make my plan")
            expect(page.locator(".questions")).to_be_in_viewport()
            expect(page.locator(".questions")).to_contain_text("MA103")
            expect(page.locator("#reading h4")).to_have_text(["Winter 2025/26", "Summer 2026"])
            self.assert_accessible()
            press(page, "Passed")
            expect(page.locator("#reading")).to_contain_text("The plan will start with Winter 2026/27")
            press(page, "Make my plan")
            self.board()

            page.locator("[data-term='4'] .slot", has_text="General studies").click()
            page.get_by_label("Move to").select_option("3")
            press(page, "Move")
            expect(page.locator("[data-term='4'] .slot")).to_have_count(2)
            self.board()
            card(page, "CS240").click()
            page.get_by_label("Move to").select_option("4")
            press(page, "Move")
            expect(card(page, "CS240", 4)).to_be_visible()
            edited = self.board()
            page.get_by_role("link", name="My details").click()
            page.get_by_text("More options").click()
            page.get_by_label("Most courses in a term").fill("8")
            press(page, "Update my plan")
            self.assertEqual(self.board(), edited)

        after_fail = self.finish_term(date(2027, 4, 5), "Winter 2026/27", failed="CS210")
        expect(page.locator("#record .failed").last).to_contain_text("CS210")
        expect(card(page, "CS210", 1)).to_be_visible()
        moved = {
            code for term, codes in after_fail.items() for code in set(codes) - set(edited.get(term, ()))
        }
        for code in moved & self.programme.by_code.keys():
            expect(page.locator("#moved li", has_text=code).first).to_contain_text(REASON)
        # The retake does not fit into the terms that are left, so a slot makes way and the thesis stays last.
        self.assertEqual(moved & self.programme.by_code.keys(), {"CS210", "CS400", "CS401"})
        expect(page.locator("#moved li")).to_have_count(4)

        has_run_on = False
        for over, day in enumerate((date(2027, 10, 5), date(2028, 4, 5)), 1):
            board = self.finish_term(day, list(after_fail)[over - 1])
            self.assertEqual(list(board.items()), list(after_fail.items())[over:])
            expect(page.locator(".verdict")).to_contain_text("Nothing had to move")
            if page.locator("#record .in_progress", has_text="CS290").count():
                expect(page.locator("[data-term='1']")).to_contain_text(
                    "CS290 Team Software Project continues"
                )
                has_run_on = True
        self.assertTrue(has_run_on)

        page.set_viewport_size(PHONE)
        expect(page.locator("#board")).to_be_in_viewport()
        self.assert_accessible()
