from dataclasses import replace

from django.test import SimpleTestCase

from mining.preparing import read_records
from mining.seasons import coming_season
from tests.mining.tables import catalogue, table


def coming(groups, programme, regular=()):
    return coming_season(read_records(table(*groups), programme, True), programme, regular)


class ComingSeasonTests(SimpleTestCase):
    def test_the_courses_that_ran_tell_the_season(self):
        for first, second in ((0, 1), (1, 0)):
            programme = catalogue("A B C", A={"offered": (first,)}, B={"offered": (second,)})
            self.assertEqual(coming([(30, "A | B | C")], programme), (second, True))

    def test_otherwise_most_students_begin_in_the_first_season(self):
        programme = catalogue("A B C")
        self.assertEqual(coming([(40, "A | B | C"), (30, "A | B", 1)], programme), (1, False))
        self.assertEqual(coming([(30, "A | B | C"), (40, "A | B", 1)], programme), (0, False))

    def test_an_optional_season_is_skipped(self):
        programme = replace(catalogue("A B C", A={"offered": (2,)}, B={"offered": (0,)}), seasons=3)
        self.assertEqual(coming([(30, "A | B")], programme, regular=(0, 2)), (1, True))
