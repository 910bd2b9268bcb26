"""Grade points, conditions of areas, `not`, `except`, retakes and sizes, in every kind of file."""

import json
from decimal import Decimal

from django.test import SimpleTestCase

from studyplanner.curriculum.checks import missed_deadlines
from studyplanner.curriculum.formats import (
    catalogue_from_data,
    combine,
    parse_rule,
    plan_from_data,
    plan_to_data,
    programme_from_data,
    programme_to_data,
    read_programme,
    read_schedule,
    read_transcript,
    rule_to_text,
    schedule_from_data,
    student_from_data,
    student_to_data,
    write_curricular_analytics,
    write_programme,
)
from studyplanner.curriculum.formats.earlier_plan import near_from_document
from studyplanner.curriculum.plan import Plan, Term
from studyplanner.curriculum.rules import AtLeast, Average, CoursesPassed, CreditsPassed, NotPassed, Passed
from studyplanner.curriculum.sizes import Sized, sizes_of
from studyplanner.curriculum.student import Student
from studyplanner.diagnostics import InputError
from studyplanner.files import as_document, write_yaml

POINTS = {"A": 4, "A-": 3.7, "B": 3, "C": 2, "F": 0}
COURSES = [
    {"code": "CS101", "name": "Programming", "credits": 3},
    {"code": "CS201", "name": "Algorithms", "credits": "3-6"},
    {"code": "MA101", "name": "Calculus", "credits": 3},
    {"code": "CS390", "name": "Topics", "credits": 3, "repeat": 3},
]


def read(**keys):
    return programme_from_data(
        {"code": "x", "seasons": ["fall", "spring"], "max_credits": 12, "courses": COURSES} | keys
    )


def degree(**keys):
    return read(**keys)[0]


def warnings(**keys):
    return " ".join(each.cause for each in read(**keys)[1])


def major(**keys):
    return [{"name": "Major", **keys, "parts": [{"name": "Core", "courses": ["CS*"], "min_credits": 3}]}]


def requiring(rule, *others):
    return [
        {"code": "Z", "credits": 3, "requires": rule},
        *COURSES,
        *({"code": c, "credits": 1} for c in others),
    ]


def rule_of(rule, *others):
    return degree(courses=requiring(rule, *others)).by_code["Z"].requires


