from unittest import mock

from studyplanner.curriculum.explain import plan_degree
from studyplanner.curriculum.plan import Plan
from studyplanner.jobs.queueing import run_pending
from studyplanner.plans.models import SavedPlan
from tests.plans.support import (
    BEST,
    COURSES,
    WINTER_2027,
    StudentTest,
    make_degree,
    make_open_degree,
    make_roomy_degree,
)


def changes(page):
    column = page.context["comparison"].columns[1]
    return {(each.course.code, each.kind, each.after) for each in column.differences}


class WhatIfTests(StudentTest):
    def test_failing_a_course_on_the_chain_costs_a_term(self):
        self.ask()
        page = self.press("ask", "fail", course="CS201", term=2)
        self.assertContains(page, "1 term later")
        self.assertEqual(
            changes(page), {("CS201", "again", "Winter 2028/29"), ("CS400", "moved", "Summer 2029")}
        )
        self.assertEqual(self.schedule(), BEST)

    def test_failing_a_course_of_one_season_costs_a_year_even_past_the_deadline(self):
        self.ask(max_terms=3)
        page = self.press("ask", "fail", course="CS101", term=1)
        self.assertContains(page, "2 terms later")
        self.assertEqual(page.context["comparison"].columns[1].graduation, "Winter 2029/30")

    def test_failing_an_elective_costs_nothing(self):
        self.ask()
        self.assertContains(self.press("ask", "fail", course="CS320", term=2), "No delay")

    def test_a_course_of_two_terms_is_failed_at_its_end(self):
        self.programme = make_degree(courses=[*COURSES[:-1], COURSES[-1] | {"duration": 2}])
        self.ask()
        self.assertEqual(
            changes(self.press("ask", "fail", course="CS400", term=3)), {("CS400", "again", "Winter 2029/30")}
        )

    def test_failing_the_last_attempt_ends_in_a_conflict(self):
        self.programme = make_degree(max_attempts=1)
        self.ask()
        self.assertContains(self.press("ask", "fail", course="CS201", term=2), "These conditions conflict")

    def test_a_pin_that_stands_in_the_way_can_be_fixed_inside_the_what_if(self):
        self.ask(wishes=[f"pinned:{WINTER_2027 + 2}:0:CS400"])
        conflict = self.press("ask", "fail", course="CS201", term=2)
        fixed = self.client.post(conflict.request["PATH_INFO"], {"action": "fix", "fix": 0})
        run_pending()
        self.assertContains(self.client.get(fixed.url), "You would graduate")
        self.assertEqual(self.audited().student.pinned, {"CS400": 3})

    def test_a_term_off_can_be_taken_over_and_undone(self):
        self.ask()
        page = self.press("ask", "term_off", term=2)
        self.assertContains(page, "1 term later")
        self.client.post(self.url("adopt", page.context["variant"].pk))
        self.assertEqual((len(self.schedule()), self.schedule()[1]), (4, []))
        self.press("undo")
        self.assertEqual(self.schedule(), BEST)

    def test_a_failure_can_be_kept_as_a_new_plan(self):
        self.ask()
        page = self.press("ask", "fail", course="CS201", term=2)
        self.follow(self.client.post(self.url("adopt", page.context["variant"].pk), {"new": ""}))
        self.assertEqual((self.schedule(), SavedPlan.objects.count()), ([["CS201"], ["CS400"]], 2))
        self.assertEqual(self.audited().first_term, "Winter 2028/29")

    def test_the_plan_at_the_usual_pace_stays_where_time_runs_out_for_a_hurried_one(self):
        def plan(request, **options):
            deadlines.append(request.student.max_terms)
            return Plan("unknown", timed_out=True) if deadlines[1:] else plan_degree(request, **options)

        self.programme, deadlines = make_open_degree(), []
        self.ask(goal="typical")
        self.press("replan", "sooner")
        with mock.patch("studyplanner.plans.tasks.plan_degree", plan):
            page = self.press("ask", "term_off", term=1)
        self.assertContains(page, "You would graduate")
        self.assertEqual((len(deadlines), page.context["variant"].result["timed_out"]), (2, True))

    def test_a_draft_answers_no_what_if(self):
        self.ask()
        self.move("CS201", 2, 1)
        self.assertContains(self.press("ask", "term_off", term=2), "needs a plan that meets every rule")


class AlternativesTests(StudentTest):
    def test_alternatives_differ_and_one_can_be_taken_over(self):
        self.programme = make_roomy_degree()
        before = self.ask().schedule
        own, other, *_ = self.press("alternatives").context["comparison"].columns
        self.assertEqual((own.differences, len(other.differences) >= 3), ([], True))
        self.client.post(self.url("adopt", other.audited.variant.pk))
        self.assertEqual(self.audited().plan.schedule, other.audited.schedule)
        self.assertNotEqual(other.audited.schedule, before)

    def test_a_plan_without_room_says_that_it_has_no_alternative(self):
        self.ask(passed=["CS101", "MA101", "CS201", "CS320"], terms=1)
        self.assertContains(self.press("alternatives"), "no plan that really differs")
