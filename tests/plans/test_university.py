from dataclasses import replace
from decimal import Decimal

from django.urls import reverse

from studyplanner.catalog.models import Snapshot
from studyplanner.catalog.store import delete_programme, find_programme, regulations, save_programme
from studyplanner.curriculum.student import Transfer
from studyplanner.jobs.pruning import unreferenced
from studyplanner.jobs.queueing import run_pending
from tests.catalog.factories import make_programme
from tests.plans.support import StudentTest, course, make_campus

FALL = 2027 * 3


class CampusTest(StudentTest):
    @classmethod
    def setUpTestData(cls):
        cls.programme = make_campus()

    def added(self):
        return [each.code for each in self.audited().programme.added]

    def rows(self):
        return [row.name for row in self.page().context["board"].rows]


class FirstPageTests(CampusTest):
    def test_it_finds_programmes_that_stand_alone(self):
        def names(**query):
            return [each.name for each in self.client.get("/", query).context["programmes"]]

        self.assertEqual(names(), ["Computing", "History"])
        self.assertEqual(names(q="HÍST"), ["History"])
        self.assertEqual(names(q="minor \0"), [])
        address = reverse("plans:start", args=[find_programme("maths").pk])
        self.assertEqual(self.client.get(address).status_code, 404)


class AddedProgrammeTests(CampusTest):
    def test_a_minor_from_the_ranked_list_shows_its_cost_and_what_counts_twice(self):
        self.ask(goal="typical")
        offers = self.press("prospects").context["offers"]
        self.assertEqual([offer.programme.code for offer in offers], ["code", "maths", "past"])
        self.assertEqual([offer.credits for offer in offers], [0, 6, 18])
        page = self.press("ask", "with", name="maths")
        self.assertContains(page, "6 credits more")
        self.assertContains(page, "1 term later")
        self.assertContains(page, "1 course counts twice")
        self.assertEqual(self.added(), [])
        self.adopt(page)
        self.assertEqual(self.added(), ["maths"])
        self.assertEqual(sum(card.twice for card in self.page().context["board"].cards), 1)
        self.assertContains(self.press("ask", "without", name="maths"), "6 credits less")
        self.press("replan", "drop", name="maths")
        self.assertEqual((self.added(), self.audited().plan.score.credits), ([], 36))

    def test_the_form_adds_keeps_and_refuses_programmes(self):
        self.ask(added=["code"], add_programme="maths", wait=False)
        self.assertEqual(self.added(), ["code", "maths"])
        self.assertContains(self.client.get(self.url("edit")), 'name="added" value="maths" checked')
        self.assertContains(self.post_form(added=["nope"]), "is not among the programmes that can be added")

    def test_a_change_of_major_starts_from_the_same_details(self):
        self.ask(passed=["H1"], wait=False)
        form = self.client.get(self.url("switch", find_programme("past").pk)).context["form"]
        self.assertEqual((form.rules.code, form.ticked), ("past", {"H1"}))

    def test_a_plan_keeps_the_minor_as_it_was_until_it_is_replanned(self):
        self.ask(added=["maths"])
        minor = find_programme("maths")
        save_programme(replace(regulations(minor), overlap=None))
        self.assertNotIn(minor.snapshot, unreferenced(Snapshot.objects.all()))
        self.assertContains(self.page(), "The rules have changed")
        self.assertEqual(self.audited().plan.score.credits, 42)
        self.assertNotContains(self.press("replan", "update"), "have changed")
        self.assertEqual(self.audited().plan.score.credits, 36)

    def test_a_deleted_minor_leaves_the_board_as_it_was(self):
        self.ask(added=["maths"], **{"exception-counted": "H1", "exception-counted_with": "maths: Maths"})
        before = self.schedule()
        delete_programme(find_programme("maths"))
        self.assertContains(self.page(), "Minor in Mathematics is no longer on this site")
        self.assertEqual((self.added(), self.schedule()), ([], before))

    def test_exports_imports_and_personal_data_name_the_minor(self):
        self.ask(added=["maths"])
        data = self.export().json()
        self.follow(self.import_plan(data))
        self.assertEqual(self.added(), ["maths"])
        self.assertIsNotNone(self.audited().plan)
        self.assertContains(
            self.import_plan(data | {"with": [{"code": "nope"}]}), "This site has no programme"
        )
        stored = self.client.get(reverse("plans:download_data")).json()["plans"][0]["versions"][0]
        self.assertEqual(stored["with"], [{"code": "maths", "version": ""}])


