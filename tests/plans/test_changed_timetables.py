"""Saved plans when timetables come, change and go, and when a term is over."""

from datetime import date

from studyplanner.catalog.store import delete_programme, find_programme
from studyplanner.jobs.queueing import run_pending
from studyplanner.plans.models import Variant
from studyplanner.timetables.saving import withdraw
from tests.plans.support import (
    BEST,
    COURSES,
    WINTER_2027,
    course,
    make_campus,
    make_degree,
    make_roomy_degree,
)
from tests.plans.weeks import CLASHING, SUMMER, SUMMER_2028, WINTER, WeekTest, publish_times, without

IN_SUMMER = date(2028, 4, 10)


class ChangeTests(WeekTest):
    def test_a_stored_answer_is_not_handed_out_under_another_timetable(self):
        self.ask()
        self.publish(CLASHING)
        self.assertTrue(self.ask().is_valid)
        self.assertNotEqual(self.schedule(), BEST)

    def test_a_first_timetable_that_fits_is_taken_up_with_nothing_moved(self):
        self.ask()
        self.move("CS320", 2, 3)
        board = self.schedule()
        self.publish(WINTER)
        self.assertContains(self.page(), "Winter 2027/28 now has a timetable")
        page = self.press("replan", "update")
        self.assertNotContains(page, "timetable has changed")
        self.assertContains(page, self.url("week", WINTER_2027))
        self.assertEqual(self.schedule(), board)
        self.assertContains(self.press("undo"), "now has a timetable")

    def test_a_timetable_that_breaks_the_plan_says_how_and_replanning_mends_it(self):
        self.publish(WINTER)
        self.ask()
        self.publish(CLASHING)
        self.assertEqual(self.schedule(), BEST)
        for page in (self.page(), self.week(), self.client.get(self.url("print"))):
            self.assertContains(page, "no longer fits it")
            self.assertContains(page, "meet at the same time in every section")
        self.adopt(self.press("ask", "update"))
        self.assertTrue(self.audited().is_valid)
        self.assertEqual(self.audited().variant.label, "Replanned for today's timetable")
        self.assertNotIn("MA101", self.schedule()[0])

    def test_the_timetable_of_a_term_that_the_plan_lacks_changes_nothing(self):
        self.publish(WINTER)
        self.ask()
        self.publish(CLASHING, year=2026)
        self.publish(CLASHING, year=2030)
        self.assertIsNone(self.audited().rule_change)

    def test_a_course_that_is_added_later_has_its_times_unless_they_are_in_doubt(self):
        rows = ["cs-500 lecture 1 Tue 10:00 12:00", "CS510 lecture 1 Fri 2:00 3:00", "CS520 lab 1 Fri 9 10"]
        self.publish([*WINTER, *rows, "cs520 lab 2 Fri 10 11", "CS530 lab 1 Fri 9 10", "CS530 lab 1 Xy 9 10"])
        self.ask()
        added = [course(f"CS5{n}0") for n in range(4)]
        self.programme = make_degree(courses=[*COURSES, *added])
        self.assertEqual(self.audited().programme.timetables[0].by_course.keys(), {"CS101", "MA101"})
        self.press("replan", "update")
        self.assertEqual(self.audited().programme.timetables[0].by_course.keys(), {"CS101", "MA101", "CS500"})
        self.assertContains(self.press("change", "add", other="CS500", to=1), "meet at the same time")

    def test_other_times_of_an_unknown_course_change_no_plan(self):
        self.publish([*WINTER, "XX1 lecture 1 Tue 10:00 12:00"])
        self.ask()
        self.publish([*WINTER, "XX1 lecture 1 Wed 10:00 12:00"])
        self.assertIsNone(self.audited().rule_change)

    def test_new_times_and_rooms_are_named(self):
        self.publish(WINTER)
        self.ask()
        rows = ["MA101 lecture 1 Wed 10:00 12:00", "CS101 lecture 1 Mon 10:00 12:00 Tent"]
        self.publish([*without(WINTER, "MA101", "CS101 lecture"), *rows])
        for text in ("Wed 10:00", "Programming: Tent.", "Your courses can stay"):
            self.assertContains(self.page(), text)

    def test_every_other_change_to_what_the_student_attends_is_named(self):
        lab = "CS101 lab A Mon 12:00 14:00 - 2027-10-11 2027-10-29 odd 20 19"
        exam = "CS101 exam 1 Fri 09:00 11:00 - 2028-02-04 2028-02-04"
        self.publish([lab, exam])
        self.ask()
        for rows, text in (
            ([lab], "No longer held: exam 1"),
            ([lab, exam, WINTER[0]], "Added: lecture 1"),
            ([lab, exam, WINTER[-1]], "Added: lecture 1 of MA101"),
            ([lab, exam.replace("-04", "-11")], "February\xa011"),
            ([lab.replace("odd", "even"), exam], "(even weeks)"),
            ([lab, exam, "CS330 lab 1 Mon 08:00 09:00 - 2027-10-04 2027-10-29"], "New dates for lab A"),
            ([lab.replace("20 19", "20 20"), exam], "Now full: lab A"),
        ):
            with self.subTest(text):
                self.publish(rows)
                self.assertContains(self.page(), text)

    def test_changes_to_other_sections_are_taken_up_unsaid(self):
        self.publish([*WINTER, "CS330 lecture 1 Fri 10:00 12:00 - - - - 20 5"])
        self.ask()
        self.publish([*WINTER, "CS330 lecture 1 Fri 10:00 12:00 Tent - - - 20 20"])
        self.assertContains(self.page(), "Proved shortest")
        snapshot = self.publish([*without(WINTER, "CS101 lab B"), "CS101 lab E Tue 12:00 14:00"])
        self.assertFalse(self.audited().is_outdated)
        for text in ("timetable has changed", "Proved shortest"):
            self.assertNotContains(self.page(), text)
        switches = self.week(course="CS101", kind="lab").context["switches"]
        self.assertCountEqual([each.listed.section.name for each in switches], "ACDE")
        self.choose("CS101 lab E")
        self.assertIn("CS101 lab E", self.attended())
        self.assertEqual(list(self.audited().variant.held_timetables.all()), [snapshot])
        self.assertFalse(self.audited().shortest)
        self.assertContains(self.press("replan", "afresh"), "Proved shortest")

    def test_a_chosen_section_that_is_cancelled_gives_way_and_is_named(self):
        for replan in (
            lambda: self.adopt(self.press("ask", "update")),
            lambda: self.save_details(max_credits=12),
        ):
            self.publish(WINTER)
            self.ask()
            self.choose("CS101 lab B")
            self.publish(without(WINTER, "CS101 lab B"))
            self.assertContains(self.page(), "The timetable has no")
            self.assertRedirects(
                self.client.get(self.url("calendar", WINTER_2027)), self.url("week", WINTER_2027)
            )
            replan()
            self.assertContains(self.page(), "moves from lab B to lab A")
            self.assertEqual(self.schedule(), BEST)

    def test_a_withdrawn_timetable_stays_with_its_plans_until_they_are_updated(self):
        snapshot = self.publish(WINTER)
        self.ask()
        self.choose("CS101 lab B")
        withdraw(snapshot)
        self.assertContains(self.week(), "no longer has a timetable")
        self.assertEqual(list(Variant.objects.last().held_timetables.all()), [snapshot])
        self.assertNotContains(self.press("replan", "update"), "/week/")
        self.assertEqual((self.schedule(), self.audited().student.sections), (BEST, ()))
        self.press("undo")
        self.assertIn("CS101 lab B", self.attended())

    def test_a_file_that_does_not_fit_the_timetable_opens_as_a_draft(self):
        self.ask()
        data = self.export().json()
        self.publish(CLASHING)
        self.follow(self.import_plan(data))
        self.assertContains(self.page(), "Draft: 1 broken rule")


