from datetime import timedelta
from itertools import chain
from unittest import mock

from django.db.models import F
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from studyplanner.accounts.models import User
from studyplanner.curriculum.explain import plan_degree
from studyplanner.curriculum.plan import Plan
from studyplanner.curriculum.student import Student
from studyplanner.jobs.models import Job, Queue
from studyplanner.jobs.queueing import cancel, run_pending
from studyplanner.jobs.registry import cleanups
from studyplanner.jobs.working import claim_next_job, run_claimed_job
from studyplanner.plans.asking.searches import request_plan
from studyplanner.plans.models import SavedPlan
from tests.plans.support import BEST, COURSES, StudentTest, make_degree, publish_advice

SEARCH = "studyplanner.plans.tasks.plan_degree"


class PlanningTests(StudentTest):
    def test_a_request_is_queued_and_then_answered(self):
        saved = request_plan(self.programme, Student())
        self.assertEqual((saved.current.state, saved.current.result), ("queued", None))
        run_pending()
        answer = SavedPlan.objects.ownerless().get(pk=saved.pk).current
        self.assertEqual((answer.state, answer.result["status"]), ("done", "optimal"))
        self.assertEqual(Job.objects.count(), 1, "Nobody reads reasons for a plan without a page.")

    def test_an_identical_request_is_answered_at_once_with_its_marks(self):
        first, jobs = self.ask().variant, Job.objects.count()
        second = self.ask(Client(), wait=False).variant
        self.assertEqual(
            (second.state, second.result, second.critical), ("done", first.result, first.critical)
        )
        self.assertEqual(Job.objects.count(), jobs)

    def test_identical_requests_that_wait_together_are_searched_once(self):
        plans = [request_plan(self.programme, Student()) for _ in range(3)]
        with mock.patch(SEARCH, wraps=plan_degree) as search:
            run_pending()
        self.assertEqual(search.call_count, 1)
        self.assertTrue(all(saved.steps.get().result for saved in plans))

    def test_an_answer_is_not_reused_for_another_goal_advice_or_revision(self):
        self.ask()
        self.assertEqual(self.ask(goal="balanced", wait=False).variant.state, "queued")
        publish_advice(self.programme, "CS320", "passed:CS201")
        self.assertEqual(self.ask(wait=False).variant.state, "queued")
        run_pending()
        make_degree(max_credits=24)
        self.assertEqual(self.ask(wait=False).variant.state, "queued")

    def test_a_cancelled_search_keeps_its_first_plan_and_serves_nobody_else(self):
        def cancelled_after_a_plan(request, on_plan, **options):
            plan = plan_degree(request)
            on_plan(Plan("feasible", plan.terms, plan.areas, plan.score))
            self.assertContains(self.page(), "Looking for a better one")
            self.assertContains(self.page(), "Algorithms")
            cancel(self.audited().variant.job)
            return plan

        with mock.patch(SEARCH, cancelled_after_a_plan):
            self.ask()
        self.assertContains(self.page(), "The search stopped early")
        self.assertNotContains(self.page(), "Proved shortest")
        self.assertEqual(request_plan(self.programme, self.audited().student).current.state, "queued")
        self.assertContains(self.press("replan", "retry"), "Proved shortest")

    def test_under_overload_everyone_gets_a_first_plan_before_anyone_a_proof(self):
        plans = [request_plan(self.programme, Student(term_number=number)) for number in (1, 2, 3)]
        Job.objects.update(created=F("created") - timedelta(seconds=5))
        for _ in plans[1:]:
            run_claimed_job(claim_next_job(list(Queue), "one"))
        waiting = [saved.steps.get() for saved in plans[:2]]
        self.assertEqual([(one.state, one.result["status"]) for one in waiting], [("queued", "feasible")] * 2)
        run_pending()
        self.assertEqual([saved.steps.get().result["status"] for saved in plans], ["optimal"] * 3)

    def test_how_far_a_course_can_move_is_worked_out_only_when_it_is_selected(self):
        audited = self.ask()
        self.assertEqual((Job.objects.count(), audited.variant.reasons), (1, None))
        self.assertEqual({code for code, _ in audited.critical}, {"CS101", "MA101", "CS201", "CS400"})
        place = {"course": "CS320", "term": 2}
        self.assertContains(self.page(**place), self.url("explain"))
        for _ in range(2):
            self.client.post(self.url("explain"), query_params=place)
        self.assertContains(self.page(**place), "Working out what is possible")
        self.assertEqual(Job.objects.filter(kind="plans.explain").count(), 1)
        run_pending()
        [reason] = self.audited().stored_reasons.values()
        self.assertEqual((reason.reachable_terms, reason.critical), ((1, 3), False))
        self.assertNotContains(self.page(**place), self.url("explain"))

    def test_running_out_of_time_is_not_called_impossible(self):
        with mock.patch(SEARCH, return_value=Plan("unknown")):
            self.ask()
        self.assertContains(self.page(), "There may still be one")
        self.assertEqual(self.ask(wait=False).variant.state, "queued")

    def test_a_conflict_is_shown_and_every_fix_gives_a_plan(self):
        fixes = self.ask(max_credits="6").found.fixes
        self.assertContains(self.page(), "These conditions conflict")
        self.assertContains(self.page(), 'name="fix"', count=len(fixes))
        self.assertTrue(fixes)
        for index, fix in enumerate(fixes):
            self.press("replan", "fix", fix=index)
            self.assertEqual(len(self.audited().plan.terms), fix.terms)
            self.press("undo")
        self.assertContains(self.press("replan", "fix", fix=99), "no longer on offer")

    def test_anonymous_plans_expire_and_those_of_an_account_stay(self):
        owner = User.objects.create_user("ada@example.org")
        owned = request_plan(self.programme, Student(), owner=owner)
        request_plan(self.programme, Student())
        self.ask(wait=False)
        SavedPlan.objects.update(updated=timezone.now() - timedelta(days=31))
        recent = self.ask(wait=False).saved
        for cleanup in cleanups():
            cleanup()
        self.assertCountEqual(SavedPlan.objects.all(), [owned, recent])


