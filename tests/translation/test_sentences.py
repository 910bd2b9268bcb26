from decimal import Decimal

from django.test import SimpleTestCase
from django.utils import translation

from studyplanner.catalog.forms.fields import CapsField, NumberField, RuleField
from studyplanner.curriculum.explain import plan_degree, reason_for
from studyplanner.curriculum.formats import programme_from_data, read_programme, read_transcript
from studyplanner.curriculum.formats.catalogue_data import catalogue_from_data
from studyplanner.curriculum.rules import CreditsPassed
from studyplanner.diagnostics import InputError
from studyplanner.plans.asking.dates import Dates
from tests.curriculum.explain.requests import request_for


class GermanTests(SimpleTestCase):
    def setUp(self):
        self.enterContext(translation.override("de"))

    def test_a_conflict_and_its_fixes(self):
        plan = plan_degree(
            request_for({"A": {"offered": ["winter"]}}, {"pinned": {"A": 1}, "start": "summer"})
        )
        self.assertEqual(
            [clash.text for clash in plan.conflict],
            ["Sie haben A in Semester 1 (Sommer) fixiert.", "A wird nur im Winter angeboten."],
        )
        self.assertEqual(
            [fix.text for fix in plan.fixes],
            ["A stattdessen in Semester 2 fixieren", "Die Fixierung von A lösen"],
        )

    def test_a_reason_has_a_decimal_comma(self):
        request = request_for({"A": {"credits": 7.5}, "B": {"requires": {"credits": 7.5}}})
        reason = reason_for(request, plan_degree(request), "B", 2)
        self.assertEqual([note.text for note in reason.waits_for], ["Setzt 7,5\xa0LP voraus"])

    def test_planned_terms_get_their_names_and_terms_of_study_keep_their_numbers(self):
        dates = Dates(("fall", "spring", "summer"), 2027 * 3, frozenset({"summer"}))
        self.assertEqual(
            dates.worded("Semester 1 ist voll: in Semester 2 fixieren, Fachsemester 2"),
            "Herbst 2027 ist voll: im Frühjahr 2028 fixieren, Fachsemester 2",
        )

    def test_a_readers_errors_name_place_and_cause(self):
        with self.assertRaises(InputError) as caught:
            read_programme("Kürzel;LP;Voraussetzungen\nINF1;viele;\nINF2;6;INF11\n".encode(), "plan.csv")
        self.assertEqual(
            [str(problem) for problem in caught.exception.problems],
            [
                "Zeile 2, LP: muss eine Zahl sein, nicht „viele“",
                "Zeile 3, Voraussetzungen: unbekanntes Modul „INF11“; meinten Sie „INF1“?",
            ],
        )

    def test_a_pasted_transcript_need_not_be_a_table(self):
        programme = request_for({"CS1": {}, "CS2": {}}).programme
        transcript = read_transcript(b'"CS1 bestanden\nCS2 bestanden\n', "", programme)
        self.assertEqual([attempt.course for attempt in transcript.record], ["CS1", "CS2"])

    def test_regulations_do_not_depend_on_who_reads_the_file(self):
        catalogue = catalogue_from_data({"courses": [{"code": "A", "credits": 6}]}, "all")[0]
        areas = [{"name": "Abroad", "courses": [], "min_credits": 7.5}]
        data = {"code": "x", "catalogue": "all", "requirements": areas}

        def read():
            return programme_from_data(data, catalogues=lambda name: catalogue, addable=True)[0].requirements

        german = read()
        with translation.override("en"):
            self.assertEqual(read(), german)

    def test_the_editor_reads_back_what_it_shows(self):
        half = Decimal("7.5")
        for field, value in (
            (NumberField(), half),
            (CapsField(), {"summer": half, "january": half}),
            (RuleField(), CreditsPassed(half, None)),
        ):
            self.assertEqual(field.clean(field.prepare_value(value)), value)
