from decimal import Decimal

from django.test import SimpleTestCase

from studyplanner.curriculum.describe import describe_area, describe_rule, join_words, number
from studyplanner.curriculum.formats import parse_rule
from tests.curriculum.samples import full_programme


class DescribeTests(SimpleTestCase):
    def test_numbers_are_plain(self):
        self.assertEqual(
            [number(Decimal(text)) for text in ("30.0", "3E+2", "7.50", "0.00")], ["30", "300", "7.5", "0"]
        )

    def test_long_lists_are_cut(self):
        self.assertEqual(join_words("ABCDE", limit=2), "A, B and 3 others")

    def test_rules_name_courses_by_title(self):
        phrases = {
            "": "nothing",
            "GI400 and (FT1 or 60 credits)": "GI400 Thesis and (FT1 Field Trip or 60 credits)",
            "GI400 with grade B": "GI400 Thesis with grade B or better",
            "concurrent 6.100": "CS 6.100 Programming (earlier or in the same term)",
            "1 credits from (GI*, *W, RS*, D?3*)": "1 credit from courses starting with GI or RS, "
            "courses ending in W and courses with a code like D?3*",
            "2 of (FT1, GI400, 3 courses)": "2 of FT1 Field Trip, GI400 Thesis and 3 passed courses",
        }
        for text, phrase in phrases.items():
            self.assertEqual(describe_rule(full_programme(), parse_rule(text)), phrase)

    def test_areas_are_whole_sentences(self):
        programme = full_programme()
        texts = {area.name: describe_area(programme, area) for area in programme.areas()}
        self.assertEqual(texts["Track"], "Choose 1 of Sensing or Data.")
        self.assertEqual(
            texts["Electives"],
            "Pass at least 6 credits from all courses, except courses starting with GI. "
            "No more than 12 credits count.",
        )
        self.assertTrue(texts["Core"].startswith("Compulsory: GI101 Einführung, "))
        self.assertIn("may count in another area too", texts["Writing"])
