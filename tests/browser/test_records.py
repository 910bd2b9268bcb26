"""Official records, on a degree that needs CS101 and MA101, CS201, an elective and a thesis: 36 credits."""

import csv
from datetime import date

from django.urls import reverse
from playwright.sync_api import expect

from studyplanner.accounts.models import User
from studyplanner.advising.models import Submission
from studyplanner.history.services import add_log
from studyplanner.jobs.models import Job
from studyplanner.records import importing
from tests.browser.base import DESKTOP, PATIENCE_MS, PHONE, BrowserTest
from tests.browser.test_student import card, press
from tests.catalog.factories import make_admin
from tests.plans.support import make_degree, today_is

ROSTER = b"""Student,Email,Name,Advisor
S1,ada@example.org,Ada,advisor@example.org
S2,ben@example.org,Ben,
S3,cem@example.org,Cem,other@example.org
"""
LOG = b"""student,course,term,outcome
S1,CS101,Winter 2026/27,pass
S1,MA101,Winter 2026/27,pass
S2,CS101,Winter 2026/27,pass
S2,MA101,Winter 2026/27,fail
S3,CS101,Winter 2025/26,pass
S3,MA101,Winter 2025/26,pass
S3,CS201,Summer 2026,pass
S3,CS320,Summer 2026,pass
S3,CS400,Winter 2026/27,pass
"""
NEXT_LOG = b"""student,course,term,outcome
S1,CS320,Summer 2027,pass
S1,CS201,Summer 2027,withdrawn
S2,MA101,Summer 2027,pass
"""


def follow(page, name):
    page.get_by_role("link", name=name, exact=True).click()


def figure(page, name):
    return page.locator(f"dt:text-is('{name}') + dd")


