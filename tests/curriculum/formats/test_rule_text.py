from decimal import Decimal

from django.test import SimpleTestCase

from studyplanner.curriculum.formats import parse_rule, rule_to_text
from studyplanner.curriculum.rules import AtLeast, Concurrent, CoursesPassed, CreditsPassed, Passed
from studyplanner.diagnostics import InputError

A, B, C = Passed("A"), Passed("B"), Passed("C")


class RuleTextTests(SimpleTestCase):
    def test_each_form_is_read(self):
        forms = {
            "A and (B or C) and 60 credits": AtLeast(3, (A, AtLeast(1, (B, C)), CreditsPassed(60))),
            "A OR B AND C": AtLeast(1, (A, AtLeast(2, (B, C)))),
            "A oder B; C": AtLeast(2, (AtLeast(1, (A, B)), C)),
            "A, B, and C": AtLeast(3, (A, B, C)),
            "A & [B | C]": AtLeast(2, (A, AtLeast(1, (B, C)))),
            "at least 2 of (A, B or C, C)": AtLeast(2, (A, AtLeast(1, (B, C)), C)),
            "MATH 101 with grade B+ or better or B": AtLeast(1, (Passed("MATH 101", "B+"), B)),
            "A with grade 2,3": Passed("A", "2,3"),
            "concurrent 6.100": Concurrent("6.100"),
            "7,5 ECTS from CS3*": CreditsPassed(Decimal("7.5"), ("CS3*",)),
            "1 course from (A, *W)": CoursesPassed(1, ("A", "*W")),
            '"R&D (1)" and "or"': AtLeast(2, (Passed("R&D (1)"), Passed("or"))),
            "  ": None,
        }
        for text, rule in forms.items():
            with self.subTest(text):
                self.assertEqual(parse_rule(text), rule)
                self.assertEqual(parse_rule(rule_to_text(rule)), rule)

    def test_a_mistake_is_named_with_its_place(self):
        mistakes = {
            "A and": "the rule ends where a course should follow",
            "A and or B": 'character 7: expected a course, not "or"',
            "(A or B": "a closing bracket",
            "A) or B": 'character 2: expected "and" or "or"',
            "A, B or C": "can be read two ways",
            "A or B, C": "can be read two ways",
            '"A': "character 1: a quotation mark is not closed",
            "1.5 courses": "must be a whole number",
            "-3 credits": "must be a number from 0",
            "2 of A, B": "a list in brackets",
            "(" * 5000: "nest deeper",
            "A " * 20_000: "longer than the limit",
        }
        for text, cause in mistakes.items():
            with self.subTest(text[:20]), self.assertRaisesMessage(InputError, cause):
                parse_rule(text)
