"""Means, retakes and the cap on a year, from the form to the next term."""

import re
from datetime import date

from django.test import Client

from studyplanner.advising.carrying_out import has_carried_out
from studyplanner.advising.status import AdvisingStatus
from studyplanner.catalog.store import find_programme
from tests.catalog.factories import make_programme, make_university, university_data
from tests.catalog.pages import text_of
from tests.plans.support import WINTER_2027, StudentTest, course
from tests.plans.test_discretion import NAMES

SPRING = date(2028, 4, 15)
POINTS = {"A": 4, "B": 3, "C": 2, "D": 1, "F": 0}


def make_graded_degree(*areas, **major):
    """Two courses of the major's three, and an elective."""
    return make_programme(
        grades=list(POINTS),
        grade_points=POINTS,
        courses=[course("M1"), course("M2"), course("M3"), course("E", repeat=2)],
        requirements=[
            {"name": "Major", "courses": ["M*"], "min_courses": 2, **major},
            {"name": "Electives", "courses": ["E"], "min_credits": 6},
            *areas,
        ],
    )


def passed(**grades):
    return [{"course": code, "status": "passed", "grade": grade} for code, grade in grades.items()]


class GradeTest(StudentTest):
    def given(self, schedule, record=(), **wishes):
        student = {"start": "winter", "year": 2027, "record": record, **wishes}
        plan = {"format": 1, "programme": {"code": "cs"}, "student": student, "schedule": schedule}
        self.follow(self.import_plan(plan))
        return self.audited()

    def link(self):
        link = self.press("share").context["link"]
        pages = (Client().get(address).content.decode() for address in (link, f"{link}print/"))
        return re.sub(f"{NAMES}|Computer Science \\(\\d+\\)", "Computer Science", "".join(pages))


class MeanTests(GradeTest):
    def test_the_page_has_the_mean_of_the_record_and_of_an_area_that_asks_for_one(self):
        self.programme = make_graded_degree(min_average=2)
        self.given([["M2"]], passed(M1="D", E="A"))
        self.assertIn("All courses 2.5 Major Falls short 1.0 Needs 2 or better", text_of(self.page()))
        self.given([["M2"]], passed(M1="P", E="TR"))
        self.assertNotContains(self.page(), "Average grade")

    def test_a_link_shows_neither_means_nor_what_they_need(self):
        self.programme = make_graded_degree(min_average=2, min_grade="D")
        self.given([["M2"]], passed(M1="D", E="A"))
        poor = self.link()
        self.assertNotIn("assumption", poor)
        self.given([["M2"]], passed(M1="A", E="A"))
        self.assertEqual(poor, self.link())

    def test_nor_does_it_where_no_rule_looks_at_grades(self):
        self.programme = make_graded_degree()
        self.given([["M2"]], passed(M1="D", E="A"))
        self.assertContains(self.page(), "Average grade")
        self.assertNotIn("Average grade", self.link())

    def test_a_pass_that_a_ceiling_left_out_for_its_grade_does_not_break_the_link(self):
        ceiling = {"name": "Few", "courses": ["M*"], "shared": True, "max_courses": 2, "min_grade": "C"}
        self.programme = make_graded_degree(ceiling, min_grade="C")
        self.assertTrue(self.given([["M2", "M3"]], passed(M1="D", E="A")).is_valid)
        self.assertIn("Meets every rule, grades aside", self.link())
        rules = self.programme.snapshot.data
        make_programme(**{key: rules[key] for key in ("grades", "courses", "requirements")}, max_credits=13)
        self.assertIsNotNone(self.audited().rule_change)
        self.assertIn("Meets every rule, grades aside", self.link())

    def test_the_form_asks_for_grades_and_keeps_those_that_only_pass(self):
        self.programme = make_graded_degree(min_grade="C")
        record = passed(M1="p", M2="CR", M3="S", E="tr")
        self.ask(record=record)
        self.assertContains(self.client.get(self.url("edit")), "This degree has conditions on grades")
        self.save_details(interests="art")
        self.assertEqual([each.grade for each in self.audited().student.record], ["P", "CR", "S", "TR"])

    def test_a_repeatable_course_may_be_passed_twice_in_a_term(self):
        self.programme = make_graded_degree()
        self.given([["E"], ["M1", "M2"]])
        self.enter_results(SPRING, {"other-0-course": "E", "other-0-status": "passed"})
        self.save_details(interests="art")
        self.assertEqual(self.audited().audit.areas["Electives"], ("E", "E"))


