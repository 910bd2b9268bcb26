import json
from dataclasses import replace
from functools import cache
from unittest import mock

import numpy as np
import pandas as pd
from django.test import SimpleTestCase
from hypothesis import given, settings

from benchmarks import simulated_degree, term_calendars
from mining import forecast, mine
from mining.forecasts.progress import median_and_interval
from mining.outlook import TermsLeftTable
from mining.simulate import simulate
from tests.mining.tables import catalogue, note_codes, table
from tests.mining.test_privacy import groups, programmes

DEGREE = catalogue("A B C D E F G H")
PATH = ["A B", "C D", "E F", "G H"]
SCENARIO = replace(simulated_degree.degree(), cohorts=11)


def steady(terms, path=PATH, count=20):
    """A cohort each year, in a log of so many terms."""
    return [(count, " | ".join(path[: terms - entry]), entry) for entry in range(0, terms, 2)]


def seats(data):
    return {entry["course"]: round(entry["expected"]) for entry in data["seats"]}


@cache
def simulated():
    return simulate(SCENARIO, students=600, seed=1)


@cache
def mined():
    return json.loads(json.dumps(mine(simulated(), SCENARIO.catalogue).to_data()))


class Seats(SimpleTestCase):
    def test_the_next_season_has_its_returning_students_and_its_newcomers(self):
        expected = dict.fromkeys("ABEF", 20) | dict.fromkeys("CDGH", 0)
        self.assertEqual(seats(forecast(table(*steady(12)), DEGREE)), expected)

    def test_a_log_of_one_year_repeats_the_season(self):
        found = seats(forecast(table(*steady(2)), DEGREE))
        self.assertEqual((found["A"], found["C"]), (20, 0))

    def test_a_larger_cohort_fills_the_courses_that_it_is_about_to_reach(self):
        data = forecast(table(*steady(11), (20, "A B", 10)), DEGREE)
        self.assertAlmostEqual(seats(data)["C"], 40, delta=1)
        self.assertAlmostEqual(seats(data)["G"], 20, delta=1)

    def test_results_that_are_still_to_come_hold_nobody_back(self):
        data = forecast(table(*steady(11)[:-1], (20, "A? B?", 10)), DEGREE)
        self.assertAlmostEqual(seats(data)["C"], 20, delta=1)

    def test_a_summer_at_the_logs_end_is_not_the_term_before_the_next(self):
        years = [(20, "A B | C D", entry) for entry in range(0, 15, 3)]
        summers = [(4, "A B | C D- | D", entry) for entry in range(0, 15, 3)]
        found = seats(forecast(table(*years, *summers), catalogue("A B C D")))
        self.assertEqual((found["A"], found["C"]), (24, 0))

    def test_a_course_that_is_no_longer_offered_gets_no_seat(self):
        degree = catalogue("A B C D E F G H", "New", E={"offered": ()})
        found = seats(forecast(table(*steady(12)), degree))
        self.assertEqual((found["E"], found["F"], found["New"]), (0, 20, 0))

    def test_a_large_courses_small_sitting_in_the_other_season_is_forecast(self):
        retakers = steady(13, ["A- B", "A C D", "E F", "G H"], count=20)
        data = forecast(table(*steady(13, count=200), *retakers, (100, "A B", 12)), DEGREE)
        self.assertAlmostEqual(seats(data)["A"], 20, delta=2)


def year_of(name):
    """For each term of the last simulated year: the forecast, last year's seats and the real ones."""
    log, degree = term_calendars.simulate(term_calendars.UNIVERSITIES[name], seed=14)
    counts = pd.crosstab(log["term"], log["course"])
    for term in counts.index[-degree.seasons :]:
        yield forecast(log[log["term"] < term], degree), counts.loc[term - degree.seasons], counts.loc[term]


class OtherUniversities(SimpleTestCase):
    def test_a_third_term_that_many_sit_out_is_forecast_better_than_by_last_year(self):
        error = plain_error = 0
        for data, last_year, real in year_of("a lighter third term"):
            self.assertEqual(data["seats_method"], "forecast")
            error += abs(pd.Series(seats(data)) - real).sum()
            plain_error += abs(last_year - real).sum()
        self.assertLess(error, 0.8 * plain_error)

    def test_where_the_backtest_loses_last_years_figures_are_given_with_their_own_intervals(self):
        inside = []
        for data, last_year, real in year_of("full courses"):
            self.assertEqual((data["seats_method"], seats(data)), ("last_year", last_year.to_dict()))
            self.assertIn("the seats given are those of last year", data["warnings"][0])
            ranges = {each["course"]: each["interval"] for each in data["seats"] if real[each["course"]]}
            inside += [low <= real[code] <= high for code, (low, high) in ranges.items()]
        self.assertAlmostEqual(np.mean(inside), 0.8, delta=0.15)

    def test_the_backtest_of_a_large_log_is_not_swayed_by_a_samples_uneven_cohorts(self):
        path = ["A B C", "D E F", "G H I", "J K L"]
        data = forecast(table(*steady(16, path, count=500)), catalogue(" ".join(path)))
        self.assertEqual((data["backtests"]["seats"]["plain_error"], data["seats_method"]), (0, "last_year"))

    def test_intervals_allow_for_rates_that_rest_on_a_sample(self):
        scenario = simulated_degree.degree(electives=100)
        with mock.patch("mining.forecasts.seats.MOST_STUDENTS", 400):
            data = forecast(simulate(scenario, students=8000, seed=1), scenario.catalogue)
        self.assertGreater(data["backtests"]["seats"]["inside"], 0.75)


