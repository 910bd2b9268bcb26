"""Invented transcripts in the layouts of many portals. The expected records are model-labelled."""

from textwrap import dedent

from django.test import SimpleTestCase

from studyplanner.curriculum.formats import read_transcript
from tests.curriculum.samples import programme_of

NAMES = {
    "CS101": "Introduction to Programming",
    "CS102": "Data Structures",
    "MA101": "Calculus I",
    "MA102": "Linear Algebra",
    "PH101": "Heat and Mass Transfer",
    "EN101": "Academic Writing",
}
LETTERS = ["A+", "A", "A-", "B+", "B", "B-", "C+", "C", "C-", "D", "F"]


class LayoutCase(SimpleTestCase):
    def check(self, text, expected, credits=3, **keys):
        """`expected` lists attempts as "CODE status grade", and questions as "CODE ?"."""
        courses = {code: {"name": name, "credits": credits} for code, name in NAMES.items()}
        transcript = read_transcript(dedent(text).encode(), "t", programme_of(courses, **keys))
        found = [f"{a.course} {a.status} {a.grade or ''}".strip() for a in transcript.record]
        found += [f"{question.course} ?" for question in transcript.questions]
        self.assertEqual("; ".join(sorted(found)), "; ".join(sorted(filter(None, expected.split("; ")))))
        return transcript