class ReachTests(GradeTest):
    @classmethod
    def setUpTestData(cls):
        cls.programme = make_graded_degree(min_average=3)

    def papers(self):
        return text_of(self.client.get(self.url("print"))), self.export("csv").content.decode()

    def test_a_plan_whose_average_no_grade_can_reach_promises_no_degree(self):
        audited = self.given([["M2"]], passed(M1="D", E="A"))
        self.assertIn("No grades in this plan are good enough", " ".join(AdvisingStatus(audited).claims))
        page = text_of(self.page())
        for shown in ("This plan ends with", "Average out of reach", "too short", "No graduation yet"):
            self.assertIn(shown, page)
        for promised in ("Graduate at", "eets every rule", "2 of 2 courses met", "Assumptions"):
            self.assertNotIn(promised, page)
        printed, spreadsheet = self.papers()
        self.assertIn("No grades in this plan are good enough", printed)
        self.assertNotIn("Graduation at", printed)
        self.assertIn("TOO SHORT", spreadsheet)
        self.assertNotIn("1.0", printed + spreadsheet)

    def test_a_link_does_not_tell(self):
        self.given([["M2"]], passed(M1="D", E="A"))
        poor = self.link()
        self.given([["M2"]], passed(M1="A", E="A"))
        self.assertEqual(poor, self.link())

    def test_an_average_to_come_is_listed_but_neither_confirmed_nor_printed(self):
        self.given([["M2"]], passed(M1="C", E="A"))
        page = self.page()
        self.assertIn("Grades still to earn Your average in Major is 2.0", text_of(page))
        self.assertNotContains(page, 'name="confirmed"')
        self.press("confirm", confirmed=page.context["board"].checklist[0].key)
        self.assertEqual(self.audited().saved.confirmed, [])
        for paper in self.papers():
            self.assertIn("It also rests on grades", paper)
            self.assertNotIn("2.0", paper)

    def test_a_missing_grade_can_still_be_confirmed(self):
        self.programme = make_graded_degree(min_grade="C")
        self.given([["M2"]], passed(M1="P", E="A"))
        self.assertContains(self.page(), 'name="confirmed"')

    def test_a_draft_prints_no_average(self):
        self.programme = make_programme(
            grade_points=POINTS,
            courses=[course("X"), course("Y", requires=[{"average": 3}])],
            requirements=None,
        )
        self.given([["Y"]], passed(X="D"))
        self.assertContains(self.page(), "yours is 1.0")
        self.assertNotIn("1.0", "".join(self.papers()))


class NotCountedTests(GradeTest):
    def test_a_pass_says_why_it_does_not_count_but_not_on_a_link(self):
        self.programme = make_graded_degree(min_grade="C")
        self.given([["M2", "M3"]], passed(M1="D", E="A"))
        page = text_of(self.page())
        self.assertIn("1 pass does not count here M1 Subject M1: Only grades of C or better count.", page)
        self.assertIn("Not counted in Major: Only grades of C or better count.", page)
        self.assertNotIn("Only grades", self.link() + text_of(self.client.get(self.url("print"))))

    def test_a_tick_stored_under_a_serial_name_holds_though_the_name_is_not_shown(self):
        parts = [{"name": "Core 1", "courses": ["X"], "all": True}, {"name": "Core 2", "check": "A seminar"}]
        self.programme = make_programme(
            courses=[course("X")], requirements=[{"name": "Core", "parts": parts}]
        )
        saved = self.ask().saved
        saved.confirmed = ["An advisor confirms Core 2: A seminar."]
        saved.save()
        [item] = self.page().context["board"].checklist
        self.assertEqual((item.text, item.confirmed), ("An advisor confirms Core: A seminar.", True))

    def test_cards_and_slots_show_the_shared_area_that_needs_them_before_free_electives(self):
        general = [
            {"name": "Calculus", "courses": ["C"], "min_courses": 1, "shared": True},
            {"name": "Arts", "courses": ["A1", "A2", "A3"], "min_courses": 1, "shared": True},
        ]
        areas = [
            {"name": "Core", "courses": ["X"], "all": True},
            {"name": "General", "parts": general},
            {"name": "Free", "courses": ["*"], "free": True},
        ]
        courses = [course(code) for code in ("X", "C", "A1", "A2", "A3")]
        self.programme = make_programme(courses=courses, requirements=areas, total_credits=24)
        self.ask(goal="typical")
        board = self.page().context["board"]
        hues = {bar.name: bar.hue for bar in board.bars}
        self.assertCountEqual(
            [(card.slot, card.colour.area, card.colour.hue) for card in board.cards],
            [
                ("", "Core", hues["Core"]),
                ("", "Calculus", hues["General"]),
                ("Arts", "Arts", hues["General"]),
                ("Free", "Free", hues["Free"]),
            ],
        )

    def test_a_card_names_the_area_in_which_it_counts_before_a_shared_one(self):
        areas = [
            {"name": "Core", "courses": ["X"], "all": True},
            {"name": "Free", "courses": ["*"], "min_credits": 6, "free": True},
            {"name": "Residency", "courses": ["*"], "min_credits": 12, "shared": True},
        ]
        self.programme = make_programme(courses=[course("X"), course("Y")], requirements=areas)
        self.given([["X", "Y"]])
        self.assertEqual([card.colour.area for card in self.page().context["board"].cards], ["Core", "Free"])

    def test_the_mean_names_the_grades_that_it_leaves_out(self):
        self.programme = make_graded_degree()
        self.given([], passed(M1="B+", M2="P", E="A"))
        self.assertIn("no value: M1 (B+) Requirements", text_of(self.page()))

    def test_a_minor_that_needs_a_grade_off_the_scale_says_what_to_do(self):
        files = university_data()
        files["major.yaml"]["grade_points"], files["minor.yaml"]["min_average"] = POINTS, 2
        make_university(files)
        self.programme = find_programme("major")
        self.ask(record=passed(CS101="B+"))
        page = text_of(self.press("ask", "with", name="minor"))
        self.assertRegex(page, "CS101 .* not on the programme's scale.*Correct it under “My details”")


