from decimal import Decimal
from itertools import chain

from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from studyplanner.catalog.store import regulations
from studyplanner.curriculum.formats import student_from_data
from studyplanner.curriculum.student import Attempt, Transfer
from studyplanner.plans.asking.variants import add_step, fresh_variant
from studyplanner.plans.models import SavedPlan
from tests.files.workbooks import workbook
from tests.plans.support import BEST, COURSES, WINTER_2027, FilledIn, StudentTest, make_degree


class AskingTests(StudentTest):
    def test_the_first_page_leads_to_a_form_that_gives_a_plan_untouched(self):
        start = reverse("plans:start", args=[self.programme.pk])
        self.assertContains(self.client.get("/"), start)
        self.follow(self.send(self.client.get(start)))
        self.assertContains(self.page(), "Waiting to start")

    def test_a_newcomer_gets_the_best_plan_with_named_terms(self):
        self.ask()
        self.assertEqual(self.schedule(), BEST)
        for text in ("Winter 2027/28", "Summer 2028", "Winter 2028/29", "Proved shortest"):
            self.assertContains(self.page(), text)

    def test_a_whole_term_passed_ticks_its_compulsory_courses_only(self):
        student = self.ask(passed_terms=[1, 2]).student
        self.assertEqual({attempt.course for attempt in student.record}, {"CS101", "MA101", "CS201"})
        self.assertEqual(student.term_number, 2)

    def test_one_students_answers_never_reach_the_next(self):
        self.ask(passed_terms=[1], limited_term=WINTER_2027, limited_credits="6", wait=False)
        student = self.ask(wait=False).student
        self.assertEqual((student.record, student.term_credits), ((), {}))

    def test_a_student_who_has_passed_everything_is_congratulated(self):
        self.ask(passed=list(chain(*BEST)))
        self.assertContains(self.page(), "Nothing is left to take")

    def test_the_extended_record_reaches_the_planner(self):
        student = self.ask(
            passed=["CS101"],
            record=[
                {"course": "CS101", "status": "passed", "grade": "80", "term": "2026", "credits": "5"},
                {"course": "MA101", "status": "in_progress"},
                {"course": "CS320", "status": "failed"},
                {"course": "CS330", "status": "passed", "DELETE": "on"},
            ],
            transfer=[{"name": "Abroad", "credits": "6", "area": "Electives"}],
        ).student
        passed = Attempt("CS101", "passed", "2026", "80", Decimal(5))
        self.assertEqual(
            student.record, (passed, Attempt("MA101", "in_progress"), Attempt("CS320", "failed"))
        )
        self.assertEqual(student.transfer, (Transfer(Decimal(6), "Abroad", "Electives"),))
        self.assertEqual(self.schedule(), [["CS201"], ["CS400"]])

    def test_a_term_off_stays_empty(self):
        self.ask(terms_off=[WINTER_2027 + 1])
        self.assertEqual(self.schedule()[1], [])
        self.assertContains(self.page(), "Term off")

    def test_a_course_is_found_and_added_without_javascript(self):
        found = self.post_form(action="enter", find_wishes="netw")
        self.assertContains(found, "wanted:CS330")
        added = self.send(found, action="", add="wanted:CS330")
        self.assertContains(added, "Take CS330 Networks")
        self.follow(self.send(added))
        self.assertEqual(self.audited().student.wanted, ("CS330",))

    def test_an_uploaded_transcript_joins_the_record(self):
        file = SimpleUploadedFile("t.csv", b"course,status\nCS101,passed\nMA101,failed\n")
        self.follow(self.send(self.post_form(transcript_file=file)))
        record = self.audited().student.record
        self.assertEqual([(a.course, a.status) for a in record], [("CS101", "passed"), ("MA101", "failed")])

    def test_a_far_off_cell_of_a_transcript_does_no_harm(self):
        cells = {"A1": "Course", "B1": "Status", "A2": "CS101", "B2": "passed", "AL1048576": "x"}
        self.follow(self.send(self.post_form(transcript_file=SimpleUploadedFile("t.xlsx", workbook(cells)))))
        self.assertEqual([attempt.course for attempt in self.audited().student.record], ["CS101"])

    def test_an_unknown_line_of_a_transcript_is_shown_before_any_plan_is_made(self):
        response = self.post_form(transcript="CS101 Programming\nXY999 Basket Weaving")
        self.assertContains(response, "XY999")
        self.assertFalse(SavedPlan.objects.exists())
        self.follow(self.send(response))
        self.assertEqual([attempt.course for attempt in self.audited().student.record], ["CS101"])

    def test_bad_values_are_named_and_nothing_typed_is_lost(self):
        for fields, text in [
            ({"max_credits": "-1"}, "greater than or equal to 0"),
            ({"start": "9" * 30}, "less than or equal"),
            ({"limited_credits": "6"}, "Give both"),
            ({"wishes": ["nonsense"]}, "needs correcting"),
            ({"wishes": ["wanted:0:0:XY999"]}, "XY999"),
            ({"record": [{"course": "XY999", "status": "passed"}]}, "no such course"),
            ({"transcript_file": SimpleUploadedFile("t.xlsx", b"PK\3\4broken")}, "could not be read"),
        ]:
            with self.subTest(fields):
                response = self.post_form(passed=["CS101"], **fields)
                self.assertContains(response, text)
                self.assertEqual(FilledIn(response).data["passed"], ["CS101"])
        self.assertFalse(SavedPlan.objects.exists())

    def test_every_detail_survives_a_trip_through_the_form(self):
        self.ask(wait=False)
        data = {
            "start": "summer",
            "year": 2031,
            "term_number": 7,
            "passed": ["CS101"],
            "record": [{"course": "MA101", "status": "failed", "term": "Winter", "grade": "20"}],
            "transfer": [{"credits": 2.5, "name": "Abroad"}],
            "specialisation": ["Electives"],
            "term_credits": {"2": 0, "3": 7.5, "30": 0},
            "course_credits": {"CS330": 8},
            "pinned": {"CS400": 5},
            "wanted": ["CS330"],
            "banned": ["CS320"],
            "waived": ["CS201"],
            "max_credits": 20,
            "min_credits": 3,
            "max_courses": 4,
            "min_courses": 1,
            "max_hours": 900,
            "terms": 6,
            "max_terms": 9,
        }
        student = student_from_data(data, regulations(self.programme))
        add_step(self.audited().saved, fresh_variant(self.programme, student, "balanced"))
        self.follow(self.send(self.client.get(self.url("edit"))))
        self.assertEqual((self.audited().student, self.audited().request.goal), (student, "balanced"))
        self.assertEqual(self.audited().saved.steps.count(), 3)

    def test_pins_and_terms_off_stay_with_their_term_when_the_start_moves(self):
        pins = [f"pinned:{WINTER_2027}:0:CS101", f"pinned:{WINTER_2027 + 3}:0:CS400"]
        self.ask(wishes=pins, terms_off=[WINTER_2027 + 2], wait=False)
        self.send(self.client.get(self.url("edit")), start=WINTER_2027 + 1, passed=["CS101"])
        student = self.audited().student
        self.assertEqual((student.pinned, student.term_credits), ({"CS400": 3}, {2: 0}))

    def test_other_regulations_start_a_new_plan_from_the_same_answers(self):
        first = self.ask(passed=["CS101"], wait=False).saved
        newer = make_degree(version="2030")
        self.assertContains(self.client.get(self.url("edit")), self.url("switch", newer.pk))
        self.follow(self.send(self.client.get(self.url("switch", newer.pk))))
        self.assertEqual(
            (self.audited().saved.programme, self.audited().student.record), (newer, (Attempt("CS101"),))
        )
        self.assertEqual(first.steps.count(), 1)

    def test_a_specialisation_is_offered_and_kept(self):
        parts = [
            {"name": "Data", "courses": ["CS320"], "all": True},
            {"name": "Nets", "courses": ["CS330"], "all": True},
        ]
        self.programme = make_degree(requirements=[{"name": "Track", "choose": 1, "parts": parts}])
        self.ask(choice_0=["Nets"])
        self.assertEqual(self.schedule(), [["CS330"]])
        self.assertEqual(FilledIn(self.client.get(self.url("edit"))).data["choice_0"], ["Nets"])

    def test_a_large_catalogue_is_searched_instead_of_listed(self):
        electives = [{"code": f"CS3-{n}", "name": f"Elective {n}", "credits": 6} for n in range(3000)]
        start = reverse("plans:start", args=[make_degree(courses=COURSES + electives).pk])
        self.assertContains(self.client.get(start), 'name="passed"', count=4)
        self.assertContains(
            self.client.get(f"{start}courses/", {"find_record": "elective 2999"}), "passed:CS3-2999"
        )
