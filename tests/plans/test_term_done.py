from datetime import date

from studyplanner.jobs.queueing import run_pending
from tests.plans.support import (
    BEST,
    COURSES,
    WINTER_2027,
    StudentTest,
    make_campus,
    make_degree,
    make_open_degree,
    today_is,
)

BEFORE, IN_WINTER, IN_SUMMER, A_YEAR_ON = (
    date(2027, 8, 1),
    date(2027, 11, 1),
    date(2028, 4, 10),
    date(2028, 10, 5),
)


class TermDoneTests(StudentTest):
    def asked(self, day):
        with today_is(day):
            return [row.title for row in self.client.get(self.url("done")).context["form"].planned]

    def test_the_board_asks_once_a_term_has_begun_or_ended(self):
        self.ask()
        for day, text in [
            (IN_WINTER, "Winter 2027/28 has begun"),
            (IN_SUMMER, "Winter 2027/28 is over"),
            (A_YEAR_ON, "Summer 2028 is over"),
        ]:
            with self.subTest(day), today_is(day):
                self.assertContains(self.page(), text)
        with today_is(BEFORE):
            self.assertNotContains(self.page(), 'id="due"')
        self.assertEqual((len(self.asked(IN_SUMMER)), len(self.asked(A_YEAR_ON))), (2, 4))

    def test_a_term_passed_as_planned_stays_on_the_board_and_moves_nothing(self):
        self.ask(terms=3, wishes=[f"pinned:{WINTER_2027 + 2}:0:CS400"])
        page = self.enter_results(IN_SUMMER)
        student = self.audited().student
        self.assertEqual(self.schedule(), BEST[1:])
        self.assertEqual((student.terms, student.term_number, student.pinned), (2, 2, {"CS400": 2}))
        self.assertEqual([term.name for term in page.context["board"].past], ["Winter 2027/28"])
        for text in ("Nothing had to move", "12 credits passed", "18 credits planned", "Proved shortest"):
            self.assertContains(page, text)

    def test_a_fail_is_retaken_and_only_what_needs_it_moves(self):
        self.ask()
        page = self.enter_results(IN_SUMMER, MA101={"status": "failed", "grade": "20"})
        self.assertEqual(self.schedule(), [["CS320", "MA101"], ["CS201"], ["CS400"]])
        self.assertEqual(
            {each.course.code: each.kind for each in page.context["moved"]},
            {"MA101": "again", "CS201": "moved", "CS400": "moved"},
        )
        self.assertEqual(self.audited().student.record[1].grade, "20")

    def test_a_course_that_was_not_taken_uses_no_attempt_and_another_one_counts(self):
        self.ask()
        other = {"other-0-course": "databases", "other-0-status": "passed"}
        self.enter_results(IN_SUMMER, other, MA101={"status": "not_taken"})
        self.assertEqual([each.course for each in self.audited().student.record], ["CS101", "CS320"])
        self.assertEqual(self.schedule(), [["MA101"], ["CS201"], ["CS400"]])

    def test_no_result_is_guessed(self):
        step = self.ask().variant
        with today_is(IN_SUMMER):
            self.assertContains(
                self.send(self.client.get(self.url("done")), action="save"), "Choose a result", 2
            )
        self.assertEqual(self.audited().variant, step)

    def test_running_courses_are_asked_for_again_when_their_term_is_over(self):
        self.ask()
        with today_is(IN_WINTER):
            page = self.save_details(self.client.get(self.url("done")), action="save")
            self.assertContains(page, "12 credits in progress")
            self.assertNotContains(page, 'id="due"')
        self.assertEqual(self.asked(IN_SUMMER), ["CS101 Programming", "MA101 Discrete Mathematics"])
        self.enter_results(IN_SUMMER, MA101={"status": "failed"})
        record = [(each.course, each.status, each.term) for each in self.audited().student.record]
        self.assertEqual(
            record, [("CS101", "passed", "Winter 2027/28"), ("MA101", "failed", "Winter 2027/28")]
        )
        self.assertEqual(self.audited().first_term, "Summer 2028")

    def test_a_half_done_project_loads_its_second_term(self):
        self.programme = make_degree(courses=[*COURSES, {"code": "CS290", "credits": 12, "duration": 2}])
        loads = [term.credits for term in self.ask(wishes=[f"pinned:{WINTER_2027}:0:CS290"]).plan.terms]
        self.enter_results(IN_SUMMER)
        self.assertEqual([term.credits for term in self.audited().plan.terms], loads[1:])
        self.assertEqual(self.audited().plan.terms[0].continuing, ("CS290",))
        self.assertContains(self.press("ask", "fail_now", other="CS290"), "again in Winter 2028/29")
        self.enter_results(A_YEAR_ON)
        self.assertIn(
            ("CS290", "passed"), [(each.course, each.status) for each in self.audited().student.record]
        )

    def test_a_slot_takes_the_course_that_was_chosen_and_later_slots_stay(self):
        self.programme = make_open_degree()
        (first, _term), _later = sorted(self.ask(goal="typical").open, key=lambda run: run[1])
        self.assertContains(self.enter_results(date(2029, 4, 10), fails=True), "Choose the course")
        self.enter_results(date(2029, 4, 10), **{first: {"course": "E3"}})
        self.assertEqual(self.audited().student.passed, {"A", "B", "E3"})
        self.assertEqual(len(self.audited().open), 1)

    def test_a_slot_offers_every_course_of_its_requirement(self):
        self.programme = make_open_degree()
        self.ask(goal="typical")
        with today_is(date(2029, 4, 10)):
            rows = self.client.get(self.url("done")).context["form"].planned
        slot = next(row for row in rows if row.asked.is_slot)
        offered = {code for code, _title in slot.fields["course"].widget.choices}
        self.assertEqual(offered, {"", "E1", "E2", "E3", "E4", "E5", "E6"})

    def test_a_slot_makes_way_for_a_retake(self):
        self.programme = make_open_degree(max_credits=6)
        self.ask(goal="typical")
        self.enter_results(A_YEAR_ON, B={"status": "failed"})
        self.assertEqual((self.schedule()[0], len(self.schedule())), (["B"], 3))

    def test_credit_from_a_term_abroad_is_asked_for(self):
        self.ask(transfer=[{"name": "Abroad", "credits": "6", "area": "Electives", "term": WINTER_2027}])
        self.enter_results(IN_SUMMER, {"transfer-0": "lost"})
        self.assertEqual(self.audited().student.transfer, ())
        self.assertIn("CS320", {code for term in self.schedule() for code in term})

    def test_it_is_asked_for_too_when_a_transcript_or_the_form_moves_the_start(self):
        self.ask(transfer=[{"course": "CS320", "term": WINTER_2027}])
        form = self.client.get(self.url("edit"))
        self.assertContains(self.send(form, start=WINTER_2027 + 1), "The plan starts after that term")
        page = self.send(form, action="read", transcript="Winter 2027/28\nCS101 passed\nMA101 passed")
        self.assertContains(page, "You planned to earn 6 credits elsewhere")
        self.save_details(self.send(page, action="", answer="0:1"))
        self.assertIn("CS320", self.schedule()[0])

    def test_typed_results_outlast_a_change_in_another_tab_and_are_entered_once(self):
        self.ask()
        with today_is(IN_WINTER):
            form = self.client.get(self.url("done"))
            self.press("change", "pin", course="CS400", term=3)
            grade = {
                form.context["form"].planned[0].add_prefix(k): v
                for k, v in {"status": "passed", "grade": "77"}.items()
            }
            again = self.send(form, action="save", **grade)
            self.assertContains(again, "has changed meanwhile")
            for _press in range(2):
                self.save_details(again, action="save")
        self.assertEqual([each.grade for each in self.audited().student.record], ["77", None])

    def test_an_unused_summer_is_passed_over(self):
        self.programme = make_campus()
        before = self.ask().schedule
        self.enter_results(date(2028, 7, 1))
        self.assertEqual((self.audited().first_term, self.audited().schedule), ("Fall 2028", before[3:]))

    def test_the_newer_transcript_serves_in_place_of_the_answers(self):
        for transcript in ("Winter 2027/28\nCS101 passed\nMA101 passed", "CS101\nMA101"):
            with self.subTest(transcript), today_is(IN_SUMMER):
                self.ask(terms=3)
                sent = {"action": "newer", "transcript": transcript, "start": WINTER_2027 + 1}
                page = self.client.post(self.url("edit"), sent)
                self.assertContains(page, "The plan will start with Summer 2028")
                self.save_details(page)
                self.assertEqual((self.schedule(), self.audited().student.terms), (BEST[1:], 2))

    def test_the_last_term_ends_the_plan_and_undo_brings_it_back(self):
        self.ask()
        self.assertContains(self.enter_results(date(2031, 1, 1)), "Nothing is left to take")
        self.press("undo")
        run_pending()
        self.assertEqual(self.schedule(), BEST)
