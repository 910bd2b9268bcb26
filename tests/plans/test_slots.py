from datetime import date
from itertools import chain
from unittest import mock

from django.urls import reverse

from studyplanner.jobs.queueing import run_pending
from tests.catalog.factories import make_programme
from tests.plans.support import StudentTest, course, make_open_degree


class OpenDegreeTest(StudentTest):
    @classmethod
    def setUpTestData(cls):
        cls.programme = make_open_degree()

    def ask(self, **fields):
        return super().ask(**{"goal": "typical", **fields})

    def slot_terms(self):
        return sorted(term for _code, term in self.audited().open)

    def slot(self, term):
        return {"course": next(code for code, at in self.audited().open if at == term), "term": term}


class PaceTests(OpenDegreeTest):
    def test_the_form_asks_for_the_usual_pace(self):
        form = self.client.get(reverse("plans:start", args=[self.programme.pk])).context["form"]
        self.assertEqual(form["goal"].value(), "typical")

    def test_the_verdict_claims_no_shortest_plan_and_sooner_is_one_click_away(self):
        self.ask()
        page = self.page()
        self.assertContains(page, "It keeps to the usual pace.")
        self.assertContains(page, "2 terms sooner")
        self.assertNotContains(page, "Proved shortest")
        self.assertNotContains(page, "The search stopped early")
        self.assertContains(self.press("replan", "sooner"), "Proved shortest")
        self.assertEqual(len(self.schedule()), 2)
        self.press("replan", "usual_pace")
        self.assertEqual(len(self.schedule()), 4)

    def test_a_what_if_keeps_the_hurry_of_someone_who_finishes_early(self):
        self.ask()
        self.press("replan", "sooner")
        page = self.press("ask", "fail", course="A", term=1)
        self.assertEqual(page.context["comparison"].columns[1].delay, 1)

    def test_a_reason_names_its_source(self):
        self.ask()
        self.assertContains(self.page(course="B", term=2), "The official plan has it in term 2")

    def test_in_december_a_student_goes_on_in_summer_and_a_newcomer_starts_in_winter(self):
        with mock.patch("django.utils.timezone.localdate", return_value=date(2026, 12, 21)):
            self.assertEqual(self.ask(start="", passed_terms=[1], wait=False).first_term, "Summer 2027")
            self.assertEqual(self.ask(start="", wait=False).first_term, "Winter 2027/28")


