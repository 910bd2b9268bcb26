from django.test import SimpleTestCase

from studyplanner.curriculum.formats import read_programme, read_transcript
from studyplanner.curriculum.student import Attempt
from studyplanner.diagnostics import InputError
from tests.curriculum.samples import fixture, programme_of
from tests.files.workbooks import workbook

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
        transcript = read("CS101, CS999, MA101")
        self.assertEqual(transcript.record, (Attempt("CS101"), Attempt("MA101")))
        self.assertIn("CS999", transcript.unmatched[0].cause)

    def test_ids_that_people_never_see_are_not_matched(self):
        programme, _ = read_programme(fixture("curricular-analytics.csv"), "c.csv")
        self.assertEqual(outcomes("MATH 101 Calculus I 4 A\nPage 2", programme), [("1", "passed", "A")])

    def test_nothing_and_too_much_are_refused(self):
        for text, cause in ((" \n", "is empty"), ("MA101\n" * 2001, "limit of 2,000")):
            with self.assertRaisesMessage(InputError, cause):
                read(text)


class GradeTests(SimpleTestCase):
    def statuses(self, grades, programme, layout):
        """Of each grade, with None for one that is left out; and the remarks."""
        codes = list(COURSES)[: len(grades)]
        lines = [f"{code}{layout[1]}{grade}" for code, grade in zip(codes, grades, strict=True)]
        transcript = read("\n".join([layout[0], *lines]), programme)
        found = {attempt.course: attempt.status for attempt in transcript.record}
        return [found.get(code) for code in codes], " ".join(map(str, transcript.unmatched))

    def test_a_number_is_judged_on_the_scale_of_the_whole_transcript_and_never_silently(self):
        plain, passed, failed = programme_of(COURSES), "passed", "failed"
        cases = [
            (plain, ["35", "82", "55", "9"], [failed, passed, None, failed], "out of 100"),
            (LETTERS, ["35", "82"], [failed, passed], "out of 100"),
            (plain, ["25/100", "12%"], [failed, failed], "out of 100"),
            (plain, ["25"], [None], "not clear"),
            (plain, ["3,5", "8", "5"], [failed, passed, None], "out of 10,"),
            (plain, ["7", "14"], [failed, passed], "out of 20"),
            (plain, ["1,3", "4,7", "5,0"], [passed, failed, failed], "1.0 to 4.0"),
            (plain, ["3.7", "0.0"], [passed, failed], "1.0 to 4.0"),
            (plain, ["5.0", "2"], [None, None], "not clear"),
            (GERMAN, ["4,0", "4,3", "0"], [passed, failed, None], "1.0 to 4.0"),
            (programme_of(COURSES, grades=["1.0", "4.0", "5.0"]), ["1.0", "5.0"], [passed, failed], "1.0 to"),
            (programme_of(COURSES, grades=["5", "4", "3", "2"]), ["5", "2"], [passed, None], "2.5 or more"),
            (LETTERS, ["E", "mangelhaft", "did not pass"], [None, failed, failed], "not clear"),
        ]
        for programme, grades, expected, remark in cases:
            for layout in (("", "  "), ("Code;Grade", ";")):
                with self.subTest(grades=grades, layout=layout):
                    found, remarks = self.statuses(grades, programme, layout)
                    self.assertEqual(found, expected)
                    self.assertIn(remark, remarks)

    def test_clear_passes_and_stated_outcomes_need_no_remark(self):
        for text in ("CS101 1,7\nMA101 2,3 12/02/2024", "CS101 35 passed"):
            transcript = read(text, GERMAN)
            self.assertEqual(({a.status for a in transcript.record}, transcript.unmatched), ({"passed"}, ()))

    def test_a_number_that_may_be_the_credits_or_a_fail_is_left_out(self):
        programme = programme_of({"MA101": {"credits": 5}})
        self.assertEqual(outcomes("MA101 5,0", programme), [])
        self.assertEqual(outcomes("MA101 5", programme), [])
        self.assertEqual(outcomes("MA101 2 5,0", GERMAN), [])

    def test_completed_leaves_the_outcome_to_the_grade_and_an_unknown_grade_is_no_pass(self):
        text = "Code,Grade,Status\nCS101,F,Completed\nMA101,B,Completed\nMA102,NG,\nSE1,,Completed"
        self.assertEqual(
            [found[:2] for found in outcomes(text)],
            [("CS101", "failed"), ("MA101", "passed"), ("SE1", "passed")],
        )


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