class GradePointTests(SimpleTestCase):
    def test_a_programme_reads_back_as_it_was_written(self):
        conditions = {
            "min_average": "b",
            "min_grade": "c",
            "own_only": "yes",
            "max_pass_fail": 0,
            "due_term": 2,
        }
        programme = degree(
            grade_points=POINTS, min_average="2,5", retakes="Last", requirements=major(**conditions)
        )
        area = programme.requirements[0]
        self.assertEqual(
            (programme.grades, programme.min_average, programme.retakes), (tuple(POINTS), "2.5", "last")
        )
        self.assertEqual([getattr(area, key) for key in conditions], ["B", "C", True, 0, 2])
        self.assertIsNone(area.parts[0].min_grade)
        self.assertEqual(read_programme(write_programme(programme), "x.yaml"), (programme, ()))

    def test_the_order_survives_a_store_that_sorts_keys(self):
        points = {"very good": 3, "good": 2, "fair": 1}
        stored = json.dumps(programme_to_data(degree(grade_points=points)), sort_keys=True)
        self.assertEqual(list(programme_from_data(json.loads(stored))[0].grade_points), list(points))

    def test_listed_grades_may_have_fewer_points_for_the_better(self):
        self.assertEqual(
            warnings(grades=["good", "fair"], grade_points={"fair": 3, "good": 2}, min_average=2.5), ""
        )

    def test_what_does_not_fit_the_scale_is_refused(self):
        for keys, cause in [
            ({"grade_points": {"B": 3, "A": 4}}, "from the most points to the fewest"),
            ({"grade_points": POINTS, "grades": "lower_is_better"}, "needs grades to be a list"),
            ({"grade_points": POINTS, "grades": ["A", "B", "C", "F"]}, 'the grade "A-" is not among'),
            ({"grade_points": {"A": 4, "a": 3}, "grades": ["A"]}, "names a grade twice"),
            ({"grade_points": [4, 3]}, "must be keys with values"),
            ({"grade_points": POINTS, "min_average": 65}, "points from 0 to 4, or one of A, A-"),
            ({"grade_points": POINTS, "grades": [*POINTS, "P"], "min_average": "P"}, "points from 0 to 4"),
            ({"grades": list(POINTS), "min_average": 3}, "is not among the programme's grades"),
            ({"grade_points": POINTS, "requirements": major(min_grade=2)}, "is not among"),
            ({"retakes": "first"}, "one of all, last, best"),
        ]:
            with self.subTest(keys), self.assertRaisesMessage(InputError, cause):
                degree(**keys)

    def test_doubtful_settings_draw_a_warning(self):
        self.assertEqual(warnings(grade_points=POINTS, grades=[*POINTS, "P", "W", "TR"]), "")
        self.assertEqual(warnings(grades=["HD", "D", "CR", "P", "F"]), "")
        self.assertEqual(warnings(grades=[1, 2, 5], min_average=2.5), "")
        for keys, cause in [
            ({"grade_points": POINTS, "grades": ["A+", *POINTS]}, 'no points for "A+"'),
            ({"grade_points": POINTS | {"B": 30}, "grades": list(POINTS)}, "does not follow the order"),
            ({"grades": list(POINTS), "min_average": "B"}, "the grades' places"),
            ({"grades": ["A", "B", "F", "P", "TR"]}, 'lists "P", "TR", which an average'),
            ({"grades": ["CR", 1, 2, 5]}, 'lists "CR", which an average'),
            ({"grade_points": POINTS | {"S": 0}}, 'lists "S", which an average'),
            ({"grades": [1, 2, 5], "min_average": 65}, "65 lies outside the grades, from 1 to 5"),
            ({"grades": [10, 6, 4], "requirements": major(min_average=2)}, "2 lies outside the grades"),
            (
                {"requirements": [{"name": "Essay", "check": "Hand it in", "own_only": True}]},
                "held to own_only",
            ),
            ({"requirements": major(min_credits=15, due_term=1)}, "cannot be met by term of study 1"),
        ]:
            with self.subTest(keys):
                self.assertIn(cause, warnings(**keys))

    def test_a_catalogues_average_is_fitted_to_the_points(self):
        catalogue = catalogue_from_data({"courses": requiring({"average": "2,5"})}, "all")[0]
        data = {"code": "x", "seasons": ["fall"], "max_credits": 12, "catalogue": "all"}
        programme = programme_from_data(data | {"grade_points": POINTS}, catalogues=lambda _name: catalogue)[
            0
        ]
        self.assertEqual(programme.by_code["Z"].requires, Average("2.5"))
        self.assertEqual(programme_to_data(programme)["courses"], [])
        with self.assertRaisesMessage(InputError, "Z asks for the grade"):
            programme_from_data(data | {"grade_points": {"A": 2, "B": 1}}, catalogues=lambda _name: catalogue)

    def test_a_minor_takes_the_first_programmes_scale(self):
        data = {"code": "m", "courses": COURSES, "min_average": "2,5", "retakes": "best"}
        minor = programme_from_data(
            data | {"requirements": major(min_grade="c", min_average="b")}, addable=True
        )[0]
        combined = combine(degree(grade_points=POINTS), [minor])
        (added,) = combined.added
        area = added.requirements[0]
        self.assertEqual(
            (added.min_average, combined.retakes, area.min_grade, area.min_average), ("2.5", "all", "C", "B")
        )
        with self.assertRaisesMessage(InputError, 'm: Major asks for the grade "c"'):
            combine(degree(), [minor])


