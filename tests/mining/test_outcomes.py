import json
from functools import cache

import numpy as np
import pandas as pd
from django.test import SimpleTestCase

from benchmarks.mining_recovery import rule_of
from benchmarks.other_campuses import CAMPUSES, World
from benchmarks.simulated_degree import ORDERS, OTHER_KINDS, degree
from mining import mine
from mining.simulate import simulate
from tests.mining.tables import catalogue, note_codes, rules, table


@cache
def planted():
    scenario = degree(ORDERS + OTHER_KINDS)
    return mine(simulate(scenario, students=3000, seed=7), scenario.catalogue)


def two_orders(chance, students=2400, a_first=lambda cohort: 0.5):
    """Four filler courses, then A and B in either order. `chance(a_first, cohort)` is that of passing B."""
    draw = np.random.default_rng(3)
    rows = []
    for student in range(students):
        cohort = student % 8
        first = draw.random() < a_first(cohort)
        rows += [(student, code, cohort, draw.random() < 0.8) for code in "WXYZ"]
        rows.append((student, "A", cohort + (1 if first else 3), True))
        rows.append((student, "B", cohort + 2, draw.random() < chance(first, cohort)))
    frame = pd.DataFrame(rows, columns=["student", "course", "term", "passed"])
    return frame.astype({"passed": "boolean"}).assign(withdrawn=False)


def helped_by_a(first, cohort):
    return 0.8 if first else 0.6


class PlantedEffects(SimpleTestCase):
    def test_all_four_registers_are_found_with_their_signs_and_nothing_else(self):
        self.assertEqual(rules(planted(), "outcome"), {rule_of(effect) for effect in ORDERS + OTHER_KINDS})

    def test_targets_lie_near_the_planted_thresholds(self):
        targets = {d.advice.register: d.advice.target for d in planted().defaults if d.kind == "outcome"}
        self.assertAlmostEqual(targets["load"], 24, delta=6)
        self.assertAlmostEqual(targets["credits"], 90, delta=12)

    def test_rho_is_the_shrunk_gain_in_tenths_of_a_point_per_unit(self):
        for default in planted().defaults[: len(ORDERS + OTHER_KINDS)]:
            evidence = default.evidence
            self.assertLess(evidence["shrunk_gain"], evidence["gain"])
            self.assertAlmostEqual(default.rho, 1000 * evidence["shrunk_gain"] / evidence["units"], delta=1.1)

    def test_no_course_has_two_defaults_on_one_register(self):
        keys = [(default.advice.course, default.advice.register_name) for default in planted().defaults]
        self.assertEqual(len(keys), len(set(keys)))

    def test_strength_and_period_alone_give_no_rule(self):
        findings = mine(simulate(degree(), students=3000, seed=7))
        self.assertEqual(rules(findings, "outcome"), set())
        self.assertIn("no_outcome_rules", note_codes(findings))

    def test_orders_are_found_where_strong_students_choose_very_differently(self):
        world = World(CAMPUSES["strong self-selection"], 7, "orders")
        found = rules(mine(world.log(3000)), "outcome")
        self.assertLessEqual(set(world.rules), found)
        self.assertLessEqual(len(found), 9)

    def test_neither_the_order_of_rows_nor_the_pseudonyms_change_anything(self):
        log = simulate(degree(ORDERS), students=700, seed=1)
        other = log.sample(frac=1, random_state=0)
        other["student"] = other["student"].map(lambda number: f"s{number * 7919 % 10007}")
        for calendar in (True, False):
            first, second = (json.dumps(mine(each, calendar=calendar).to_data()) for each in (log, other))
            self.assertIn('"outcome"', first)
            self.assertEqual(first, second)

    def test_without_credits_a_load_effect_is_left_out_and_not_blamed_on_other_courses(self):
        load = tuple(effect for effect in OTHER_KINDS if effect.register == "load")
        findings = mine(simulate(degree(load), students=2000, seed=2).drop(columns="credits"))
        self.assertEqual(rules(findings, "outcome"), set())
        self.assertIn("no_credits", note_codes(findings))


class Evidence(SimpleTestCase):
    def test_it_holds_both_groups_an_interval_around_the_truth_and_the_later_check(self):
        log = two_orders(helped_by_a)
        (evidence,) = [default.evidence for default in mine(log).defaults if default.kind == "outcome"]
        a, b = (log[log["course"] == code].set_index("student") for code in "AB")
        for name, group in (("met", b[a["term"] < b["term"]]), ("missed", b[a["term"] > b["term"]])):
            self.assertAlmostEqual(evidence[name]["students"], len(group), delta=5)
            self.assertEqual(evidence[name]["rate"], round(group["passed"].mean(), 2))
        low, high = evidence["interval"]
        self.assertTrue(0.1 < low < 0.2 < high < 0.3, evidence)
        self.assertEqual(evidence["later"]["verdict"], "held")
        self.assertEqual(evidence["later"]["students"], 600)

    def test_a_change_of_period_is_not_taken_for_an_order(self):
        log = two_orders(
            lambda first, cohort: 0.5 if cohort < 3 else 0.95,
            a_first=lambda cohort: 0.02 if cohort < 3 else 0.99,
        )
        self.assertEqual(rules(mine(log), "outcome"), set())

    def test_a_rule_that_reverses_on_later_cohorts_is_dropped(self):
        findings = mine(two_orders(lambda first, cohort: 0.8 if first == (cohort < 6) else 0.6))
        self.assertEqual(rules(findings, "outcome"), set())
        self.assertIn("not_confirmed", note_codes(findings))

    def test_a_talent_for_both_courses_is_not_taken_for_an_order(self):
        log = two_orders(helped_by_a, students=4000)
        talented = np.random.default_rng(1).random(4000) < 0.6
        luck = np.random.default_rng(2).random(len(log))
        both = log["course"].isin(["A", "B"])
        log.loc[both, "passed"] = (luck < np.where(talented[log["student"]], 0.9, 0.3))[both]
        self.assertEqual(rules(mine(log), "outcome"), set())

    def test_what_the_rules_settle_is_not_advised(self):
        log = two_orders(helped_by_a)
        for details in ({"B": {"requires": (("A",),)}}, {"A": {"concurrent": ("B",)}}):
            found = rules(mine(log, catalogue("A B W X Y Z", **details)), "outcome")
            self.assertNotIn(("B", "passed:A", 1), found)

    def test_an_equivalent_course_stands_in(self):
        log = two_orders(helped_by_a)
        log.loc[(log["course"] == "A") & (log["student"] % 16 < 8), "course"] = "A2"
        programme = catalogue("A B W X Y Z", "A2", A={"equivalent": ("A2",)})
        self.assertEqual(rules(mine(log, programme), "outcome"), {("B", "passed:A", 1)})

    def test_too_little_data_gives_no_rule_and_says_so(self):
        findings = mine(table((20, "A | B"), (20, "B- | A")))
        self.assertEqual(rules(findings, "outcome"), set())
        self.assertIn("too_little_data", note_codes(findings))
