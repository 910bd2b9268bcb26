import io

from django.test import TestCase
from openpyxl import Workbook

from studyplanner.diagnostics import InputError
from studyplanner.records.roster_file import RosterRow, read_roster
from tests.catalog.factories import make_programme
from tests.plans.support import make_campus

ANNA = RosterRow("17", "anna@example.org", "Anna Müller", "", (), "")


class RosterFileTests(TestCase):
    @classmethod
    def setUpTestData(cls):
        cls.programme = make_campus()

    def read(self, text, programme=None):
        content = text.encode() if isinstance(text, str) else text
        return read_roster(content, "roster.csv", programme or self.programme)

    def errors(self, text):
        with self.assertRaises(InputError) as caught:
            self.read(text)
        return [f"{each.place}: {each.cause}" for each in caught.exception.problems]

    def test_the_usual_exports_of_one_student_read_alike(self):
        for content in (
            "Student,Email,Name\n17,anna@example.org,Anna Müller",
            "\ufeffname\temail\tstudent id\r\nAnna Müller\t ANNA@Example.org \t17\r\n\r\n",
            "Matrikelnummer;Name;Vorname;E-Mail\n17;Müller;Anna;anna@example.org".encode("cp1252"),
            "Student,Email,First name,Last name\n17,Anna <anna@example.org>,Anna,Müller".encode("utf-16"),
            "All students,,\nStudent,Email,Name\n17,mailto:anna@example.org,Anna Müller\nStudent,Email,Name",
            "Student,Email,Name\n17,anna@example.org,Anna Müller\n17,anna@example.org,Anna Müller",
        ):
            with self.subTest(content=content):
                self.assertEqual(self.read(content), ([ANNA], []))

    def test_a_spreadsheet_may_hold_ids_and_versions_as_numbers(self):
        book, file = Workbook(), io.BytesIO()
        book.active.append(["Student", "Email", "Version"])
        book.active.append([17, "anna@example.org", 2024])
        book.save(file)
        (row,), _warnings = self.read(file.getvalue(), make_programme(code="dated", version="2024"))
        self.assertEqual((row.student_id, row.version), ("17", "2024"))

    def test_added_programmes_are_found_by_code_or_name(self):
        rows, _warnings = self.read(
            "Student,Email,With\n1,a@example.org,MATHS; code\n2,b@example.org,Minor in Coding"
        )
        self.assertEqual([row.added for row in rows], [("maths", "code"), ("code",)])

    def test_a_row_without_an_address_and_an_unknown_column_are_left_out_with_a_warning(self):
        rows, warnings = self.read("Student,Email,Born\n1,,2001\n2,b@example.org,2002")
        self.assertEqual([row.student_id for row in rows], ["2"])
        self.assertRegex("\n".join(map(str, warnings)), r"not read: .Born.\n.*row 2.*no email address")

    def test_each_doubtful_row_is_named_with_its_column(self):
        rows = {
            "2,not an address,,,": "Email.*not an email address",
            "001,b@example.org,,,": "Student.*also in row 2",
            "4,A@example.org,,,": "Email.*another student, in row 2",
            "5,e@example.org,1999,,": "Version.*not a version",
            "6,f@example.org,,physics,": "With.*physics",
            "7,g@example.org,,,Dr. Smith": "Advisor.*not an email address",
            ",h@example.org,,,": "Student.*id in the logs",
        }
        errors = self.errors("\n".join(["Student,Email,Version,With,Advisor", "1,a@example.org,,,", *rows]))
        for number, (error, expected) in enumerate(zip(errors, rows.values(), strict=True), 3):
            self.assertRegex(error, f"row {number}.*{expected}")

    def test_headings_are_found_by_the_words_that_they_hold(self):
        for header in (
            "Matrícula,University email,Advisor,Advisor e-mail",
            "ID,E-mail,Born,Academic adviser",
        ):
            (row,), _warnings = self.read(f"{header}\n1,a@example.org,Dr. Smith,smith@example.org")
            self.assertEqual((row.email, row.advisor), ("a@example.org", "smith@example.org"))

    def test_headings_that_only_resemble_ours_are_not_read(self):
        header = "Person,Matrícula,Mailing address,University email,Tutorial group"
        (row,), _warnings = self.read(f"{header}\nAnna,17,1 High Street,anna@example.org,T4")
        self.assertEqual((row.student_id, row.email, row.advisor), ("17", "anna@example.org", ""))

    def test_unread_addresses_are_refused_since_they_may_be_the_advisors(self):
        self.assertRegex(
            self.errors("Student,Email,Coach\n1,a@example.org,c@example.org")[0], "column 3.*Advisor"
        )

    def test_two_columns_of_students_addresses_are_refused_unless_one_is_plainly_headed(self):
        row = "1,a@example.net,a@example.org,smith@example.org"
        self.assertIn(
            "further addresses", self.errors(f"ID,Personal email,University email,Advisor\n{row}")[0]
        )
        self.assertEqual(self.read(f"ID,Personal email,Email,Advisor\n{row}")[0][0].email, "a@example.org")

    def test_a_file_that_would_empty_the_roster_is_refused(self):
        self.assertIn("Student and Email", self.errors("Student,Name\n1,Anna")[0])
        self.assertIn("no student with an email address", self.errors("Student,Email\n1,")[0])

    def test_a_long_list_of_errors_is_cut_short(self):
        errors = self.errors("Student,Email\n" + "".join(f"{n},none\n" for n in range(1, 51)))
        self.assertEqual((len(errors), errors[-1]), (21, ": and 30 more"))
