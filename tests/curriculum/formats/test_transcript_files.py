"""Whole files: the invented transcripts among the fixtures, and files that cannot be read."""

import json
import tempfile
from io import StringIO
from itertools import product
from pathlib import Path
from unittest import mock

from django.core.management import CommandError, call_command
from django.test import SimpleTestCase

from benchmarks.transcripts import FOLDER, transcripts, verdicts
from studyplanner.curriculum.formats import read_programme, read_student, read_transcript
from studyplanner.curriculum.student import Attempt, Transfer
from studyplanner.diagnostics import InputError
from tests.files.workbooks import workbook

FAULTS = FOLDER / "faults"
PROGRAMME = read_programme((FAULTS / "programme.csv").read_bytes(), "programme.csv")[0]


def read(name):
    return read_transcript((FAULTS / name).read_bytes(), name, PROGRAMME)


def pdf(drawing, pages=1, trailer=""):
    page = "<</Type/Page/Parent 2 0 R/MediaBox[0 0 600 800]/Contents 3 0 R/Resources<</Font<</F 4 0 R>>>>>>"
    objects = [
        "<</Type/Catalog/Pages 2 0 R>>",
        f"<</Type/Pages/Count {pages}/Kids[{' '.join(f'{5 + at} 0 R' for at in range(pages))}]>>",
        f"<</Length {len(drawing)}>>\nstream\n{drawing}\nendstream",
        "<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>",
        *[page] * pages,
    ]
    body = "".join(f"{number} 0 obj\n{text}\nendobj\n" for number, text in enumerate(objects, 1))
    return f"%PDF-1.4\n{body}trailer\n<</Root 1 0 R{trailer}>>\n%%EOF\n".encode()


class PortalTests(SimpleTestCase):
    def test_each_file_gives_its_record(self):
        self.assertEqual(len(transcripts(FOLDER)), 14)
        for path in transcripts(FOLDER):
            with self.subTest(path.name):
                self.assertEqual([found for found in verdicts(path) if found[1] != "right"], [])

    def test_a_figure_beside_a_label_of_totals_is_no_term(self):
        for label, term in product(("Term GPA", "Semester credits"), ("Fall 2025", None)):
            rows = f"Credits,Title,Course,Grade\n7.5,Programming,CS101,A\n2,{label},,\n7.5,Calculus,MA101,B"
            record = read_transcript(f"{term or ''}\n{rows}".encode(), "t.csv", PROGRAMME).record
            self.assertEqual([each.term for each in record], [term, term])

    def test_a_whole_number_as_a_terms_mean_is_no_header(self):
        lines = [
            "Course  Title        Credits  Grade",
            "CS101   Programming  7.5      A",
            "        Term GPA  4",
        ]
        text = "\n".join([*lines, "MA101   Calculus     7.5      B"])
        self.assertEqual([a.grade for a in read_transcript(text.encode(), "t", PROGRAMME).record], ["A", "B"])

    def test_a_far_off_cell_is_read_as_a_row_with_its_own_number(self):
        transcript = read_transcript((FAULTS / "far-cell.xlsx").read_bytes(), "t.xlsx", PROGRAMME)
        self.assertEqual([each.place for each in transcript.unmatched], ["row 1", "row 2", "row 1048576"])

    def test_merged_cells_give_each_attempt_once(self):
        header, first = ["Course", "Name", "Credits", "Grade"], ["MA101", "Calculus", 4, "F"]
        for second, merged, statuses in [
            ([None, "Analysis 1"], "ACD", ["failed"]),
            ([None, None, None, "B"], "ABC", ["failed", "passed"]),
        ]:
            content = workbook([header, first, second], merged=[f"{at}2:{at}3" for at in merged])
            record = read_transcript(content, "t.xlsx", PROGRAMME).record
            self.assertEqual(
                [(each.course, each.status) for each in record], [("MA101", s) for s in statuses]
            )

    def test_further_layouts_have_no_wrong_course_and_few_questions(self):
        found = [(path.name, *each) for path in transcripts(FOLDER / "further") for each in verdicts(path)]
        self.assertEqual([each for each in found if each[2] not in ("right", "asked")], [])
        self.assertGreater(sum(each[2] == "right" for each in found), 0.95 * len(found))

    def test_the_record_is_oldest_first_with_short_terms(self):
        path = FOLDER / "workday-history.txt"
        programme = read_programme(path.with_suffix(".programme.json").read_bytes(), "p.json")[0]
        terms = [attempt.term for attempt in read_transcript(path.read_bytes(), "", programme).record]
        self.assertEqual(list(dict.fromkeys(terms)), [None, "Fall 2025", "Spring 2026", "Fall 2026"])

    def test_other_headings_of_grades_pass_no_fail(self):
        for name in ("transcript-letter-grade.csv", "transcript-bewertung.csv"):
            self.assertEqual([attempt.status for attempt in read(name).record], ["passed", "failed"])

    def test_transfer_credit_is_kept_and_a_title_beside_another_code_is_asked_about(self):
        transcript = read("transcript-transfer.txt")
        self.assertEqual([attempt.course for attempt in transcript.record], ["CS101", "MA101"])
        self.assertEqual(transcript.transfer, (Transfer(4, "GEO 1XX Geology elective"),))
        (question,) = transcript.questions
        self.assertEqual(
            (question.course, question.line, question.printed), (None, 5, "XYZ 47 Compilers 4 A")
        )
        labels = [answer.label for answer in question.answers]
        self.assertEqual(labels, ["It is SY320", "Transfer credit, 4 credits", "Leave it out"])
        self.assertEqual(question.answers[0].attempt, Attempt("SY320", "passed", "Winter 2025/26", "A"))
        self.assertEqual([note.kind for note in transcript.unmatched], ["question"])

    def test_a_watermark_does_not_land_in_a_row(self):
        drawing = "BT /F 10 Tf 50 700 Td (CS101 Programming B) Tj .7 .7 -.7 .7 170 698 Tm (F) Tj ET"
        self.assertEqual(read_transcript(pdf(drawing), "", PROGRAMME).record, (Attempt("CS101", grade="B"),))


