"""The record in the form: transcripts, and results that contradict each other."""

from datetime import date

from django.urls import reverse

from studyplanner.jobs.queueing import run_pending
from studyplanner.plans.models import SavedPlan
from tests.plans.support import COURSES, WINTER_2027, FilledIn, StudentTest, make_degree, today_is

RUNNING = [{"course": "CS101", "status": "in_progress"}]
PROJECT = {"code": "CS290", "name": "Project", "credits": 12, "duration": 2}


class RecordTest(StudentTest):
    def results(self):
        return sorted((each.course, each.status) for each in self.audited().student.record)

    def planned(self):
        return {code for term in self.schedule() for code in term}

    def answer(self, page, label):
        question = page.context["questionnaire"].reading.questions[0]
        place = [each.label for each in question.answers].index(label)
        return self.send(page, action="", answer=f"0:{place}")


class TranscriptTests(RecordTest):
    def test_what_was_read_is_shown_by_term_before_any_plan_is_made(self):
        page = self.post_form(transcript="Summer 2026\nMA101 passed\nWinter 2025/26\nCS101 failed")
        self.assertFalse(SavedPlan.objects.exists())
        terms = [term.name for term, _errors in page.context["questionnaire"].terms]
        self.assertEqual(terms, ["Winter 2025/26", "Summer 2026"])
        self.follow(self.send(page))
        self.assertEqual(self.results(), [("CS101", "failed"), ("MA101", "passed")])
        self.assertEqual(self.audited().student.term_number, 2)

    def test_a_doubtful_line_is_a_question_that_holds_the_plan_back(self):
        page = self.post_form(transcript="Code,Status\nCS101,XQ\nMA101,passed")
        page = self.send(page)
        self.assertContains(page, "Answer these first")
        self.assertFalse(SavedPlan.objects.exists())
        self.follow(self.send(self.answer(page, "Failed")))
        self.assertEqual(self.results(), [("CS101", "failed"), ("MA101", "passed")])

    def test_an_answered_fail_is_not_taken_for_the_one_that_was_read(self):
        page = self.post_form(transcript="Code,Status\nCS101,failed\nCS101,XQ\nMA101,passed")
        self.follow(self.send(self.answer(page, "Failed")))
        self.assertEqual(self.results().count(("CS101", "failed")), 2)

    def test_a_newer_transcript_does_not_repeat_an_answered_question(self):
        older = "Code,Term,Status\nCS101,Winter 2025/26,XQ\n"
        self.follow(self.send(self.answer(self.post_form(transcript=older), "Failed")))
        page = self.send(self.client.get(self.url("edit")), transcript=older + "CS101,Summer 2026,XQ")
        self.assertEqual([each.line for each in page.context["questionnaire"].reading.questions], [3])
        self.save_details(self.answer(page, "Passed"))
        self.assertEqual(self.results(), [("CS101", "failed"), ("CS101", "passed")])

    def test_a_transcript_that_doubts_a_pass_of_the_record_is_asked_about(self):
        self.ask(passed=["CS101"])
        for word, questions in (("not yet passed", 1), ("XQ", 0)):
            page = self.send(self.client.get(self.url("edit")), transcript=f"Code,Status\nCS101,{word}")
            self.assertEqual(len(page.context["questionnaire"].reading.questions), questions)

    def test_an_imported_plan_keeps_a_compensated_pass_that_states_no_status(self):
        self.ask(passed=["CS101"])
        data = self.export().json()
        del data["student"]["passed"]
        data["student"]["record"] = [{"course": "CS101", "grade": "F"}]
        self.follow(self.import_plan(data))
        self.assertEqual(self.results(), [("CS101", "passed")])

    def test_a_file_about_something_else_is_not_reported_as_a_success(self):
        self.assertContains(self.post_form(transcript="Rental contract\nRoom 12"), "Is it the right file?")

    def test_a_newer_result_replaces_the_running_attempt(self):
        self.ask(record=RUNNING)
        self.save_details(self.send(self.client.get(self.url("edit")), transcript="CS101 failed"))
        self.assertEqual(self.results(), [("CS101", "failed")])
        self.assertIn("CS101", self.planned())

    def test_a_running_course_that_the_transcript_lacks_is_asked_about(self):
        self.ask(record=RUNNING)
        page = self.send(self.client.get(self.url("edit")), transcript="MA101 passed")
        self.assertContains(page, "You were taking CS101")
        self.save_details(self.answer(page, "Not taken"))
        self.assertEqual(self.results(), [("MA101", "passed")])

    def test_a_fail_by_hand_and_again_by_transcript_counts_once(self):
        page = self.post_form(
            record=[{"course": "CS101", "status": "failed"}], transcript="Winter 2025/26\nCS101 failed"
        )
        self.follow(self.send(page))
        self.assertEqual(self.results(), [("CS101", "failed")])

    def test_the_plan_starts_after_the_transcripts_last_term(self):
        with today_is(date(2027, 10, 10)):
            page = self.post_form(start="", transcript="Winter 2027/28\nCS101 in progress")
            self.assertContains(page, "The plan will start with Summer 2028")

    def test_the_end_of_a_long_course_is_asked_for_and_keeps_its_date(self):
        self.programme = make_degree(courses=[*COURSES, PROJECT])
        page = self.post_form(transcript="CS290 in progress")
        self.follow(self.send(self.answer(page, "With Winter 2027/28")))
        run_pending()
        first = self.audited().plan.terms[0]
        self.assertEqual((first.continuing, first.credits), (("CS290",), 18))
        self.save_details(start=WINTER_2027 + 1)
        self.assertEqual(self.audited().student.record[0].terms_left, 0)

    def test_a_reading_that_was_tampered_with_is_refused(self):
        page = self.send(self.post_form(transcript="CS101 passed"), reading="x")
        self.assertContains(page, "read your transcript again")