class SlotTests(OpenDegreeTest):
    def test_a_slot_hides_its_stand_in_on_the_board_in_print_and_in_exports(self):
        audited = self.ask()
        self.assertEqual(self.slot_terms(), [3, 4])
        views = [
            self.page(),
            self.client.get(self.url("print")),
            self.export("csv"),
            self.export("curricular-analytics"),
        ]
        for view in views:
            self.assertContains(view, "Electives")
            for code, _term in audited.open:
                self.assertNotContains(view, audited.programme.by_code[code].name)

    def test_a_slot_with_one_course_in_its_term_offers_the_other_once_it_is_moved(self):
        seasons = {"A": "winter", "B": "summer", "E": "winter", "F": "summer"}
        areas = [
            {"name": "Core", "courses": ["A", "B"], "all": True},
            {"name": "Choice", "courses": ["E", "F"], "min_courses": 1},
        ]
        courses = [course(code, offered=[season]) for code, season in seasons.items()]
        self.programme = make_programme(courses=courses, requirements=areas, max_credits=12, standard_terms=2)
        [(code, term)] = self.ask().open
        self.assertContains(self.page(course=code, term=term), "Others may fit in another term")
        self.press("change", "move", course=code, term=term, to=3 - term)
        self.assertEqual(self.audited().open, {("F" if code == "E" else "E", 3 - term)})
        self.assertIsNotNone(self.audited().plan)

    def test_a_limit_that_bars_the_likeliest_courses_does_not_hide_the_others(self):
        barred = [course(f"A1{n:02}", popularity=900) for n in range(60)]
        courses = [course("A100X"), *barred, *(course(f"B20{n}", popularity=5) for n in range(3))]
        areas = [
            {"name": "Core", "courses": ["A100X"], "all": True},
            {"name": "Choice", "courses": ["*"], "min_courses": 1},
            {"name": "Level 1", "courses": ["A1*"], "shared": True, "max_credits": 6},
        ]
        self.programme = make_programme(courses=courses, requirements=areas)
        [(code, term)] = self.ask().open
        options = self.page(course=code, term=term).context["choice"].options
        self.assertEqual(sorted(each.code for each, _why, _times in options), ["B200", "B201", "B202"])

    def test_a_slot_says_which_other_slot_holds_its_stand_in(self):
        courses = [course("E1"), course("E2"), *(course(f"F{n}", requires=[f"E{n}"]) for n in (1, 2))]
        areas = [{"name": name, "courses": [f"{name[0]}*"], "min_courses": 1} for name in ("Early", "Final")]
        self.programme = make_programme(
            courses=[*courses, course("F3", requires=[{"any": ["E1", "E2"]}])], requirements=areas
        )
        self.ask()
        [(code, term), _final] = sorted(self.audited().open)
        page = self.page(course=code, term=term)
        self.assertContains(page, "The likely course for “Final” in Winter 2028/29 needs this one.")
        self.assertNotContains(page, "Others may fit in another term")

    def test_an_interest_decides_a_slot_and_comes_back_in_the_form(self):
        audited = self.ask(interests="security; ,Z*")
        self.assertIn("E2", audited.schedule[2])
        self.assertEqual(self.slot_terms(), [4])
        self.assertContains(self.page(course="E2", term=3), "Matches security")
        self.assertContains(self.client.get(self.url("edit")), 'value="security, Z*"')

    def test_a_slot_lists_what_fits_with_reasons_and_can_be_searched(self):
        self.ask()

        def listed(**query):
            options = self.page(**self.slot(3), **query).context["choice"].options
            self.assertTrue(all(reason for _course, reason, _times in options))
            return {each.code for each, _reason, _times in options}

        self.assertEqual(listed(), {"E1", "E2", "E3"})
        self.assertEqual(listed(q="poet"), {"E3"})
        self.assertEqual(listed(q="botany"), set())

    def test_a_course_behind_another_slot_can_be_chosen_too(self):
        electives = [course(f"E{n}") for n in range(3)]
        areas = [{"name": "Electives", "courses": ["E*"], "min_credits": 12}]
        self.programme = make_programme(code="few", courses=electives, requirements=areas, standard_terms=2)
        self.ask()
        hidden = self.slot(2)["course"]
        self.assertIn(hidden, [each.code for each, *_ in self.page(**self.slot(1)).context["choice"].options])
        self.press("change", "choose", other=hidden, **self.slot(1))
        self.assertEqual((self.schedule()[0], self.slot_terms()), ([hidden], [2]))
        self.assertIsNotNone(self.audited().plan)

    def test_a_choice_lasts_through_a_new_search_and_undo_opens_the_slot_again(self):
        self.ask()
        slot = self.slot(3)
        self.press("change", "choose", other=slot["course"], **slot)
        self.assertEqual(self.slot_terms(), [4])
        self.press("replan", "afresh")
        self.assertEqual(len(self.slot_terms()), 1)
        self.press("undo")
        self.press("undo")
        self.assertEqual(self.slot_terms(), [3, 4])

    def test_a_moved_slot_gets_a_stand_in_that_runs_there_and_stays_when_replanned(self):
        self.ask()
        self.press("change", "move", to=2, **self.slot(3))
        self.assertIsNotNone(self.audited().plan)
        self.assertEqual(self.slot_terms(), [2, 4])
        self.press("replan", "around")
        self.assertEqual(len(self.slot_terms()), 2)
        self.assertIn(2, self.slot_terms())

    def test_slots_survive_export_and_import(self):
        before = self.ask().slots
        data = self.export().json()
        self.follow(self.import_plan(data))
        self.assertEqual((self.audited().slots, self.audited().variant.goal), (before, "typical"))
        self.assertEqual(self.export().json()["plan"]["terms"], data["plan"]["terms"])
        refusal = self.import_plan(data | {"open": [["B"]]})
        self.assertContains(refusal, "The schedule does not have this course in term 1.")


