from django.test import SimpleTestCase

from tests.mining.logs.reading import asked, outcomes, read, read_column, skipped


class WordTests(SimpleTestCase):
    def test_english_and_german_words_and_letters_are_recognised(self):
        for meaning, words in {
            "pass": ["Pass", "DISTINCTION", "bestanden", "BE", "A+", "b-", "D", "CR", "S/P", "yes", "TRUE"],
            "fail": [
                "Failed",
                "not passed",
                "nicht bestanden",
                "Endgültig nicht bestanden",
                "NB",
                "F",
                "U/F",
            ],
            "withdrawn": ["Withdrawn", "W", "dropped", "Rücktritt", "zurueckgetreten"],
            "open": ["I", "NG", "AUD", "in progress"],
        }.items():
            with self.subTest(meaning):
                self.assertEqual(outcomes(read_column("result", words)), [meaning] * len(words))

    def test_a_reason_does_not_undo_a_withdrawal_or_a_fail(self):
        words = ["Withdrawn in good standing", "Rücktritt (krank)", "Fail - referred", "Pass"]
        self.assertEqual(outcomes(read_column("result", words)), ["withdrawn", "withdrawn", "fail", "pass"])

    def test_words_that_need_not_be_a_result_are_asked_about(self):
        for word in ("Good standing", "Not satisfied", "Continuing", "Pass pending"):
            with self.subTest(word):
                self.assertEqual(asked(read_column("result", ["Pass", word, word])), ["outcomes"])

    def test_ones_and_zeros_are_passes_and_fails(self):
        self.assertEqual(outcomes(read_column("passed", ["1", "0", "1.0"])), ["pass", "fail", "pass"])

    def test_other_words_are_asked_about_and_can_be_mapped(self):
        words = ["prospěl", "Neprospěl", "PROSPĚL"]
        self.assertEqual(asked(read_column("outcome", words)), ["outcomes"])
        reading = read_column("outcome", words, outcomes={"Prospěl": "pass", "neprospěl": "fail"})
        self.assertEqual(outcomes(reading), ["pass", "fail", "pass"])

    def test_a_letter_can_be_made_a_fail_with_its_plus_and_minus(self):
        reading = read_column("grade", ["C-", "D+", "D", "D-"], outcomes={"D": "fail"})
        self.assertEqual(outcomes(reading), ["pass", "fail", "fail", "fail"])

    def test_e_passes_beside_f_and_is_asked_about_without(self):
        self.assertEqual(outcomes(read_column("grade", ["A", "E", "F"])), ["pass", "pass", "fail"])
        self.assertEqual(asked(read_column("grade", ["A", "B", "C", "E"])), ["outcomes"])

    def test_a_log_without_outcomes_says_so_and_passes_nobody(self):
        reading = read("student|course|term\n1|A|2020.1")
        self.assertIn("habits only", reading.report()["assumed"][0])
        self.assertTrue(reading.log.attempts()["passed"].isna().all())

    def test_a_registration_that_never_began_is_no_attempt(self):
        reading = read_column("status", ["angemeldet", "not started", "bestanden"])
        self.assertEqual(skipped(reading), {"not an attempt": [2, 3]})


class GradeTests(SimpleTestCase):
    def test_german_grades_need_no_question(self):
        for name, grades in (("grade", ["1,3", "4.0", "5,0"]), ("Note", ["1", "4", "5"])):
            self.assertEqual(outcomes(read_column(name, grades)), ["pass", "pass", "fail"])

    def test_german_grades_are_known_by_their_averages_their_word_for_a_fail_or_overruled_rows(self):
        for grades in (["1.2", "1.9", "2.5", "3.1", "3.8", "5.0"], ["1,3", "4,0", "NB"]):
            self.assertEqual(outcomes(read_column("grade", grades)), ["pass"] * (len(grades) - 1) + ["fail"])
        reading = read("student|course|term|outcome|grade\n1|A|1||2.3\n1|B|1|fail|5.0")
        self.assertEqual(outcomes(reading), ["pass", "fail"])

    def test_an_unclear_pass_mark_is_asked(self):
        for name, grades in (
            ("grade", ["0", "5.5", "10"]),
            ("grade", ["35", "50", "98%"]),
            ("grade", ["1", "3", "5"]),
            ("grade", ["0", "2.7", "4.0"]),
            ("Note", ["3.5", "4.5", "6"]),
        ):
            with self.subTest(grades):
                reading = read_column(name, grades)
                self.assertEqual((asked(reading), reading.log), (["pass_mark"], None))

    def test_the_pass_mark_itself_passes(self):
        self.assertEqual(
            outcomes(read_column("grade", ["4,9", "5", "10"], pass_mark=5)), ["fail", "pass", "pass"]
        )

    def test_a_short_scale_needs_its_direction_too(self):
        grades = ["1", "4", "5"]
        self.assertEqual(asked(read_column("grade", grades, pass_mark=4)), ["pass_mark"])
        for best, expected in (("low", ["pass", "pass", "fail"]), ("high", ["fail", "pass", "pass"])):
            self.assertEqual(outcomes(read_column("grade", grades, pass_mark=4, best_grade=best)), expected)

    def test_the_outcome_decides_and_no_pass_mark_is_needed(self):
        reading = read("student|course|term|outcome|grade\n1|A|1|fail|9.5\n1|B|1|pass|3")
        self.assertEqual(outcomes(reading), ["fail", "pass"])

    def test_the_grade_decides_where_the_outcome_is_missing_or_only_says_completed(self):
        reading = read("student|course|term|status|grade\n1|A|1||F\n1|B|1|completed|F\n1|C|1|completed|")
        self.assertEqual(outcomes(reading), ["fail", "fail", "pass"])
