import csv
import io
import json
import tempfile
from datetime import date
from pathlib import Path
from random import Random

from django.core.management import CommandError, call_command
from django.test import SimpleTestCase

from tests.catalog.factories import as_files, programme_data, university_data
from tests.plans.support import today_is

CORE = {"C1": 6, "C2": 6, "C3": 3}
HEADER = "student,course,term,outcome,grade,credits"
PROGRAMME = programme_data(
    courses=[
        {"code": "C1", "credits": 6},
        {"code": "C2", "credits": 6, "requires": ["C1"]},
        {"code": "C3", "credits": 3},
        {"code": "PROJ", "credits": 3, "credits_up_to": 9},
        {"code": "SEM", "credits": 3, "repeat": 2},
        {"code": "HON", "credits": 6},
    ],
    requirements=[
        {"name": "Core", "courses": list(CORE), "all": True},
        {"name": "Practice", "courses": ["PROJ", "SEM"], "min_credits": 9},
        {"name": "Honours", "courses": ["HON"], "min_credits": 6, "min_grade": "70"},
    ],
    max_credits=40,
)
TERMS = ["2021.1", "2021.2", "2022.1", "2022.2"]


def simulated_rows(seed, students):
    """Each student tries some courses in each term, and takes no course more often than it can count."""
    random, rows = Random(seed), []
    for student in range(1, students + 1):
        left = dict.fromkeys([*CORE, "PROJ", "HON"], 1) | {"SEM": 2}
        for term in TERMS:
            for code in [code for code in left if left[code] and random.random() < 0.6]:
                outcome = random.choices(["pass", "fail", "withdrawn", "ongoing"], [8, 2, 1, 1])[0]
                grade = {"pass": random.choice([60, 70, 90]), "fail": 30}.get(outcome, "")
                # Only a variable course takes its size from the log, whose unit differs otherwise.
                credits = random.choice([3, 6, 9]) if code == "PROJ" else 60
                rows.append((f"S{student:03}", code, term, outcome, grade, credits))
                left[code] -= outcome == "pass"
    return rows


def counted(rows):
    """One student's line, from sums alone."""
    passes = [(code, grade, credits) for _, code, _, outcome, grade, credits in rows if outcome == "pass"]
    practice = sum({"PROJ": credits, "SEM": 3}.get(code, 0) for code, _grade, credits in passes)
    lacking = {
        "Core": sum(size for code, size in CORE.items() if code not in {each[0] for each in passes}),
        "Practice": max(0, 9 - practice),
        "Honours": 0 if any(code == "HON" and grade >= 70 for code, grade, _credits in passes) else 6,
    }
    return not any(lacking.values()), sum(lacking.values()), [name for name in lacking if lacking[name]]


def table(rows, header=HEADER):
    return "\n".join([header, *(",".join(map(str, row)) for row in rows)])


def passes(student, *codes):
    return [(student, code, TERMS[0], "pass", 80, 9) for code in codes]