class OtherTimesTests(WeekTest):
    """The times of a course change that the plan does not have."""

    def setUp(self):
        self.publish([*WINTER, "CS330 lecture 1 Fri 10:00 12:00"])

    def retime(self, day="Wed"):
        self.publish([*WINTER, f"CS330 lecture 1 {day} 10:00 12:00"])
        self.assertFalse(self.audited().is_outdated)

    def test_the_answer_to_a_change_on_an_open_page_claims_no_proof(self):
        self.ask()
        self.retime()
        data = {"action": "move", "course": "CS320", "term": 2, "to": 3}
        answer = self.client.post(self.url("change"), data, headers={"HX-Request": "true"})
        self.assertContains(answer, "Meets every rule")
        for page in (answer, self.page(), self.press("undo")):
            self.assertNotContains(page, "Proved shortest")
            self.assertNotContains(page, ">Cannot slip</span>")

    def test_what_was_found_about_a_course_holds_only_with_the_old_times(self):
        self.ask()
        self.client.post(f"{self.url('explain')}?course=CS201&term=2")
        run_pending()
        self.assertContains(self.page(course="CS201", term=2), "It cannot slip")
        self.retime()
        page = self.page(course="CS201", term=2)
        self.assertNotContains(page, "It cannot slip")
        self.assertFalse(page.context["selection"].is_unexplained)
        self.assertEqual((self.audited().critical, self.audited().stored_reasons), (set(), {}))
        self.retime("Fri")
        self.assertContains(self.page(course="CS201", term=2), "It cannot slip")

    def test_the_file_no_longer_says_optimal(self):
        self.ask()
        self.assertEqual(self.export().json()["plan"]["status"], "optimal")
        self.retime()
        data = self.export().json()
        self.assertEqual((data["valid"], data["plan"]["status"]), (True, "feasible"))
        self.assertNotIn("proved", data["plan"])

    def test_finishing_sooner_is_not_promised_with_other_times(self):
        courses = [course("A", usual_term=1), course("B", usual_term=2)]
        areas = [{"name": "Core", "courses": ["A", "B"], "all": True}]
        self.programme = make_degree(code="pair", courses=courses, requirements=areas, standard_terms=2)
        self.publish(["A lecture 1 Mon 10:00 12:00", "B lecture 1 Tue 10:00 12:00"])
        self.ask(goal="typical")
        self.assertContains(self.page(), "Finish sooner")
        self.publish(["A lecture 1 Mon 10:00 12:00", "B lecture 1 Mon 10:00 12:00"])
        self.assertNotContains(self.page(), "Finish sooner")
        self.assertContains(self.press("replan", "sooner"), "no longer on offer")
        self.assertNotContains(self.press("change", "pin", course="A", term=1), "Finish sooner")

    def test_alternatives_are_sought_with_todays_times(self):
        self.programme = make_roomy_degree()
        self.ask()
        self.retime()
        others = self.press("alternatives").context["comparison"].columns[1:]
        self.assertEqual({column.audited.has_newer_times for column in others}, {False})

    def test_a_what_if_without_a_plan_says_that_its_proof_is_older(self):
        self.publish(WINTER)
        self.ask()
        self.press("change", "pin", course="CS400", term=3)
        page = self.press("ask", "term_off", term=1)
        self.assertContains(page, "These conditions conflict")
        self.retime()
        self.assertContains(self.client.get(page.request["PATH_INFO"]), "timetable has changed")


