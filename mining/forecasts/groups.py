"""The forecasts that a mining run stores: on groups only, and only where they beat the plain method."""

import numpy as np

from mining import outlook, privacy
from mining.arrays import Ints
from mining.findings import Data
from mining.forecasts.backtests import Backtest, Backtester
from mining.forecasts.progress import TimeToDegreeModel, median_and_interval
from mining.forecasts.seats import earlier_seats, forecast_seats
from mining.forecasts.states import TermStates

ROWS = 36
PACES = np.array([0.3, 0.5, 0.7, 0.85, 1.0, 1.15, 1.3, 1.5, 1.8])
"""The table of terms left has `ROWS` shares of the degree, and these paces as multiples of the usual."""
MOST_STUDENTS = 6000


def group_forecasts(states: TermStates) -> Data:
    past = Backtester(states)
    seats, terms = past.seats(), past.terms(_terms_left_by_table)
    table = (
        _outlook_table(states.sample(MOST_STUDENTS)) if terms and terms.beats_plain and terms.covers else None
    )
    return {
        "format": outlook.FORMAT,
        "seats": _seats_data(states) if seats and seats.beats_plain and seats.covers else None,
        "outlook": table if table and table["students"] else None,
        "backtests": {"seats": _backtest_data(seats), "outlook": _backtest_data(terms)},
    }


def _seats_data(states: TermStates) -> list[Data]:
    """Lists each course's seats, None if below ten. `earlier` has the season's last years, latest first."""
    seats = forecast_seats(states)
    _periods, earlier = earlier_seats(states.records, states.seasons)

    def shown(figure: float) -> int | None:
        return round(figure) if figure >= privacy.MIN_STUDENTS else None

    return [
        {
            "course": states.records.codes[course],
            "expected": shown(seats.expected[course]),
            "interval": [shown(seats.low[course]), shown(seats.high[course])],
            "runs": round(float(seats.runs[course]), 1),
            "earlier": earlier[states.records.codes[course]],
        }
        for course in np.flatnonzero(seats.high >= privacy.MIN_STUDENTS)
    ]


def _outlook_table(states: TermStates) -> Data:
    """Builds the table for `mining.outlook`. A saved record has no order, so all its terms weigh the same."""
    progress = TimeToDegreeModel(states, decay=1)
    parts = np.arange(1, ROWS + 1) / ROWS
    left, pace = np.repeat(parts * states.needed, len(PACES)), np.tile(PACES * progress.usual_gain, ROWS)
    stage = np.maximum(1, (states.needed - left) / pace)
    table = median_and_interval(progress.terms_for(left, stage, pace)).reshape(ROWS, len(PACES), 3)
    # Smoothing is noisy, but more work or a slower pace must never promise an earlier end.
    table = np.sort(np.sort(table, axis=0), axis=1)[:, ::-1]
    return {
        "students": privacy.count(progress.finishers.sum()),
        "unit": "credits" if states.records.has_credits else "courses",
        "needed": round(states.needed, 1),
        "usual_gain": round(progress.usual_gain, 1),
        "paces": PACES.tolist(),
        "terms": table.tolist(),
        "beginner": _beginner_forecast(states, progress),
    }


def _beginner_forecast(states: TermStates, progress: TimeToDegreeModel) -> list[int]:
    """Returns a beginner's median terms and interval, from first terms weighted by the chance to finish."""
    whole = states.careers.whole
    firsts = np.searchsorted(states.student, np.flatnonzero(whole | ~whole.any()))
    firsts = firsts[:: 1 + len(firsts) // 500]
    weight = progress.finishes(firsts) + 1e-9
    chances = np.average(progress.terms_after(firsts), axis=0, weights=weight, keepdims=True)
    return [int(terms) + 1 for terms in median_and_interval(chances)[0]]


def _terms_left_by_table(then: TermStates, own: Ints) -> Ints:
    """Forecasts the terms left with `TermsLeftTable`, so that the backtest tests the code that pages call."""
    model = outlook.TermsLeftTable(_outlook_table(then))
    earned = then.so_far(then.total(then.earns * ~then.records.credited))
    ranges = [model.terms_left(then.left[state], earned[state], then.stage[state]) for state in own]
    return np.array([(found.terms, *found.interval) for found in ranges], np.int64).reshape(-1, 3)


def _backtest_data(test: Backtest | None) -> Data | None:
    if test is None:
        return None
    return {
        "error": round(test.error, 2),
        "plain_error": round(test.plain_error, 2),
        "inside": round(test.inside or 0, 2),
        "cases": privacy.count(test.cases),
        "beats_plain": test.beats_plain,
        "covers": test.covers,
    }
