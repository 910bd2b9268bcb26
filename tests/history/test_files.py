import contextlib
import gzip
import io
import random
from pathlib import Path

import openpyxl
from django.test import SimpleTestCase
from hypothesis import given, settings
from hypothesis import strategies as st

from mining.logs.choices import LogChoices
from mining.logs.labels import parse_term
from mining.logs.log import CleanedLog
from mining.logs.xes import write_xes
from studyplanner.diagnostics import InputError
from studyplanner.history.importing.files import open_sheet, read_sheet, usable_log
from tests.history.samples import log_file, log_rows
from tests.mining.logs.reading import attempts

RELEASE = Path(__file__).parents[1] / "fixtures" / "release-1"
SEEDED = settings(derandomize=True, database=None, deadline=None, max_examples=80)


def read(content, name="log"):
    return usable_log(read_sheet(open_sheet(content, name), name, LogChoices(), None), name)


def untidy_rows():
    """The sample log as a German exam office would export it, in another order."""
    words = {"pass": "Bestanden ", "fail": "NICHT BESTANDEN"}
    rows = [
        [student.upper(), f" {course}", term.replace(".", ","), words[outcome]]
        for student, _, course, term, outcome in (row.split(",") for row in log_rows())
    ]
    random.Random(1).shuffle(rows)
    header = ["Matrikelnummer", "Prüfung", "Semester", "Prüfungsstatus"]
    return [["Prüfungsübersicht"], [], header, *rows[:9], [], *rows[9:]]


def workbook(rows):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(buffer)
    return buffer.getvalue()


class FormatTests(SimpleTestCase):
    def test_untidy_copies_give_the_very_same_attempts(self):
        clean, rows = read(log_file()), untidy_rows()
        copies = {
            "Windows": "\r\n".join(map(";".join, rows)).encode("cp1252"),
            "UTF-16 with tabs": "\n".join(map("\t".join, rows)).encode("utf-16"),
            "XLSX": workbook(rows),
            "gzipped CSV": gzip.compress(log_file()),
            "XES": b"".join(write_xes(clean)),
            "XES in UTF-16": b"".join(write_xes(clean)).decode().replace("UTF-8", "UTF-16").encode("utf-16"),
            "gzipped XES": gzip.compress(b"".join(write_xes(clean))),
        }
        for name, content in copies.items():
            with self.subTest(name):
                self.assertTrue(read(content).attempts().equals(clean.attempts()))

    def test_xes_is_read_in_its_declared_encoding_or_else_in_the_one_it_has(self):
        event = '<log><trace><event><string key="concept:name" value="{}"/></event></trace></log>'
        for course, declared, actual in (
            ("Řízení", "ISO-8859-2", "iso-8859-2"),
            ("数学", "Shift_JIS", "shift_jis"),
            ("Prüfung", "UTF-8", "cp1252"),
            ("Prüfung", "UTF-8", "utf-16"),
        ):
            text = f'<?xml version="1.0" encoding="{declared}"?>{event.format(course)}'
            self.assertEqual(read(text.encode(actual)).courses, (course,))

    def test_the_logs_of_the_first_release_open_whole(self):
        expected = [
            ("CS101", "Summer 2020", "pass"),
            ("CS101", "Winter 2019/20", "fail"),
            ("CS101", "Winter 2019/20", "pass"),
            ("MA101", "Summer 2020", "open"),
            ("MA101", "Winter 2019/20", "withdrawn"),
        ]
        logs = {
            end: read((RELEASE / f"log.{end}").read_bytes())
            for end in ("csv", "tsv", "xlsx", "xes", "xes.gz")
        }
        logs["stored"] = CleanedLog.from_bytes((RELEASE / "log.npz").read_bytes())
        for name, log in logs.items():
            with self.subTest(name):
                self.assertEqual((attempts(log), log.counts()["students"]), (expected, 2))
                self.assertEqual(sorted(log.attempts()["credits"]), [6, 6, 7.5, 7.5, 7.5])

    def test_a_file_with_nothing_to_use_says_why(self):
        for content, message in (
            (b"", "empty"),
            (b"student,course,term\n", "no rows"),
            (b"student,course,term,outcome\n1,A,1,registered\n", "not an attempt (“registered”): row 2"),
        ):
            with self.subTest(message), self.assertRaisesMessage(InputError, message):
                read(content)


ODD_CELLS = (
    "student|course|term|date|grade|outcome|credits|year|1|0|4,3|5.0|A|E|F|pass|2020.1|2020.5|WS 19/20|2020W"
    "|Winter 2020|01/02/2020|31.12.99|2020-02|Feb 2020|43874|9999999999999|-1|1e99|²|٣|NA||=1+1|<b>"
)
CELLS = st.sampled_from(ODD_CELLS.split("|")) | st.text(max_size=6)
TERM_PARTS = "WS|SS|Fall|FS|Feb|J|T|/|.|-| |0|1|02|19|20|2020"


class FuzzTests(SimpleTestCase):
    """Any input is read whole or refused with a message."""

    def check(self, content):
        with contextlib.suppress(InputError):
            reading = read_sheet(open_sheet(content, "log"), "log", LogChoices(), None)
            log = usable_log(reading, "log")
            self.assertEqual(len(log.attempts()) + reading.report()["skipped_rows"], reading.rows)
            self.assertEqual(CleanedLog.from_bytes(log.to_bytes()).courses, log.courses)

    @SEEDED
    @given(st.lists(st.lists(CELLS, min_size=2, max_size=6), max_size=8), st.lists(CELLS, max_size=2))
    def test_odd_cells_never_crash_the_reader(self, rows, more):
        self.check("\n".join(map(";".join, [["student", "course", "term", *more], *rows])).encode())

    @SEEDED
    @given(
        st.sampled_from(["csv", "xes", "xes.gz"]),
        st.integers(0, 2000),
        st.integers(0, 9),
        st.binary(max_size=5),
    )
    def test_damaged_files_never_crash_the_reader(self, ending, place, length, noise):
        content = (RELEASE / f"log.{ending}").read_bytes()
        place %= len(content)
        self.check(content[:place] + noise + content[place + length :])

    @settings(SEEDED, max_examples=400)
    @given(st.lists(st.sampled_from(TERM_PARTS.split("|")), max_size=6))
    def test_the_label_of_any_term_names_itself(self, parts):
        if term := parse_term("".join(parts)):
            self.assertEqual(parse_term(term.label).label, term.label)
