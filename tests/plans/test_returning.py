"""A second visit: changed details, a second tab, and a form that is sent twice."""

from django.test import Client
from django.urls import reverse

from studyplanner.jobs.queueing import run_pending
from studyplanner.plans.models import SavedPlan
from tests.plans.support import BEST, WINTER_2027, FilledIn, StudentTest, make_open_degree, make_roomy_degree


class DetailsTests(StudentTest):
    def edit_by_hand(self):
        self.ask()
        self.press("change", "swap", course="CS320", term=2, other="CS330")
        self.move("CS400", 3, 4)
        return self.schedule()

    def test_saving_with_no_change_leaves_the_plan_alone(self):
        edited, step = self.edit_by_hand(), self.audited().variant
        self.save_details()
        self.assertEqual((self.schedule(), self.audited().variant), (edited, step))

    def test_a_change_that_the_board_allows_moves_nothing(self):
        edited = self.edit_by_hand()
        self.assertContains(self.save_details(max_courses=3), "Nothing had to move")
        self.assertEqual(self.schedule(), edited)

    def test_the_page_says_what_moved_and_why(self):
        self.ask()
        page = self.save_details(wishes=[f"pinned:{WINTER_2027 + 1}:0:MA101"])
        reasons = {each.course.code: each.why for each in page.context["moved"]}
        self.assertEqual(reasons.keys(), {"MA101", "CS201", "CS400"})
        self.assertRegex(reasons["CS201"], "If it stayed: CS201 .* MA101")

    def test_a_student_who_is_far_ahead_of_the_board_is_not_held_to_it(self):
        self.ask(goal="typical")
        self.save_details(passed=["CS101", "MA101"])
        self.assertEqual(self.schedule(), BEST[1:])

    def test_a_pinned_course_that_is_passed_loses_its_pin(self):
        self.ask(wishes=[f"pinned:{WINTER_2027 + 1}:0:CS320"])
        self.save_details(passed=["CS320"])
        self.assertEqual(self.schedule(), [["CS101", "MA101"], ["CS201"], ["CS400"]])

    def test_a_moved_slot_stays_a_slot(self):
        self.programme = make_open_degree()
        code, term = min(self.ask(goal="typical").open)
        self.move(code, term, term - 2)
        self.press("replan", "around")
        slots = self.audited().open
        self.assertIn(term - 2, {at for _code, at in slots})
        self.assertNotIn("wishes", FilledIn(self.client.get(self.url("edit"))).data)
        self.save_details(max_courses=3)
        self.assertEqual((self.audited().open, self.audited().student.pinned), (slots, {}))

    def test_a_new_interest_fills_a_slot(self):
        self.programme = make_open_degree()
        self.ask(goal="typical")
        self.save_details(interests="zoology")
        self.assertEqual((len(self.schedule()), self.schedule()[-1]), (4, ["E6"]))

    def test_a_removed_elective_stays_out_and_a_compulsory_course_comes_back(self):
        self.ask()
        self.press("change", "remove", course="CS320", term=2)
        self.press("change", "remove", course="MA101", term=1)
        self.press("replan", "around")
        planned = {code for term in self.schedule() for code in term}
        self.assertEqual(planned, {"CS101", "MA101", "CS201", "CS330", "CS400"})

    def test_a_course_that_was_chosen_and_then_removed_stays_out(self):
        self.programme = make_open_degree()
        code, term = min(self.ask(goal="typical").open)
        self.press("change", "choose", course=code, term=term, other=code)
        self.press("change", "remove", course=code, term=term)
        self.press("replan", "around")
        self.assertNotIn([code], self.schedule())


