from django.test import SimpleTestCase

from studyplanner.curriculum.guidance import survey_of
from studyplanner.curriculum.guidance.names import Cue, cues_in_name
from tests.curriculum.samples import programme_of


def levels(codes, **courses):
    survey = survey_of(programme_of({code: courses.get(code, {}) for code in codes}))
    return [level and level.first for level in map(survey.level, codes)]


class NumberingTests(SimpleTestCase):
    def test_a_leading_digit_is_a_year(self):
        self.assertEqual(levels(["CS 101", "CS 301", "MATH 2XX", "ELECTIVE 3"]), [1, 3, 2, None])
        self.assertEqual(levels(["COMP1511", "COMP3121", "CMP_SC 4320", "15-213"]), [1, 3, 4, 2])

    def test_numbers_below_and_above_a_hundred_are_divisions(self):
        self.assertEqual(levels(["MATH 20A", "CSE 8", "CSE 100", "CSE 167"]), [1, 1, 3, 3])

    def test_a_numbered_list_of_requirements_is_no_lower_division(self):
        codes = ["PSY 101", "ENG 101", "ENG 102", "PSY 240", "CO7", "CO9", "CO10", "CO11"]
        self.assertEqual(levels(codes), [1, 1, 1, 2, None, None, None, None])

    def test_a_masters_degree_starts_at_its_own_first_year(self):
        self.assertEqual(levels(["CS501", "CS520", "CS610"]), [1, 1, 2])

    def test_numbers_that_only_count_or_abbreviate_tell_nothing(self):
        for codes in ([f"M{n}" for n in range(190, 215)], ["OOP1", "OOP2", "Bsys2"], ["1109035", "2411167"]):
            self.assertEqual(set(levels(codes)), {None})

    def test_numbers_that_the_prerequisites_contradict_tell_nothing(self):
        downward = {"6.1210": {"requires": "6.9000"}, "6.3900": {"requires": "6.9000"}}
        self.assertEqual(set(levels(["6.1210", "6.3900", "6.9000"], **downward)), {None})

    def test_numbers_are_found_wherever_they_are_written(self):
        writings = {
            "the name": lambda n: {"name": f"Math {n}L"},
            "the end of the name": lambda n: {"name": f"Calculus 2 (MATH {n})"},
            "the start of the name": lambda n: {"name": f"EC EN {n}: Circuits"},
            "after a long subject": lambda n: {"name": f"Electrical Engineering {n}"},
            "the name, beside a prefix alone": lambda n: {"name": f"Math {n}", "label": "MATH"},
            "the name, beside a label that counts": lambda n: {"name": f"Math {n}", "label": f"K{n % 7}"},
            "the label": lambda n: {"name": "Europe since 1945", "label": f"HIST:{n}"},
            "the label, without a prefix": lambda n: {"label": f"{n}W"},
            "the last of three numbers": lambda n: {"label": f"14:332:{n}"},
            "a placeholder": lambda n: {"name": f"Elective, {n // 100}00-level"},
        }
        for place, written in writings.items():
            with self.subTest(place):
                courses = {"17": written(311), "4": written(111), "9": written(212)}
                self.assertEqual(levels(courses, **courses), [3, 1, 2])

    def test_a_subject_may_be_spelt_like_a_placeholder(self):
        numbering = survey_of(
            programme_of({code: {} for code in ("ELEC 241", "MATH 101", "Elec 3XX")})
        ).numbering
        self.assertEqual([numbering.subject(code) for code in ("ELEC 241", "Elec 3XX")], ["ELEC", None])

    def test_the_order_of_the_file_does_not_decide_where_a_cycle_is_cut(self):
        courses = {"A": {"requires": {"concurrent": "B"}}, "B": {"requires": {"any": ["A", "C"]}}}
        courses["C"] = {"requires": {"credits": 6}}
        surveys = (
            survey_of(programme_of({code: courses[code] for code in order})) for order in ("ABC", "BAC")
        )
        self.assertEqual(*([survey.depth(code) for code in "ABC"] for survey in surveys))

    def test_a_stated_level_wins(self):
        self.assertEqual(levels(["CS101", "CS301"], CS101={"level": 2}), [2, 3])


class CueTests(SimpleTestCase):
    def test_words_are_read_in_each_language_and_only_as_words(self):
        names = {
            "Einführung in die Logik": Cue.FOUNDATION,
            "Introdução à Lógica": Cue.FOUNDATION,
            "Bachelor-Arbeit": Cue.CAPSTONE,
            "Trabalho de Conclusão de Curso": Cue.CAPSTONE,
            "Technical Electives": Cue.ELECTIVE,
            "GenEd 2": Cue.GENERAL,
            "Electric Circuits": Cue.NONE,
            "Organic Synthesis": Cue.NONE,
            "The Sistine Chapel": Cue.NONE,
        }
        self.assertEqual({name: cues_in_name(name) for name in names}, names)


class SubjectTests(SimpleTestCase):
    def test_own_subjects_are_told_from_what_the_areas_ask_for(self):
        courses = {code: {} for code in ("CS101", "CS201", "CS301", "CS302", "MA101", "ART101", "ART301")}
        areas = [
            {"name": "Core", "courses": ["CS*", "MA101"], "all": True},
            {"name": "Rest", "courses": ["*"]},
        ]
        survey = survey_of(programme_of(courses, requirements=areas))
        self.assertEqual((survey.own_subjects, survey.is_own("ART301")), (("CS",), False))


class DepthTests(SimpleTestCase):
    def test_depths_in_a_cycle_do_not_depend_on_what_was_asked_before(self):
        courses = {"A": {"requires": {"any": ["B", "C"]}}, "B": {"requires": "A"}, "C": {}}
        forward, backward = (survey_of(programme_of(courses)) for _ in range(2))
        self.assertEqual({c: forward.depth(c) for c in "ABC"}, {c: backward.depth(c) for c in "CBA"})