class RuleTests(SimpleTestCase):
    def test_data_and_text_give_the_same_rule_and_read_back(self):
        for data, text, rule in [
            ({"not": "CS201"}, "NOT CS201", NotPassed("CS201")),
            (
                [{"not": "CS201"}, "MA101"],
                "not (CS201) and MA101",
                AtLeast(2, (NotPassed("CS201"), Passed("MA101"))),
            ),
            (
                {"credits": 3, "from": "CS*", "except": "CS101"},
                "3 credits from CS* except CS101",
                CreditsPassed(Decimal(3), ("CS*",), ("CS101",)),
            ),
            (
                {"courses": 1, "except": ["MA*", "CS101"]},
                "1 course except (MA*, CS101)",
                CoursesPassed(1, None, ("MA*", "CS101")),
            ),
        ]:
            with self.subTest(text):
                self.assertEqual([rule_of(data), rule_of(text), parse_rule(rule_to_text(rule))], [rule] * 3)
                programme = degree(courses=requiring(text))
                self.assertEqual(read_programme(write_programme(programme), "x.yaml")[0], programme)

    def test_not_takes_one_course(self):
        for rule in (
            *("not (CS101 or CS201)", "not 30 credits", "not concurrent CS101", "not CS101 with grade 2"),
            *("not " * 3000 + "CS101", {"not": ["CS101", "CS201"]}, {"not": {"credits": 3}}),
        ):
            with (
                self.subTest(str(rule)[:30]),
                self.assertRaisesMessage(InputError, "goes with one course code"),
            ):
                rule_of(rule)

    def test_a_code_may_be_or_start_with_not(self):
        rule = rule_of("not and NOT 101 and not CS101", "not", "NOT 101")
        self.assertEqual(rule.rules, (Passed("not"), Passed("NOT 101"), NotPassed("CS101")))
        for each in (rule, NotPassed("not"), NotPassed("NOT 101")):
            self.assertEqual(parse_rule(rule_to_text(each)), each)

    def test_only_a_rule_that_can_never_hold_draws_a_warning(self):
        for rule, cause in [
            ("CS101 and not CS101", "both passed and not passed"),
            ("2 courses from (CS101, MA101) except MA*", "out of reach"),
            ("13 credits except CS390", "out of reach"),
            ("concurrent CS101 and not CS101", ""),
            ("CS101 or not CS101", ""),
        ]:
            with self.subTest(rule):
                courses = requiring(rule)
                self.assertRegex(warnings(courses=courses), cause or "^$")


class StudentTests(SimpleTestCase):
    def grade(self, grade, course="CS101", **keys):
        data = {"record": [{"course": course, "grade": grade}]}
        (attempt,) = student_from_data(data, degree(**{"grade_points": POINTS} | keys)).record
        return attempt.status, attempt.grade

    def test_a_pass_without_a_grade_is_on_every_scale(self):
        for grade in ("p", "S", "Cr", "tr"):
            self.assertEqual(self.grade(grade, min_average=2), ("passed", grade.upper()))
            self.assertEqual(self.grade(grade, min_average=2, grade_points=None), ("passed", grade.upper()))
        self.assertEqual(self.grade("CR", grade_points={"HD": 7, "Cr": 5}), ("passed", "Cr"))

    def test_a_grade_that_a_condition_needs_must_be_on_the_scale(self):
        for keys in (
            {"min_average": 2},
            {"requirements": major(min_grade="C")},
            {"requirements": major(min_average=2)},
        ):
            with self.subTest(keys), self.assertRaisesMessage(InputError, "The grade of this course matters"):
                self.grade("B+", **keys)
        self.assertEqual(self.grade("B+", "MA101", requirements=major(min_grade="C")), ("passed", "B+"))

    def test_fails_come_first_where_the_last_attempt_counts(self):
        data = {"passed": [{"course": "CS101", "grade": "A"}, "MA101"], "failed": ["CS101"]}
        data |= {"retake": ["MA101"], "max_year_credits": "22,5"}
        for retakes, first in (("last", "failed"), ("all", "passed")):
            programme = degree(grade_points=POINTS, retakes=retakes)
            student = student_from_data(data, programme)
            self.assertEqual((student.record[0].status, student.max_year_credits), (first, Decimal("22.5")))
            self.assertEqual(student_from_data(student_to_data(student, programme), programme), student)

    def test_a_late_student_is_told_of_an_areas_deadline_until_it_is_met(self):
        programme = degree(requirements=major(due_term=2))

        def told(**data):
            return [each.area for each in missed_deadlines(programme, student_from_data(data, programme))]

        self.assertEqual(
            [told(term_number=2), told(term_number=3), told(term_number=3, passed="CS101")],
            [[], ["Major"], []],
        )


