from decimal import Decimal
from fnmatch import fnmatchcase
from itertools import product

from django.test import SimpleTestCase

from studyplanner.curriculum.audit.course_index import CourseIndex
from studyplanner.curriculum.programme import Course, Programme


class Patterns(SimpleTestCase):
    def test_a_pattern_gives_every_code_that_it_matches_in_the_programmes_order(self):
        codes = ["".join(letters) for size in (2, 3, 1) for letters in product("bA\U0010ffff", repeat=size)]
        courses = tuple(Course(code, code, Decimal(1)) for code in codes)
        index = CourseIndex(Programme("p", "p", (), courses, (), Decimal(0)))
        for pattern in ("".join(letters) for size in (1, 2, 3) for letters in product("Abz*?", repeat=size)):
            with self.subTest(pattern):
                self.assertEqual(index.matching(pattern), [one for one in codes if fnmatchcase(one, pattern)])
