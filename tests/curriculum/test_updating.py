from dataclasses import replace
from decimal import Decimal

from django.test import SimpleTestCase

from studyplanner.curriculum.formats import Transcript, programme_from_data
from studyplanner.curriculum.programme import Area
from studyplanner.curriculum.record_questions import record_questions
from studyplanner.curriculum.student import Attempt, Student, Transfer
from studyplanner.curriculum.term_positions import position_of
from studyplanner.curriculum.updating import with_result, with_transcript_added

COURSES = [{"code": "A", "credits": 6}, {"code": "R", "credits": 3, "repeat": 2}]
DEGREE, _warnings = programme_from_data(
    {"code": "x", "seasons": ["winter", "summer"], "max_credits": 30, "courses": COURSES}
)
STATUSES = {"+": "passed", "-": "failed", "~": "in_progress"}
TERMS = {"": None, "W": "Winter 2025/26", "w": "WiSe 25/26", "S": "Summer 2026", "s": "14.07.2026"}


def attempts(text, course="A"):
    """Such as `-W +S`: failed in winter, passed in summer."""
    return tuple(Attempt(course, STATUSES[word[0]], TERMS[word[1:]]) for word in text.split())


class UpdatingTests(SimpleTestCase):
    def test_the_later_word_wins_and_nothing_counts_twice(self):
        for old, new, right in [
            ("~", "-W", "-W"),
            ("~W", "-w", "-w"),
            ("~S", "+", "+S"),
            ("-", "-W", "-W"),
            ("-S", "-s", "-s"),
            ("-W", "-S", "-W -S"),
            ("-", "-W -S", "-S -W"),
            ("+", "-W", "-W"),
            ("+", "-W +S", "+S -W"),
            ("+W", "-S", "-S"),
            ("+S", "-W", "+S -W"),
            ("+W", "~S", "+W ~S"),
            ("-W ~S", "-w +s", "-w +s"),
            ("~S", "-W", "~S -W"),
            ("+S", "~S", "+S"),
            ("-W +W", "-w +w", "-w +w"),
            ("-W +", "-W", "-W"),
        ]:
            with self.subTest(old=old, new=new):
                once = with_transcript_added(Student(record=attempts(old)), DEGREE, attempts(new))
                self.assertEqual(once.record, attempts(right))
                self.assertEqual(with_transcript_added(once, DEGREE, attempts(new)), once)

    def test_a_running_attempt_keeps_its_end_and_a_pass_its_grade(self):
        record = (Attempt("A", "in_progress", terms_left=1), Attempt("R", grade="2.0"))
        merged = with_transcript_added(
            Student(record=record), DEGREE, attempts("~W") + attempts("+W", "R")
        ).record
        self.assertEqual((merged[0].terms_left, merged[1].grade), (1, "2.0"))

    def test_a_result_keeps_the_size_of_the_running_attempt(self):
        running = (Attempt("A", "in_progress", credits=Decimal(9)),)
        self.assertEqual(
            with_transcript_added(Student(record=running), DEGREE, attempts("+")).record[0].credits, 9
        )
        self.assertEqual(with_result(running, Attempt("A"), DEGREE)[0].credits, 9)

    def test_two_runs_of_a_repeatable_course_in_one_term_both_stay(self):
        large, small = Attempt("R", term=TERMS["W"], grade="1", credits=Decimal(5)), *attempts("+W", "R")
        for old, new in [
            ([large], [large, small]),
            ([large, small], [large, small]),
            ([large, small], [small]),
        ]:
            self.assertEqual(
                with_transcript_added(Student(record=tuple(old)), DEGREE, new).record, (large, small)
            )

    def test_a_wish_to_retake_ends_with_the_retake(self):
        for old, new, right, is_open in [
            ("+W", "+w", "+w", True),
            ("", "-W +S", "-W +S", True),
            ("+W", "-S", "+W -S", True),
            ("+W", "+W ~S", "+W ~S", False),
            ("+W", "+S", "+W +S", False),
            ("-W", "+S", "-W +S", False),
        ]:
            with self.subTest(old=old, new=new):
                after = with_transcript_added(
                    Student(record=attempts(old), retake=("A",)), DEGREE, attempts(new)
                )
                self.assertEqual((after.record, after.retake), (attempts(right), ("A",) * is_open))

    def test_a_retake_never_takes_the_place_of_the_pass(self):
        strict = replace(
            DEGREE, grades=tuple("ABCDF"), requirements=(Area("Core", ("A",), all=True, min_grade="C"),)
        )
        weak, running = Attempt("A", grade="D"), *attempts("~S")
        better, fail = Attempt("A", "passed", TERMS["S"], "A"), Attempt("A", "failed", TERMS["S"], "F")
        for programme, old, wish in [
            (DEGREE, weak, ("A",)),
            (strict, weak, ()),
            (strict, replace(weak, term=TERMS["W"]), ()),
        ]:
            for new in (better, fail, running):
                with self.subTest(old=old, new=new, wish=wish):
                    after = with_transcript_added(Student(record=(old,), retake=wish), programme, [new])
                    self.assertEqual((after.record, after.retake), ((old, new), wish * (new is fail)))
        for old in (weak, Attempt("A")):
            self.assertEqual(
                with_transcript_added(Student(record=(old, running)), DEGREE, [fail]).record, (old, fail)
            )

    def test_a_pass_that_is_to_be_retaken_is_known_by_its_grade(self):
        student = Student(record=(Attempt("A", grade="3"),), retake=("A",))
        dated, better = Attempt("A", "passed", TERMS["W"], "3.0"), Attempt("A", "passed", TERMS["S"])
        for record, wish in [((dated,), ("A",)), ((dated, better), ())]:
            after = with_transcript_added(student, DEGREE, record)
            self.assertEqual((after.record, after.retake), (record, wish))

    def test_what_the_transcript_leaves_unclear_is_asked(self):
        def asked(before, record=(), transfer=()):
            after = with_transcript_added(before, DEGREE, record, transfer)
            return [
                each.text
                for each in record_questions(before, after, Transcript(record, (), transfer), DEGREE)
            ]

        self.assertEqual(asked(Student(record=attempts("~W")), attempts("~W")), [])
        self.assertRegex(*asked(Student(record=attempts("~W")), attempts("+W", "R")), "You were taking A")
        self.assertRegex(*asked(Student(record=attempts("-")), attempts("~W")), "Is that a new attempt")
        self.assertEqual(asked(Student(record=attempts("-")), attempts("-W ~S")), [])
        abroad = Student(transfer=(Transfer(Decimal(6), "Abroad", term=1),))
        self.assertRegex(*asked(abroad, transfer=(Transfer(Decimal(6), "Erasmus"),)), "Erasmus.*Abroad")

    def test_transfer_credit_that_was_entered_in_other_words_counts_once(self):
        mine, four = Transfer(Decimal(4), "Rocks", "Free"), Transfer(Decimal(4), "GEO 1XX")
        other = Transfer(Decimal(4), "ART 1XX")
        self.assertEqual(
            with_transcript_added(Student(transfer=(mine,)), DEGREE, (), [four, other]).transfer,
            (mine, other),
        )

    def test_a_result_by_hand_ends_a_running_attempt_and_a_fail_takes_back_a_pass(self):
        for course, old, said, right in [
            ("A", "~W", "-", "-W"),
            ("A", "~W", "+", "+W"),
            ("A", "+", "-", "-"),
            ("A", "+W", "+", "+W"),
            ("A", "-W", "-", "-W -"),
            ("A", "-W", "+", "-W +"),
            ("A", "+W", "~", "+W ~"),
            ("R", "+W", "+", "+W +"),
        ]:
            with self.subTest(old=old, said=said):
                record = with_result(attempts(old, course), attempts(said, course)[0], DEGREE)
                self.assertEqual(record, attempts(right, course))


class PositionTests(SimpleTestCase):
    def test_a_label_finds_its_term_in_the_programmes_own_calendar(self):
        for seasons, label, year, season in [
            ("winter summer", "WiSe 25/26", 2025, "winter"),
            ("winter summer", "Sommer 2026", 2025, "summer"),
            ("winter summer", "14.02.2026", 2025, "winter"),
            ("winter summer", "05.04.2026", 2025, "winter"),
            ("fall spring", "2026 Spring", 2025, "spring"),
            ("fall winter spring", "Winter 2026", 2025, "winter"),
            ("fall winter spring", "Spring 2026", 2025, "spring"),
            ("fall iap spring summer", "IAP 2026", 2025, "iap"),
            ("T1 T2 T3", "Term 3 2025", 2025, "T3"),
            ("T1 T2 T3", "T2 2026", 2026, "T2"),
            ("first second", "2025.2", 2025, "second"),
        ]:
            with self.subTest(label):
                names = tuple(seasons.split())
                self.assertEqual(position_of(label, names), year * len(names) + names.index(season))

    def test_words_that_name_no_date_have_none(self):
        for label in (None, "", "Winter", "abroad"):
            self.assertIsNone(position_of(label, ("winter", "summer")))
