from django.test import SimpleTestCase

from mining import mine
from tests.mining.tables import catalogue, table


class UsageTests(SimpleTestCase):
    def test_take_up_counts_only_those_who_got_far_enough(self):
        usage = mine(table((30, "A | B | E"), (30, "A | B | F"), (100, "A", 2))).usage
        self.assertEqual((usage["E"]["term"], usage["E"]["take_up"]), (3, 0.5))

    def test_a_course_that_stopped_says_how_long_ago(self):
        usage = mine(table((20, "A | OLD", 0), (20, "A | NEW", 6))).usage
        self.assertEqual((usage["OLD"]["years_idle"], usage["NEW"]["years_idle"]), (3, 0))
        self.assertIsNone(usage["OLD"]["take_up"])

    def test_semester_numbers_cannot_tell_when_a_course_ran(self):
        self.assertIsNone(mine(table((20, "A | B")), calendar=False).usage["B"]["years_idle"])

    def test_an_elective_leads_to_what_its_students_took_next(self):
        log = table((50, "A | X | P"), (15, "A | X | Q"), (15, "A | Y | P"), (80, "A | Y | Q"))
        usage = mine(log, catalogue("A", "X Y P Q")).usage
        self.assertEqual(usage["P"]["after"], {"X": round(50 / 65, 2)})
        self.assertEqual(usage["Q"]["after"], {"Y": round(80 / 95, 2)})