class Students(SimpleTestCase):
    def test_only_the_enrolled_who_have_not_finished_are_listed_with_their_terms_left(self):
        log = table(*steady(12), (5, "A- B-", 4))
        students = forecast(log, DEGREE)["students"]
        self.assertEqual({entry["student"] for entry in students}, set(range(101, 121)))
        self.assertEqual({(entry["terms_left"], *entry["interval"]) for entry in students}, {(2, 2, 2)})

    def test_a_record_of_fails_means_more_terms_and_lower_chances(self):
        log = simulated()
        data = forecast(log, SCENARIO.catalogue, chances=True)
        newest = log[log.groupby("student")["term"].transform("min") == log["term"].max() - 1]
        share = newest.groupby("student")["passed"].mean()
        students = {entry["student"]: entry for entry in data["students"]}
        chances = {entry["student"]: entry["chance"] for entry in data["chances"] if entry["course"] == "C60"}
        weak, strong = share.idxmin(), share.idxmax()
        self.assertGreater(students[weak]["terms_left"], students[strong]["terms_left"])
        self.assertLess(students[weak]["finishes"], students[strong]["finishes"] - 0.2)
        self.assertLess(chances[weak], chances[strong] - 0.15)
        tried = set(zip(log["student"], log["course"], strict=True))
        self.assertFalse(tried & {(entry["student"], entry["course"]) for entry in data["chances"]})
        for name, test in data["backtests"].items():
            self.assertLess(test["error"], test["plain_error"], name)
        self.assertEqual(data["warnings"], [])

    def test_narrow_passes_lower_the_chance_where_grades_are_given(self):
        log = table(*steady(12), *steady(12, ["A B", "C- D", "C E F", "G H"]), (2, "A B", 11))
        narrow = log["student"].between(121, 241)
        data = forecast(log.assign(mark=np.where(narrow, 5.0, 9.0)), DEGREE, chances=True)
        chances = {entry["student"]: entry["chance"] for entry in data["chances"] if entry["course"] == "C"}
        self.assertLess(chances[241], chances[242] - 0.2)

    def test_a_short_log_gets_every_figure_with_a_warning(self):
        data = forecast(table((3, "A B-")), DEGREE, chances=True)
        self.assertEqual([len(data[key]) for key in ("seats", "students", "chances")], [8, 3, 18])
        self.assertTrue(all("untested" in warning for warning in data["warnings"][:4]))

    def test_an_interval_is_the_shortest_around_the_median_that_covers_80_percent(self):
        chances = np.zeros((1, 30))
        chances[0, :6] = 0.15, 0.4, 0.3, 0.05, 0.05, 0.05
        self.assertEqual(median_and_interval(chances).tolist(), [[2, 1, 3]])

    @settings(derandomize=True, database=None, deadline=None, max_examples=40)
    @given(groups, programmes)
    def test_any_small_log_gives_figures_within_their_bounds(self, groups, programme):
        log = table((1, "A"), *groups)
        data = json.loads(json.dumps(forecast(log, programme or DEGREE, chances=True), allow_nan=False))
        for entries, key in ((data["seats"], "expected"), (data["students"], "terms_left")):
            for entry in entries:
                self.assertTrue(0 <= entry["interval"][0] <= entry[key] + 1e-6 <= entry["interval"][1] + 1e-5)
        shares = [entry["finishes"] for entry in data["students"]] + [e["chance"] for e in data["chances"]]
        self.assertTrue(all(0 <= share <= 1 for share in shares))


class Stored(SimpleTestCase):
    def test_a_beginners_outlook_is_what_finishers_took(self):
        found = TermsLeftTable.of(mined()).terms_left(180, 0, 0)
        self.assertAlmostEqual(found.terms, mined()["insight"]["time_to_degree"]["median"], delta=1)

    def test_more_work_or_a_slower_pace_never_promises_an_earlier_end(self):
        outlook = TermsLeftTable.of(mined())
        by_work = [outlook.terms_left(left, 60, 3).terms for left in range(6, 180, 6)]
        by_pace = [outlook.terms_left(90, 90, terms).terms for terms in range(2, 9)]
        self.assertEqual((by_work, by_pace), (sorted(by_work), sorted(by_pace)))
        self.assertLess(by_pace[0], by_pace[-1])

    def test_seats_below_ten_are_not_shown(self):
        log = simulate(SCENARIO, students=200, seed=1)
        shown = mine(log, SCENARIO.catalogue).insight["forecasts"]["seats"]
        figures = [
            n for course in shown for n in (course["expected"], *course["interval"], *course["earlier"])
        ]
        self.assertIn(None, figures)
        self.assertGreaterEqual(min(figure for figure in figures if figure is not None), 10)

    def test_a_forecast_that_does_not_beat_the_plain_method_is_withheld(self):
        path = ["A B C", "D E F", "G H I", "J K L"]
        findings = mine(table(*steady(16, path)), replace(catalogue(" ".join(path)), max_credits=30))
        forecasts = findings.insight["forecasts"]
        self.assertEqual((forecasts["seats"], TermsLeftTable.of(findings.to_data())), (None, None))
        self.assertEqual([test["beats_plain"] for test in forecasts["backtests"].values()], [False, False])
        self.assertLessEqual({"no_seats", "no_outlook"}, note_codes(findings))

    def test_a_damaged_table_gives_no_outlook(self):
        forecasts = mined()["insight"]["forecasts"]
        for damage in ({"terms": []}, {"terms": [[[3, 5, 1]]]}, {"needed": "nan"}, {"paces": 3}):
            damaged = forecasts | {"outlook": forecasts["outlook"] | damage}
            self.assertIsNone(TermsLeftTable.of({"insight": {"forecasts": damaged}}), damage)
