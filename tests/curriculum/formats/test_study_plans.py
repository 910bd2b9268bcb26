from django.test import SimpleTestCase

from tests.curriculum.formats.test_course_tables import HEADER, problems, read


def codes(text):
    return [course.code for course in read(text)[0].courses]


def usual_terms(text):
    return [course.usual_term for course in read(text)[0].courses]


class OtherRowTests(SimpleTestCase):
    def test_sums_are_no_courses_in_either_kind_of_table(self):
        for label in ("Total,", ",Total credits", "Year 1 subtotal,", "Summe 1. Semester,", "TOTALE:,"):
            with self.subTest(label):
                self.assertEqual(codes(f"{HEADER}1,A,,,,,,4\n2,B,,,,,,3\n{label},,,,,,9\n"), ["1", "2"])
                self.assertEqual(codes(f"Code,Name,Credits\nA,a,4\n{label},4\nB,b,3\n"), ["A", "B"])

    def test_a_sum_with_an_unknown_label_or_none_is_known_by_its_figure_and_announced(self):
        for label in ("Σύνολο,", ","):
            text = f"Code,Name,Credits\nA,a,4\nB,b,3\nC,c,3\n{label},10\n"
            self.assertEqual(codes(text), ["A", "B", "C"])
            self.assertIn("row 5: is taken for the sum of the courses above it, and left out", problems(text))

    def test_courses_that_only_look_like_sums_stay(self):
        text = "Code,Name,Credits\nA,a,4\nSUM 101,,3\nTQ,Total Quality,3\n7,Sum,3\nT,Thesis,13\n"
        self.assertEqual(codes(text), ["A", "SUM 101", "TQ", "7", "T"])

    def test_units_under_or_in_the_header_are_read_as_units(self):
        for head in ("Credits,Hours\n,,(ECTS),(h)", "Credits,Hours\n-,[text],LP,h", "Credits [LP],Hours (h)"):
            with self.subTest(head):
                programme, _ = read(f"Code,Name,{head}\nA,a,6,180\n")
                self.assertEqual([(c.code, c.hours) for c in programme.courses], [("A", 180)])
                self.assertEqual(programme.max_credits, 30)

    def test_a_first_course_without_a_code_is_still_reported(self):
        self.assertIn("row 2, Code: is missing", problems("Code,Name,Credits\n,Optics,six\nB,b,6\n"))


class StudyPlanTests(SimpleTestCase):
    def test_year_and_semester_give_the_usual_term(self):
        for cells in (
            ("1,1", "1,2", "2,1", "2,2"),
            ("1,1", "1,2", "2,3", "2,4"),
            ("Year 1,S1", "Year 1,S2", "Year 2,S1", "Year 2,S2"),
            ("I,Fall", "I,Spring", "II,Fall", "II,Spring"),
            ("2025/26,WiSe", "2025/26,SoSe", "2026/27,WiSe", "2026/27,SoSe"),
        ):
            with self.subTest(cells):
                rows = "".join(f"C{at},5,{cell}\n" for at, cell in enumerate(cells))
                self.assertEqual(usual_terms(f"Code,Credits,Year,Semester\n{rows}"), [1, 2, 3, 4])

    def test_headings_between_the_courses_give_it_too(self):
        text = "Code,Credits\nYear 1\nSemester 1\nA,5\nSemester 2\nB,5\nYear 2 - Semester 1\nC,5\n"
        self.assertEqual(usual_terms(text), [1, 2, 3])
        self.assertEqual(usual_terms("1. Semester\nCode,LP\nA,5\n2. Semester\nCode,LP\nB,5\n"), [1, 2])

    def test_type_tells_core_courses_from_electives(self):
        programme, warnings = read(
            "Total credits,15\nCode,ECTS,Type\nA,5,Core\nB,5,Required elective\nC,5,Optional\nD,5,Thesis\n"
        )
        parts = programme.requirements[0].parts
        self.assertEqual([(p.courses, p.all) for p in parts], [(("A", "D"), True), (("B", "C"), False)])
        self.assertEqual(warnings[0].place, "row 6, Type")

    def test_other_types_and_a_year_without_terms_are_announced_as_not_read(self):
        found = problems("Code,ECTS,Year,Type\nA,5,1,Lecture\nB,5,2,Seminar\n")
        self.assertIn('row 1: the column "Year" is not read', found)
        self.assertIn('row 1: the column "Type" is not read', found)
