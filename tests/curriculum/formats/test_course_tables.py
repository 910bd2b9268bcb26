import csv
import io
from decimal import Decimal

from django.test import SimpleTestCase

from studyplanner.curriculum.formats import (
    programme_to_data,
    read_catalogue,
    read_programme,
    read_schedule,
    rule_to_text,
    write_curricular_analytics,
)
from studyplanner.curriculum.formats.files import CourseFile
from studyplanner.curriculum.rules import AtLeast, Concurrent, Passed
from studyplanner.diagnostics import InputError
from studyplanner.files import read_table
from tests.curriculum.samples import fixture, full_programme, programme_of
from tests.files.workbooks import workbook

HEADER = "Course ID,Course Name,Prefix,Number,Prerequisites,Corequisites,Strict-Corequisites,Credit Hours\n"


def read(text, settings=None):
    return read_programme(text.encode(), "Courses 2026.csv", settings)


def problems(text):
    try:
        return [str(warning) for warning in read(text)[1]]
    except InputError as error:
        return [str(problem) for problem in error.problems]


def untidy_copies(content):
    rows = list(csv.reader(io.StringIO(content.decode())))
    european = [[cell.replace(".5", ",5") for cell in row] for row in rows]
    titled = [["Exported by the registry"], [], *european, [], [""] * 3]
    for separator, encoding in ((";", "cp1252"), ("\t", "utf-16"), (",", "utf-8-sig")):
        output = io.StringIO()
        csv.writer(output, delimiter=separator).writerows(titled)
        yield output.getvalue().encode(encoding)
    yield workbook([["Cover sheet"]], rows)
    for word in (b"Course ID", b"Credit Hours", b"quarter", b"ECTS", b"winter", b"yes", b"GI201 or"):
        content = content.replace(word, word.swapcase())
    yield content


class UntidyTests(SimpleTestCase):
    def test_encoding_separator_decimal_comma_case_and_title_rows_change_nothing(self):
        for name in ("curricular-analytics.csv", "courses.csv"):
            expected, _ = read_programme(fixture(name), name)
            for number, content in enumerate(untidy_copies(fixture(name))):
                with self.subTest(name, copy=number):
                    self.assertEqual(read_programme(content, name)[0], expected)

    def test_a_table_of_something_else_says_what_is_needed(self):
        self.assertIn('needs a header row with "Code" and "Credits"', problems("student,grade\n1,A\n")[0])