class NextTermTests(WeekTest):
    def setUp(self):
        self.publish(WINTER)
        self.publish([*SUMMER, "MA101 lecture 7 Wed 10:00 12:00"], "summer")
        self.ask()
        self.choose("MA101 lecture 1")
        self.choose("CS320 lecture 2", SUMMER_2028)
        self.on_week("busy", days=[5])

    def held(self):
        return [" ".join(name) for name in self.audited().student.sections]

    def test_old_sections_go_and_the_choices_for_the_new_term_are_held(self):
        self.enter_results(IN_SUMMER)
        self.assertEqual((self.schedule(), self.held()), (BEST[1:], ["CS320 lecture 2"]))
        self.assertEqual(len(self.audited().student.busy), 1)
        self.assertRedirects(self.week(), self.url())
        self.assertContains(self.week(SUMMER_2028), "Chosen")

    def test_a_failed_course_gets_a_section_of_the_new_term(self):
        self.enter_results(IN_SUMMER, MA101={"status": "failed"})
        self.assertEqual(self.attended(), ["CS320 lecture 2", "MA101 lecture 7"])

    def test_another_start_in_the_form_drops_the_old_sections(self):
        for start in (WINTER_2027 + 2, WINTER_2027 - 1):
            self.save_details(start=start)
            self.assertEqual(self.held(), [])
            self.assertTrue(self.audited().is_valid)
            self.press("undo")

    def test_the_new_terms_timetable_may_come_before_the_results(self):
        self.publish(without(SUMMER, "CS320 lecture 2"), "summer")
        self.assertContains(self.enter_results(IN_SUMMER), "The timetable has no")
        self.adopt(self.press("ask", "update"))
        self.assertEqual(self.attended(), ["CS201 lecture 1", "CS320 lecture 1"])

    def test_what_ifs_are_not_blocked_by_held_sections(self):
        for action, fields in (("term_off", {"term": 1}), ("fail", {"course": "MA101", "term": 1})):
            page = self.press("ask", action, **fields)
            self.assertIn(page.context["variant"].result["status"], ("optimal", "feasible"), action)
        self.assertContains(self.press("replan", "ban", course="CS320", term=2), "CS330")


