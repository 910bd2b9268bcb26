"""The size that the planner picks for a course stays with it."""

from datetime import date

from django.test import Client
from django.urls import reverse

from studyplanner.advising.status import AdvisingStatus
from studyplanner.plans.asking.searches import fingerprint
from studyplanner.plans.comparing.comparison import compare
from studyplanner.plans.keeping.exchange import to_curricular_analytics
from studyplanner.plans.models import Variant
from tests.catalog.factories import make_programme
from tests.plans.support import FilledIn, StudentTest, course


class SizeTests(StudentTest):
    @classmethod
    def setUpTestData(cls):
        courses = [
            course("A", "Project", 2, credits_up_to=6, offered=["winter"]),
            course("B", requires=["A"]),
        ]
        areas = [{"name": "All", "courses": ["*"], "min_credits": 12}]
        cls.programme = make_programme(courses=courses, requirements=areas)

    def file(self, size, schedule=(["A"], ["B"])):
        student = {"start": "winter", "year": 2027}
        plan = {"format": 1, "programme": {"code": "cs"}, "student": student, "schedule": schedule}
        return plan | {"sizes": [{"A": size}]}

    def given(self, size, **more):
        self.follow(self.import_plan(self.file(size, **more)))
        return self.audited()

    def sizes(self):
        return {card.course.code: card.credits for card in self.page().context["board"].cards}

    def test_the_board_has_the_size_that_the_search_picked(self):
        self.assertTrue(self.ask().is_valid)
        self.assertEqual(self.sizes(), {"A": 6, "B": 6})

    def test_an_answer_from_before_sizes_were_picked_is_not_handed_out_again(self):
        old = self.ask().variant
        Variant.objects.update(fingerprint=fingerprint(old, edition=0))
        self.assertIsNotNone(self.ask().variant.job)

    def test_boards_that_differ_only_in_a_size_are_told_apart(self):
        large, small = self.given(6), self.given(3)
        self.assertEqual((large.is_valid, small.is_valid), (True, False))
        self.assertNotEqual(AdvisingStatus(large).plan_digest, AdvisingStatus(small).plan_digest)
        large.variant.near, small.variant.near = large.schedule, small.schedule
        self.assertNotEqual(fingerprint(large.variant), fingerprint(small.variant))

    def test_a_move_a_pin_and_an_undo_keep_it(self):
        self.given(6)
        self.move("B", 2, 3)
        self.move("A", 1, 2)
        self.assertEqual(self.sizes()["A"], 6)
        self.press("undo")
        self.press("change", "pin", course="A", term=1)
        self.assertTrue(self.audited().is_valid)

    def test_a_size_set_by_hand_replaces_it_until_that_is_undone(self):
        self.given(6)
        self.press("change", "resize", course="A", term=1, credits=4)
        self.assertEqual(self.sizes()["A"], 4)
        self.assertNotIn("size", [each.kind for each in self.audited().audit.violations])
        self.press("undo")
        self.assertEqual(self.sizes()["A"], 6)

    def test_a_course_that_is_swapped_in_grows_to_fill_the_place(self):
        self.programme = make_programme(
            courses=[course("A", credits=2, credits_up_to=9), course("B")],
            requirements=[{"name": "All", "courses": ["*"], "min_credits": 6}],
        )
        self.follow(self.import_plan(self.file(0, [["B"]]) | {"sizes": []}))
        self.press("change", "swap", course="B", term=1, other="A")
        self.assertEqual(self.sizes(), {"A": 6})

    def test_exports_copies_and_links_keep_it(self):
        self.given(6)
        self.assertIn("Project,6,", self.export("csv").content.decode())
        self.assertEqual(self.export().json()["schedule"], [["A"], ["B"]])
        self.assertContains(Client().get(self.press("share").context["link"]), "Meets every rule")
        stored = self.client.get(reverse("plans:download_data")).json()["plans"][0]["versions"][0]
        self.assertEqual(stored["edited"], [{"courses": ["A"], "sizes": {"A": 6}}, ["B"]])
        self.follow(self.import_plan(self.export().json()))
        self.assertTrue(self.audited().is_valid)

    def test_a_size_out_of_range_makes_a_draft_and_one_that_is_no_number_is_refused(self):
        self.assertIn("size", [each.kind for each in self.given(7).audit.violations])
        self.assertEqual(self.import_plan(self.file("large")).status_code, 200)

    def test_a_change_of_rules_is_judged_at_that_size(self):
        self.given(6)
        rules = self.programme.snapshot.data
        make_programme(courses=rules["courses"], requirements=rules["requirements"], max_credits=11)
        self.assertEqual(self.audited().rule_change.broken, [])

    def test_the_board_before_a_search_is_stored_with_it(self):
        self.given(6)
        self.press("replan", "around")
        self.assertEqual(Variant.objects.latest("pk").near[0][0].credits, 6)
        self.assertEqual(self.sizes()["A"], 6)

    def test_the_pass_earns_it(self):
        self.given(6)
        self.enter_results(date(2028, 4, 15))
        self.assertEqual(self.audited().student.record[0].credits, 6)
        self.assertEqual(self.schedule(), [["B"]])

    def test_a_what_if_passes_it_at_that_size(self):
        self.given(6)
        page = self.press("ask", "fail", course="B", term=2)
        self.assertEqual(page.context["variant"].student["record"][0]["credits"], 6)

    def test_a_comparison_names_another_size(self):
        small, large = self.given(5), self.given(6)
        (change,) = compare(small, [large]).columns[-1].differences
        self.assertEqual((change.kind, change.before, change.after), ("resized", "5 credits", "6 credits"))

    def by_hand(self, size):
        areas = [{"name": "All", "courses": ["*"], "min_credits": 8}]
        self.programme = make_programme(courses=self.programme.snapshot.data["courses"], requirements=areas)
        self.given(3)
        self.press("change", "resize", course="A", term=1, credits=size)
        return self.audited()

    def test_sizes_set_by_hand_are_compared_and_exported(self):
        for before, after in ((4, 6), (2, 6), (6, 2), (4, 4)):
            changes = compare(self.by_hand(before), [self.by_hand(after)]).columns[-1].differences
            expected = [(f"{before} credits", f"{after} credits")] * (before != after)
            self.assertEqual([(each.before, each.after) for each in changes], expected)
        self.assertEqual(to_curricular_analytics(self.by_hand(4)), to_curricular_analytics(self.given(4)))

    def test_the_fix_that_leaves_a_size_open_can_be_applied(self):
        self.given(6)
        self.press("change", "resize", course="A", term=1, credits=4)
        self.press("replan", "around")
        at = [each.student.course_credits for each in self.audited().found.fixes].index({})
        (change,) = self.press("replan", "fix", fix=at).context["moved"]
        self.assertEqual((change.before, change.after, self.sizes()["A"]), ("4 credits", "6 credits", 6))

    def test_an_import_refuses_a_size_for_what_is_not_planned_and_shows_one_of_nothing(self):
        for sizes in ([{"a": 6}], [{}, {"A": 6}], [{}, {}, {"A": 6}]):
            self.assertContains(
                self.import_plan(self.file(6) | {"sizes": sizes}), "does not have this course"
            )
        self.given(0)
        self.assertEqual(self.sizes()["A"], 0)

    def test_the_results_ask_for_the_size(self):
        self.given(6)
        form = self.client.get(self.url("done"), {"terms": 1})
        self.assertEqual(FilledIn(form).data["1-41-credits"], ["6"])
        refused = self.enter_results(date(2028, 4, 15), A={"credits": 7}, fails=True)
        self.assertContains(refused, "from 2 to 6 credits")
        self.enter_results(date(2028, 4, 15), A={"credits": 4})
        self.assertEqual(self.audited().student.record[0].credits, 4)

    def test_a_slot_offers_a_course_that_grows_to_fill_it_and_records_it_so(self):
        self.programme = make_programme(
            courses=[course("X"), course("Y", credits=5), course("V", credits=2, credits_up_to=9)],
            requirements=[{"name": "All", "courses": ["*"], "min_credits": 6}],
        )
        for taken, size in {"V": 6, "Y": None}.items():
            self.follow(self.import_plan(self.file(0, [["X"]]) | {"sizes": [], "open": [["X"]]}))
            options = self.page(course="X", term=1).context["choice"].options
            self.assertEqual({each.code for each, _why, _times in options}, {"X", "V"})
            self.enter_results(date(2028, 4, 15), X={"course": taken})
            self.assertEqual(self.audited().student.record[0].credits, size)
