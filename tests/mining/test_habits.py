import random
from collections import Counter
from itertools import permutations
from unittest import mock

import networkx as nx
import numpy as np
from django.test import SimpleTestCase

from mining import mine
from mining.habits import orders
from tests.mining.tables import catalogue, note_codes, rules, table


def habits(attempts, programme=None):
    """As "AB" for A before B."""
    found = rules(mine(attempts, programme), "habit")
    return {name.removeprefix("passed:") + course for course, name, _ in found if name != "credits"}


class CountingOrders(SimpleTestCase):
    def test_batches_through_pm4py_count_what_a_loop_over_pairs_counts(self):
        draw = random.Random(1)
        events = [(s, c, draw.randrange(4)) for s in range(40) for c in draw.sample(range(8), 5)]
        expected = Counter((a[1], b[1]) for a, b in permutations(events, 2) if a[0] == b[0] and a[2] < b[2])
        with mock.patch.object(orders, "PAIRS_PER_BATCH", 200):
            self.assertEqual(orders.count_orders(*np.array(events).T, lambda done: None), expected)


class Habits(SimpleTestCase):
    def test_courses_of_one_term_have_no_order(self):
        self.assertEqual(habits(table((40, "A B | C"))), {"AC", "BC"})

    def test_an_order_that_half_keep_is_no_habit(self):
        findings = mine(table((30, "A | B"), (30, "B | A")))
        self.assertEqual(findings.defaults, ())
        self.assertIn("no_habits", note_codes(findings))

    def test_a_firmer_habit_weighs_more_and_shows_its_share(self):
        (firm,) = mine(table((200, "A | B"))).defaults
        (loose,) = mine(table((170, "A | B"), (30, "A B"))).defaults
        self.assertEqual(firm.rho, 10)
        self.assertIn(loose.rho, range(2, 8))
        self.assertEqual(loose.evidence["kept"], {"students": 200, "rate": 0.85, "bound": None})

    def test_nine_students_make_no_habit(self):
        self.assertEqual(habits(table((9, "A | B"), (30, "A"), (30, "B"))), set())

    def test_a_chain_is_reduced_through_a_compulsory_course(self):
        self.assertEqual(habits(table((40, "A | B | C"))), {"AB", "BC"})

    def test_a_before_c_is_kept_when_b_may_not_be_planned(self):
        self.assertEqual(habits(table((40, "A | B | C")), catalogue("A C", "B")), {"AB", "BC", "AC"})

    def test_an_elective_that_half_skip_is_not_pushed_on_everybody(self):
        log = table((40, "A | E | C"), (40, "A | F | C"))
        self.assertEqual(habits(log, catalogue("A C", "E F")), {"AE", "AF", "AC"})

    def test_students_who_left_do_not_set_the_habits(self):
        log = table((40, "A | B | C"), (60, "B- | A-"), (10, "A", 9))
        self.assertEqual(habits(log), {"AB", "BC"})

    def test_prerequisites_are_neither_repeated_nor_contradicted(self):
        programme = catalogue("A B C D", B={"requires": (("A",),)}, C={"requires": (("B",), ("D",))})
        self.assertEqual(habits(table((40, "A | B | C | D")), programme), {"BD"})

    def test_majorities_that_go_round_in_a_circle_give_no_cycle(self):
        log = table((50, "A | B"), (40, "B | C"), (30, "C | A"))
        self.assertEqual(habits(log, catalogue("A B C")), {"AB", "BC"})

    def test_a_log_without_outcomes_gives_habits_only(self):
        findings = mine(table((40, "A | B"), outcomes=False))
        self.assertEqual(rules(findings, "habit"), {("B", "passed:A", 1)})
        self.assertIsNone(findings.chance)
        self.assertIsNone(findings.courses["A"]["pass_rate"])
        self.assertIn("no_outcomes", note_codes(findings))

    def test_a_thesis_after_terms_of_electives_is_held_back_by_credits(self):
        log = table((30, "A | E | F | G | T"), (30, "A | H | I | J | T"))
        defaults = mine(log, catalogue("A T", "E F G H I J")).defaults
        floors = {d.advice.course: d.advice.target for d in defaults if d.advice.register == "credits"}
        self.assertEqual(floors, {"T": 40})

    def test_without_credits_a_thesis_leans_on_the_commonest_late_elective(self):
        log = table((40, "A | E | F | G | T"), (30, "A | H | I | J | T"))
        self.assertEqual({pair for pair in habits(log) if pair.endswith("T")}, {"AT", "GT"})

    def test_a_course_that_firm_habits_leave_adrift_gets_a_weak_one(self):
        log = table((70, "A | B | C | D X"), (30, "A X | B | C | D"))
        (weak,) = [d for d in mine(log).defaults if d.advice.course == "X"]
        self.assertEqual((weak.advice.other, weak.rho, weak.evidence["kept"]["rate"]), ("C", 1, 0.7))

    def test_a_wide_programme_gets_few_habits_that_still_fix_every_term(self):
        terms = [[f"{term}{place}" for place in "abcdefghij"] for term in range(6)]
        found = rules(mine(table((30, "|".join(" ".join(term) for term in terms)))), "habit")
        order = nx.DiGraph([(name.removeprefix("passed:"), course) for course, name, _ in found])
        self.assertLessEqual(len(found), 150)
        self.assertEqual([sorted(layer) for layer in nx.topological_generations(order)], terms)
        self.assertEqual(
            [sorted(layer) for layer in nx.topological_generations(order.reverse())], terms[::-1]
        )


class Links(SimpleTestCase):
    def test_only_courses_that_wait_for_each_other_make_a_habit_and_the_rest_have_a_usual_term(self):
        log = table((200, "A X | B Y"), (40, "A- X | A Y | B"), (40, "A X- | B X Y"))
        findings = mine(log)
        self.assertEqual(rules(findings, "habit"), {("B", "passed:A", 1)})
        self.assertNotIn("usual_term", findings.defaults[0].evidence)
        self.assertEqual(findings.usage["Y"]["term"], 2)

    def test_where_nobody_strays_a_habit_says_that_it_may_mean_only_the_usual_term(self):
        (habit,) = mine(table((40, "A | B"))).defaults
        self.assertEqual(habit.evidence["usual_term"], 2)