class TranscriptTests(SimpleTestCase):
    def record(self, text, **keys):
        self.transcript = read_transcript(text.encode(), "t.txt", degree(grade_points=POINTS, **keys))
        return [(each.course, each.grade or each.status) for each in self.transcript.record]

    def test_pass_fail_results_keep_their_grade(self):
        text = "Fall 2025\nCS101  Programming  3  P\nCS201  Algorithms  3  CR\nMA101  Calculus  3  S"
        self.assertEqual(self.record(text, min_average=2), [("CS101", "P"), ("CS201", "CR"), ("MA101", "S")])

    def results(self, text, **keys):
        return [result for _course, result in self.record(text, **keys)]

    def test_a_code_is_a_grade_only_where_it_decides_or_stands_under_grades(self):
        for text, right in [
            ("CS101 Programming 3 CR Passed", ["passed"]),
            ("CS101 Programming P 3 bestanden", ["passed"]),
            ("CS101 Programming S 2025 3 passed", ["passed"]),
            ("CS101 Programming P 3 anerkannt", ["passed"]),
            ("CS101 Programming 3 CR", ["passed"]),
            ("CS101 Programming P 3 B", ["B"]),
            ("CS101 Programming 3 CR P", ["P"]),
            ("CS101 Programming 3 A\nMA101 Calculus 3 CR", ["A", "CR"]),
            ("CS101 Programming 3 CR A\nMA101 Calculus 3 CR Passed", ["A", "passed"]),
            ("Code,Title,Credits,Grade,Status\nCS101,Programming,3,S,Passed", ["S"]),
        ]:
            for grades in (list(POINTS), [*POINTS, "P", "S", "CR"]):
                with self.subTest(text, grades=grades):
                    self.assertEqual(self.results(text, grades=grades), right)

    def test_a_word_in_the_place_of_a_grade_is_pass_fail_where_an_area_limits_that(self):
        for text, right in [
            ("Code,Title,Credits,Grade\nCS101,Programming,3,Pass", ["P"]),
            ("CS101 Programming 3 B bestanden\nMA101 Calculus 3 bestanden", ["B", "P"]),
            ("CS101 Programming 3 unbenotet bestanden", ["P"]),
            ("CS101 Programming 3 bestanden\nMA101 Calculus 3 bestanden", ["passed", "passed"]),
            ("Code,Title,Credits,Status\nCS101,Programming,3,Passed", ["passed"]),
            ("CS101 Programming 3 B\nMA101 Calculus 3 anerkannt", ["B", "passed"]),
            ("CS101 Programming 3 B\nMA101 Calculus 3 distinction", ["B", "passed"]),
            ("CS101 Programming 3 passed\nCS101 Programming exam 3 B", ["passed"]),
        ]:
            with self.subTest(text):
                self.assertEqual(self.results(text, requirements=major(max_pass_fail=1)), right)
                self.assertEqual(self.results(text), ["passed" if each == "P" else each for each in right])

    def test_a_printed_tr_is_kept_for_a_minor_that_may_follow(self):
        for heading in ("", "Transfer credit\n"):
            text = f"{heading}CS101  Programming  3  TR\nMA101  Calculus  3  B"
            self.assertEqual(self.results(text), ["TR", "B"])

    def test_transfer_credit_is_marked_where_an_area_refuses_it(self):
        text = "Transfer credit\nCS101  Programming  3  A\nMA101  Calculus  3  B"
        self.assertEqual(self.record(text), [("CS101", "A"), ("MA101", "B")])
        self.assertEqual(
            self.record(text, requirements=major(own_only=True)), [("CS101", "TR"), ("MA101", "B")]
        )

    def test_a_grade_that_is_off_the_scale_is_reported(self):
        self.assertEqual(self.record("CS101  Programming  3  B+", min_average=2), [("CS101", "passed")])
        self.assertIn("count as ungraded: B+", self.transcript.unmatched[0].cause)

    def test_only_a_repeatable_course_counts_twice_in_one_term(self):
        topics, once = "CS390  Topics  3  A\n", "CS101  Programming  3  A\n"
        for text, right in [
            (f"Fall 2025\n{topics * 2}{once * 2}", ["A", "A", "A"]),
            (f"Fall 2025\n{topics}CS390  Topics  3  IP", ["A", "in_progress"]),
            ("Fall 2025\n" + "CS390  Topics  3  IP\n" * 2, ["in_progress"] * 2),
            (f"Completed\n{topics}{once}Completed\n{topics * 2}{once}", ["A", "A", "A"]),
            ("CS390\nCS390\nCS101\nCS101", ["passed"] * 3),
            ("Passed: CS390, CS390, CS101, CS101", ["passed"] * 3),
        ]:
            with self.subTest(text):
                self.assertEqual([result for _course, result in self.record(text)], right)