class LetterGradeTests(LayoutCase):
    def test_attempted_earned_grade_and_points_with_single_spaces(self):
        text = """
            Transfer Credits
            Transfer Credit from Hill College
            Incoming Course
            MA 102 Trigonometry 3.000 3.000 A
            Transferred to Term Fall 2024 as
            EN 101 Academic Writing 3.000 3.000 T 0.000
            Beginning of Undergraduate Record
            Fall 2024
            Course Description Attempted Earned Grade Points
            CS 101 Intro to Programming 3.000 3.000 A- 11.100
            MA 101 Calculus I 3.000 0.000 F 0.000
            Repeated: Repeat - Excluded from GPA
            PH 101 Heat and Mass 3.000 3.000 C 6.000
            Transfer
            Term GPA 1.900 Term Totals 9.000 6.000 9.000 17.100
            Spring 2025
            Course Description Attempted Earned Grade Points
            MA 101 Calculus I 3.000 0.000 0.000
            CS 102 Data Structures 3.000 0.000 0.000
        """
        expected = "EN101 passed; CS101 passed A-; MA101 failed F; PH101 passed C"
        self.check(text, f"{expected}; MA101 in_progress; CS102 in_progress", grades=LETTERS)

    def test_a_class_average_is_not_the_grade(self):
        text = """
            2024 Fall - Bachelor of Science
            Crs Code Title Wgt Mrk Grd CrsAvg
            CS101 Intro to Programming 0.50 85 A C+
            MA101 Calculus I 0.00 42 F B
            EN101 Academic Writing 0.50 LWD B
            2025 Winter - Bachelor of Science
            CS102 Data Structures 0.50 IPR
        """
        self.check(text, "CS101 passed 85; MA101 failed 42; CS102 in_progress", credits=0.5)

    def test_sections_remarks_and_a_registration_mark_before_the_code(self):
        text = """
            \tSubject\tNumber\tTitle\tCr. / C.E.U.\tGrade\tRemarks\tEarned\tClass Avg.
            Fall 2024
            \tCS 101\t001\tIntro to Programming\t3\tB\t\t3\tB+
            \tMA 101\t002\tCalculus I\t3\tF\t\t0\tB-
            Winter 2025
            RW\tCS 102\t001\tData Structures\t3\t\t\t\t
        """
        self.check(text, "CS101 passed B; MA101 failed F; CS102 in_progress", grades=LETTERS)

    def test_each_value_on_a_line_of_its_own(self):
        text = "Course\nDescription\nTerm\nGrade\nUnits\nStatus\n" + "\n".join(
            [
                "CS 101\nIntro to Programming\nFall 2024\nB+\n3.00\nTaken",
                "MA 101\nCalculus I\nFall 2024\nF\n3.00\nTaken",
                "EN 101\nAcademic Writing\nFall 2024\nT\n3.00\nTransferred",
                "CS 102\nData Structures\nSpring 2025\n3.00\nIn Progress",
                "MA 102\nLinear Algebra\nFall 2024\nW\n3.00\nTaken",
            ]
        )
        self.check(text, "CS101 passed B+; MA101 failed F; EN101 passed; CS102 in_progress", grades=LETTERS)

    def test_the_term_stands_in_the_totals_and_a_section_is_joined_to_the_code(self):
        text = """
            Course      Title                  Grd R  Hrs Att  Hrs Cmpt  Grade Points  Course Dates
            CS-101-01   Intro Programming      A         3.00      3.00      12.00000  08/26/24-12/13/24
            MA-101-02   Calculus I             F   R     3.00      0.00       0.00000  08/26/24-12/13/24
                        Term 2024FA Totals:              6.00      3.00      12.00000  GPA = 2.0
            MA-101-01   Calculus I                       3.00      0.00       0.00000  01/13/25-05/02/25
                        Term 2025SP Totals:              0.00      0.00       0.00000  GPA = 0.0
        """
        record = self.check(text, "CS101 passed A; MA101 failed F; MA101 in_progress", grades=LETTERS).record
        self.assertEqual([attempt.term for attempt in record], ["Fall 2024", "Fall 2024", "Spring 2025"])

    def test_the_legend_explains_codes_and_outranks_the_usual_meaning(self):
        text = """
            Code   Title                        Credits  Grade
            CS101  Introduction to Programming  3        ZP
            MA101  Calculus I                   3        NZQ
            MA102  Linear Algebra               3        S
            EN101  Academic Writing             3        QQ
            Key: ZP = passed; NZQ = failed; S = withdrawn
        """
        self.check(text, "CS101 passed; MA101 failed; EN101 ?")

    def test_an_audit_with_ticks_and_requirements_that_are_not_met(self):
        text = """
            Status\tCourse\tTitle\tGrade\tTerm\tCredits
            Completed\tCS-101\tIntro to Programming\tA\t2024FA\t3
            In-Progress\tCS-102\tData Structures\t\t2025SP\t3
            Planned\tMA-102\tLinear Algebra\t\t2025FA\t3
            Not Started\tPH-101\tHeat and Mass Transfer\t\t\t
            Take MA-101 and EN-101 with a minimum grade of C
        """
        self.check(text, "CS101 passed A; CS102 in_progress", grades=LETTERS)

    def test_a_midterm_grade_is_no_result(self):
        text = "Term,Course,Midterm Grade,Final Grade\nFall 2024,CS101,F,B\nSpring 2025,CS102,A,\n"
        self.check(text, "CS101 passed B; CS102 in_progress", grades=LETTERS)

    def test_a_tab_within_a_cell_leaves_the_table_whole(self):
        text = "Code,Name,Grade\nCS101,Intro\tProgramming,1.7\nMA101,Calculus,5.0\n"
        self.check(text, "CS101 passed 1.7; MA101 failed 5.0", grades="lower_is_better")

    def test_a_pass_grade_judges_letters(self):
        self.check(
            "CS101 C\nMA101 D\nEN101 P",
            "CS101 passed C; MA101 failed D; EN101 passed P",
            grades=LETTERS,
            pass_grade="C",
        )