class CurricularAnalyticsTests(SimpleTestCase):
    def test_every_problem_names_row_and_column(self):
        text = HEADER + "1,A,,,,,,\n2,B,,,1,9,,3\n2,C,,,,,8,3\n4,D, and more,,,,,,3\n"
        self.assertCountEqual(
            problems(text),
            [
                "row 2, Credit Hours: is missing",
                'row 3, Corequisites: unknown course "9"',
                'row 4, Course ID: "2" is already the code of an earlier course (row 3)',
                'row 4, Strict-Corequisites: unknown course "8"',
                "row 5, Credit Hours: is missing",
                "row 5: has more cells than the header; "
                "put a cell that holds the separator in quotation marks",
            ],
        )

    def test_untidy_lists_of_ids_are_read(self):
        programme, _ = read(HEADER + '1,A,,,,,,3\n2,B #2,,,,,,0\n3,C,,,";1, 2.0;1",,,3\n')
        self.assertEqual(programme.by_code["3"].requires, AtLeast(2, (Passed("1"), Passed("2"))))
        self.assertEqual(programme.by_code["2"].title, "B #2")

    def test_a_pair_in_two_columns_keeps_the_stricter_rule(self):
        programme, warnings = read(HEADER + "1,A,,,,,,3\n2,B,,,1,1,,3\n")
        self.assertEqual(programme.by_code["2"].requires, Passed("1"))
        self.assertEqual(warnings[0].place, "row 3, Corequisites")

    def test_learning_outcomes_are_not_courses(self):
        programme, _ = read(HEADER + "1,A,,,,,,3\nCourse Learning Outcomes\nCourse ID,Outcome ID\n1,7\n")
        self.assertEqual(len(programme.courses), 1)

    def test_without_a_plan_the_assumed_cap_fits_the_largest_course_and_is_announced(self):
        programme, warnings = read(HEADER + "1,A,,,,,,24\n")
        self.assertEqual(programme.max_credits, 24)
        self.assertIn("a cap of 24 credits is assumed", str(warnings[0]))

    def test_a_curriculum_survives_being_written(self):
        programme, _ = read_programme(fixture("curricular-analytics.csv"), "c.csv")
        self.assertEqual(read_programme(write_curricular_analytics(programme), "c.csv")[0], programme)

    def test_a_plan_survives_being_written(self):
        schedule = (("GI101", "6.100", "SE1W"), (), ("GI201", "GI201L", "SE1W"))
        content = write_curricular_analytics(full_programme(), schedule)
        self.assertEqual(read_schedule(content, "plan.csv", full_programme()), schedule)
        self.assertEqual(
            [c.usual_term for c in read_programme(content, "plan.csv")[0].courses], [1, 1, 1, 3, 3, 3]
        )

    def test_written_terms_have_no_gaps_and_are_read_back_in_their_places(self):
        programme = programme_of({"A": {}, "B": {}, "C": {}})
        for schedule in [(("A",), ("B",), (), ("C",)), ((), (), ("A",), (), ("B",), ("C",))]:
            content = write_curricular_analytics(programme, schedule)
            self.assertEqual([row[10] for row in read_table(content, "c").rows[-3:]], ["1", "2", "3"])
            self.assertEqual(read_schedule(content, "plan.csv", programme), schedule)

    def test_codes_that_differ_only_in_punctuation_are_read_back(self):
        programme, schedule = programme_of({"AR 1": {}, "AR 1+": {}}), (("AR 1+",), ("AR 1",))
        content = write_curricular_analytics(programme, schedule)
        self.assertEqual(read_schedule(content, "plan.csv", programme), schedule)

    def test_optional_seasons_make_no_quarter_system(self):
        seasons = ["fall", "winter", "spring", "summer"]
        for optional, system in [(["winter", "summer"], "semester"), (["summer"], "quarter")]:
            programme = programme_of({"A": {}}, seasons=seasons, optional_seasons=dict.fromkeys(optional, 6))
            self.assertIn(f"System Type,{system}".encode(), write_curricular_analytics(programme))

    def test_courses_that_must_share_a_term_are_written_without_a_cycle(self):
        beside_a, beside_b, beside_c = ({"requires": f"concurrent {code}"} for code in "ABC")
        for courses, written in [
            ([{"together": ["B"]}, {"together": ["A"]}, beside_a], [("", ""), ("", "1"), ("1", "")]),
            ([{"together": ["B"]}, beside_a, {}], [("", ""), ("", "1"), ("", "")]),
            ([beside_b, beside_c, beside_a], [("", ""), ("", "3"), ("", "1")]),
            ([{"together": list(two)} for two in ("BC", "AC", "AB")], [("", ""), ("", ""), ("", "1;2")]),
        ]:
            programme = programme_of(dict(zip("ABC", courses, strict=True)))
            for schedule in (None, (("A", "B", "C"),)):
                rows = read_table(write_curricular_analytics(programme, schedule), "c").rows
                self.assertEqual([row[5:7] for row in rows[-3:]], written)

    def test_a_plan_keeps_the_alternative_that_it_uses_and_names_stay_text(self):
        programme = programme_of({"A": {}, "B": {}, "X": {"name": "=1+1", "requires": "A or B"}})
        content = write_curricular_analytics(programme, (("B",), ("X", "A")))
        self.assertIn(b"3,'=1+1,X,,2,,,6,,,2", content)
        self.assertEqual(read_table(write_curricular_analytics(programme), "c").rows[-1][4], "")