class ContradictionTests(RecordTest):
    def test_pressing_failed_replaces_the_running_attempt(self):
        self.ask(record=RUNNING)
        self.save_details(self.send(self.client.get(self.url("edit")), action="", add="failed:CS101"))
        self.assertEqual(self.results(), [("CS101", "failed")])
        self.assertIn("CS101", self.planned())

    def test_a_tick_passes_a_running_course(self):
        self.ask(record=RUNNING, passed=["CS101"])
        self.assertEqual(self.results(), [("CS101", "passed")])

    def test_failed_takes_back_a_tick_and_a_tick_after_it_is_a_retake(self):
        page = self.post_form(passed_terms=[1], action="", add="failed:CS101")
        self.follow(self.send(page))
        self.assertEqual(self.results(), [("CS101", "failed"), ("MA101", "passed")])
        self.save_details(passed=["CS101", "MA101"])
        self.assertEqual(self.results(), [("CS101", "failed"), ("CS101", "passed"), ("MA101", "passed")])

    def test_a_pass_with_a_failing_grade_is_asked_about_once(self):
        self.programme = make_degree(grades="lower_is_better")
        page = self.post_form(record=[{"course": "CS101", "status": "passed", "grade": "5,0"}])
        self.assertContains(page, "5,0 is a failing grade")
        self.follow(self.send(page, **{"record-0-all_the_same": "on"}))
        self.save_details(max_credits=12)
        self.assertEqual(self.results(), [("CS101", "passed")])

    def test_a_stored_pass_stays_a_pass_whatever_its_grade(self):
        self.programme = make_degree(grades="lower_is_better")
        variant = self.ask(passed=["CS101"]).variant
        variant.student |= {"passed": [], "record": [{"course": "CS101", "grade": "5.0"}]}
        variant.save()
        self.assertTrue(self.audited().is_valid)

    def test_errors_name_the_forms_own_labels(self):
        needing = {"code": "CS500", "credits": 6, "requires": {"course": "CS101", "min_grade": "B"}}
        self.programme = make_degree(courses=[*COURSES, needing], grades=["A", "B", "C"])
        page = self.post_form(
            record=[{"course": "CS101", "status": "passed", "grade": "good"}], wishes=["wanted:0:0:XY9"]
        )
        self.assertContains(page, "Your record, CS101 Programming, Grade: ")
        self.assertContains(page, "Your wishes: unknown course")


class StartTests(RecordTest):
    def test_the_form_names_the_term_in_which_the_plan_starts(self):
        address = reverse("plans:start", args=[self.programme.pk])
        with today_is(date(2026, 12, 25)):
            blank = self.client.get(address)
            self.assertContains(blank, "Winter 2027/28 if you are just starting, else Summer 2027")
            self.follow(self.send(blank))
            self.assertEqual(self.audited().first_term, "Winter 2027/28")
        with today_is(date(2027, 10, 10)):
            page = self.send(self.client.get(address), action="", add="in_progress:CS101")
            self.assertEqual(page.context["form"].unchosen_start, "Summer 2028")
            self.follow(self.send(page))
            self.assertEqual(self.audited().first_term, "Summer 2028")

    def test_limits_and_the_term_of_study_move_with_the_start(self):
        self.ask(terms=6, max_terms=8, term_number=2)
        self.save_details(start=WINTER_2027 + 1, passed=["CS101", "MA101"])
        student = self.audited().student
        self.assertEqual((student.terms, student.max_terms, student.term_number), (5, 7, 3))

    def test_they_move_once_however_often_the_form_is_shown_and_a_typed_one_holds(self):
        self.ask(terms=6, max_terms=8, term_number=2)
        page = self.send(self.client.get(self.url("edit")), action="", start=WINTER_2027 + 1, max_terms=9)
        self.assertEqual(FilledIn(page).data["terms"], ["5"])
        self.save_details(self.send(page, action=""))
        self.assertEqual((self.audited().student.terms, self.audited().student.max_terms), (5, 9))