class MarkTests(LayoutCase):
    def test_marks_with_results_and_components(self):
        text = """
            Year\tPeriod\tModule\tName\tMark\tGrade\tResult\tCredits\tAttempt
            2024/5\tSEM1\tCS101\tIntroduction to Programming\t45\tD\tPass\t20\t1
            \t\t\tCoursework\t70\tA\t\t\t1
            2024/5\tSEM1\tMA101\tCalculus I\t32\tF\tFail\t0\t1
            2024/5\tSEM1\tMA101\tCalculus I\t40\tD\tPass\t20\t2
            2024/5\tSEM2\tMA102\tLinear Algebra\t37\tCP\tCompensated Pass\t20\t1
            2025/6\tSEM1\tCS102\tData Structures\t\t\t\t\t
        """
        self.check(
            text,
            "CS101 passed 45; MA101 failed 32; MA101 passed 40; MA102 passed 37; CS102 in_progress",
            credits=20,
        )

    def test_a_year_and_a_period_before_the_marks(self):
        text = """
            Year Unit code Unit title Teaching period Credit points Mark Grade
            2024 CS101 INTRODUCTION TO PROGRAMMING 1 6 74 D
            2024 MA101 CALCULUS I 1 0 45 N
            2024 MA102 LINEAR ALGEBRA 2 6 51 P
            2025 CS102 DATA STRUCTURES 1 6
        """
        self.check(text, "CS101 passed 74; MA101 failed 45; MA102 passed 51; CS102 in_progress", credits=6)

    def test_cards_with_the_grade_above_the_code(self):
        cards = [
            ("1,7", "CS101", "12.02.2025"),
            ("4,7", "MA101", "14.02.2025"),
            ("4,0", "MA102", "20.07.2025"),
        ]
        text = "Meine Leistungen\n" + "".join(
            f"Note\n{g}\n{NAMES[c]}\n{c} | 6 ECTS\n{d}\n" for g, c, d in cards
        )
        self.check(
            text, "CS101 passed 1.7; MA101 failed 4.7; MA102 passed 4.0", credits=6, grades="lower_is_better"
        )

    def test_a_grade_that_is_not_yet_set(self):
        text = """
            Nr.\tName\tEndnote\tCredits\tStatus
            CS101\tIntroduction to Programming\t2,0\t5,0\tbestanden
            MA101\tCalculus I\t5,0\t\t
            EN101\tAcademic Writing\tb\t5,0\tbestanden
            CS102\tData Structures\tnoch nicht gesetzt\t5,0\t
        """
        self.check(
            text,
            "CS101 passed 2.0; MA101 failed 5.0; EN101 passed; CS102 in_progress",
            credits=5,
            grades="lower_is_better",
        )

    def test_tests_of_a_course_share_its_code(self):
        text = """
            Cursus  Naam                         Toets        Datum       Resultaat  EC
            CS101   Introduction to Programming  Eindcijfer   01-11-2024  5,5        5
            MA101   Calculus I                   Deeltoets 1  01-10-2024  8,0
            MA101   Calculus I                   Tentamen     01-11-2024  3,0
            EN101   Academic Writing             Eindcijfer   03-11-2024  VR         5
        """
        self.check(
            text, "CS101 passed 5.5; MA101 ?; MA101 failed 3.0; EN101 passed", credits=5, pass_grade=5.5
        )

    def test_grade_and_date_share_a_cell_and_the_status_is_an_icon(self):
        rows = [
            ("CS101", "Superata", "28 - 12/02/2025"),
            ("MA101", "Superata", "30L - 20/02/2025"),
            ("EN101", "Superata", "IDO - 21/02/2025"),
            ("CS102", "Pianificata", ""),
        ]
        cells = "".join(
            f"<tr><td>{c} - {NAMES[c].upper()}<td>1<td>6<td><img alt='{s}'><td>{v}" for c, s, v in rows
        )
        header = "<tr><th>Attività Didattiche<th>Anno<th>Peso in crediti<th>Stato<th>Voto - Data Esame"
        self.check(
            f"<table>{header}{cells}</table>", "CS101 passed 28; MA101 passed 30; EN101 passed", credits=6
        )

    def test_names_alone_with_marks_out_of_twenty(self):
        text = """
            Relevé de notes
                                               Note/Barème   Résultat   Session    Crédits
            Semestre 1                         10.2 / 20     Admis      S1 2024/25   30
            UE Introduction to Programming     14.5 / 20     Admis      S1 2024/25   6
            UE Calculus I                      7 / 20        Ajourné    S1 2024/25
            UE Linear Algebra                  9.25 / 20     Compensé   S1 2024/25   6
        """
        self.check(text, "CS101 passed 14.5; MA101 failed 7; MA102 passed 9.25", credits=6)

    def test_the_code_follows_the_name_under_a_heading_of_completed_courses(self):
        text = """
            Completed courses
            Introduction to Programming (CS101)   5 cr   en   5      12 Dec 2024
            Calculus I (MA101)                    5 cr   en   3      13 Dec 2024
            Academic Writing (EN101)              5 cr   en   Pass   2 May 2025
            Linear Algebra (MA102)                5 cr   en   1      3 May 2025
            Grading scale: 5 (excellent), 4 (very good), 3 (good), 2 (satisfactory), 1 (sufficient), 0 (fail)
        """
        self.check(text, "CS101 passed 5; MA101 passed 3; EN101 passed; MA102 passed 1", credits=5)

    def test_the_seven_step_scale(self):
        text = """
            Kode  Navn  Bedømt  Karakter  ECTS-kar.  ECTS
            CS101  Introduction to Programming  20.01.2025  12  A  7,5
            MA101  Calculus I  22.01.2025  00  Fx  7,5
            MA101  Calculus I  25.02.2025  02  E  7,5
            MA102  Linear Algebra  25.06.2025  -3  F  7,5
        """
        self.check(text, "CS101 passed 12; MA101 failed 0; MA101 passed 2; MA102 failed -3", credits=7.5)

    def test_a_mark_with_its_word(self):
        text = """
            Curso\tCódigo\tAsignatura\tCréditos\tConvocatoria\tCalificación
            2024-25\tCS101\tIntroduction to Programming\t6\tFEB\t5,0 Aprobado
            2024-25\tMA101\tCalculus I\t6\tFEB\tSuspenso (3,5)
            2024-25\tMA101\tCalculus I\t6\tJUL\tNotable (7,5)
            2024-25\tMA102\tLinear Algebra\t6\tJUN\tNo presentado
        """
        self.check(text, "CS101 passed 5.0; MA101 failed 3.5; MA101 passed 7.5; MA102 ?", credits=6)

    def test_an_exam_and_its_resit_in_one_cell(self):
        text = """
            Przedmiot\tCykl\tOceny
            Semestr zimowy 2024/25
            Calculus I [MA101]\t2024Z\tĆwiczenia: ZAL Egzamin: 2
            Data Structures [CS102]\t2024Z\tĆwiczenia: ZAL Egzamin: 4,5
            Linear Algebra [MA102]\t2024Z\tEgzamin: (2) 3
        """
        self.check(text, "MA101 ?; CS102 passed 4.5; MA102 ?", pass_grade=3)


