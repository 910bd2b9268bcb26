"""Advising from pages that were left open, by several advisors, and after a decision."""

from importlib import import_module

from django.apps import apps
from django.urls import reverse

from studyplanner.accounts.models import User
from studyplanner.advising.models import LONGEST_COMMENT, Appointment, Grant, Note, Submission
from studyplanner.catalog.store import add_admin
from studyplanner.jobs.queueing import run_pending
from tests.advising.test_advising import AdvisingTest, changed, person
from tests.plans.support import FilledIn
from tests.pressing import press

WAIVER = {"grant-kind": "waived", "grant-course": "CS201"}
INBOX = reverse("advising:inbox")


class DeskTest(AdvisingTest):
    def setUp(self):
        super().setUp()
        self.send()

    def submit(self, page, action, **fields):
        """Press a button on a page that may have been open for a while."""
        data = FilledIn(page).data | {"action": action, **fields}
        return page.client.post(page.request["PATH_INFO"], data, follow=True)

    def colleague(self):
        other = person("colleague")
        other.user.appointments.create(code=self.programme.code)
        return other

    def revoke(self):
        [listed] = self.review().context["status"].exceptions
        return self.decide("revoke", key=listed.exception.key)


class CommentTests(DeskTest):
    def test_every_step_keeps_its_comment_and_course(self):
        self.decide("return", course="CS201", text="Too early")
        self.assertContains(self.page(), "CS201 Algorithms: <q>Too early</q>")
        self.say("send", course="CS320", text="Moved this instead")
        self.decide("approve", course="CS400", text="Find a topic")
        self.say("take_back", course="CS101", text="Second thoughts")
        notes = Note.objects.values_list("course", "text")[1:]
        self.assertEqual([course for course, text in notes if text], ["CS201", "CS320", "CS400", "CS101"])
        self.assertContains(self.page(course="CS400", term=3), "Find a topic")

    def test_a_student_is_told_what_becomes_of_a_comment_on_taking_the_plan_back(self):
        page = self.say("take_back", text="Second thoughts")
        self.assertContains(page, "They see it only if you send the plan again")
        self.assertContains(page, "<p>Second thoughts</p>")
        self.say("send")
        self.assertContains(self.review(), "Second thoughts")
        self.assertNotContains(self.say("take_back"), "Your comment")

    def test_a_line_break_is_one_character(self):
        lines = ["x"] * (LONGEST_COMMENT // 2)
        self.decide("comment", text="\r\n".join(lines) + "x")
        self.assertEqual(Note.objects.last().text, "\n".join(lines) + "x")
        self.assertContains(self.say("comment", text="\r\n".join(lines) + "xx"), "(it has 2001)")

    def test_a_half_written_comment_outlasts_every_other_button(self):
        page = self.submit(self.review(), "grant", text="Half a thou", course="CS320", **WAIVER)
        [listed] = page.context["status"].exceptions
        self.assertEqual((listed.grant.author, FilledIn(page).data["course"]), (self.advisor.user, "CS320"))
        self.assertContains(page, "Half a thou</textarea>")
        for action in ("confirm", f"revoke:{listed.exception.key}"):
            page = self.submit(page, action, text="Half a thou")
            self.assertContains(page, "Half a thou</textarea>")
        self.assertFalse(Grant.objects.exists() or Note.objects.filter(text="Half a thou").exists())

    def test_a_half_entered_exception_outlasts_a_comment_and_holds_up_a_decision(self):
        page = self.submit(self.review(), "comment", text="One moment", **WAIVER)
        self.assertEqual(
            (Note.objects.last().text, page.context["form"]["text"].value()), ("One moment", None)
        )
        self.assertContains(self.submit(page, "approve"), "is not granted yet")
        self.submit(page, "grant")
        self.assertEqual(self.audited().student.waived, ("CS201",))

    def test_ticks_are_saved_with_any_button(self):
        changed("CS400", requires=["CS201", {"permission": "A supervisor"}])
        self.send()
        [item] = self.page().context["board"].checklist
        self.submit(self.review(), "approve", confirmed=item.key)
        self.assertContains(self.printed(), "Confirmed by an advisor")

    def test_a_tick_that_was_taken_off_stays_off_on_a_refused_page(self):
        changed("CS400", requires=["CS201", {"permission": "A supervisor"}])
        self.send()
        [item] = self.page().context["board"].checklist
        page = self.submit(self.review(), "confirm", confirmed=item.key)
        self.submit(self.submit(page, "return", confirmed=[]), "return", text="No supervisor yet")
        sent = Submission.objects.get(plan=self.plan_id)
        self.assertEqual((sent.state, sent.confirmed), ("returned", []))

    def test_an_advisors_download_has_their_own_words_and_nothing_of_the_student(self):
        self.decide("grant", **WAIVER)
        self.decide("return", course="CS201", text="Too early")
        download = self.advisor.get(reverse("plans:download_data"))
        advice = download.json()["account"]["advice"]
        self.assertEqual(advice["notes"][-1]["text"], "Too early")
        self.assertEqual(
            [(each["programme"], each["course"]) for each in advice["granted"]], [("cs", "CS201")]
        )
        for text in ("Is this wise?", "student@", self.plan_id):
            self.assertNotContains(download, text)


class OpenPageTests(DeskTest):
    def test_no_button_overrules_a_colleague_unseen(self):
        page = self.review()
        self.submit(self.colleague().get(self.address("review")), "return", text="Too heavy")
        for action in ("approve", "return", "comment", "confirm", "grant"):
            refused = self.submit(page, action, text="Fine by me", **(WAIVER if action == "grant" else {}))
            self.assertContains(refused, "Since you opened this page: Colleague · Returned the plan.")
            self.assertContains(refused, "Fine by me</textarea>")
        self.assertEqual((Submission.objects.get().state, Note.objects.count()), ("returned", 2))
        self.submit(self.submit(page, "approve"), "approve")
        self.assertContains(self.page(), "Approved by Advisor")

    def test_a_colleagues_ticks_are_not_undone_unseen(self):
        changed("CS400", requires=["CS201", {"permission": "A supervisor"}])
        self.send()
        page, [item] = self.review(), self.page().context["board"].checklist
        self.submit(self.colleague().get(self.address("review")), "confirm", confirmed=item.key)
        self.assertContains(self.submit(page, "comment", text="Hello"), "changed since you opened it")
        self.assertContains(self.printed(), "Confirmed by an advisor")

    def test_the_refusal_names_all_that_is_new(self):
        page = self.review()
        self.submit(self.colleague().get(self.address("review")), "return", text="Too heavy")
        self.move("CS320", 2, 1)
        self.say("send")
        told = (
            "page: Colleague · Returned the plan; Student · Sent the plan. The plan or its rules have changed"
        )
        self.assertContains(self.submit(page, "approve"), told)

    def test_a_plan_that_has_changed_is_not_returned(self):
        page = self.review()
        self.move("CS320", 2, 1)
        self.assertContains(self.submit(page, "return", text="Move it"), "changed since you opened it")

    def test_a_student_does_not_resend_past_an_unread_return_but_can_always_take_back(self):
        self.decide("return", text="Too heavy")
        page = self.client.get(self.address("send"))
        self.decide("return", text="And too long")
        self.assertContains(self.submit(page, "send"), "Advisor · Returned the plan.")
        self.assertContains(self.submit(page, "take_back"), "no longer see this plan")

    def test_a_comment_on_a_plan_that_was_taken_back_is_handed_back(self):
        page = self.review()
        self.say("take_back")
        refused = self.submit(page, "comment", text="A long thought")
        self.assertContains(refused, "A long thought", status_code=404)


class QuestionTests(DeskTest):
    def waiting(self):
        return [each.audited.saved.owner.name for each in self.advisor.get(INBOX).context["plans"]]

    def test_a_question_on_a_decided_plan_waits_until_it_is_answered(self):
        for decision, answer in (("return", "comment"), ("approve", "read"), ("approve", "return")):
            self.decide(decision, text="So be it")
            self.assertEqual(self.waiting(), [])
            self.say("comment", text="But why?")
            self.assertContains(self.advisor.get(INBOX), "But why?")
            self.assertEqual(self.advisor.get(INBOX, {"decided": ""}).context["plans"], [])
            self.assertEqual(Submission.objects.get().state, {"return": "returned"}.get(decision, "approved"))
            self.decide(answer, text="Because")
            self.assertEqual(self.waiting(), [])

    def test_so_does_one_that_comes_with_an_approved_plan_sent_again(self):
        self.decide("approve")
        for text, waiting in (("", []), ("One more thing", ["Student"])):
            self.say("take_back")
            self.say("send", text=text)
            self.assertEqual(self.waiting(), waiting)

    def test_the_answer_of_an_advisor_who_has_deleted_their_account_still_counts(self):
        colleague = self.colleague()
        self.submit(colleague.get(self.address("review")), "approve")
        colleague.user.delete()
        self.assertEqual(self.waiting(), [])

    def test_it_takes_its_turn_from_when_it_was_asked(self):
        self.decide("approve")
        first = self.client, self.plan_id
        self.client = person("özlem")
        self.send()
        self.client, self.plan_id = first
        self.say("comment", text="But why?")
        self.assertEqual(self.waiting(), ["Özlem", "Student"])
        self.assertEqual(len(self.advisor.get(INBOX, {"q": "ÖZLEM"}).context["plans"]), 1)


class RevokingTests(DeskTest):
    def test_what_an_advisor_added_leaves_the_students_details(self):
        for fields, key in (
            (WAIVER, "waived"),
            (
                {"grant-kind": "substitutes", "grant-course": "MA101", "grant-substitute": "CS330"},
                "substitutes",
            ),
        ):
            self.decide("grant", **fields)
            self.assertTrue(getattr(self.audited().student, key))
            self.revoke()
            self.assertFalse(getattr(self.audited().student, key))
            self.assertNotContains(self.page(), "Entered by the student")

    def test_the_approval_says_why_it_lapsed_and_the_board_is_audited_without_it(self):
        self.decide("grant", **WAIVER)
        self.move("CS201", 2, 1)
        self.decide("approve")
        self.revoke()
        self.assertContains(self.page(), "An exception is no longer granted")
        self.assertFalse(self.audited().is_valid)

    def test_a_further_exception_is_named_as_the_cause_unless_the_student_changed_the_plan_too(self):
        self.decide("grant", **WAIVER | {"grant-course": "CS320"})
        self.decide("approve")
        self.assertContains(self.review(), "until you approve the plan again")
        for code in ("CS400", "CS201"):
            self.decide("grant", **WAIVER | {"grant-course": code})
            for page in (self.page(), self.review()):
                self.assertContains(page, "An advisor has granted a further exception since")
        self.assertContains(self.move("CS201", 2, 1), "The plan has changed since")

    def test_it_also_leaves_details_that_have_no_plan(self):
        self.decide("grant", **WAIVER)
        self.save_details(terms=1)
        self.revoke()
        run_pending()
        self.assertEqual((self.audited().student.waived, self.audited().found.status), ((), "impossible"))

    def test_older_grants_are_told_apart_by_the_plans_history(self):
        self.press("change", "waive", course="CS400", term=3)
        self.decide("grant", **WAIVER | {"grant-course": "CS400"})
        self.decide("grant", **WAIVER)
        Grant.objects.update(is_added=False)
        import_module("studyplanner.advising.migrations.0003_added_grants").mark_added(apps, None)
        self.assertEqual(
            dict(Grant.objects.values_list("course", "is_added")), {"CS400": False, "CS201": True}
        )


class LastAdvisorTests(DeskTest):
    def assert_nobody_sees_it(self):
        for page in (self.page(), self.client.get(self.address("send"))):
            self.assertContains(page, "has no advisors on this site")
            self.assertNotContains(page, "Waiting for an advisor")
            self.assertNotContains(page, "are: .")
        for action in ("comment", "send"):
            page = self.say(action, text="Anyone?")
            self.assertContains(page, "Anyone?</textarea>")
            self.assertContains(page, "has no advisors on this site", count=1)
        self.assertEqual(Note.objects.count(), 1)

    def test_the_admin_is_warned_the_student_is_told_and_the_next_advisor_gets_the_plan(self):
        admin, address = person("admin"), reverse("advising:advisors", args=[self.programme.pk])
        add_admin(self.programme, admin.user)
        self.assertContains(admin.get(address), ">1 plan is waiting, and no other advisor can see it.</p>")
        page = admin.post(address, {"remove": Appointment.objects.get().pk}, follow=True)
        self.assertContains(page, "1 plan is waiting, and no advisor can see it.")
        self.assert_nobody_sees_it()
        self.assertEqual(self.colleague().get(INBOX).context["waiting"], 1)
        self.assertContains(self.page(), "Waiting for an advisor")

    def advisors_page(self):
        admin = person("admin")
        add_admin(self.programme, admin.user)
        return admin.get(reverse("advising:advisors", args=[self.programme.pk]))

    def assert_removed_after_a_question(self, page):
        page = press(page, "Remove")
        self.assertContains(page, "1 plan is waiting, and no other advisor can see it. Remove Advisor")
        self.assertEqual(Appointment.objects.count(), 1)
        self.assertContains(press(page, "Yes, go on"), "is no longer an advisor")
        self.assertEqual(Appointment.objects.count(), 0)

    def test_the_admin_is_asked_first(self):
        self.assert_removed_after_a_question(self.advisors_page())

    def test_the_admin_is_asked_on_a_page_from_before_the_plan_waited_for_only_this_advisor(self):
        self.say("take_back")
        page = self.advisors_page()
        self.say("send")
        self.assert_removed_after_a_question(page)

    def test_the_same_holds_when_the_advisors_account_is_locked_or_deleted(self):
        User.objects.filter(pk=self.advisor.user.pk).update(is_active=False)
        self.assert_nobody_sees_it()
        self.advisor.user.delete()
        self.assert_nobody_sees_it()
        self.assertContains(self.say("take_back"), "no longer see this plan")
