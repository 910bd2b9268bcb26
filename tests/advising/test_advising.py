from datetime import date

from django.core import mail
from django.test import Client, override_settings
from django.urls import reverse
from django.utils import translation

from studyplanner.accounts.models import User
from studyplanner.advising.models import Appointment
from studyplanner.advising.status import AdvisingStatus
from studyplanner.catalog.store import add_admin, delete_programme
from studyplanner.jobs.queueing import run_pending
from tests.catalog.factories import make_programme
from tests.plans.support import COURSES, StudentTest, course, make_degree, make_open_degree


def person(name, **fields):
    client = Client()
    client.user = User.objects.create(
        email=f"{name}@example.org", name=name.title(), email_confirmed=True, **fields
    )
    client.force_login(client.user)
    return client


def changed(code, **keys):
    return make_degree(courses=[each | keys if each["code"] == code else each for each in COURSES])


class AdvisingTest(StudentTest):
    def setUp(self):
        self.client, self.advisor = person("student"), person("advisor")
        self.advisor.user.appointments.create(code=self.programme.code)

    def address(self, name):
        return reverse(f"advising:{name}", args=[self.plan_id])

    def say(self, action, **fields):
        return self.client.post(self.address("send"), {"action": action, **fields}, follow=True)

    def send(self, *form, **details):
        if form:
            return super().send(*form, **details)
        self.ask(**details)
        return self.say("send", text="Is this wise?")

    def review(self, **query):
        return self.advisor.get(self.address("review"), query)

    def decide(self, action, **fields):
        fields.setdefault("seen", self.review().context["status"].seen)
        return self.advisor.post(self.address("review"), {"action": action, **fields}, follow=True)

    def printed(self):
        return self.client.get(self.url("print"))


class MeanTests(AdvisingTest):
    def test_an_advisor_sees_the_mean(self):
        self.send(record=[{"course": "CS101", "status": "passed", "grade": "71"}])
        self.assertContains(self.review(), "Average grade so far")


class CarryingOutTests(AdvisingTest):
    IN_SUMMER, A_YEAR_ON = date(2028, 4, 10), date(2028, 10, 5)

    def approve(self, **details):
        self.send(**details)
        self.decide("approve")

    def test_an_approval_holds_while_terms_go_as_approved(self):
        self.approve(terms=3)
        self.assertContains(
            self.enter_results(self.IN_SUMMER, MA101={"status": "in_progress"}), "Approved by"
        )
        page = self.enter_results(self.A_YEAR_ON, CS201={"grade": "80"})
        self.assertContains(page, "The results entered since then follow that plan")
        self.assertContains(self.printed(), "Approved by")

    def test_it_lapses_with_a_fail_or_another_course_and_holds_again_after_undo(self):
        self.approve()
        for results in ({"CS320": {"status": "failed"}}, {"CS320": {"status": "not_taken"}}):
            other = {"other-0-course": "CS330", "other-0-status": "passed"}
            self.assertContains(self.enter_results(self.A_YEAR_ON, other, **results), "has lapsed")
            self.assertContains(self.press("undo"), "Approved by")

    def test_it_lapses_with_a_later_move_or_a_higher_cap(self):
        self.approve()
        self.enter_results(self.IN_SUMMER)
        self.assertContains(self.move("CS320", 1, 2), "has lapsed")
        self.press("undo")
        self.assertContains(self.save_details(max_credits=24), "has lapsed")

    def test_it_lapses_when_an_earlier_result_is_rewritten(self):
        self.approve(record=[{"course": "CS330", "status": "passed", "grade": "70"}])
        for name in ("credits", "grade"):
            self.assertContains(self.save_details(**{f"record-0-{name}": "60"}), "has lapsed")
            self.press("undo")

    def test_a_slot_may_be_filled_with_any_course_that_fits(self):
        self.programme = make_open_degree()
        self.approve(goal="typical")
        first, _term = min(self.audited().open, key=lambda run: run[1])
        self.assertContains(self.enter_results(date(2029, 4, 10), **{first: {"course": "E3"}}), "Approved by")

    def test_saving_the_details_as_they_are_keeps_it(self):
        self.approve(record=[{"course": "CS320", "status": "passed", "grade": "80"}], passed=["MA101"])
        self.assertContains(self.save_details(wishes=["wanted:0:0:CS400"]), "Approved by")