class SpreadsheetTests(SimpleTestCase):
    def test_code_and_credits_are_enough(self):
        programme, _ = read("Code,Credits\nA,5\nTotal,5\n")
        self.assertEqual(
            (programme.code, programme.name, programme.max_credits), ("courses-2026", "Courses 2026", 18)
        )
        self.assertEqual([course.code for course in programme.courses], ["A"])

    def test_merged_cells_are_read_as_if_each_row_said_the_same(self):
        header = ["Term", "Area", "Area credits", "Code", "Name", "Credits"]
        full = [
            header,
            [1, "Core", None, "A", "A", 5],
            *([2, "Electives", 5, code, code, 5] for code in "BCD"),
        ]
        for label in ("Total", None):
            summed = [*full, [None, None, None, None, label, 20]]
            merged = read_programme(workbook(summed, merged=["A3:A6", "B3:B6", "C3:C6"]), "p.xlsx")[0]
            self.assertEqual(merged, read_programme(workbook(full), "p.xlsx")[0])
        self.assertEqual(
            [(area.name, area.courses, area.min_credits) for area in merged.requirements],
            [("Core", ("A",), 0), ("Electives", ("B", "C", "D"), 5)],
        )

    def test_a_remark_beside_the_table_is_no_course(self):
        cells = {"A1": "Code", "B1": "Credits", "A2": "A", "B2": 5, "C3": "more on A", "AL1048576": "x"}
        programme, warnings = read_programme(workbook(cells, merged=["A2:A3", "B2:B3"]), "p.xlsx")
        self.assertEqual([course.code for course in programme.courses], ["A"])
        self.assertEqual([each.place for each in warnings if "left out" in each.cause], ["row 1048576"])

    def test_rows_without_an_area_among_others_are_named(self):
        warnings = read("Code,Credits,Area,Area credits\nA,5,Core,\nB,5,Electives,5\nC,5,,\nD,5,,\n")[1]
        self.assertIn("row 4, Area: is empty for C (row 4) and D (row 5);", " ".join(map(str, warnings)))

    def test_a_german_sheet_is_read(self):
        programme, _ = read(
            "Modul;Titel;LP;Turnus;Voraussetzungen\n"
            "M 1;Logik;7,5;WiSe;keine\nM 2;Beweise;5;jedes Semester;m1\n"
        )
        first, second = programme.courses
        self.assertEqual((programme.seasons, programme.max_credits), (("winter", "summer"), 30))
        self.assertEqual((first.credits, first.offered, first.requires), (Decimal("7.5"), ("winter",), None))
        self.assertEqual((second.offered, second.requires), (None, Passed("M 1")))

    def test_seasons_are_put_in_the_order_of_the_year(self):
        for cells, seasons in (("Spring/Fall", ("fall", "spring")), ("T3; T1; T2", ("T1", "T2", "T3"))):
            self.assertEqual(read(f"Code,Credits,Offered\nA,5,{cells}\n")[0].seasons, seasons)

    def test_settings_override_what_is_guessed(self):
        programme, warnings = read(
            "Code,Credits,Offered\nA,5,wet\n", {"seasons": ["Wet", "Dry"], "max_credits": 9}
        )
        self.assertEqual((programme.courses[0].offered, programme.max_credits, warnings), (("Wet",), 9, ()))

    def test_corequisites_join_the_rule(self):
        programme, _ = read("Code,Credits,Prerequisites,Corequisites\nA,5,,\nB,5,,\nC,5,A,B\n")
        self.assertEqual(programme.by_code["C"].requires, AtLeast(2, (Passed("A"), Concurrent("B"))))

    def test_an_area_with_both_kinds_of_course_gets_a_part_for_each(self):
        programme, _ = read("Code,Credits,Area,Required,Area credits\nA,5,Maths,x,10\nB,5,maths,,\n")
        (maths,) = programme.requirements
        self.assertEqual(maths.min_credits, 10)
        self.assertEqual(
            [(part.courses, part.all) for part in maths.parts], [(("A",), True), (("B",), False)]
        )

    def test_problems_name_row_and_column(self):
        text = "Max credits,lots\nCode,Credits,Offered,Requires,Required\n"
        text += "A,5,winter,A and,yes\nB,,sumer,,perhaps\n"
        places = [problem.split(":")[0] for problem in problems(text)]
        expected = [
            "row 1, Max credits",
            "row 3, Requires",
            "row 4, Credits",
            "row 4, Offered",
            "row 4, Required",
        ]
        self.assertCountEqual(places, expected)

    def test_a_column_that_is_not_read_is_announced(self):
        self.assertIn(
            'row 1: the column "Prerekwisites" is not read', problems("Code,Credits,Prerekwisites\nA,5,B\n")
        )