class RetakeTests(GradeTest):
    @classmethod
    def setUpTestData(cls):
        cls.programme = make_graded_degree()

    def retaking(self):
        return self.given([["M1", "M2"], ["E"]], passed(M1="D"), retake=["M1"])

    def test_a_row_of_the_record_makes_the_wish(self):
        form = self.post_form(record=passed(M1="D"), action="", add="retake:M1")
        self.assertContains(form, "To be retaken")
        self.assertIn("Retake, no new credit", text_of(self.save_details(form)))
        self.assertEqual(self.audited().student.retake, ("M1",))

    def test_it_shows_on_the_card_in_print_and_in_the_spreadsheet(self):
        self.assertTrue(self.retaking().is_valid)
        for response in (self.page(), self.client.get(self.url("print")), self.export("csv")):
            self.assertContains(response, "Retake, no new credit", count=1)

    def test_removing_the_card_takes_the_wish_back(self):
        self.retaking()
        self.press("change", "remove", course="M1", term=1)
        self.assertTrue(self.audited().is_valid)

    def test_adding_the_card_again_restores_it(self):
        self.retaking()
        self.press("change", "remove", course="M1", term=1)
        self.press("change", "add", other="M1", to=1)
        self.assertEqual((self.audited().student.retake, self.audited().is_valid), (("M1",), True))

    def test_one_added_by_hand_is_as_large_as_its_pass(self):
        self.programme = make_programme(courses=[course("X", credits=2, credits_up_to=6)], requirements=None)
        self.given([], [{"course": "X", "credits": 4}])
        self.press("change", "add", other="X", to=1)
        self.assertEqual((self.audited().audit.score.credits, self.audited().is_valid), (4, True))

    def test_a_link_shows_a_fail_before_the_pass_and_none_after_it(self):
        self.programme = make_graded_degree(min_grade="C")
        for term, is_shown in {"Winter 2025/26": True, "Summer 2027": False, None: False}.items():
            fail = {"course": "M1", "status": "failed", "term": term}
            self.given([["M2", "M3"], ["E"]], [passed(M1="D")[0] | {"term": "Summer 2026"}, fail])
            self.assertEqual("Failed" in self.link(), is_shown)

    def test_the_wish_goes_once_the_retake_is_passed_or_running_and_else_stays(self):
        for status, left in {"passed": 0, "in_progress": 0, "failed": 1, "not_taken": 1}.items():
            with self.subTest(status):
                before = self.retaking()
                self.enter_results(SPRING, M1={"status": status})
                self.assertEqual(len(self.audited().student.retake), left)
                self.assertEqual(sum("M1" in term for term in self.schedule()), left)
                self.assertEqual(has_carried_out(before, self.audited()), not left)

    def test_a_what_if_keeps_the_wish_only_if_the_retake_fails(self):
        self.retaking()
        for code, left in {"M2": None, "M1": ["M1"]}.items():
            page = self.press("ask", "fail", course=code, term=1)
            self.assertEqual(page.context["variant"].student.get("retake"), left)

    def test_a_failed_retake_leaves_the_pass_whether_it_is_entered_or_read(self):
        self.given([["M1", "M2"], ["E"]], [passed(M1="D")[0] | {"term": "Summer 2026"}], retake=["M1"])
        for changes in ({"add": "failed:M1"}, {"transcript": "course,term,grade\nM1,Summer 2027,F"}):
            form = self.send(self.client.get(self.url("edit")), action="", **changes)
            rows = form.context["questionnaire"].record
            self.assertEqual([row["status"].value() for row in rows], ["passed", "failed"])

    def test_a_fix_gives_up_the_wish_or_raises_the_cap_on_a_year(self):
        self.given([], passed(M1="D"), retake=["M1"], max_year_credits=12, max_terms=2)
        self.press("replan", "afresh")
        students = [fix.student for fix in self.audited().found.fixes]
        for wanted in (((), 12), (("M1",), 18)):
            at = [(each.retake, each.max_year_credits) for each in students].index(wanted)
            self.press("replan", "fix", fix=at)
            self.assertTrue(self.audited().is_valid)
            self.press("undo")

    def test_a_pass_and_the_wish_can_be_entered_together(self):
        self.given([["M1", "M2"], ["E"]])
        self.save_details(passed=["M1"], wishes=["retake:0:0:M1"])
        self.assertEqual(self.audited().student.retake, ("M1",))

    def test_a_link_shows_no_retake_to_come_or_past(self):
        self.retaking()
        self.assertNotIn("Retake", self.link())
        self.assertIn("Meets every rule", self.link())
        self.programme = make_graded_degree(min_grade="C")
        self.given([["M2", "E"]], passed(M1="D") + passed(M1="A"))
        twice = self.link()
        self.given([["M2", "E"]], passed(M1="A"))
        self.assertEqual(twice, self.link())