class ApiTests(CampusTest):
    def post(self, route, body, code="cs"):
        return self.client.post(f"/api/v1/programmes/{code}/{route}", body, content_type="application/json")

    def result(self, route, body):
        address = self.post(route, body).json()["url"]
        run_pending()
        return self.client.get(address).json()["result"]

    def test_with_adds_programmes_to_plans_and_audits(self):
        alone, plan = self.result("plans", {}), self.result("plans?goal=typical", {"with": ["maths"]})
        self.assertEqual((alone["score"]["credits"], alone["terms"][0]["open"]), (36, []))
        self.assertEqual((plan["goal"], len(plan["areas"]["maths: Maths"])), ("typical", 2))
        self.assertEqual(plan["assumptions"][0]["courses"], ["C3"])
        for checked, valid in ((plan, True), (alone, False)):
            answer = self.post("audit", {"student": {"with": ["maths"]}, "plan": checked})
            self.assertEqual(answer.json()["valid"], valid)

    def test_a_fix_can_be_sent_again_as_it_is(self):
        fix = self.result("plans", {"with": ["maths"], "banned": ["M3"]})["fixes"][0]
        self.assertIn("maths: Maths", self.result("plans", fix["student"])["areas"])

    def test_a_bad_with_is_refused_with_place_and_cause(self):
        for codes, cause in [(["nope"], "no programme"), (["code", "code"], "twice"), ([{}], "text")]:
            (problem,) = self.post("plans", {"with": codes}).json()["problems"]
            self.assertIn("with", problem["place"])
            self.assertIn(cause, problem["cause"])
        self.assertContains(self.post("plans", {}, code="maths"), "can only be added", status_code=400)


class OptionalTermTests(CampusTest):
    def test_they_are_out_of_the_way_until_wanted(self):
        self.ask()
        self.assertEqual(self.rows(), ["Fall 2027", "Spring 2028", "Fall 2028"])
        self.assertEqual(self.page().context["board"].length, 3)
        self.assertNotIn("max_terms", self.audited().variant.student)
        self.move("C3", 4, 3)
        self.assertIn("Summer 2028", self.rows())
        self.assertIsNotNone(self.audited().plan)
        self.press("undo")
        self.press("change", "open_term", to=3)
        self.assertEqual(self.audited().student.term_credits, {3: 6})

    def test_the_shortcut_is_offered_only_where_it_is_true(self):
        self.ask()
        self.assertNotContains(self.page(), "would save you")
        self.ask(passed=["H1"], start=FALL + 1)
        self.assertContains(self.page(), "One summer term would save you a term")
        self.press("replan", "shortcut")
        self.assertEqual(self.audited().graduation, "Fall 2028")

    def test_the_form_asks_for_a_season(self):
        self.assertEqual(self.ask(passed=["H1"], extra_seasons=["summer"]).graduation, "Summer 2028")

    def test_a_delay_is_counted_in_regular_terms(self):
        self.ask()
        comparison = self.press("ask", "fail", course="C2", term=2).context["comparison"]
        self.assertEqual((comparison.columns[1].graduation, comparison.columns[1].delay), ("Spring 2029", 1))
        self.assertNotIn("Summer 2028", dict(comparison.rows))


