from django.test import SimpleTestCase

from studyplanner.curriculum.formats import read_programme, read_transcript
from studyplanner.curriculum.student import Attempt
from studyplanner.problems import InputError
from tests.curriculum.samples import fixture, programme_of
from tests.tables.workbooks import workbook

COURSES = {
    "CS101": {"name": "Programming in C"},
    "CS101L": {"name": "Programming Lab"},
    "MA101": {"name": "Calculus"},
    "MA102": {"name": "Calculus II"},
    "SE1": {"name": "Seminar"},
    "SE2": {"name": "Seminar"},
}
LETTERS = programme_of(COURSES, grades=["A", "B+", "B", "C", "D"])
GERMAN = programme_of(COURSES, grades="lower_is_better")


def read(text, programme=LETTERS):
    return read_transcript(text.encode(), "pasted", programme)


def outcomes(text, programme=LETTERS):
    return [(attempt.course, attempt.status, attempt.grade) for attempt in read(text, programme).record]


class PastedTextTests(SimpleTestCase):
    def test_a_list_of_codes_is_a_list_of_passes_however_it_is_typed(self):
        record = read("cs101, CS 101L; ma-101\nMA102").record
        self.assertEqual(record, tuple(map(Attempt, ("CS101", "CS101L", "MA101", "MA102"))))

    def test_words_and_grades_give_the_outcome(self):
        lines = {
            "CS101 Programming in C 6.0 B+": ("passed", "B+"),
            "CS101 Programming in C": ("passed", None),
            "CS101 Programming in C 6 F": ("failed", None),
            "CS101 not passed": ("failed", None),
            "Failed: CS101": ("failed", None),
            "CS101 (in progress)": ("in_progress", None),
            "CS101 An Introduction": ("passed", None),
        }
        for line, outcome in lines.items():
            with self.subTest(line):
                self.assertEqual(outcomes(line), [("CS101", *outcome)])

    def test_german_grades_are_told_from_credits(self):
        text = "MA101 Calculus WiSe 2024/25 6 5,0\nMA101 Calculus SoSe 2025 2,3 6,0 bestanden"
        self.assertEqual(outcomes(text, GERMAN), [("MA101", "failed", "5.0"), ("MA101", "passed", "2.3")])
        self.assertEqual(read(text, GERMAN).record[1].term, "SoSe 2025")

    def test_a_name_is_matched_only_where_it_stands_alone(self):
        transcript = read("Calculus II  A\nCalculus passed\nAdvanced Calculus\nCalculus III\nSeminar")
        self.assertEqual([attempt.course for attempt in transcript.record], ["MA102", "MA101"])
        self.assertEqual([problem.place for problem in transcript.unmatched], ["line 3", "line 4", "line 5"])

    def test_a_withdrawal_is_left_out_and_said_so(self):
        transcript = read("MA101 W")
        self.assertEqual(transcript.record, ())
        self.assertIn("withdrawn", transcript.unmatched[0].cause)

    def test_an_unknown_code_in_a_list_is_not_lost_silently(self):
        transcript = read("CS101, CS999 failed, MA101")
        self.assertEqual(transcript.record, (Attempt("CS101"), Attempt("MA101")))
        self.assertIn("CS999", transcript.unmatched[0].cause)

    def test_ids_that_people_never_see_are_not_matched(self):
        programme, _ = read_programme(fixture("curricular-analytics.csv"), "c.csv")
        self.assertEqual(outcomes("MATH 101 Calculus I 4 A\nPage 2", programme), [("1", "passed", "A")])

    def test_nothing_and_too_much_are_refused(self):
        for text, cause in ((" \n", "is empty"), ("MA101\n" * 2001, "limit of 2,000")):
            with self.assertRaisesMessage(InputError, cause):
                read(text)


class TableTests(SimpleTestCase):
    def test_subject_and_number_make_a_code_in_a_workbook(self):
        rows = [
            ["Transcript"],
            ["Subject", "Number", "Grade"],
            ["CS", 101, "b"],
            ["MA", 101, "F"],
            ["XX", 1, "A"],
        ]
        transcript = read_transcript(workbook(rows), "t.xlsx", LETTERS)
        self.assertEqual(transcript.record, (Attempt("CS101", grade="B"), Attempt("MA101", "failed")))
        self.assertEqual(transcript.unmatched[0].place, "row 5")

    def test_a_german_table_is_read_by_names(self):
        text = "Prüfung;Note;Status\nCalculus;1,7;BE\nCalculus II;5,0;NB\nProgramming Lab;;AN\n"
        expected = [("MA101", "passed", "1.7"), ("MA102", "failed", "5.0"), ("CS101L", "in_progress", None)]
        self.assertEqual(outcomes(text, GERMAN), expected)

    def test_what_is_not_clearly_a_pass_is_not_guessed(self):
        transcript = read("Code,Status,Earned\nCS101,deferred,\nMA101,,0\n")
        self.assertEqual((transcript.record, len(transcript.unmatched)), ((), 2))