class SizeTests(SimpleTestCase):
    programme = degree()
    plan = Plan(
        "feasible",
        (
            Term(
                "fall",
                ("CS101", Sized("CS201", Decimal(5))),
                Decimal(8),
                year=2030,
                sizes={"CS201": Decimal(5)},
            ),
            Term("spring", ("MA101",), Decimal(3), year=2030),
        ),
    )

    def test_every_reader_of_plans_gives_the_sizes(self):
        data = plan_to_data(self.plan)
        self.assertEqual([term.get("sizes") for term in data["terms"]], [{"CS201": 5}, None])
        self.assertEqual(plan_from_data(data, self.programme), self.plan)
        exported = write_curricular_analytics(self.programme, self.plan.schedule)
        for schedule in (
            read_schedule(write_yaml(data), "plan.yaml", self.programme),
            read_schedule(exported, "plan.csv", self.programme),
            near_from_document(as_document(data), self.programme, Student(year=2030)).schedule,
        ):
            self.assertEqual(list(map(sizes_of, schedule)), [{"CS201": 5}, {}])

    def test_a_size_must_be_a_number_and_of_a_course_in_its_term(self):
        def read_sizes(sizes):
            return sizes_of(*schedule_from_data([{"courses": ["CS201"], "sizes": sizes}], self.programme))

        self.assertEqual(read_sizes({"CS201": 40}), {"CS201": 40})
        for sizes, cause in [
            ({"MA101": 4}, "not among the courses of this term"),
            ({"CS201": "big"}, "a number"),
            ([4], "keys with values"),
        ]:
            with self.subTest(sizes), self.assertRaisesMessage(InputError, cause):
                read_sizes(sizes)


