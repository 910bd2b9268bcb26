import datetime
import json
from decimal import Decimal

from django.test import SimpleTestCase

from studyplanner.curriculum.audit import audit
from studyplanner.curriculum.formats import (
    audit_to_data,
    default_to_data,
    defaults_from_data,
    plan_from_data,
    plan_to_data,
    read_defaults,
    read_student,
    schedule_from_data,
    student_from_data,
    student_to_data,
)
from studyplanner.curriculum.plan import Clash, Fix, Plan, Request, Score, Term
from studyplanner.curriculum.student import Student
from studyplanner.diagnostics import InputError
from tests.curriculum.samples import fixture, full_programme, programme_of

PLAIN = programme_of({"A": {}, "B": {}})


def through_json(data):
    return json.loads(json.dumps(data))


class StudentTests(SimpleTestCase):
    def test_an_empty_file_is_a_new_student(self):
        self.assertEqual(read_student(b"# nothing yet\n", "s.yaml", PLAIN), Student())

    def test_every_key_survives_json(self):
        student = read_student(fixture("student.yaml"), "s.yaml", full_programme())
        self.assertEqual(student_from_data(through_json(student_to_data(student)), full_programme()), student)

    def test_wishes_that_cannot_be_met_are_well_formed(self):
        student = student_from_data(
            {"pinned": {"A": 500}, "wanted": ["B"], "banned": ["B"], "min_credits": 99}, PLAIN
        )
        self.assertEqual((student.pinned, student.wanted, student.banned), ({"A": 500}, ("B",), ("B",)))

    def test_terms_raises_max_terms_only_where_that_is_not_given(self):
        for data, max_terms in (({"terms": 25}, 25), ({"terms": 25, "max_terms": 20}, 20)):
            student = student_from_data(data, PLAIN)
            self.assertEqual(student.max_terms, max_terms)
            self.assertEqual(student_from_data(student_to_data(student), PLAIN), student)

    def test_the_year_is_filled_in_only_where_a_course_depends_on_it(self):
        self.assertEqual(student_from_data({}, full_programme()).year, datetime.date.today().year)
        self.assertIsNone(student_from_data({}, PLAIN).year)

    def test_bad_students_are_refused_with_the_cause(self):
        cases = [
            ([], "must be keys with values"),
            ({"pased": []}, 'did you mean "passed"'),
            ({"passed": ["gi101"]}, 'did you mean "GI101"'),
            ({"start": "spring"}, "one of winter, summer"),
            ({"terms": 10**9}, "terms: must be a number from 0 to 100"),
            ({"max_terms": 1.5}, "whole number"),
            ({"max_credits": float("nan")}, "must be a number"),
            ({"pinned": {"GI101": 0}}, "pinned.GI101: must be a number from 1"),
            ({"pinned": ["GI101"]}, "must be keys with values"),
            ({"term_credits": {"first": 6}}, "term_credits.first: must be a whole number"),
            ({"version": "2019"}, 'these regulations are version "2026"'),
            ({"specialisation": "Sensnig"}, 'did you mean "Sensing"'),
            ({"course_credits": {"FT1": 6}}, "must be from 2 to 5"),
            ({"transfer": [{"credits": 5, "area": "Track"}]}, "has parts or is shared"),
            ({"record": [{"course": "GI100", "grade": "1.3"}]}, "not among the programme's grades"),
        ]
        programme = full_programme()
        for data, cause in cases:
            with self.subTest(cause), self.assertRaisesMessage(InputError, cause):
                student_from_data(data, programme)


class DefaultsTests(SimpleTestCase):
    DEFAULT = {"course": "A", "register": "passed:B", "delta": 1, "rho": 5}

    def test_the_target_follows_the_direction(self):
        defaults, _ = defaults_from_data([self.DEFAULT, self.DEFAULT | {"delta": -1}], PLAIN)
        self.assertEqual([default.target for default in defaults], [1, 0])

    def test_a_default_about_an_unknown_course_is_left_out_with_a_warning(self):
        data = {"defaults": [self.DEFAULT | {"register": "alongside:Z"}, self.DEFAULT], "notes": []}
        defaults, (warning,) = defaults_from_data(data, PLAIN)
        self.assertEqual((len(defaults), warning.severity), (1, "warning"))
        self.assertIn('no course "Z"', warning.cause)

    def test_defaults_survive_json_with_their_evidence(self):
        defaults, _ = read_defaults(fixture("defaults.json"), "d.json", full_programme())
        again, _ = defaults_from_data(through_json([default_to_data(d) for d in defaults]), full_programme())
        self.assertEqual(again, defaults)
        self.assertEqual(again[0].evidence, {"gain": 0.14, "interval": [0.08, 0.2]})

    def test_bad_defaults_are_refused_with_the_cause(self):
        cases = [
            ({"delta": 0}, "must be 1 or -1"),
            ({"rho": -1}, "from 0"),
            ({"rho": None}, "rho: is missing"),
            ({"register": "passed"}, "must be passed:CODE"),
            ({"register": "load:A"}, "must be passed:CODE"),
            ({"evidence": {"gain": float("inf")}}, "finite"),
        ]
        for keys, cause in cases:
            with self.subTest(cause), self.assertRaisesMessage(InputError, cause):
                defaults_from_data([self.DEFAULT | keys], PLAIN)