CATALOGUE_SHEET = b"""Code,Name,Credits,Offered,Requires,Level,Popularity,Clashes,Due term
A1,Alpha,6,Fall,,1,120,B1,2
B1,Beta,6,fall; summer,,1,,,
B2,Beta 2,6,spring,b1 and from term 2,2,15.5,,
"""
MINOR_SHEET = b"""Programme,Minor
Catalogue,uni.csv
Overlap,2 courses
Subjects,B*
Code,Name,Credits,Area,Area courses,Area max credits,Check,Free
a1,Alpha,,Core,,,,
B2,,9,Core,,,,
B*,,,Choice,1,12,,yes
B2,,,Choice,,,,
,,,Sport,,,A swim test,
"""


class UniversityTableTests(SimpleTestCase):
    def read(self, content):
        catalogue = read_catalogue(CATALOGUE_SHEET, "uni.csv")[0]
        return CourseFile(content, "minor.csv").programme({}, lambda name: catalogue, addable=None)[0]

    def test_a_catalogue_is_read_from_a_table(self):
        alpha, beta, second = read_catalogue(CATALOGUE_SHEET, "uni.csv")[0].courses
        self.assertEqual((alpha.level, alpha.popularity, alpha.clashes, alpha.due_term), (1, 120, ("B1",), 2))
        self.assertEqual((alpha.offered, beta.offered), (("fall",), ("fall", "summer")))
        self.assertEqual(rule_to_text(second.requires), "B1 and from term 2")

    def test_rows_on_a_catalogue_list_courses_and_override_only_their_cells(self):
        data = programme_to_data(self.read(MINOR_SHEET))
        self.assertEqual(data["courses"], [{"code": "B2", "credits": 9}])
        self.assertEqual(
            (data["overlap"], data["subjects"], "seasons" in data), ({"max_courses": 2}, ["B*"], False)
        )
        self.assertEqual(
            data["requirements"],
            [
                {"name": "Core", "all": True, "courses": ["A1", "B2"]},
                {
                    "name": "Choice",
                    "max_credits": 12,
                    "min_courses": 1,
                    "free": True,
                    "courses": ["B*", "B2"],
                },
                {"name": "Sport", "check": "A swim test"},
            ],
        )

    def test_a_table_on_a_catalogue_may_be_only_codes(self):
        self.assertEqual(
            self.read(b"Catalogue,uni.csv\nCode\nA1\nB1\n").requirements[0].courses, ("A1", "B1")
        )

    def test_optional_seasons_are_read_as_people_type_them(self):
        for cells in ("summer: 12", "summer,12", "Summer (12 credits)", "summer=12"):
            with self.subTest(cells):
                content = f"Optional seasons,{cells}\nMax transfer,30\n".encode() + CATALOGUE_SHEET
                programme = read_programme(content, "a.csv")[0]
                self.assertEqual((programme.optional_seasons, programme.max_transfer), ({"summer": 12}, 30))

    def test_faults_name_their_row_and_column(self):
        for old, new, message in [
            (b"2 courses", b"2", "row 3, Overlap: give a number with its unit"),
            (
                b"Subjects,B*",
                b"Optional seasons,summer",
                "row 4, Optional seasons: give each season with its cap",
            ),
            (b"1,12,,yes", b"1,many,,yes", "row 8, Area max credits"),
            (b"B2,,,Choice,,", b"B2,,,Choice,3,", "row 9, Area courses: an earlier row gives this area 1"),
            (b"a1,Alpha", b"A7,", 'unknown course "A7"'),
        ]:
            with self.subTest(message), self.assertRaisesMessage(InputError, message):
                self.read(MINOR_SHEET.replace(old, new))

    def test_a_column_of_other_levels_is_left_out_with_a_warning(self):
        programme, warnings = read_programme(b"Code,Credits,Level\nA,6,300\nB,6,Master\n", "a.csv")
        self.assertIsNone(programme.by_code["A"].level)
        self.assertIn('the column "Level" is not read', str(warnings[0]))

    def test_a_popularity_with_a_thousands_mark_is_no_fraction(self):
        catalogue, warnings = read_catalogue(b"Code;Credits;Popularity\nA;6;1.200\nB;6;0,125\n", "a.csv")
        self.assertEqual([course.popularity for course in catalogue.courses], [1200, 0.125])
        self.assertIn("row 2, Popularity: is read as 1200", str(warnings[0]))