class DoubtTests(LayoutCase):
    def test_what_is_not_plainly_a_pass_is_none(self):
        for words in (
            "not yet passed",
            "to be passed",
            "krank",
            "will pass",
            "pass not achieved",
            "XQ",
            "planned",
            "I",
        ):
            for start in ("CS101", "CS101 Introduction to Programming", "Introduction to Programming:"):
                with self.subTest(words=words, start=start):
                    courses = {"CS101": {"name": NAMES["CS101"]}, "MA101": {}}
                    transcript = read_transcript(f"{start} {words}".encode(), "t", programme_of(courses))
                    self.assertEqual(transcript.record, ())
                    self.assertTrue(transcript.unmatched)

    def test_typed_headings_govern_the_lines_below(self):
        text = "Passed:\nCS101, MA101\nFailed:\nMA102\nTaking it now\nCS102\nNext year:\nPH101\nEN101"
        self.check(text, "CS101 passed; MA101 passed; MA102 failed; CS102 in_progress; PH101 ?; EN101 ?")

    def test_a_list_under_words_that_are_not_known_is_asked_about(self):
        self.check("What I dream of\nCS101\nMA101", "CS101 ?; MA101 ?")

    def test_a_blank_grade_is_no_pass(self):
        self.check("Code,Grade\nCS101,A\nMA101,\n", "CS101 passed A; MA101 ?", grades=LETTERS)
        self.check("Completed courses\nCS101  3  A\nMA101  3\n", "CS101 passed A; MA101 ?", grades=LETTERS)

    def test_letters_under_another_heading_are_no_grades(self):
        self.check("Course,Section\nCS101,A\nMA101,B\n", "CS101 ?; MA101 ?", grades=LETTERS)

    def test_a_grade_among_the_courses_in_progress_is_asked_about(self):
        self.check("Courses in progress\nCS101  3  A\n", "CS101 ?", grades=LETTERS)

    def test_another_universitys_code_may_be_one_of_ours(self):
        self.check("Transfer credit\nMA102  Pottery  3.00  TR\n", "None ?")


