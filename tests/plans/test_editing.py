from itertools import chain
from unittest import mock

from studyplanner.history.published.advice import PublishedAdvice
from studyplanner.jobs.models import Job
from tests.plans.support import BEST, COURSES, WINTER_2027, StudentTest, make_degree, publish_advice


class EditingTests(StudentTest):
    def setUp(self):
        self.ask()

    def test_a_move_that_keeps_the_rules_and_the_date_is_still_proved_shortest(self):
        jobs = Job.objects.count()
        self.assertContains(self.move("CS320", 2, 1), "Proved shortest")
        self.assertEqual(self.schedule(), [["CS101", "CS320", "MA101"], ["CS201"], ["CS400"]])
        self.assertEqual((self.audited().plan.status, Job.objects.count()), ("feasible", jobs))

    def test_a_longer_plan_is_valid_but_not_called_shortest_until_it_shrinks_again(self):
        page = self.move("CS400", 3, 4)
        self.assertContains(page, "not proved shortest")
        self.assertContains(page, "Summer 2029")
        self.assertContains(self.move("CS400", 4, 3), "Proved shortest")
        self.assertEqual(self.schedule(), BEST)

    def test_a_broken_rule_makes_a_draft_and_shows_on_its_card(self):
        page = self.move("CS201", 2, 1)
        self.assertIsNone(self.audited().plan)
        self.assertContains(page, "Draft: ")
        self.assertNotContains(page, "Proved shortest")
        self.assertNotContains(page, "Graduate at")
        broken = {
            card.course.code: " ".join(card.faults) for card in page.context["board"].cards if card.broken
        }
        self.assertEqual(list(broken), ["CS201"])
        self.assertIn("CS101 Programming", broken["CS201"])

    def test_every_broken_rule_of_a_draft_is_on_the_page_somewhere(self):
        self.press("change", "remove", course="CS101", term=1)
        self.press("change", "add", other="CS330", to=2)
        board = self.press("change", "add", other="CS400", to=2).context["board"]
        homes = [board.broken, *(row.broken for row in board.rows), *(card.broken for card in board.cards)]
        self.assertCountEqual(list(chain(*homes)), board.audit.violations)
        self.assertLessEqual(
            {"area", "requires", "max_credits"}, {each.kind for each in board.audit.violations}
        )

    def test_undo_walks_back_to_the_first_plan_and_no_further(self):
        self.move("CS320", 2, 1)
        self.press("change", "swap", course="CS320", term=1, other="CS330")
        self.assertIn("CS330", self.schedule()[0])
        for _ in range(3):
            self.press("undo")
        self.assertEqual(self.schedule(), BEST)

    def test_planning_around_a_move_keeps_it_and_moves_only_what_must(self):
        self.move("CS201", 2, 3)
        page = self.press("replan", "around")
        self.assertEqual(self.schedule(), [["CS101", "MA101"], ["CS320"], ["CS201"], ["CS400"]])
        self.assertEqual(self.audited().student.pinned, {"CS201": 3})
        self.assertContains(page, "Replanning made 1 change")

    def test_a_pin_moves_with_its_course(self):
        self.assertContains(self.press("change", "pin", course="CS320", term=2), "Proved shortest")
        self.move("CS320", 2, 3)
        self.assertEqual(self.audited().student.pinned, {"CS320": 3})
        self.assertIsNotNone(self.audited().plan)

    def test_unpinning_withdraws_a_proof_that_rested_on_the_pin(self):
        self.ask(wishes=[f"pinned:{WINTER_2027 + 4}:0:CS400"])
        self.assertContains(self.page(), "Proved shortest")
        self.assertNotContains(self.press("change", "unpin", course="CS400", term=5), "Proved shortest")
        self.press("replan", "afresh")
        self.assertEqual(self.schedule(), BEST)

    def test_a_banned_course_is_replaced(self):
        self.press("replan", "ban", course="CS320", term=2)
        self.assertEqual(self.audited().student.banned, ("CS320",))
        self.assertCountEqual(list(chain(*self.schedule())), ["CS101", "MA101", "CS201", "CS330", "CS400"])

    def test_a_waiver_mends_a_missing_prerequisite_but_proves_nothing(self):
        self.move("CS201", 2, 1)
        self.assertContains(self.press("change", "waive", course="CS201", term=1), "not proved shortest")

    def test_a_course_of_variable_size_is_resized_within_its_range(self):
        self.press("change", "swap", course="CS320", term=2, other="CS330")
        self.press("change", "resize", course="CS330", term=2, credits="9")
        self.assertContains(self.press("change", "resize", course="CS330", term=2, credits="10"), "that size")
        self.assertEqual(self.audited().audit.terms[1].credits, 15)

    def test_a_change_that_cannot_be_made_says_why_and_changes_nothing(self):
        for action, fields, text in [
            ("move", {"course": "CS320", "term": 1, "to": 3}, "changed meanwhile"),
            ("move", {"course": "CS320", "term": 2, "to": 9}, "no such term"),
            ("move", {"course": "CS320", "term": 2, "to": "soon"}, "incomplete"),
            ("add", {"other": "CS320", "to": 2}, "already in"),
            ("add", {"other": "XY999", "to": 2}, "no such course"),
            ("dance", {}, "incomplete"),
        ]:
            with self.subTest(fields):
                self.assertContains(self.press("change", action, **fields), text)
        self.assertEqual(self.audited().saved.steps.count(), 1)

    def test_a_change_builds_on_one_that_came_in_while_its_request_was_under_way(self):
        overtaken = self.audited().saved
        self.move("CS320", 2, 1)
        with mock.patch("studyplanner.plans.views.decorators.own_plan", return_value=overtaken):
            self.move("CS400", 3, 4)
        self.assertEqual(self.schedule(), [["CS101", "CS320", "MA101"], ["CS201"], [], ["CS400"]])

    def test_a_long_history_is_cut_but_keeps_the_searched_plan(self):
        with mock.patch("studyplanner.plans.asking.variants.MAX_STEPS", 2):
            for term, to in [(2, 1), (1, 3), (3, 1), (1, 3)]:
                page = self.move("CS320", term, to)
        self.assertContains(page, "Proved shortest")
        self.assertEqual(self.audited().saved.steps.count(), 3)

    def test_a_drag_learns_where_the_course_fits(self):
        for course, terms in {"CS320": [1, 3], "CS201": []}.items():
            self.assertEqual(
                self.client.get(self.url("moves"), {"course": course, "term": 2}).json(), {"terms": terms}
            )


