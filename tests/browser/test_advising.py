from playwright.sync_api import expect

from studyplanner.accounts.models import User
from tests.browser.base import PHONE, BrowserTest
from tests.browser.test_student import card, press
from tests.plans.support import make_degree


class AdvisingTests(BrowserTest):
    def test_a_student_sends_a_plan_and_an_advisor_approves_it_on_a_phone(self):
        student, advisor = self.page, self.new_page(viewport=PHONE)
        user = User.objects.create(email="advisor@example.org", name="Advisor")
        user.appointments.create(code=make_degree().code)
        self.sign_in(user, advisor)
        self.client.cookies.clear()
        self.sign_in(User.objects.create(email="student@example.org", name="Student"))
        student.goto("/")
        student.get_by_role("link", name="Plan my degree").click()
        press(student, "Make my plan")
        expect(student.locator("#waiting")).to_have_count(0)
        student.get_by_role("link", name="Advisors").click()
        press(student, "Send the plan")
        self.assert_accessible()

        advisor.goto("/advising/")
        advisor.get_by_role("link", name="Student").click()
        advisor.get_by_label("About").select_option("CS201")
        advisor.get_by_label("Comment", exact=True).fill("Bring a laptop")
        advisor.get_by_text("Grant a further exception").click()
        advisor.get_by_label("It is open without its prerequisites").check()
        advisor.get_by_label("Course", exact=True).fill("CS400")
        advisor.get_by_label("Course", exact=True).press("Enter")
        expect(advisor.locator("#desk")).to_contain_text("Granted by Advisor")
        expect(advisor.get_by_label("Comment", exact=True)).to_have_value("Bring a laptop")
        press(advisor, "Add the comment")
        self.assert_accessible(advisor)
        press(advisor, "Approve the plan")
        expect(advisor.get_by_role("heading", name="No plans here")).to_be_visible()

        student.get_by_role("link", name="Back to my plan").click()
        expect(student.locator("#approval")).to_contain_text("Approved by Advisor")
        card(student, "CS201").click()
        expect(student.locator("#panel")).to_contain_text("Bring a laptop")
