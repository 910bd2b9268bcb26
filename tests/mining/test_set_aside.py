from dataclasses import replace

import pandas as pd
from django.test import SimpleTestCase

from benchmarks import simulated_degree
from mining import mine
from mining.preparing import read_records
from mining.simulate import simulate
from tests.mining.logs.reading import misread
from tests.mining.tables import catalogue, note_codes, rules, table

USUAL = "A B C | D E F | G H I"


def short_terms(*groups):
    return read_records(table(*groups), None, calendar=True).short_terms


def cohorts(terms, count=20, step=3):
    return [(count, terms, step * year) for year in range(3)]


class CreditedBlocks(SimpleTestCase):
    def test_the_sample_gives_no_rule_and_says_what_was_set_aside(self):
        findings = mine(misread("transfer-block").log.attempts())
        self.assertEqual(rules(findings, "outcome"), set())
        self.assertEqual(findings.insight["set_aside"]["blocks"]["students"], 150)
        self.assertIn("credited_blocks", note_codes(findings))
        self.assertEqual(findings.log["attempts"], 7352)

    def test_they_count_toward_the_degree_but_not_in_rates_terms_or_habits(self):
        log = table((20, USUAL), (20, "A- B C | A D E | F G H | I"), (30, "A B C D E F G H | I"))
        findings = mine(log, catalogue("A B C D E F G H I"))
        self.assertEqual(findings.insight["students"]["finished"], 70)
        self.assertEqual(findings.courses["A"]["pass_rate"], {"students": 40, "rate": 0.5, "bound": None})
        self.assertEqual((findings.courses["G"]["usual_term"], findings.usage["I"]["term"]), (3, 3))
        self.assertEqual(findings.insight["time_to_degree"]["students"], 40)
        self.assertEqual({d.evidence["kept"]["students"] for d in findings.defaults}, {40})

    def test_a_first_term_that_is_full_for_everybody_is_no_block(self):
        records = read_records(table((40, "A B C D E F G H | I J K | L M N")), None, calendar=True)
        self.assertFalse(records.credited.any())

    def test_a_year_abroad_that_is_booked_later_is_one(self):
        records = read_records(table((60, USUAL), (4, "A B C | D E F G H I J K")), None, calendar=True)
        self.assertEqual(records.with_block.sum(), 4)


class Exemptions(SimpleTestCase):
    def test_the_samples_exemptions_are_neither_passes_nor_fails(self):
        log = misread("exempt-as-zero", pass_mark=50).log
        records = read_records(log.attempts(), None, calendar=True)
        judged = records.graded & (records.course == records.codes.index("ENG100"))
        self.assertEqual((records.passed[judged].sum(), judged.sum()), (17, 26))
        self.assertEqual(
            mine(log.attempts()).log, {"students": 40, "courses": 2, "attempts": 66, "passed": 48}
        )

    def test_one_completes_a_degree_and_hides_no_fail(self):
        tried = table((20, "A- | B | C")).assign(exempt=False)
        exempt = table((20, "A")).assign(exempt=True)
        findings = mine(pd.concat([tried, exempt]), catalogue("A B C"))
        self.assertEqual(findings.insight["students"]["finished"], 20)
        self.assertEqual(findings.courses["A"]["pass_rate"]["bound"], "at_most")
        self.assertIsNone(findings.courses["A"]["repeated"])


class ShortTerms(SimpleTestCase):
    def test_the_samples_summers_are_no_terms_of_study(self):
        log = misread("summer-terms").log
        findings = mine(log.attempts(), term_labels=log.used_terms())
        self.assertEqual(findings.insight["time_to_degree"]["median"], 4)
        self.assertEqual((findings.courses["GEO214"]["usual_term"], findings.usage["GEO214"]["term"]), (4, 4))
        self.assertIn("“Summer 2017”, “Summer 2018”", " ".join(note.text for note in findings.notes))

    def test_a_log_may_end_with_one(self):
        groups = [*cohorts("A B C | D E F"), *cohorts("A B C | D E F- | F", count=6)]
        self.assertEqual(short_terms(*groups), (2, 5, 8))

    def test_a_season_near_the_limit_is_judged_alike_in_every_year(self):
        groups = [
            group
            for year, third in enumerate((84, 96, 86, 94, 84))
            for group in ((100 - third, "A B | C D", 3 * year), (third, "A B | C D | E", 3 * year))
        ]
        log, degree = table(*groups, (100, "A B", 15)), catalogue("A B C D E")
        for seasons, short in ((2, (2, 5, 8, 11, 14)), (3, ())):
            records = read_records(log, replace(degree, seasons=seasons), calendar=True)
            self.assertEqual(records.short_terms, short)

    def test_stragglers_and_a_placement_make_none(self):
        self.assertEqual(short_terms((40, USUAL), (12, "A B C | D E F | G H I- | I- | I")), ())
        self.assertEqual(short_terms((40, "A B C | P | D E F")), ())


class SimulatedTraps(SimpleTestCase):
    def test_no_trap_makes_a_rule_where_no_effect_is_planted(self):
        traps = {"transfers": 0.25, "exemptions": 0.2, "summer_school": 0.5, "silent_drops": 0.5}
        findings = mine(simulate(replace(simulated_degree.degree(), **traps), students=1200, seed=1))
        self.assertEqual(rules(findings, "outcome"), set())
        self.assertLessEqual({"credited_blocks", "exemptions", "short_terms"}, note_codes(findings))

    def test_a_lab_that_is_failed_by_those_who_dropped_its_lecture_gives_no_rule(self):
        paths = [(150, "A B | X Y Lab Lecture"), (25, "A- B | X Y- Lab- Lecture"), (25, "A B | X Y Lab-")]
        log = table(*((count // 5, path, year) for count, path in paths * 2 for year in range(5)))
        self.assertEqual(rules(mine(log), "outcome"), set())