class PlanTests(SimpleTestCase):
    def test_a_plan_has_the_documented_shape_with_whole_numbers_as_integers(self):
        score = Score(2, Decimal("30.0"), Decimal(0), Decimal("31.50"))
        terms = (Term("winter", ("A",), Decimal("3E+1")), Term("summer", (), Decimal(0)))
        self.assertEqual(
            json.dumps(plan_to_data(Plan("optimal", terms, {"Core": ("A",)}, score, 0.4))),
            '{"format": 1, "status": "optimal", '
            '"terms": [{"season": "winter", "courses": ["A"], "credits": 30}, '
            '{"season": "summer", "courses": [], "credits": 0}], "areas": {"Core": ["A"]}, '
            '"score": {"terms": 2, "credits": 30, "shortfall": 0, "peak": 31.5}, "seconds": 0.4}',
        )

    def test_an_impossible_plan_keeps_its_conflict_and_fixes(self):
        plan = Plan(
            "impossible", conflict=(Clash("No.", ("A",)),), fixes=(Fix("Unpin", Student(wanted=("A",)), 2),)
        )
        data = through_json(plan_to_data(plan))
        self.assertEqual(data["conflict"], [{"text": "No.", "courses": ["A"]}])
        self.assertEqual(plan_from_data(data, PLAIN), plan)

    def test_every_part_of_a_plan_is_checked(self):
        score = {"terms": -1, "credits": 0, "shortfall": 0, "peak": 0}
        for part, message in (
            *(({key: {"A": ["Z"]}}, 'unknown course "Z"') for key in ("areas", "waits_for", "counted_twice")),
            ({"conflict": [{"text": "No.", "courses": ["Z"]}]}, 'unknown course "Z"'),
            ({"assumptions": [{"text": "So.", "course": "A"}]}, 'unknown key "course"'),
            ({"score": score}, "score.terms: must be a number from 0"),
            ({"status": "fine"}, "status: must be one of"),
        ):
            with self.subTest(part), self.assertRaisesMessage(InputError, message):
                plan_from_data({"status": "impossible"} | part, PLAIN)

    def test_a_schedule_comes_from_a_plan_or_from_lists(self):
        for data in ([["A"], [], ["B"]], {"terms": [{"courses": ["A"]}, [], {"courses": ["B"]}]}):
            self.assertEqual(schedule_from_data(data, PLAIN), (("A",), (), ("B",)))
        with self.assertRaisesMessage(InputError, 'terms[1].courses: unknown course "Z"'):
            schedule_from_data({"terms": [{"courses": ["Z"]}]}, PLAIN)

    def test_an_audit_becomes_json(self):
        defaults, _ = defaults_from_data([DefaultsTests.DEFAULT], PLAIN)
        data = through_json(audit_to_data(audit(Request(PLAIN, defaults=defaults), (("A",),))))
        self.assertEqual((data["valid"], data["violations"][0]["related"]), (False, ["B"]))
        self.assertEqual((data["advice"][0]["met"], data["progress"][0]["needed_credits"]), (False, 12))


class Attempts(SimpleTestCase):
    programme = programme_of({"A": {}}, grades=["A", "B", "F"])

    def read(self, key="record", **attempt):
        return student_from_data({key: [{"course": "A", **attempt}]}, self.programme)

    def test_a_failing_grade_is_a_fail_unless_a_status_is_stated(self):
        students = [self.read(grade="F"), self.read(grade="B"), self.read(grade="F", status="passed")]
        students.append(self.read("passed", grade="F"))
        self.assertEqual([one.record[0].status for one in students], ["failed", "passed", "passed", "passed"])
        for student in students:
            for programme in (self.programme, None):
                self.assertEqual(
                    student_from_data(student_to_data(student, programme), self.programme), student
                )

    def test_only_an_attempt_in_progress_has_terms_left(self):
        student = self.read("in_progress", terms_left=2)
        self.assertEqual(student_from_data(student_to_data(student), self.programme).record[0].terms_left, 2)
        with self.assertRaisesRegex(InputError, "terms_left: goes only with"):
            self.read(terms_left=1)
        with self.assertRaisesRegex(InputError, "terms_left: must be"):
            self.read("in_progress", terms_left=101)