class LongCourseTests(WeekTest):
    @classmethod
    def setUpTestData(cls):
        courses = [course("LONG", duration=2), course("B", requires=["LONG"])]
        areas = [{"name": "Core", "courses": ["LONG", "B"], "all": True}]
        cls.programme = make_degree(courses=courses, requirements=areas)

    def test_a_course_over_two_terms_has_sections_in_both_and_keeps_them_while_it_runs(self):
        for season in ("winter", "summer"):
            self.publish(["LONG lab A Mon 10:00 12:00", "LONG lab B Tue 10:00 12:00"], season)
        self.ask()
        self.choose("LONG lab B", SUMMER_2028)
        self.assertEqual((self.attended(1), self.attended(2)), (["LONG lab A"], ["LONG lab B"]))
        self.enter_results(IN_SUMMER)
        self.assertEqual((self.schedule(), self.attended()), ([[], ["B"]], ["LONG lab B"]))
        self.choose("LONG lab A", SUMMER_2028)
        self.assertEqual((self.audited().is_valid, self.attended()), (True, ["LONG lab A"]))


class MinorTests(WeekTest):
    def test_a_minor_brings_its_timetable_and_the_plan_outlasts_both(self):
        self.programme, start = make_campus(), 2027 * 3
        minor = find_programme("maths")
        rows = ["M3 lab A Mon 10:00 12:00", "M3 lab B Tue 10:00 12:00"]
        for season in ("fall", "spring"):
            publish_times(minor, rows, season)
        self.assertEqual(self.ask().weeks, {})
        self.adopt(self.press("ask", "with", name="maths"))
        self.assertEqual((list(self.audited().weeks), self.audited().rule_change), ([1, 2], None))
        self.follow(self.client.post(self.url("duplicate")))
        self.assertEqual(self.audited().variant.held_timetables.count(), 2)
        self.assertNotContains(self.press("replan", "drop", name="maths"), "/week/")
        self.press("undo")
        delete_programme(minor)
        for page in (self.page(), self.week(start)):
            self.assertContains(page, "no longer has a timetable")