class SecondTabTests(StudentTest):
    def test_details_from_two_tabs_are_merged_and_shown(self):
        self.ask(passed=["CS320"])
        older = self.client.get(self.url("edit"))
        self.save_details(passed=["CS320", "CS101"], max_courses=3)
        page = self.send(older, passed=["MA101"], max_credits=12)
        self.assertContains(page, "have changed since you opened this form")
        self.save_details(page)
        student = self.audited().student
        self.assertEqual(
            (student.passed, student.max_courses, student.max_credits), ({"CS101", "MA101"}, 3, 12)
        )

    def test_a_result_from_one_tab_outranks_the_running_attempt_of_the_other(self):
        self.ask(record=[{"course": "CS101", "status": "in_progress"}])
        older = self.client.get(self.url("edit"))
        self.save_details(**{"record-0-status": "failed"})
        self.save_details(self.send(older, max_courses=3, **{"record-0-term": "Summer 2027"}))
        self.assertEqual([each.status for each in self.audited().student.record], ["failed"])

    def test_a_form_from_a_step_that_was_undone_removes_nothing(self):
        self.ask()
        self.save_details(max_courses=3)
        older = self.client.get(self.url("edit"))
        self.press("undo")
        self.save_details(passed=["CS101"])
        self.save_details(self.send(older, passed=["MA101"]))
        self.assertEqual(self.audited().student.passed, {"CS101", "MA101"})

    def test_a_form_that_was_open_during_a_move_builds_on_it(self):
        self.ask()
        older = self.client.get(self.url("edit"))
        self.move("CS320", 2, 3)
        self.save_details(older, max_courses=3)
        self.assertEqual(self.schedule()[2], ["CS320", "CS400"])

    def test_every_change_from_an_older_page_is_refused(self):
        older = self.ask().variant.pk
        self.move("CS320", 2, 3)
        step = self.audited().variant
        for route, action in [
            ("change", "pin"),
            ("replan", "afresh"),
            ("undo", ""),
            ("confirm", ""),
            ("ask", "fail"),
        ]:
            with self.subTest(route):
                page = self.press(route, action, course="CS101", term=1, step=older)
                self.assertContains(page, "has changed meanwhile")
                self.assertEqual(self.audited().saved.variants.last(), step)

    def test_each_form_that_changes_the_plan_names_its_step(self):
        self.ask()
        self.move("CS320", 2, 3)
        forms = self.page(course="CS101", term=1).content.decode().split("<form")[1:]
        routes = [self.url(name) for name in ("change", "replan", "undo", "ask")]
        changing = [
            form.split("</form>")[0] for form in forms if any(route in form.split(">")[0] for route in routes)
        ]
        self.assertGreater(len(changing), 5)
        for form in changing:
            self.assertIn(f'name="step" value="{self.audited().variant.pk}"', form)

    def test_a_what_if_from_before_an_edit_is_not_taken_over(self):
        self.ask()
        what_if = self.press("ask", "term_off", term=2)
        self.save_details(passed=["CS320"])
        self.adopt(what_if)
        self.assertContains(self.page(), "using it would undo those changes")
        self.assertEqual(self.audited().student.passed, {"CS320"})
        self.assertNotContains(self.client.get(what_if.request["PATH_INFO"]), "Use this plan")


class SentTwiceTests(StudentTest):
    def setUp(self):
        self.form = self.client.get(reverse("plans:start", args=[self.programme.pk]))

    def test_the_same_form_gives_one_plan_and_other_answers_another(self):
        self.assertEqual(self.send(self.form).url, self.send(self.form).url)
        self.assertEqual(SavedPlan.objects.count(), 1)
        self.send(self.form, passed=["CS101"])
        self.assertEqual(SavedPlan.objects.count(), 2)

    def test_a_visitor_whose_first_answer_was_lost_gets_that_plan(self):
        self.send(self.form)
        self.client = Client()
        self.follow(self.send(self.form))
        self.assertEqual((SavedPlan.objects.count(), self.page().status_code), (1, 200))

    def test_changed_details_that_are_sent_twice_are_one_step(self):
        self.programme = make_roomy_degree()
        self.ask()
        form = self.client.get(self.url("edit"))
        for _press in range(2):
            self.follow(self.send(form, passed=["CS101"]))
        run_pending()
        self.assertEqual(self.audited().saved.steps.count(), 2)