class RecordsAtDesktopWidthTests(BrowserTest):
    viewport = DESKTOP

    def setUp(self):
        self.enterContext(today_is(date(2027, 3, 15)))
        super().setUp()
        self.page.set_viewport_size(self.viewport)
        self.programme = make_degree()
        add_log(self.programme, LOG, "log.csv")
        self.advisor = User.objects.create(email="advisor@example.org", name="Advisor", email_confirmed=True)
        self.advisor.appointments.create(code=self.programme.code)

    def add_roster(self):
        importing.store_roster(importing.parse_roster_upload(self.programme, ROSTER, "roster.csv"))
        self.wait_for_jobs()

    def add_next_log(self):
        add_log(self.programme, NEXT_LOG, "next.csv")
        self.wait_for_jobs()

    def wait_for_jobs(self):
        for _ in range(PATIENCE_MS // 50):
            if not Job.objects.filter(state__in=Job.ACTIVE).exists():
                return
            self.page.wait_for_timeout(50)
        self.fail("The jobs did not end.")

    def plan_as_ada(self, page):
        self.sign_in(User.objects.create(email="ada@example.org", name="Ada", email_confirmed=True), page)
        page.goto("/")
        follow(page, "My record")
        expect(figure(page, "Credits to go")).to_have_text("24")
        self.assert_accessible(page)
        press(page, "Plan from my official record")
        expect(page.get_by_text("Proved shortest").first).to_be_visible()
        expect(page.locator("[data-waiting]")).to_have_count(0)

    def test_an_admin_imports_a_roster_downloads_the_audit_and_deletes_the_roster(self):
        page = self.page
        self.sign_in(make_admin(self.programme))
        page.goto(reverse("records:roster", args=[self.programme.pk]))
        expect(page.get_by_text("Who can see what with a roster")).to_be_visible()
        self.assert_accessible()
        file = {"name": "roster.csv", "mimeType": "text/csv", "buffer": ROSTER}
        page.get_by_label("Roster file").set_input_files(file)
        press(page, "Upload and preview")
        expect(figure(page, "With results in the logs")).to_have_text("3")
        self.assert_accessible()
        press(page, "Import the roster")

        follow(page, "See the audit of all students")
        expect(figure(page, "Needs more terms")).to_have_text("2")
        expect(figure(page, "Finished")).to_have_text("1")
        self.assert_accessible()
        with page.expect_download() as download:
            follow(page, "Spreadsheet (CSV)")
        rows = csv.DictReader(download.value.path().read_text("utf-8-sig").splitlines())
        credits = {row["name"]: row["credits_to_go"] for row in rows}
        self.assertEqual(credits, {"Ada": "24", "Ben": "30", "Cem": "0"})

        follow(page, "Roster")
        page.once("dialog", lambda question: question.accept())
        press(page, "Delete the roster")
        expect(page.get_by_role("heading", name="Add a roster")).to_be_visible()

    def test_a_student_plans_in_one_click_and_takes_over_the_results_of_a_newer_log(self):
        page = self.page
        self.add_roster()
        self.plan_as_ada(page)
        expect(card(page, "CS320")).to_be_visible()
        expect(card(page, "CS101")).to_have_count(0)

        self.add_next_log()
        page.reload()
        expect(page.get_by_text("1 result that this plan lacks")).to_be_visible()
        self.assert_accessible()
        follow(page, "Update from the official record")
        self.assert_accessible()
        press(page, "Update my plan")
        expect(page.get_by_text("All of these results are in the official record")).to_be_visible()
        expect(card(page, "CS201")).to_be_visible()
        expect(card(page, "CS320")).to_have_count(0)

        follow(page, "My record")
        expect(figure(page, "Credits to go")).to_have_text("18")
        follow(page, "Who has looked at my record")
        self.assert_accessible()

    def test_an_advisor_finds_who_left_an_approved_plan_and_the_student_sees_the_look(self):
        advisor, student = self.page, self.new_page(viewport=self.viewport)
        self.add_roster()
        self.plan_as_ada(student)
        follow(student, "Advisors")
        press(student, "Send the plan")
        self.client.cookies.clear()
        self.sign_in(self.advisor)

        advisor.goto("/")
        follow(advisor, "My students")
        expect(advisor.get_by_text("Failed: MA101")).to_be_visible()
        names = advisor.locator("main a[href*='/advising/students/']")
        expect(names).to_have_text(["Ben", "Ada"])
        follow(advisor, "Ada")
        advisor.get_by_role("link", name="Open the sent plan").click()
        press(advisor, "Approve the plan")
        expect(advisor.get_by_role("heading", name="No plans here")).to_be_visible()

        self.add_next_log()
        follow(advisor, "My students")
        expect(advisor.get_by_text("Off the approved plan")).to_be_visible()
        self.assert_accessible()
        advisor.get_by_label("Show").select_option(label="Off their approved plan")
        press(advisor, "Search")
        expect(names).to_have_text(["Ada"])
        follow(advisor, "Ada")
        expect(advisor.locator("main")).to_contain_text("dropped or not taken: CS201 Algorithms")
        self.assert_accessible()

        follow(student, "My record")
        follow(student, "Who has looked at my record")
        expect(student.locator("main")).to_contain_text("Opened your record (2×)")
        self.assert_accessible(student)

    def test_an_exception_outlasts_its_plan_until_the_advisor_revokes_it_on_the_record(self):
        advisor, student = self.page, self.new_page(viewport=self.viewport)
        self.add_roster()
        self.plan_as_ada(student)
        follow(student, "Advisors")
        press(student, "Send the plan")
        expect(student.get_by_text("Waiting for an advisor").first).to_be_visible()
        submission = Submission.objects.get()
        submission.grants.create(kind="substitutes", course="CS201", other="CS330")
        student.goto(reverse("plans:delete", args=[submission.plan_id]))
        expect(student.get_by_text("stay in your official record")).to_be_visible()
        press(student, "Delete the plan")
        expect(student.get_by_text("is deleted")).to_be_visible()
        self.client.cookies.clear()
        self.sign_in(self.advisor)

        advisor.goto(reverse("records:caseload"))
        follow(advisor, "Ada")
        self.assert_accessible()
        advisor.once("dialog", lambda question: question.accept())
        advisor.get_by_role("button", name="Revoke").click()
        expect(advisor.get_by_text("The exception is revoked.")).to_be_visible()
        expect(advisor.get_by_text("Granted exceptions")).to_have_count(0)


class RecordsAtPhoneWidthTests(RecordsAtDesktopWidthTests):
    viewport = PHONE
