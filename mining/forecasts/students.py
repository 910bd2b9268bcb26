"""Makes every forecast, unrounded and down to single students, for whoever holds the log."""

from collections.abc import Iterator
from dataclasses import asdict

import numpy as np
import pandas as pd

from mining.arrays import Ints
from mining.catalogue import Catalogue
from mining.findings import Data
from mining.forecasts.backtests import Backtest, Backtester
from mining.forecasts.chances import FirstAttemptModel
from mining.forecasts.progress import TimeToDegreeModel, median_and_interval
from mining.forecasts.seats import SeatForecast, as_last_year, forecast_seats
from mining.forecasts.states import TermStates
from mining.notes import note
from mining.preparing import read_students
from mining.regulations import Regulations

_NAMES = {
    "seats": ("seats", "the same season last year"),
    "terms_left": ("terms left", "the credits left over the cap"),
    "finishes": ("who finishes", "the share of finishers so far"),
    "chances": ("pass chances", "each course's pass rate"),
}


def forecast(attempts: pd.DataFrame, catalogue: Catalogue, with_chances: bool) -> Data:
    records, ids = read_students(attempts, catalogue, calendar=True)
    states = TermStates(records, Regulations(catalogue, records.codes))
    codes = [course.code for course in catalogue.courses]
    courses = pd.Index(records.codes).get_indexer(codes)
    names = ids.iloc[states.enrolled].tolist()
    past = Backtester(states)
    backtests = {
        "seats": past.seats(),
        "terms_left": past.terms(
            lambda then, own: median_and_interval(TimeToDegreeModel(then).terms_after(own))
        ),
        "finishes": past.finishes(),
    }
    seats, plain = forecast_seats(states), backtests["seats"] and not backtests["seats"].beats_plain
    data: Data = {
        "seats": list(_seat_rows(as_last_year(seats, states) if plain else seats, codes, courses)),
        "seats_method": "last_year" if plain else "forecast",
        "students": list(_student_rows(states, names)),
    }
    if with_chances:
        data["chances"] = (
            list(_pass_chance_rows(states, names, codes, courses)) if records.has_outcomes else []
        )
        backtests["chances"] = past.chances()
    data["backtests"] = {name: test and asdict(test) for name, test in backtests.items()}
    data["warnings"] = [text for name, test in backtests.items() if (text := _backtest_warning(name, test))]
    if not records.has_outcomes:
        data["warnings"].append("The log has no outcomes, so a course's last attempt is taken for its pass.")
    if states.careers.cut_short:
        data["warnings"].append(note("cut_short").text)
    return data


def _seat_rows(seats: SeatForecast, codes: list[str], courses: Ints) -> Iterator[Data]:
    # Course -1, which the log does not have, gets the row of zeros.
    figures = np.vstack([np.column_stack([seats.expected, seats.low, seats.high, seats.runs]), np.zeros(4)])
    for code, (expected, low, high, runs) in zip(codes, figures[courses].tolist(), strict=True):
        yield {"course": code, "expected": expected, "interval": [int(low), int(high)], "runs": runs}


def _student_rows(states: TermStates, names: list[object]) -> Iterator[Data]:
    progress, latest = TimeToDegreeModel(states), states.latest[states.enrolled]
    figures = median_and_interval(progress.terms_after(latest)).tolist()
    chances = progress.finishes(latest).tolist()
    for name, (median, *interval), chance in zip(names, figures, chances, strict=True):
        yield {"student": name, "terms_left": median, "interval": interval, "finishes": chance}


def _pass_chance_rows(
    states: TermStates, names: list[object], codes: list[str], courses: Ints
) -> Iterator[Data]:
    records, model = states.records, FirstAttemptModel(states)
    starts = np.searchsorted(records.student, states.enrolled)
    for name, student, start in zip(names, states.enrolled, starts, strict=True):
        untried = np.flatnonzero(~np.isin(courses, records.course[start : records.last_rows[student] + 1]))
        chances = model.of(np.full(len(untried), student), courses[untried])
        for place, chance in zip(untried, chances.tolist(), strict=True):
            yield {"student": name, "course": codes[place], "chance": chance}


def _backtest_warning(name: str, test: Backtest | None) -> str:
    subject, plain = _NAMES[name]
    if test is None:
        return f"The forecast of {subject} is untested: the log's past is too short or too small."
    if not test.beats_plain:
        return (
            f"On the log's own past, the forecast of {subject} did no better than {plain} "
            f"(error {test.error:.3g} against {test.plain_error:.3g})."
        ) + (" So the seats given are those of last year." if name == "seats" else "")
    if not test.covers:
        return f"On the log's own past, the intervals of {subject} covered only {test.inside:.0%}."
    return ""
