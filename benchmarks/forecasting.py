"""Backtests beside plain and simple methods: `python -m benchmarks.forecasting FOLDER`."""

import argparse
import os
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import django
import numpy as np
import pandas as pd

import mining
from benchmarks import simple_forecaster as simple
from benchmarks import simulated_degree, term_calendars
from benchmarks.other_campuses import CAMPUSES, CREDITS, World
from mining.catalogue import Catalogue, Course
from mining.logs.choices import LogChoices
from mining.simulate import simulate

Case = tuple[str, pd.DataFrame, Catalogue, Sequence[int]]
"""A name, the attempts, the degree, and the terms as of which to forecast."""

BLOCK = 12
"""So many passes in one term are booked credit, and take no seats."""
PERIODS = (("2014.1", "2015.2"), ("2016.1", "2018.2"))


def real_cases(folder: Path) -> Iterator[Case]:
    from studyplanner.history.importing import files
    from studyplanner.history.mining_runs import findings
    from studyplanner.management.programme_files import ProgrammeFiles

    for name, periods, choices in (
        ("ufrn-bsi", PERIODS, LogChoices()),
        ("ufcg-cc", PERIODS[:1], LogChoices(pass_mark=5)),
    ):
        rules = ProgrammeFiles().read(str(folder / "programmes" / f"{name}.yaml"))
        sheet = files.open_sheet((folder / "logs" / f"{name}.csv").read_bytes(), name)
        log = files.usable_log(files.read_sheet(sheet, name, choices, rules, grades=True), name)
        terms = log.used_terms()
        for first, last in periods:
            cuts = range(terms.index(first), terms.index(last) + 1)
            yield f"{name}, {first} to {last}", log.attempts(), findings.mining_catalogue(rules), cuts


def simulated_cases(seed: int) -> Iterator[Case]:
    scenario = replace(simulated_degree.degree(electives=12), cohorts=14)
    yield "mining.simulate", simulate(scenario, students=900, seed=seed), scenario.catalogue, range(12, 16)
    for name in ("plain", "drifting strength", "many leave", "erratic exams"):
        world = World(replace(CAMPUSES[name], cohorts=18, attempts=5), seed, "nothing")
        courses = tuple(Course(code, CREDITS, compulsory=True) for code in world.codes)
        degree = Catalogue(courses, CREDITS * len(courses), max_credits=5 * CREDITS)
        yield f"Second simulator, {name}", world.log(1000), degree, range(10, 14)
    for number, (name, university) in enumerate(term_calendars.UNIVERSITIES.items()):
        attempts, degree = term_calendars.simulate(university, seed + number)
        # These are the last year's terms. A light summer is no regular term, so it is not forecast.
        terms = range(attempts["term"].max() + 1)[-degree.seasons :]
        cuts = [term - 1 for term in terms if university.load[term % degree.seasons] > 1]
        yield f"Third simulator, {name}", attempts, degree, cuts


def errors(attempts: pd.DataFrame, degree: Catalogue, cut: int) -> dict[str, pd.DataFrame]:
    """For each forecast, a row for each case: the errors of three methods, and whether ours held it."""
    credits = attempts["course"].map({course.code: course.credits for course in degree.courses})
    rows = attempts.assign(credits=credits.fillna(credits.median()), passed=attempts["passed"].astype(bool))
    known = rows[rows["term"] <= cut]
    active = rows[rows["student"].isin(known.loc[known["term"] == cut, "student"])]
    ours = mining.forecast(attempts[attempts["term"] <= cut], degree, chances=True)

    seats = pd.DataFrame(ours["seats"]).set_index("course")
    sat = rows[rows.groupby(["student", "term"])["passed"].transform("sum") < BLOCK]
    real = sat.loc[sat["term"] == cut + 1, "course"].value_counts().reindex(seats.index, fill_value=0)
    others = (
        method(sat[sat["term"] <= cut], degree.seasons)
        for method in (simple.plain_seats, simple.simple_seats)
    )
    found = {"seats": _table(real, *others, seats["expected"], seats["interval"])}

    left = simple.credits_left(active, degree).rename("left").reset_index().query("term >= @cut")
    finish = left[left["left"] <= 0].groupby("student")["term"].min()
    real = left[left["term"] < left["student"].map(finish)].groupby("student").size()
    students = pd.DataFrame(ours["students"]).set_index("student")
    others = simple.plain_terms(known, degree), simple.simple_terms(known, degree)[1]
    found["terms"] = _table(real, *others, students["terms_left"], students["interval"])

    first = active.sort_values("term").drop_duplicates(["student", "course"])
    asked = first[first["term"] == cut + 1].merge(pd.DataFrame(ours["chances"]))
    chances = simple.plain_chances(known, asked), simple.simple_chances(known, asked), asked["chance"]
    found["chances"] = pd.DataFrame((np.column_stack(chances) - asked[["passed"]].to_numpy()) ** 2)
    return found


def _table(
    real: pd.Series, plain: pd.Series, other: pd.Series, ours: pd.Series, interval: pd.Series
) -> pd.DataFrame:
    missed = [(forecast.reindex(real.index, fill_value=0) - real).abs() for forecast in (plain, other, ours)]
    inside = [low <= value <= high for value, (low, high) in zip(real, interval[real.index], strict=True)]
    return pd.DataFrame(np.column_stack([*missed, inside]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds logs/ and programmes/")
    parser.add_argument("--seed", type=int, default=100, help="the settings were chosen on seeds below 20")
    options = parser.parse_args()
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "studyplanner.settings")
    django.setup()
    print(
        "| Log | Forecast | Cases | Plain error | Simple ÷ plain | Ours ÷ plain | Inside |\n"
        + "|---" * 7
        + "|"
    )
    for name, attempts, degree, cuts in (*real_cases(options.folder), *simulated_cases(options.seed)):
        runs = [errors(attempts, degree, cut) for cut in cuts]
        for kind in runs[0]:
            cases = pd.concat([run[kind] for run in runs])
            # Near the log's end, only the quickest are seen to finish.
            if len(cases) >= 50 and (kind != "terms" or max(cuts) + 2 < attempts["term"].max()):
                plain, other, ours, *inside = cases.mean()
                figures = f"{len(cases):,} | {plain:.3g} | {other / plain:.2f} | {ours / plain:.2f}"
                print(
                    f"| {name} | {kind} | {figures} |", *(f"{share:.0%}" for share in inside), "|", flush=True
                )


if __name__ == "__main__":
    main()