class AssumptionTests(CampusTest):
    def test_they_are_a_checklist_that_the_verdict_mentions(self):
        self.ask()
        page = self.page()
        self.assertContains(page, "With 1 assumption")
        self.assertContains(page, "It holds only if 1 thing is confirmed.")
        self.assertContains(self.export("csv"), "The lecturer agrees")
        (item,) = page.context["board"].checklist
        self.assertNotContains(self.press("confirm", confirmed=[item.key, "other"]), "It holds only if")
        self.follow(self.import_plan(self.export().json()))
        self.assertContains(self.client.get(self.url("print")), "☑ You are admitted to C3")


class ExceptionTests(CampusTest):
    FIELDS = {
        "exception-substitutes": "m2",
        "exception-substitutes_with": "Topology",
        "exception-counted": "M2",
        "exception-counted_with": "Humanities",
        "exception-offered": "C3",
        "exception-offered_with": FALL + 3,
        "exception-due": "C3",
        "exception-due_with": FALL + 6,
        "transfer": [{"course": "M1", "term": FALL + 1, "away": "on"}, {"credits": 24, "term": FALL + 3}],
    }

    def test_each_goes_through_the_form_and_back(self):
        student = self.ask(wait=False, **self.FIELDS).student
        self.assertEqual((student.substitutes, student.counted), ({"M2": "M3"}, {"M2": "Humanities"}))
        self.assertEqual(
            (student.offered, student.due, student.term_credits), ({"C3": (4,)}, {"C3": 7}, {2: 0})
        )
        self.assertEqual(
            student.transfer, (Transfer(Decimal(6), term=2, course="M1"), Transfer(Decimal(24), term=4))
        )
        shown = self.client.get(self.url("edit")).context["questionnaire"]
        rows = [
            {key: value for key, value in row.initial.items() if value}
            for row in shown.transfer.initial_forms
        ]
        wishes = [value for value, _text in shown.form.fields["wishes"].widget.choices]
        again = self.ask(wait=False, transfer=rows, wishes=wishes, terms_off=shown.form["terms_off"].value())
        self.assertEqual(again.student, student)

    def test_they_keep_their_dates_in_a_what_if(self):
        self.ask(**self.FIELDS)
        self.assertContains(self.page(), "Elsewhere: M1 Calculus, 6 credits")
        student = self.press("ask", "fail", course="C2", term=4).context["audited"].student
        self.assertEqual((student.due, student.offered, student.term_number), ({"C3": 3}, {}, 4))
        self.assertEqual([each.term for each in student.transfer], [None, None])
        student = self.press("ask", "fail", course="C1", term=1).context["audited"].student
        self.assertEqual((student.offered, [each.term for each in student.transfer]), ({"C3": (3,)}, [1, 3]))

    def test_a_half_or_unknown_one_is_refused_at_its_field(self):
        self.assertContains(self.post_form(**{"exception-due": "C3"}), "Fill in both, or neither.")
        self.assertContains(self.post_form(transfer=[{"course": "Z9"}]), "No course has this code or name.")


class SharedAreaTests(StudentTest):
    @classmethod
    def setUpTestData(cls):
        areas = [
            {"name": "Core", "courses": ["A", "B", "C"], "min_courses": 2},
            {"name": "Easy ones", "courses": ["B", "C"], "shared": True, "max_courses": 1},
            {"name": "Writing", "courses": ["W"], "shared": True, "min_courses": 1},
        ]
        cls.programme = make_programme(
            courses=[course(code) for code in "ABCW"], requirements=areas, max_credits=24
        )

    def test_a_card_names_the_shared_area_that_alone_lists_it(self):
        self.ask()
        cards = {card.course.code: card.colour.area for card in self.page().context["board"].cards}
        self.assertEqual(cards["W"], "Writing")

    def test_an_area_past_its_ceiling_is_shown_as_exceeded(self):
        self.ask(wishes=["wanted:0:0:B"])
        self.assertContains(self.press("change", "swap", course="A", term=1, other="C"), "Exceeded")
        self.assertContains(self.client.get(self.url("print")), "exceeded")