class ReadingTests(StudentTest):
    def test_a_selected_course_has_its_links_and_reasons(self):
        publish_advice(self.programme, "CS201", "alongside:CS320")
        self.ask()
        page = self.page(course="CS201", term=2)
        links = {card.course.code: card.link.kind for card in page.context["board"].cards if card.link}
        self.assertEqual(
            links, {"CS101": "requires", "MA101": "requires", "CS400": "requires", "CS320": "advice"}
        )
        for text in ("Compulsory in Core", "It cannot slip", "Take it in the same term as CS320"):
            self.assertContains(page, text)

    def test_a_pass_rate_that_is_only_a_bound_is_shown_as_one(self):
        self.ask()
        advice = PublishedAdvice(courses={"CS201": {"pass_rate": {"rate": 0.8, "bound": "at_least"}}})
        with mock.patch("studyplanner.plans.reading.audited.advice_at", return_value=advice):
            self.assertContains(self.page(course="CS201", term=2), "≥80%")

    def test_the_chain_of_prerequisites_is_marked_as_unable_to_slip(self):
        self.ask()
        marked = {card.course.code for card in self.page().context["board"].cards if card.critical}
        self.assertEqual(marked, {"CS101", "MA101", "CS201", "CS400"})

    def test_missed_advice_leaves_the_plan_valid(self):
        publish_advice(self.programme, "CS201", "alongside:CS320")
        self.ask()
        page = self.move("CS320", 2, 1)
        self.assertContains(page, "Misses advice", count=1)
        self.assertNotContains(page, "Draft")

    def test_progress_tells_passed_from_planned(self):
        self.ask(passed=["CS101", "MA101"])
        core = self.page().context["board"].bars[0]
        self.assertEqual(
            (core.figure, core.passed_percent, core.planned_percent), ("30 of 30 credits", 40, 100)
        )

    def test_names_and_codes_that_look_like_markup_stay_text(self):
        odd = {"code": 'CS3/"<b>&x=1', "name": "<script>alert(1)</script>", "credits": 6}
        self.programme = make_degree(courses=[*COURSES, odd])
        self.ask(wishes=[f"pinned:{WINTER_2027}:0:{odd['code']}"])
        pages = [
            self.page(course=odd["code"], term=1),
            self.client.get(self.url("print")),
            self.client.get(self.url("edit")),
        ]
        for page in [*pages, self.move(odd["code"], 1, 2)]:
            self.assertContains(page, "&lt;script&gt;")
            self.assertNotContains(page, "<script>")
            self.assertNotContains(page, "<b>")
