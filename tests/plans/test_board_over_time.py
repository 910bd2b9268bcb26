"""What the board and its print say once terms have been reported."""

from datetime import date

from django.http import HttpResponse

from tests.catalog.factories import make_programme
from tests.plans.support import WINTER_2027, StudentTest, course

IN_SUMMER, A_YEAR_ON, AT_THE_END = date(2028, 4, 10), date(2028, 10, 5), date(2029, 4, 10)
RUNNING, FAILED = {"status": "in_progress"}, {"status": "failed"}


class LastTermTests(StudentTest):
    def report_the_thesis_as_running(self) -> HttpResponse:
        self.ask()
        self.enter_results(A_YEAR_ON)
        return self.enter_results(AT_THE_END, CS400=RUNNING)

    def test_a_running_thesis_is_no_degree_yet(self) -> None:
        page = self.report_the_thesis_as_running()
        board = page.context["board"]
        self.assertEqual((self.audited().graduation, board.credits_to_go), ("Winter 2028/29", 12))
        self.assertEqual([term.name for term in board.running_terms], ["Winter 2028/29"])
        self.assertContains(page, "if you pass your courses in progress")
        self.assertContains(page, '<span class="swatch running"></span>In progress')
        for text in ("Congratulations", "Graduation slips", "Graduation comes forward"):
            self.assertNotContains(page, text)
        self.assertContains(
            self.client.get(self.url("print")), "Winter 2028/29, if you pass your courses in progress"
        )

    def test_passing_it_is(self) -> None:
        self.report_the_thesis_as_running()
        self.assertContains(self.enter_results(AT_THE_END), "Congratulations")

    def test_failing_it_delays_graduation(self) -> None:
        self.report_the_thesis_as_running()
        page = self.enter_results(AT_THE_END, CS400=FAILED)
        self.assertContains(page, "Graduation slips from Winter 2028/29 to Summer 2029.")


class ReportedTermTests(StudentTest):
    def test_a_delay_heads_the_verdict_and_the_changes(self) -> None:
        self.ask()
        page = self.enter_results(IN_SUMMER, MA101=FAILED)
        self.assertContains(page, "Graduation slips from Winter 2028/29 to Summer 2029.", 2)
        self.assertNotContains(self.enter_results(A_YEAR_ON), "Graduation slips")

    def test_an_earlier_end_is_told_too(self) -> None:
        self.ask()
        page = self.save_details(passed=["CS101", "MA101"])
        self.assertContains(page, "Graduation comes forward from Winter 2028/29 to Summer 2028.")

    def test_the_print_has_the_record_without_grades(self) -> None:
        self.ask()
        self.enter_results(IN_SUMMER, CS101={"grade": "77.5"}, MA101=RUNNING)
        sheet = self.client.get(self.url("print"))
        for text in ("Programming", "Passed", "In progress", "6 credits passed", "6 credits in progress"):
            self.assertContains(sheet, text)
        self.assertContains(sheet, "2. Summer 2028")
        self.assertNotContains(sheet, "77.5")

    def test_the_board_counts_terms_of_study_and_messages_name_the_terms(self) -> None:
        self.ask(wishes=[f"pinned:{WINTER_2027 + 2}:0:CS400"])
        self.assertEqual(
            [row.study_term for row in self.enter_results(IN_SUMMER).context["board"].rows], [2, 3]
        )
        self.assertContains(self.page(course="CS400", term=2), "You pinned it to Winter 2028/29")
        for page in (self.move("CS400", 2, 1), self.client.get(self.url("print"))):
            self.assertContains(page, "Summer 2028 has 24 credits")


class SlotTests(StudentTest):
    def ask_with_tracks(self) -> None:
        parts = [{"name": name, "courses": [f"{name[0]}*"], "min_credits": 12} for name in ("Data", "Vision")]
        self.programme = make_programme(
            courses=[course(f"{track}{number}") for track in "DVX" for number in (1, 2, 3)],
            requirements=[{"name": "Focus", "parts": parts, "choose": 1}],
            standard_terms=2,
            max_credits=6,
        )
        self.ask(goal="typical")

    def as_suggested(self) -> dict[str, dict[str, str]]:
        return {code: {"course": code} for code, _term in self.audited().open}

    def test_a_specialisation_is_open_until_the_record_settles_it(self) -> None:
        self.ask_with_tracks()
        self.assertContains(self.enter_results(IN_SUMMER, **self.as_suggested()), "Still to choose")
        page = self.enter_results(A_YEAR_ON, **self.as_suggested())
        self.assertContains(page, "Congratulations")
        for text in ("Still to choose", "Not chosen yet"):
            self.assertNotContains(page, text)

    def test_choosing_a_specialisation_moves_no_slot(self) -> None:
        self.ask_with_tracks()
        self.assertContains(self.press("replan", "specialise", name="Vision"), "Nothing had to move")

    def test_a_new_slot_says_what_would_be_short(self) -> None:
        self.ask_with_tracks()
        first, _term = min(self.audited().open, key=lambda run: run[1])
        instead = {"other-0-course": "X1", "other-0-status": "passed"}
        page = self.enter_results(IN_SUMMER, instead, **{first: {"status": "not_taken"}})
        self.assertContains(page, "Without it, Focus would be 6 credits short.")

    def test_slots_of_two_areas_that_change_places_are_listed(self) -> None:
        courses = [course("A"), *(course(f"D{n}", requires=["A"], usual_term=2) for n in (1, 2))]
        self.programme = make_programme(
            courses=[*courses, *(course(f"E{n}", usual_term=3) for n in (1, 2))],
            requirements=[
                {"name": "Core", "courses": ["A"], "all": True},
                {"name": "Data", "courses": ["D*"], "min_credits": 6},
                {"name": "Electives", "courses": ["E*"], "min_credits": 6},
            ],
            standard_terms=3,
            max_credits=12,
        )
        wishes = [f"term_credits:{WINTER_2027 + 2}:6:"]
        before = self.ask(goal="typical", wishes=wishes).slots
        self.assertEqual({name: term for (_code, term), name in before.items()}, {"Data": 2, "Electives": 3})
        moved = {each.title: each for each in self.enter_results(IN_SUMMER, A=FAILED).context["moved"]}
        data, elective = moved["Data, 6 credits"], moved["Electives, 6 credits"]
        self.assertEqual((data.then, data.now, elective.then, elective.now), (1, 2, 2, 1))
        self.assertIn("The likely course in this slot needs A", data.why)