class RefusalTests(SimpleTestCase):
    def test_each_refusal_names_its_cause(self):
        key = f"<{'00' * 32}>"
        locked = f"/ID[<00><00>]/Encrypt<</Filter/Standard/V 1/R 2/P -4/O{key}/U{key}>>"
        cases = {
            "no text, such as a scan": pdf("0 0 9 9 re f"),
            "limit of 30 pages": pdf("", pages=31),
            "with a password": pdf("", trailer=locked),
            "damaged PDF": b"%PDF-1.7\nbroken",
            "is a picture": b"\x89PNG\r\n",
            "limit of 2 MB": b"x" * (2 * 2**20 + 1),
        }
        for cause, content in cases.items():
            with self.subTest(cause), self.assertRaisesMessage(InputError, cause):
                read_transcript(content, "upload", PROGRAMME)

    def test_a_page_that_lies_on_its_side_is_turned(self):
        for turn in ("0 1 -1 0", "0 -1 1 0", "-1 0 0 -1"):
            with self.subTest(turn):
                content = b"\xef\xbb\xbf" + pdf(f"BT /F 10 Tf {turn} 200 200 Tm (CS101 failed) Tj ET")
                self.assertEqual(
                    read_transcript(content, "", PROGRAMME).record, (Attempt("CS101", "failed"),)
                )

    def test_a_pdf_that_takes_too_long_is_stopped(self):
        with (
            mock.patch("studyplanner.files.pages.pdf.MAX_SECONDS", 0.01),
            self.assertRaisesMessage(InputError, "to read; paste its text"),
        ):
            read_transcript(pdf("0 0 m 5 5 l S " * 10_000), "upload", PROGRAMME)


class CommandTests(SimpleTestCase):
    def run_command(self, *arguments):
        output = StringIO()
        call_command("transcript", str(FAULTS / "programme.csv"), *map(str, arguments), stdout=output)
        return output.getvalue()

    def test_it_prints_json_or_text(self):
        data = json.loads(self.run_command(FAULTS / "transcript-transfer.txt", "--json"))
        self.assertEqual(data["record"][0], {"course": "CS101", "status": "passed", "grade": "TR"})
        self.assertEqual(data["transfer"], [{"credits": 4, "name": "GEO 1XX Geology elective"}])
        self.assertEqual([(one["course"], one["line"]) for one in data["questions"]], [(None, 5)])
        self.assertRegex(self.run_command(FAULTS / "transcript-transfer.txt"), r"MA101 Calculus +passed +B")

    def test_a_newer_transcript_updates_a_student_file(self):
        path = Path(self.enterContext(tempfile.TemporaryDirectory()), "student.yaml")
        path.write_text("max_credits: 20\nrecord: [{course: MA101, status: in_progress}]")
        self.run_command(FAULTS / "transcript-letter-grade.csv", "--student", path, "--output", path)
        student = read_student(path.read_bytes(), path.name, PROGRAMME)
        self.assertEqual(student.max_credits, 20)
        self.assertEqual(
            {(a.course, a.status) for a in student.record}, {("CS101", "passed"), ("MA101", "failed")}
        )

    def test_a_bad_file_ends_with_status_2(self):
        with self.assertRaises(CommandError) as raised:
            self.run_command(FAULTS / "missing.xlsx")
        self.assertEqual(raised.exception.returncode, 2)
