"""Students have someone to turn to, and no advisor is removed unawares."""

from django.urls import reverse

from tests.pressing import press
from tests.records.support import (
    RosterTest,
    account,
    client_of,
)


class AdvisorTests(RosterTest):
    def remove(self, name):
        answer = {"remove": account(name).appointments.get().pk, "accepted": "0"}
        return self.admin.post(reverse("advising:advisors", args=[self.programme.pk]), answer, follow=True)

    def test_removing_an_advisor_asks_first_and_takes_them_off_the_record(self):
        question = self.remove("advisor")
        self.assertContains(question, "3 students on the roster will be visible to no advisor")
        self.assertContains(client_of("ada").get(reverse("records:own")), "advisor@example.org")
        self.assertContains(press(question, "Yes, go on"), "is no longer an advisor")
        self.assertNotContains(client_of("ada").get(reverse("records:own")), "advisor@example.org")

    def test_the_last_advisor_also_leaves_the_students_without_one(self):
        press(self.remove("advisor"), "Yes, go on")
        self.assertContains(self.remove("colleague"), "2 students on the roster will be visible to no")

    def test_an_advisor_without_students_is_removed_at_once(self):
        account("idle").appointments.create(code=self.programme.code)
        self.assertContains(self.remove("idle"), "is no longer an advisor")


class NoRecordTests(RosterTest):
    def test_the_page_names_the_address_and_whom_to_ask(self):
        page = client_of("nobody").get(reverse("records:own"))
        self.assertContains(page, "has not linked nobody@example.org")
        self.assertContains(page, "ask your examination office")