class SendingTests(AdvisingTest):
    def test_advisors_see_a_plan_only_between_sending_and_taking_back(self):
        self.ask()
        self.assertEqual(self.review().status_code, 404)
        self.say("send", text="Is this wise?")
        self.assertContains(self.review(), "Is this wise?")
        self.assertContains(self.advisor.get(reverse("advising:inbox")), self.address("review"))
        self.say("take_back")
        self.assertEqual(
            [self.review().status_code, self.advisor.get(self.address("print")).status_code], [404] * 2
        )
        self.assertNotContains(self.advisor.get(reverse("advising:inbox")), self.address("review"))

    def test_the_inbox_finds_a_student_by_an_unconfirmed_university_address(self):
        self.send()
        User.objects.filter(pk=self.client.user.pk).update(email=None, claimed_email="ada@example.edu")
        self.assertContains(
            self.advisor.get(reverse("advising:inbox"), {"q": "ada@"}), self.address("review")
        )

    def test_a_copy_is_neither_sent_nor_approved(self):
        self.send()
        self.decide("approve")
        self.follow(self.client.post(self.url("duplicate")))
        self.assertEqual(self.review().status_code, 404)
        self.assertNotContains(self.page(), "Approved")

    def test_a_visitor_is_asked_to_sign_in(self):
        self.client = Client()
        self.ask()
        self.assertContains(self.say("send"), "knows whose plan this is")
        self.assertEqual(self.review().status_code, 404)

    def test_nobody_approves_their_own_plan(self):
        self.client.user.appointments.create(code=self.programme.code)
        self.send()
        self.assertEqual(self.client.get(self.address("review")).status_code, 404)

    def test_an_advisor_sees_grades_and_a_link_shows_no_comment(self):
        self.send(record=[{"course": "CS101", "status": "passed", "grade": "61.5"}])
        self.assertContains(self.review(), "61.5")
        self.decide("comment", course="CS201", text="Your 61.5 is thin for this")
        self.assertContains(self.page(course="CS201", term=2), "is thin for this")
        self.decide("return", text="Because of the 61.5")
        link = self.client.post(self.url("share"), follow=True).context["link"]
        for page in (f"{link}?course=CS201&term=2", link, f"{link}print/"):
            self.assertNotContains(Client().get(page), "61.5")

    def test_a_returned_plan_says_why_and_can_be_sent_again(self):
        self.send()
        self.assertContains(self.decide("return"), "Say what the student should change")
        self.decide("return", text="Term 2 is too heavy")
        self.assertContains(self.page(), "Term 2 is too heavy")
        self.assertEqual(self.advisor.get(reverse("advising:inbox")).context["waiting"], 0)
        self.say("send")
        self.assertEqual(self.advisor.get(reverse("advising:inbox")).context["waiting"], 1)

    def test_all_of_it_is_in_the_students_data_and_an_advisors_name_goes_with_their_account(self):
        self.send()
        self.decide("approve", text="Well done")
        [plan] = self.client.get(reverse("plans:download_data")).json()["plans"]
        self.assertEqual([note["text"] for note in plan["advising"]["notes"]], ["Is this wise?", "Well done"])
        self.advisor.post(reverse("plans:data"))
        self.assertContains(self.page(), "Approved by A former advisor")

    @override_settings(EMAIL_URL="smtp://localhost")
    def test_mail_goes_to_the_other_side_and_tells_nothing(self):
        unconfirmed = User.objects.create(email="new@example.org")
        unconfirmed.appointments.create(code=self.programme.code)
        self.send()
        self.decide("return", text="Too heavy")
        run_pending()
        self.assertEqual(
            [each.to for each in mail.outbox], [["advisor@example.org"], ["student@example.org"]]
        )
        self.assertIn(self.address("review"), mail.outbox[0].body)
        self.assertNotIn("heavy", mail.outbox[1].body)

    def test_without_a_mail_server_none_is_sent(self):
        self.send()
        run_pending()
        self.assertEqual(mail.outbox, [])


class ApprovalTests(AdvisingTest):
    def setUp(self):
        super().setUp()
        self.send()
        self.decide("approve")

    def test_it_shows_on_the_page_and_in_print(self):
        for page in (self.page(), self.printed()):
            self.assertContains(page, "Approved by Advisor on")

    def test_it_lapses_when_the_plan_changes_but_not_for_a_pin(self):
        self.assertContains(self.press("change", "pin", course="CS320", term=2), "Approved by")
        self.move("CS320", 2, 1)
        for page in (self.page(), self.printed()):
            self.assertContains(page, "The plan has changed since")
            self.assertNotContains(page, "Approved by")
        self.assertContains(self.press("undo"), "Approved by")

    def test_it_lapses_when_a_rule_changes_but_not_for_a_description(self):
        changed("CS320", description="Tables")
        self.assertContains(self.page(), "Approved by")
        changed("CS320", offered=["summer"])
        self.assertContains(self.page(), "has lapsed")
        self.say("send")
        self.decide("approve")
        self.assertContains(self.page(), "Approved by")

    def test_what_changed_while_the_advisor_read_it_is_not_approved(self):
        seen = self.review().context["status"].seen
        self.move("CS320", 2, 1)
        self.assertContains(self.decide("approve", seen=seen), "changed since you opened it")
        self.assertNotContains(self.page(), "Approved by")

    def test_a_plan_that_breaks_a_rule_is_not_approved(self):
        changed("CS320", offered=["winter"])
        self.assertContains(self.decide("approve"), "cannot be approved", count=2)