class SpecialisationTests(StudentTest):
    @classmethod
    def setUpTestData(cls):
        parts = [
            {"name": name, "courses": [f"{name[0]}*"], "all": True} for name in ("Robots", "Vision & Sound")
        ]
        areas = [{"name": "Focus & Depth", "parts": parts, "choose": 1}]
        courses = [course(code) for code in ("R1", "R2", "V1", "V2")]
        cls.programme = make_programme(courses=courses, requirements=areas, standard_terms=2)

    def test_an_undecided_one_is_asked_for_and_its_tracks_are_compared(self):
        self.ask(goal="typical")
        self.assertContains(self.page(), "Still to choose: Focus &amp; Depth.")
        self.assertEqual([bar.name for bar in self.page().context["board"].bars], ["Focus & Depth"])
        address = self.url("tracks") + "?area=Focus%20%26%20Depth"
        self.client.post(address)
        run_pending()
        robots, vision = self.client.get(address).context["tracks"]
        self.assertCountEqual([title for _, title, _ in robots.courses], ["R1 Subject R1", "R2 Subject R2"])
        self.client.post(self.url("adopt", vision.column.audited.variant.pk))
        self.assertEqual(self.audited().student.specialisation, ("Vision & Sound",))
        self.assertNotContains(self.page(), "Still to choose")

    def test_one_with_a_serial_name_is_asked_for_by_its_parent_and_its_courses(self):
        parts = [{"name": f"Core 1 {at}", "courses": [f"{c}*"], "all": True} for at, c in enumerate("RV", 1)]
        areas = [{"name": "Core", "parts": [{"name": "Core 1", "parts": parts, "choose": 1}]}]
        courses = [course(f"{letter}{number}") for letter in "RV" for number in "123"]
        self.programme = make_programme(code="serial", courses=courses, requirements=areas, standard_terms=2)
        self.ask(goal="typical")
        self.assertContains(self.page(), "Still to choose: Core.")
        self.assertContains(self.page(), '<option value="Core 1 2">V1, V2 and V3</option>')
        self.client.post(address := self.url("tracks") + "?area=Core%201")
        run_pending()
        self.assertContains(self.client.get(address), "<h2>R1, R2 and R3</h2>")

    def test_it_stays_open_through_an_edit_and_an_import_until_it_is_chosen(self):
        code, term = min(self.ask(goal="typical").open)
        self.move(code, term, 3 - term)
        self.follow(self.import_plan(self.export().json()))
        self.assertContains(self.page(), "Still to choose")
        self.press("replan", "specialise", name="Robots")
        self.assertEqual((sorted(chain(*self.schedule())), self.audited().open), (["R1", "R2"], set()))


class RetakeTests(StudentTest):
    def test_a_course_in_progress_can_be_failed(self):
        self.ask(passed=["CS101"], record=[{"course": "MA101", "status": "in_progress"}])
        self.assertContains(self.page(), 'value="fail_now"')
        column = self.press("ask", "fail_now", other="MA101").context["comparison"].columns[1]
        self.assertEqual(column.delay, 1)
        self.assertIn(
            ("MA101", "again", "Winter 2027/28"),
            [(d.course.code, d.kind, d.after) for d in column.differences],
        )
        self.assertContains(
            self.press("ask", "fail_now", other="CS101"), "You are not taking that course now."
        )

    def test_the_retake_comes_at_the_next_chance_whatever_the_goal(self):
        courses = [course(f"K{n}", usual_term=n) for n in range(1, 5)]
        self.programme = make_programme(code="k", courses=courses, requirements=None, max_credits=6)
        for goal in ("recommended", "balanced", "typical"):
            with self.subTest(goal):
                self.ask(goal=goal)
                page = self.press("ask", "fail", course="K1", term=1)
                self.assertEqual(page.context["audited"].schedule[0], ("K1",))