class OutOfDateTests(StudentTest):
    def change(self, code, **keys):
        make_degree(courses=[course | keys if course["code"] == code else course for course in COURSES])

    def test_a_plan_stays_as_it_was_and_says_what_broke(self):
        self.ask()
        self.assertNotContains(self.page(), "have changed")
        make_degree(courses=[course for course in COURSES if course["code"] != "CS320"])
        for page in (self.page(), self.client.get(self.url("print"))):
            self.assertContains(page, "CS320 Databases is no longer in the programme.")
            self.assertContains(page, "Breaks today's rules")
            self.assertNotRegex(page.text, "Proved shortest|[Mm]eets every rule")
        self.assertContains(self.client.get(reverse("plans:list")), "Breaks today's rules")
        self.assertFalse(self.export().json()["valid"])
        self.assertNotContains(self.press("replan", "update"), "have changed")
        self.assertIn("CS330", list(chain(*self.schedule())))
        self.press("undo")
        self.assertEqual(self.schedule(), BEST)

    def test_what_replanning_moves_is_shown_before_it_is_taken(self):
        self.ask()
        self.change("CS320", offered=["winter"], name="Data Stores")
        self.assertContains(self.page(), "CS320 Data Stores is offered in winter, not in summer.")
        page = self.press("ask", "update")
        moved = page.context["comparison"].columns[1].differences
        self.assertEqual([(each.course.code, each.kind) for each in moved], [("CS320", "moved")])
        self.assertEqual(self.schedule(), BEST)
        self.adopt(page)
        self.assertNotContains(self.page(), "have changed")

    def test_a_change_that_breaks_nothing_says_so_and_ends_the_proof(self):
        self.ask()
        make_degree(max_credits=30)
        self.assertContains(self.page(), "It meets today's rules too")
        self.assertNotContains(self.page(), "Proved shortest")

    def test_a_change_of_words_is_no_change_of_rules(self):
        self.ask()
        self.change("CS320", name="Data Stores", description="Tables", popularity=7)
        self.assertNotContains(self.page(), "have changed")
        self.assertContains(self.page(), "Proved shortest")

    def test_replanning_follows_new_advice(self):
        self.ask()
        publish_advice(self.programme, "CS320", "passed:CS201")
        self.assertContains(self.page(), "advice from earlier students has changed")
        self.assertContains(self.press("replan", "update"), "1 piece of advice followed")
        self.assertEqual(self.schedule()[2], ["CS320", "CS400"])

    def test_a_passed_course_that_has_left_the_programme_is_brought_to_the_student(self):
        self.ask(passed=["CS320"])
        make_degree(courses=[course for course in COURSES if course["code"] != "CS320"])
        form = self.press("replan", "update")
        self.assertContains(form, "no longer have")
        self.assertContains(form, "CS320")

    def test_a_search_uses_the_regulations_it_was_asked_under(self):
        self.ask(wait=False)
        make_degree(max_credits=6)
        run_pending()
        self.assertEqual(self.schedule(), BEST)