class FurtherLayoutTests(LayoutCase):
    def test_a_standing_beside_marks_letters_and_class_averages(self):
        text = """
            Course\tSection\tGrade\tLetter\tSession\tTerm\tCredits Earned\tClass Avg\tStanding
            CS 101\t101\t55\tC-\t2024W\t1\t3.0\t74\t
            MA 101\t102\t45\tF\t2024W\t1\t0.0\t68\t
            EN 101\t002\t\t\t2024W\t2\t0.0\t\tW
            MA 102\t002\t\t\t2024W\t2\t3.0\t\tCR
            CS 102\t201\t\t\t2025W\t1\t\t\t\t
        """
        self.check(text, "CS101 passed 55; MA101 failed 45; MA102 passed CR; CS102 in_progress")

    def test_terms_that_start_with_their_academic_year(self):
        text = """
            2024-2025 Autumn
            Course Title Attempted Earned Grade
            CS 101 INTRO PROGRAMMING 3.00 3.00 A
            Jane Doe
            MA 101 CALCULUS I 3.00 0.00 NP
            UG Term GPA 4.000 Term Totals 6.00 3.00
            2024-2025 Winter
            Course Title Attempted Earned Grade
            MA 101 CALCULUS I 3.00 3.00 CR
            2024-2025 Spring
            Course Title Attempted Earned Grade
            CS 102 DATA STRUCTURES 3.00 0.00
        """
        self.check(text, "CS101 passed A; MA101 failed; MA101 passed CR; CS102 in_progress", grades=LETTERS)

    def test_points_may_be_credits(self):
        text = """
            Year Code Description Points Mark Grade
            2024 CS101 Introduction to Programming 12.50 81 H1
                 MA101 Calculus I 12.50 44 N
                 MA102 Linear Algebra 12.50 52 P
            2025 CS102 Data Structures 12.50 *** ***
        """
        self.check(text, "CS101 passed 81; MA101 failed 44; MA102 passed 52; CS102 in_progress", credits=12.5)

    def test_wide_gaps_that_lost_their_places(self):
        text = """
            Semester 1, 2024
            Course  Description  Units  Grade
            CS 101  Intro to Programming  2.00  6
            MA 101  Calculus I  2.00  3
            MA 102  Linear Algebra  2.00  4
            Semester 2, 2024
            CS 102  Data Structures  2.00
        """
        self.check(
            text, "CS101 passed 6; MA101 failed 3; MA102 passed 4; CS102 in_progress", credits=2, pass_grade=4
        )

    def test_grades_in_words_with_their_numbers(self):
        text = """
            LV-Nr.\tTitel\tTyp\tSSt.\tECTS\tDatum\tBeurteilung
            CS101\tIntroduction to Programming\tVU\t4,0\t6,0\t28.01.2025\tsehr gut
            MA101\tCalculus I\tVO\t3,0\t6,0\t29.01.2025\tnicht genügend (5)
            MA101\tCalculus I\tVO\t3,0\t6,0\t03.03.2025\tgenügend (4)
            EN101\tAcademic Writing\tUE\t3,0\t6,0\t03.03.2025\tmit Erfolg teilgenommen
        """
        self.check(
            text,
            "CS101 passed; MA101 failed 5; MA101 passed 4; EN101 passed",
            credits=6,
            grades="lower_is_better",
        )

    def test_a_mark_and_its_code_under_one_heading(self):
        text = """
            2024 1º Semestre
            Sigla Nome da Disciplina AU TR CH FREQ NOTA
            CS101 Introduction to Programming 4 0 60 90 5.5 A
            MA101 Calculus I 4 0 60 80 3.0 RN
            MA102 Linear Algebra 4 0 60 40 6.0 RA
            EN101 Academic Writing 4 0 60 T
            2024 2º Semestre
            CS102 Data Structures 4 0 60 MA
            Legenda: A = Aprovado; RN = Reprovado; RA = Reprovado por falta; T = Trancado
        """
        self.check(text, "CS101 passed 5.5; MA101 failed 3.0; MA102 failed 6.0; CS102 in_progress", credits=4)

    def test_marks_of_repeats_and_lists_to_select_from(self):
        text = """
            Requirement: Major Core
            Term\tCourse\tCredits\tGrade\tTitle
            FA24\tCS 101\t3.0\tA\tINTRO PROGRAMMING
            SP25\tCS 102\t3.0\tIP\tDATA STRUCTURES
            FA24\tMA 101\t0.0\tF >X\tCALCULUS I
            SP25\tMA 101\t3.0\tC RP\tCALCULUS I
            NEEDS:\t2 COURSES
            SELECT FROM:
            MA 102, PH 101
            EN 101 (3)
        """
        self.check(text, "CS101 passed A; CS102 in_progress; MA101 failed F; MA101 passed C", grades=LETTERS)

    def test_labelled_values_below_each_course(self):
        text = """
            CS101 Introduction to Programming
            Term: Fall 2024
            Credits: 3
            Grade: B
            MA101 Calculus I
            Term: Fall 2024
            Credits: 3
            Grade: F
            CS102 Data Structures
            Term: Spring 2025
            Credits: 3
            Grade:
        """
        self.check(text, "CS101 passed B; MA101 failed F; CS102 in_progress", grades=LETTERS)

    def test_cards_that_start_with_the_title(self):
        text = """
            Fall 2024
            Introduction to Programming
            CS 101 · 3 credits
            A-
            Calculus I
            MA 101 · 3 credits
            F
            Spring 2025
            Data Structures
            CS 102 · 3 credits
            In progress
        """
        self.check(text, "CS101 passed A-; MA101 failed F; CS102 in_progress", grades=LETTERS)

    def test_a_planned_term_is_not_in_progress(self):
        text = """
            Fall 2024
            CS 101  Intro to Programming  3.0  A
            Spring 2025 (In Progress)
            CS 102  Data Structures  3.0
            Fall 2025 (Planned)
            MA 102  Linear Algebra  3.0
        """
        self.check(text, "CS101 passed A; CS102 in_progress", grades=LETTERS)

    def test_dotted_abbreviations_and_unknown_words_after_a_grade_are_no_passes(self):
        text = """
            Winter 2025/26
            CS101 Introduction to Programming 3 1.3
            CS102 Data Structures 3 n. b.
            MA101 Calculus I 3 k.A.
            MA102 Linear Algebra 3 n/a
            PH101 Heat and Mass Transfer 3 2.0 rescinded
            EN101 Academic Writing 3 passed 5.0
        """
        expected = "CS101 passed 1.3; CS102 failed; MA101 ?; MA102 ?; PH101 ?; EN101 ?"
        self.check(text, expected, grades="lower_is_better")

    def test_each_label_of_a_line_governs_its_own_list(self):
        expected = "CS101 passed; CS102 passed; MA101 failed; MA102 failed"
        self.check("Passed: CS101, CS102; Failed: MA101, MA102", expected)

    def test_a_list_with_ticks_or_a_further_heading_is_not_bare(self):
        page = "<table><tr><td>CS101<td><svg></svg><tr><td>CS102<td><input></table>"
        for text in ("CS101 ✗\nCS102 ✓", "CS101\nNext semester\nCS102", page):
            with self.subTest(text):
                self.check(text, "CS101 ?; CS102 ?")

    def test_a_good_standing_passes_nothing(self):
        text = "Code,Grade,Standing\nCS101,5.0,Good\nCS102,2.0,Good\nMA101,,Good"
        self.check(text, "CS101 failed 5.0; CS102 passed 2.0; MA101 ?", grades="lower_is_better")

    def test_the_numbers_of_rows_are_no_grades(self):
        text = "9,CS101,3,B,合\n10,CS102,3,,履修中\n11,MA101,3,,履修中\n12,MA102,3,F,否"
        self.check(text, "CS101 passed B; CS102 ?; MA101 ?; MA102 failed F", grades=LETTERS)

    def test_a_section_may_hold_only_courses_of_another_programme(self):
        self.check("Passed:\nCS101 B\nIn progress:\nXY900 Pottery 3 passed", "CS101 passed B", grades=LETTERS)

    def test_bullets_and_numbers_leave_a_list_bare(self):
        for text in ("● CS101\n● CS102", "1. CS101\n2. CS102", "CS101\nCS102\nFirst Aid"):
            with self.subTest(text):
                self.check(text, "CS101 passed; CS102 passed")
        self.check("CS101\nCS102 N/A", "CS101 ?; CS102 ?")

    def test_a_dated_footer_is_no_result(self):
        text = """
            Fall 2025
            CS101 Introduction to Programming 3 B
            Spring 2026
            CS102 Data Structures 3
            Transfer credit evaluated 2026-05-01
        """
        self.check(text, "CS101 passed B; CS102 in_progress", grades=LETTERS)

    def test_an_unknown_label_does_not_inherit_the_heading_above(self):
        self.check("Completed:\nCS101, next: CS102", "CS101 passed")

    def test_where_no_result_was_understood_no_term_is_taken_for_running(self):
        text = "Code,Term,Status\nCS101,Fall 2025,XQ\nCS102,Spring 2026,"
        self.check(text, "CS101 ?; CS102 ?")

    def test_a_timetable_passes_nothing(self):
        self.check("Course,Title,Days,Time\nCS101,Introduction to Programming,TR,10:00", "CS101 ?")
        self.check("Fall 2025\nCS101 A Introduction to Programming MWF 10:00", "CS101 ?", grades=LETTERS)

    def test_a_pass_mark_does_not_judge_a_grade_on_another_scale(self):
        self.check("CS101 12/100\nCS102 12/20", "CS101 failed 12; CS102 passed 12", pass_grade="10")

    def test_each_course_in_a_sentence_is_asked_about(self):
        self.check("I passed CS101, CS102 and MA101 but failed MA102.", "CS101 ?; CS102 ?; MA101 ?; MA102 ?")

    def test_a_copy_of_two_columns_keeps_both_rows_of_a_line(self):
        text = """
            Fall 2025 Spring 2026
            CS101 Introduction to Programming 3 A CS102 Data Structures 3 F
            MA101 Calculus I 3 F MA102 Linear Algebra 3 B
        """
        self.check(text, "CS101 passed A; CS102 failed F; MA101 failed F; MA102 passed B", grades=LETTERS)

    def test_a_table_of_equivalents(self):
        text = """
            Transfer Credit
            Source Course\tSource Title\tGrade\tEquivalent\tUnits
            MA 102\tCollege Calculus\tB\tMA 101\t3
            CS 102\tWeb Design\tA\tCS 1XX\t3
            Institution Credit
            Fall 2024
            Course\tTitle\tGrade\tUnits
            CS 101\tIntro to Programming\tB\t3
        """
        self.check(text, "MA101 passed; None ?; CS101 passed B", grades=LETTERS)

    def test_sections_and_points_without_a_header(self):
        text = """
            Fall 2024
            CS 101 001 Intro to Programming 3.0 A 12.0
            MA 101 002 Calculus I 3.0 D 3.0
            MA 102 002 Linear Algebra 3.0 E 0.0
            EN 101 002 Academic Writing 3.0 AU 0.0
            Spring 2025
            CS 102 001 Data Structures 3.0
        """
        self.check(
            text, "CS101 passed A; MA101 passed D; MA102 failed E; CS102 in_progress", grades=list("ABCDE")
        )

    def test_an_export_with_database_headings(self):
        text = """
            subject,catalog_nbr,descr,unt_taken,unt_earned,crse_grade_off,grading_basis
            CS,101,"Intro, Programming",3,3,B,GRD
            MA,101,Calculus I,3,0,F,GRD
            EN,101,Writing,3,3,S,SUS
        """
        self.check(text, "CS101 passed B; MA101 failed F; EN101 passed S", grades=LETTERS)

    def test_results_and_courses_still_to_take(self):
        text = """
            Resultaten - Bachelor
            Cursus  Naam  Examendatum  Punten  Resultaat
            CS101  Introduction to Programming  01-11-2024  5,0  7,5
            MA101  Calculus I  01-11-2024  5,0  6,0
            EN101  Academic Writing  03-11-2024  5,0  VLD
            Nog te behalen
            CS102  Data Structures    5,0
        """
        self.check(text, "CS101 passed 7.5; MA101 passed 6.0; EN101 passed", credits=5)

    def test_a_key_to_results(self):
        text = """
            2023/24 Year 1
            Module Code  Module Title  Level  Credit  Mark  Result
            CS101  Introduction to Programming  4  20  62  P
            MA101  Calculus I  4  20  28  R
            MA102  Linear Algebra  4  20  38  PC
            Progression decision: Pass
            2024/25 Year 2
            CS102  Data Structures  5  20
            Key to results
            P  Pass
            PC  Pass by compensation
            R  Fail, resit required
        """
        self.check(text, "CS101 passed 62; MA101 failed 28; MA102 passed 38; CS102 in_progress", credits=20)