class YearTests(GradeTest):
    @classmethod
    def setUpTestData(cls):
        cls.programme = make_programme(courses=[course(code) for code in "WXYZ"], requirements=None)

    def test_the_form_sets_the_cap(self):
        terms = self.ask(max_year_credits=12).audit.terms
        self.assertEqual(sum(term.credits for term in terms[:2]), 12)
        self.save_details(max_year_credits="")
        self.assertEqual(len(self.schedule()), 2)

    def test_a_term_that_is_done_leaves_the_rest_of_the_year_what_is_left(self):
        before = self.given([["W", "X"], ["Y"], ["Z"]], max_year_credits=18)
        self.enter_results(SPRING)
        self.assertEqual(self.audited().student.term_credits, {1: 6})
        self.assertTrue(has_carried_out(before, self.audited()))
        self.enter_results(date(2028, 10, 15))
        self.assertEqual(self.audited().student.term_credits, {})

    def test_a_fail_has_used_its_share_of_the_year_too(self):
        self.given([["W", "X"], ["Y"], ["Z"]], max_year_credits=18)
        self.enter_results(SPRING, W={"status": "failed"})
        self.assertEqual([len(term) for term in self.schedule()], [1, 2])

    def test_the_board_shows_the_cap(self):
        self.given([["W", "X"], ["Y"], ["Z"]], max_year_credits=18)
        self.assertRegex(text_of(self.page()), "Limit per year ?18")

    def test_transferred_credit_has_used_none_of_it(self):
        self.given([["X"], ["Y", "Z"]], [passed(W="TR")[0] | {"term": "Winter 2027/28"}], max_year_credits=18)
        self.enter_results(SPRING)
        self.assertEqual(self.schedule(), [["Y", "Z"]])

    def test_the_limits_follow_the_cap_and_leave_the_students_own(self):
        self.given([["W", "X"], ["Y"], ["Z"]], max_year_credits=18, term_credits={2: 11})
        self.enter_results(SPRING)
        for cap, limit in ((21, 9), ("", 11)):
            self.save_details(max_year_credits=cap)
            self.assertEqual(self.audited().student.term_credits, {1: limit})

    def test_three_seasons_share_what_is_left_as_the_board_has_it(self):
        courses, seasons = [course(code) for code in "WXYZ"], ["winter", "spring", "summer"]
        self.programme = make_programme(seasons=seasons, courses=courses, requirements=None)
        before = self.given([["W", "X"], [], ["Y"], ["Z"]], max_year_credits=18)
        self.enter_results(date(2028, 12, 1), {"terms": 1})
        self.assertEqual(self.audited().student.term_credits, {1: 0, 2: 6})
        self.assertTrue(has_carried_out(before, self.audited()))
        self.save_details(max_year_credits="")
        self.assertEqual(self.audited().student.term_credits, {})

    def test_a_first_plan_in_the_middle_of_a_year_says_that_the_record_is_not_counted(self):
        record = [{"course": code, "status": "passed", "term": "Winter 2027/28"} for code in "WX"]
        self.ask(record=record, start=WINTER_2027 + 1, max_year_credits=18)
        self.assertContains(self.page(), "this academic year has 24 credits")
        self.save_details(limited_term=WINTER_2027 + 1, limited_credits=6)
        self.assertNotContains(self.page(), "this academic year has")
