from django.test import SimpleTestCase

from mining.logs.courses import Courses
from mining.logs.limits import LogError
from tests.mining.logs.reading import asked, attempts, read, skipped

ONE_PASS = [("CS101", "2020.1", "pass")]


class ColumnTests(SimpleTestCase):
    def test_usual_english_and_german_headers_are_recognised(self):
        for header in (
            "student|course|term|outcome",
            "id_student|code_module|code_presentation|final_result",
            "Student ID|Course Code|Academic Term|Result",
            "MATRIKELNUMMER|Modulnummer|Semester|Status",
            "Matr.-Nr.|Prüfung|Prüfungssemester|Prüfungsstatus",
            "mtknr|Veranstaltung|Pruefungssemester|Ergebnis",
            "case:concept:name|concept:name|term|passed",
        ):
            with self.subTest(header):
                self.assertEqual(attempts(read(f"{header}\n7|CS101|2020.1|pass").log), ONE_PASS)

    def test_the_rwth_export_is_read_by_its_status_and_the_students_own_semesters(self):
        reading = read(
            """studentstudyid|Course|fachsemester|course-grade|Final Course Status|time-end
            a|Analysis|1|4.0|FAILED|2020-02-01
            a|Analysis|2|2.3|PASSED|2020-08-01"""
        )
        self.assertEqual(attempts(reading.log), [("Analysis", "1", "fail"), ("Analysis", "2", "pass")])
        self.assertFalse(reading.log.calendar)

    def test_calendar_terms_are_preferred_to_semester_numbers(self):
        log = read("student|course|fachsemester|semester\n1|A|3|WS 2019/20").log
        self.assertEqual((log.terms, log.calendar), (("Winter 2019/20",), True))

    def test_subject_and_number_make_the_course_rather_than_its_title(self):
        log = read(
            """mcid|term_course|abbrev|number|course|grade
            1|19881|MATH|1215||A
            1|19883|CHEM|1035|General Chemistry|F"""
        ).log
        self.assertEqual(attempts(log), [("CHEM 1035", "1988.3", "fail"), ("MATH 1215", "1988.1", "pass")])

    def test_a_year_and_a_season_make_the_term(self):
        log = read("student|course|year|semester\n1|A|2020|Fall\n1|B|2021|Spring\n1|C|2020|Spring").log
        self.assertEqual(log.terms, ("Spring 2020", "Fall 2020", "Spring 2021"))

    def test_a_status_of_enrolment_is_not_taken_for_the_outcome(self):
        log = read("student|course|term|status|course status\n1|A|1|active|pass\n1|B|1|active|fail").log
        self.assertEqual(log.counts()["passed"], 1)

    def test_misleading_names_are_seen_through(self):
        def columns(header, row):
            return read("\n".join([header, *(row.format(n=n, m=n % 3) for n in range(12))])).choices.columns

        self.assertNotIn("student", columns("id|who|course|term", "{n}|{m}|A|1"))
        self.assertNotIn("grade", columns("student|course|term|note", "{n}|A|1|was ill"))
        self.assertEqual(columns("student|course|module|term", "1|BSc|M{m}|1")["course"], ("module",))
        self.assertEqual(columns("nr|student|fach|modul|term", "{n}|1|Physik|Optik|1")["course"], ("modul",))
        self.assertEqual(
            columns("student|subject|course|term", "1|MA|10{m}|1")["course"], ("subject", "course")
        )

    def test_title_rows_are_passed_over(self):
        text = "Exam office\nStudent|all\nstudent|course|term|outcome\n7|CS101|2020.1|pass"
        self.assertEqual(attempts(read(text).log), ONE_PASS)

    def test_unknown_headers_are_asked_about_and_can_be_mapped(self):
        text = "opiskelija|kurssi|milloin|miten\n7|CS101|2020.1|pass\n8|CS101|2020.1|fail"
        self.assertEqual(asked(read(text)), ["columns"])
        reading = read(text, columns={"student": ["OPISKELIJA"], "course": ["2"]})
        self.assertEqual(reading.log.counts(), {"students": 2, "courses": 1, "attempts": 2, "passed": 1})
        self.assertEqual(len(reading.report()["assumed"]), 2)

    def test_a_file_without_a_header_loses_no_row(self):
        reading = read(
            "7|CS101|2020.1|pass\n8|CS101|2020.1|fail", columns={"student": ["1"], "course": ["2"]}
        )
        self.assertEqual(reading.log.counts()["attempts"], 2)

    def test_a_column_that_is_not_there_or_chosen_twice_is_named(self):
        for columns, message in (
            ({"grade": ["nota"]}, "nota"),
            ({"student": ["1"], "course": ["1"]}, "twice"),
        ):
            with self.assertRaisesMessage(LogError, message):
                read("student|course|term\n1|A|1", columns=columns)


class RowTests(SimpleTestCase):
    def test_every_row_is_an_attempt_or_skipped_for_one_reason(self):
        reading = read(
            """student|course|term|outcome
            1|A|2020.1|pass
            1|A|2020.1|pass
            1|B|2020.1|fail
            1|C|2020.1|incomplete
            2|C|2020.1|withdrawn
            ||2020.1|pass
            2|NULL|2020.1|pass
            2|A||pass
            2|A|2020.1|
            2|A|2020.1|no show
            2|A|2020.1|???
            2|A|soon|pass
            student|course|term|outcome
            2|A|2020|1|pass"""
        )
        self.assertEqual(
            skipped(reading),
            {
                "no student": [7],
                "no course": [8],
                "no term": [9],
                "no outcome or grade": [10],
                "not an attempt": [11],
                "outcome not understood": [12],
                "term not understood": [13],
                "the header again": [14],
                "more cells than the header has": [15],
            },
        )
        report = reading.report()
        self.assertEqual(report["log"], {"students": 2, "courses": 3, "attempts": 5, "passed": 2})
        self.assertEqual((report["rows"], report["repeats"], report["without_result"]), (14, 1, 1))

    def test_an_id_is_one_student_however_a_spreadsheet_wrote_it(self):
        log = read("student|course|term\n0042|A|1\n42|B|1\n42.0|C|1\nab7|A|1\n AB7 |B|1").log
        self.assertEqual(log.counts()["students"], 2)

    def test_spellings_of_a_code_are_one_course(self):
        log = read("student|course|term\n1|cs101|1\n2|cs101|1\n3|CS101|1\n4|NA|1\n5|1-11|1\n6|11-1|1").log
        self.assertEqual(log.courses, ("1-11", "11-1", "CS101", "NA"))

    def test_courses_are_matched_by_code_name_or_choice(self):
        known = Courses({"CS101": ["Programming"], "CS102": ["Seminar"], "CS103": ["Seminar"]})
        text = "student|course|term\n1|cs 101|1\n2|programming|1\n3|OLD1|1\n4|Seminar|1"
        self.assertEqual(read(text, known=known).unknown_courses, {"OLD1": 1, "Seminar": 1})
        log = read(text, known=known, courses={"old1": "CS101"}).log
        self.assertEqual([course for course, _, _ in attempts(log)], ["CS101"] * 3 + ["Seminar"])

    def test_a_fail_that_earned_no_credits_still_loads_its_term(self):
        log = read("student|course|term|outcome|ECTS\n1|A|1|fail|0\n2|A|1|pass|7,5\n2|B|1|pass|0").log
        table = log.attempts()
        self.assertEqual(
            sorted(zip(table["course"], table["credits"], strict=True)), [("A", 7.5), ("A", 7.5), ("B", 0)]
        )