class LanguageTests(AdvisingTest):
    def test_an_approval_holds_in_every_language(self):
        core = [{"name": "Core", "courses": ["A"], "all": True}]
        make_programme(courses=[*map(course, "ABC")], requirements=core)
        board = {"schedule": [["A"], ["B"]], "open": [[], ["B"]]}
        self.follow(self.import_plan({"format": 1, "programme": {"code": "cs"}, "student": {}, **board}))
        self.assertEqual(list(self.audited().slots.values()), ["Any course"])
        self.say("send")
        self.decide("approve")
        page = self.client.get(self.address("send"), headers={"Accept-Language": "de"})
        self.addCleanup(translation.deactivate)
        self.assertEqual((page["Content-Language"], page.context["status"].is_approved), ("de", True))


class StoredApprovalTests(AdvisingTest):
    def test_the_digest_of_a_plan_with_slots_is_the_released_one(self):
        part = {"name": "Electives 2", "courses": ["A", "B", "C"], "min_courses": 1}
        make_programme(courses=[*map(course, "ABC")], requirements=[{"name": "Electives", "parts": [part]}])
        board = {"schedule": [["A"], ["B"]], "open": [["A"], ["B"]], "student": {"year": 2027}}
        self.follow(self.import_plan({"format": 1, "programme": {"code": "cs"}, **board}))
        self.assertEqual(
            AdvisingStatus(self.audited()).plan_digest,
            "e6d1ac0120f116dfe2faf4515c3ed6caaec603c20f49375c05b30e6b55815c7b",
        )


class ExceptionTests(AdvisingTest):
    def test_one_that_was_only_entered_must_be_granted_before_approval(self):
        self.ask()
        self.move("CS201", 2, 1)
        self.press("change", "waive", course="CS201", term=1)
        self.say("send")
        self.assertContains(self.printed(), "Entered by the student, not granted")
        self.assertContains(self.decide("approve"), "Grant its exceptions first", count=2)
        [listed] = self.review().context["status"].exceptions
        self.decide("accept", key=listed.exception.key)
        self.decide("approve")
        for text in ("Granted by Advisor", "Approved by"):
            self.assertContains(self.printed(), text)
        self.decide("revoke", key=listed.exception.key)
        self.assertContains(self.page(), "An exception is no longer granted")

    def test_a_new_one_joins_the_students_details_and_outlasts_replanning(self):
        self.send(passed=["CS330"])
        fields = {"grant-kind": "substitutes", "grant-course": "discrete mathematics"}
        self.assertContains(self.decide("grant", **fields), "This field is required")
        self.decide("grant", **fields, **{"grant-substitute": "CS330"})
        self.assertEqual(self.audited().student.substitutes, {"MA101": "CS330"})
        self.assertContains(self.press("replan", "afresh"), "Granted by Advisor")
        self.assertNotIn("MA101", self.schedule()[0])

    def test_a_load_above_the_cap_is_pointed_out_to_the_advisor(self):
        self.send(max_credits="30", passed=["CS101", "MA101", "CS201"])
        self.assertNotContains(self.review(), "above the programme")
        self.press("change", "add", other="CS330", to=1)
        self.assertContains(self.review(), "Winter 2027/28 is above the programme&#x27;s cap of 18 credits.")

    def test_an_advisors_tick_is_told_apart_from_the_students(self):
        changed("CS400", requires=["CS201", {"permission": "A supervisor"}])
        self.send()
        [item] = self.page().context["board"].checklist
        self.assertNotContains(self.press("confirm", confirmed=item.key), "Confirmed by an advisor")
        self.decide("confirm", confirmed=item.key)
        self.assertContains(self.printed(), "Confirmed by an advisor")


class AppointingTests(AdvisingTest):
    def test_an_admin_appoints_for_all_versions_until_the_last_is_deleted(self):
        admin, newcomer = person("admin"), person("newcomer")
        first, second = (make_programme(code="art", version=year) for year in ("2025", "2026"))
        add_admin(first, admin.user)
        admin.post(reverse("advising:advisors", args=[first.pk]), {"email": "newcomer@example.org"})
        delete_programme(first)
        self.assertEqual(newcomer.get(reverse("advising:inbox")).status_code, 200)
        delete_programme(second)
        self.assertEqual(newcomer.get(reverse("advising:inbox")).status_code, 403)

    def test_an_admin_removes_only_their_own_programmes_advisors(self):
        admin, other = person("admin"), make_programme(code="art")
        appointment = Appointment.objects.get()
        for programme, left in ((other, 1), (self.programme, 0)):
            add_admin(programme, admin.user)
            admin.post(reverse("advising:advisors", args=[programme.pk]), {"remove": appointment.pk})
            self.assertEqual(Appointment.objects.count(), left)
