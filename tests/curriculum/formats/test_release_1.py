"""The files of the first release must open whole in every later one. Never edit them."""

import json
from dataclasses import fields
from decimal import Decimal

from django.test import SimpleTestCase

from studyplanner.curriculum.audit import audit
from studyplanner.curriculum.formats import (
    plan_from_data,
    plan_to_data,
    read_defaults,
    read_programme,
    read_student,
    read_transcript,
)
from studyplanner.curriculum.plan import Request
from studyplanner.curriculum.rules import AtLeast, Concurrent, CreditsPassed, Passed
from studyplanner.curriculum.student import Attempt, Student
from tests.curriculum.samples import fixture, full_programme


class ReleaseOneTests(SimpleTestCase):
    def test_the_programme_file(self):
        programme, warnings = read_programme(fixture("programme.yaml"), "programme.yaml")
        self.assertEqual((len(programme.courses), len(list(programme.areas())), warnings), (11, 6, ()))
        self.assertEqual(
            (programme.version, programme.max_hours, programme.grades), ("2026", 640, tuple("ABCD"))
        )
        self.assertEqual(
            programme.by_code["GI201"].requires, AtLeast(2, (Passed("GI101", "C"), Concurrent("6.100")))
        )
        self.assertEqual(
            programme.by_code["DB301"].requires, AtLeast(2, (Passed("6.100"), CreditsPassed(12)))
        )

    def test_the_student_file_fills_every_field_of_its_release(self):
        student = read_student(fixture("student.yaml"), "student.yaml", full_programme())
        released = [
            field.name
            for field in fields(Student)[: 1 + [f.name for f in fields(Student)].index("max_terms")]
        ]
        self.assertEqual(
            [name for name in released if getattr(student, name) == getattr(Student(), name)], []
        )
        self.assertEqual(student.record[3], Attempt("GI100", term="Winter 2025/26", grade="B"))

    def test_the_plan_is_still_valid_and_scores_the_same_on_the_defaults(self):
        programme = full_programme()
        student = read_student(fixture("student.yaml"), "student.yaml", programme)
        defaults, _ = read_defaults(fixture("defaults.json"), "defaults.json", programme)
        data = json.loads(fixture("plan.json"))
        plan = plan_from_data(data, programme)
        result = audit(Request(programme, student, defaults), plan.schedule, plan.areas)
        self.assertEqual((result.violations, result.terms, result.score), ((), plan.terms, plan.score))
        self.assertEqual((len(defaults), plan_to_data(plan)), (4, data))

    def test_the_curricular_analytics_file(self):
        programme, warnings = read_programme(fixture("curricular-analytics.csv"), "c.csv")
        self.assertEqual(
            (programme.max_credits, programme.standard_terms, len(programme.seasons), warnings), (9, 3, 3, ())
        )
        self.assertEqual(
            [(c.code, c.title, c.credits, c.requires, c.together, c.usual_term) for c in programme.courses],
            [
                ("1", "MATH 101 Calculus I", 4, None, (), 1),
                ("2", "PHYS 110 Physics", 3, Concurrent("1"), (), 1),
                ("3", "PHYS 110L Physics Lab", Decimal("1.5"), None, ("2",), 1),
                (
                    "4",
                    "SURV 201 Geodesy, Plane and Spherical",
                    4,
                    AtLeast(2, (Passed("1"), Passed("2"))),
                    (),
                    2,
                ),
                ("5", "SURV 300 Équipe Project", 5, Passed("4"), (), 3),
                ("6", "Humanities Elective", 5, None, (), 2),
            ],
        )

    def test_the_spreadsheet_as_csv_and_as_xlsx(self):
        for name in ("courses.csv", "courses.xlsx"):
            programme, warnings = read_programme(fixture(name), name)
            self.assertEqual(
                (programme.code, programme.max_credits, programme.total_credits),
                ("geoinformatik-minor", 15, 21),
            )
            self.assertEqual((programme.by_code["FT1"].credits_up_to, warnings), (5, ()))
            areas = [(area.name, area.courses, area.all, area.min_credits) for area in programme.requirements]
            self.assertEqual(
                areas, [("Core", ("GI101", "GI201"), True, 0), ("Electives", ("RS301", "FT1"), False, 6)]
            )

    def test_the_transcript_as_a_table_and_as_text(self):
        for name in ("transcript.csv", "transcript.txt"):
            transcript = read_transcript(fixture(name), name, full_programme())
            record = (
                Attempt("GI101", "passed", "Winter 2025/26", "B"),
                Attempt("DB302", "failed", "Winter 2025/26"),
                Attempt("FT1", "passed", "Summer 2026", "A", 4),
                Attempt("6.100", "in_progress", "Summer 2026"),
            )
            self.assertEqual((transcript.record, transcript.unmatched), (record, ()))
