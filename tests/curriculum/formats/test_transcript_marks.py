from django.test import SimpleTestCase

from studyplanner.curriculum.formats import programme_from_data, programme_to_data, read_programme
from studyplanner.curriculum.formats.marks import grade_outcome
from studyplanner.curriculum.term_names import season_of, term_start
from studyplanner.diagnostics import InputError
from tests.curriculum.samples import programme_of


class PassGradeTests(SimpleTestCase):
    def test_one_grade_alone_is_judged_only_where_it_is_plain(self):
        letters = ["A", "B", "C", "D", "F", "P"]
        cases = [
            ({}, {"F": "failed", "B+": "passed", "5.0": None, "E": None, "ZZ": None}),
            ({"grades": "lower_is_better"}, {"5,0": "failed", "4.0": "passed", "0": None}),
            ({"pass_grade": 50}, {"50": "passed", "49.5": "failed"}),
            (
                {"grades": letters, "pass_grade": "C"},
                {"C": "passed", "D": "failed", "P": "passed", "C-": None},
            ),
        ]
        for keys, expected in cases:
            programme = programme_of({"X1": {}}, **keys)
            self.assertEqual({grade: grade_outcome(grade, programme) for grade in expected}, expected)

    def test_it_is_read_above_a_header_and_written_again(self):
        programme, _ = read_programme(b"Pass grade,50\nCode,Name,Credits\nX1,One,6\n", "p.csv")
        self.assertEqual(programme_from_data(programme_to_data(programme))[0].pass_grade, "50")

    def test_it_must_be_on_the_scale(self):
        with self.assertRaisesMessage(InputError, "not among the programme's grades"):
            programme_of({"X1": {}}, grades=["A", "B"], pass_grade="C")


class TermNameTests(SimpleTestCase):
    def test_spellings_of_a_term_agree_and_terms_keep_their_order(self):
        terms = [
            ("Fall 2025", "FL25", "2025 Autumn", "Herbst 2025", "HT25", "Term 3 2025"),
            ("WiSe 25/26", "Winter 2025/26", "2025-10-30"),
            ("T1 2026", "2026.1", "IAP 2026"),
            ("Sommer 2026", "SoSe 26"),
            ("Term 2 of 2026", "2. Semester 2026"),
        ]
        starts = [set(map(term_start, spellings)) for spellings in terms]
        self.assertEqual([len(each) for each in starts], [1] * len(terms))
        self.assertEqual(list(map(min, starts)), sorted(map(min, starts)))

    def test_a_label_that_does_not_tell_has_no_start(self):
        self.assertEqual(set(map(term_start, ("", "Semester 3", "03/04/2026", "2025"))), {None})

    def test_seasons(self):
        self.assertEqual(
            list(map(season_of, ("Fall", "WiSe", "vår", "T1"))), ["autumn", "winter", "spring", None]
        )