class AuditLogTests(SimpleTestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        (self.folder / "programme.json").write_text(json.dumps(PROGRAMME))

    def audit(self, text, *flags, programme="programme.json"):
        (log := self.folder / "log.csv").write_text(text)
        out, self.warnings = io.StringIO(), io.StringIO()
        arguments = map(str, (self.folder / programme, "--log", log, *flags))
        call_command("audit", *arguments, stdout=out, stderr=self.warnings)
        return out.getvalue()

    def students(self, text, *flags, **options):
        return {
            row["student"]: row
            for row in json.loads(self.audit(text, "--json", *flags, **options))["students"]
        }

    def test_json_and_csv_agree_with_an_independent_count_on_every_student(self):
        rows, output = simulated_rows(seed=25, students=60), self.folder / "audit.csv"
        expected = {who: counted([row for row in rows if row[0] == who]) for who in {row[0] for row in rows}}
        self.assertEqual({finished for finished, _credits, _unmet in expected.values()}, {True, False})
        found = self.students(table(rows), "--output", output)
        self.assertEqual(
            {who: (row["finished"], row["credits_to_go"], row["unmet"]) for who, row in found.items()},
            expected,
        )
        written = {
            row["student"]: (row["finished"] == "yes", int(row["credits_to_go"]), row["unmet"].split())
            for row in csv.DictReader(io.StringIO(output.read_text("utf-8-sig").replace(";", "")))
        }
        self.assertEqual(written, expected)

    def test_a_running_course_is_still_to_go_but_opens_the_next_term(self):
        rows = [row for who in ("running", "lapsed") for row in passes(who, "C3", "PROJ", "HON")]
        rows += [("running", "C1", TERMS[1], "ongoing", "", 6), ("lapsed", "C1", TERMS[0], "ongoing", "", 6)]
        rows += [("lapsed", "SEM", TERMS[1], "fail", 30, 3)]
        found = self.students(table(rows))
        self.assertEqual(
            {who: (row["credits_to_go"], row["can_finish_next_term"]) for who, row in found.items()},
            {"running": (12, True), "lapsed": (12, False)},
        )

    def test_a_pass_without_a_grade_meets_a_minimum_on_trust(self):
        rows = [*passes("S1", *CORE, "PROJ"), ("S1", "HON", TERMS[0], "pass", "", 6)]
        self.assertIn("S1  finished, with something to confirm", self.audit(table(rows)))

    def test_the_flags_of_mine_say_how_to_read_the_file(self):
        rows = [("007", "OLD1", TERMS[0], 55), ("007", "C3", TERMS[0], 45), ("8", "C3", TERMS[1], 90)]
        text, flags = (
            table(rows, "who,course,term,grade"),
            ["--student-column", "who", "--best-grade", "high"],
        )
        self.assertEqual(self.students(text, *flags, "--pass-mark", 50)["007"]["credits_to_go"], 30)
        self.assertIn("OLD1", self.warnings.getvalue())
        matched = self.students(text, *flags, "--pass-mark", 40, "--match", "OLD1=C1")
        self.assertEqual(matched["007"]["compulsory_missing"], ["C2"])

    def test_an_added_programme_counts(self):
        for name, content in as_files(university_data()).items():
            (self.folder / name).write_bytes(content)
        text = table(passes("S1", "CS101", "MA101", "CS201", "CS320", "CS400"))
        self.assertTrue(self.students(text, programme="major.yaml")["S1"]["finished"])
        both = self.students(text, "--with", self.folder / "minor.yaml", programme="major.yaml")["S1"]
        self.assertEqual((both["credits_to_go"], both["compulsory_missing"]), (6, ["MA201"]))

    def test_a_log_that_tells_nothing_and_flags_that_do_not_fit_are_refused(self):
        registrations = table([row[:3] for row in passes("S1", "C1")], "student,course,term")
        for message, text, *flags in (
            ("no outcomes or grades", registrations),
            ("none of the programme's courses", table(passes("S1", "X1"))),
            ("goes with no plan", table(passes("S1", "C1")), "--terms", 3),
        ):
            with self.subTest(message), self.assertRaisesMessage(CommandError, message) as caught:
                self.audit(text, *flags)
            self.assertEqual(caught.exception.returncode, 2)
        with self.assertRaisesMessage(CommandError, "only with --log"):
            call_command("audit", str(self.folder / "programme.json"), "--pass-mark", "50")

    def test_a_second_log_is_refused(self):
        with self.assertRaisesMessage(CommandError, "takes one file"):
            self.audit(table(passes("S1", "C1")), "--log", self.folder / "log.csv")

    def test_the_output_replaces_no_input_under_any_name(self):
        for name, content in as_files(university_data()).items():
            (self.folder / name).write_bytes(content)
        (self.folder / "programme.json").unlink()
        (self.folder / "log.csv").write_text(text := table(passes("S1", "CS101")))
        (self.folder / "link.csv").hardlink_to(self.folder / "log.csv")
        (timetable := self.folder / "timetable.csv").write_text("course,days,start,end\nCS101,Mon,9:00,10:00")
        flags = ["--with", self.folder / "minor.yaml", "--timetable", timetable]
        flags += ["--timetable-term", "Winter 2027/28"]
        for path, content in {path: path.read_bytes() for path in self.folder.iterdir()}.items():
            with self.subTest(path.name):
                with self.assertRaisesMessage(CommandError, "would overwrite"):
                    self.audit(text, *flags, "--output", path, programme="major.yaml")
                self.assertEqual(path.read_bytes(), content)

    def last_logged(self, *sizes):
        """Gives the year up to which a log with so many students in each year is logged for everyone."""
        rows = [
            (f"S{student}", "SEM", f"Summer {2001 + year}", "fail", "", 3)
            for year, size in enumerate(sizes)
            for student in range(size)
        ]
        return int(json.loads(self.audit(table(rows), "--json"))["as_of"][-2:])

    def test_a_term_is_logged_with_more_than_half_the_students_of_the_three_before(self):
        expected = {
            (1,): 1,
            (1, 1): 2,
            (2, 1): 1,
            (3, 2): 2,
            (9, 1, 1, 1): 1,
            (9, 1, 8): 3,
            (9, 3, 3, 3, 3): 5,
        }
        self.assertEqual({sizes: self.last_logged(*sizes) for sizes in expected}, expected)

    def test_a_registration_or_an_early_exam_changes_nothing_for_the_others(self):
        rows = [(who, "C1", "Winter 2026/27", "ongoing", "", 6) for who in ("S1", "S2", "S3")]
        rows += [
            (who, code, "Summer 2026", "pass", 80, 9)
            for who in ("S1", "S2", "S3")
            for code in ("C3", "PROJ", "HON")
        ]
        registered = table([*rows, ("S1", "C2", "Summer 2027", "ongoing", "", 6)])
        with today_is(date(2027, 1, 10)):
            before = self.students(table(rows))
            self.assertEqual(self.students(registered), before)
            self.assertEqual(self.students(registered.replace("2027,ongoing", "2027,withdrawn")), before)
            early = self.audit(table([*rows, ("S1", "SEM", "Summer 2027", "pass", 80, 3)]))
        with today_is(date(2027, 4, 10)):
            begun = self.students(registered)
        for line in (
            "S1  can finish in Winter 2027/28",
            "S2  can finish in Summer 2027",
            "up to Winter 2026/27",
        ):
            self.assertIn(line, early)
        self.assertEqual((begun["S1"]["last_term"], begun["S2"]), ("Summer 2027", before["S2"]))