class SpreadsheetTests(SimpleTestCase):
    def sheet(self, titles, table="Code;Credits\nCS101;3"):
        programme, found = read_programme(f"Max credits;12\n{titles}\n{table}".encode(), "x.csv")
        self.warnings = "\n".join(map(str, found))
        return programme

    def test_grade_points_as_people_type_them(self):
        for titles in (
            "Grade points;A: 4, A-: 3.7, B: 3",
            'Grade points;"A=4; A-=3,7; B=3"',
            "Grade points;A = 4,0;A- = 3,7;B = 3,0",
            "Grade points;A:4,A-:3.7,B:3",
            "Grade values;A 4 A- 3,7 B (3)",
            "Grade points;A;4;A-;3,7;B;3",
            "Grades;A;A-;B\nGrade points;4;3,7;3",
        ):
            with self.subTest(titles):
                self.assertEqual(self.sheet(titles).grade_points, {"A": 4, "A-": Decimal("3.7"), "B": 3})
        self.assertEqual(self.sheet("Grade points;1,0: 4;1,3: 3,7").grades, ("1,0", "1,3"))
        for text in ("A: 4, B", "A: 4, A: 3", "A: four"):
            with self.subTest(text):
                self.assertEqual(self.sheet(f"Grade points;{text}").grade_points, {})
                self.assertIn("row 2, Grade points: is not read: give each grade", self.warnings)

    def test_grades_may_have_decimal_commas(self):
        programme = self.sheet("Grades;1,0;1,3;5,0\nGrade points;4;3,7;0")
        self.assertEqual(programme.grade_points, {"1,0": 4, "1,3": Decimal("3.7"), "5,0": 0})
        self.assertEqual(self.sheet("Grades;1,0;1,3;5,0\nMin average;2,5").min_average, "2.5")

    def test_a_title_row_that_is_only_a_remark_is_skipped_with_its_cause(self):
        for titles, cause in [
            ("Retakes;Two per course", "row 2, Retakes: is not read: .*one of all, last, best"),
            ("Grade points;see handbook", "Grade points: is not read"),
            ("Grade points;A: 4, E: 1\nGrades;A;B", "Grade points: is not read: .*not among"),
            ("Minimum GPA;2.0 in the major", "Minimum GPA: is not read"),
            ("Grades;A;B;C;F\nMinimum GPA;2.0", "row 3, Minimum GPA: is not read: .*not among"),
        ]:
            with self.subTest(titles):
                read = self.sheet(titles)
                self.assertEqual((read.retakes, read.grade_points, read.min_average), ("all", {}, None))
                self.assertRegex(self.warnings, cause)
        read = self.sheet("Retakes;Two\nGrade points;see page 4\nMin GPA;65")
        self.assertEqual((read.retakes, read.grade_points, read.min_average), ("all", {}, "65"))
        with self.assertRaisesRegex(InputError, "^x.csv: row 4, Credits[^\n]*$"):
            self.sheet("Retakes;Two", "Code;Credits\nCS101;many")

    def test_short_headings_give_an_areas_grades_where_they_fit(self):
        table = "Code;Credits;Area;Minimum grade;Min GPA\nCS101;3;Core;C;2,5\nCS201;3;Core;%s;"
        for titles, second, right, warning in [
            ("Grade points;A: 4, C: 2, F: 0", "c", ("C", "2.5"), "^$"),
            ("Grade points;A: 4, C: 2, F: 0", "A", (None, "2.5"), 'the column "Minimum grade" is not read'),
            ("", "C", (None, "2.5"), "Minimum grade: is not read"),
        ]:
            with self.subTest(titles=titles, second=second):
                (area,) = self.sheet(titles, table % second).requirements
                self.assertEqual((area.min_grade, area.min_average), right)
                self.assertRegex(self.warnings, warning)

    def test_conditions_leave_an_area_compulsory(self):
        programme = self.sheet(
            "Grade points;A: 4, C: 2, F: 0\nMinimum GPA;2,0\nRetakes;Best",
            "Code;Credits;Requires;Area;Area GPA;Area min grade;Own only;Max pass/fail;Area due term\n"
            "CS101;3;not cs 201;Core;2,5;c;ja;0;2\n"
            "CS201;3;;Core;2.50;C;x;;\n"
            "MA101;3;3 credits except cs101;Maths;-;;no;;",
        )
        conditions = {
            "min_average": 2.5,
            "min_grade": "C",
            "own_only": True,
            "max_pass_fail": 0,
            "due_term": 2,
        }
        areas = [
            {"name": "Core", "courses": ["CS101", "CS201"], "all": True, **conditions},
            {"name": "Maths", "courses": ["MA101"], "all": True},
        ]
        self.assertEqual(programme.requirements, degree(grade_points=POINTS, requirements=areas).requirements)
        self.assertEqual((programme.min_average, programme.retakes), ("2.0", "best"))
        self.assertEqual(
            [course.requires for course in programme.courses],
            [NotPassed("CS201"), None, CreditsPassed(Decimal(3), None, ("CS101",))],
        )
