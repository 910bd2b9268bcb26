"""Backtests each forecast, and a plain method: both are made as of earlier terms and then scored."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from mining.arrays import Floats, Ints
from mining.forecasts.chances import FirstAttemptModel
from mining.forecasts.progress import TimeToDegreeModel, finishers, terms_to_go
from mining.forecasts.seats import forecast_seats
from mining.forecasts.states import TermStates
from mining.privacy import MIN_STUDENTS

TESTED_TERMS = 4
MOST_STUDENTS = 2500
LEAST_COVERAGE = 0.6

TermsForecast = Callable[[TermStates, Ints], Ints]
"""A function that gives the median number of terms left, and its interval, for each of some states."""


@dataclass(frozen=True)
class Backtest:
    """The errors of a forecast and of the plain method: mean absolute errors, or Brier scores for chances."""

    error: float
    plain_error: float
    cases: int
    inside: float | None = None
    """The share of the real values that lay inside the forecast's interval."""

    @property
    def beats_plain(self) -> bool:
        return self.error < self.plain_error

    @property
    def covers(self) -> bool:
        """Whether the intervals held anywhere near the 80% that they claim."""
        return self.inside is None or self.inside >= LEAST_COVERAGE


class Backtester:
    """Tests forecasts on a log's earlier terms. A test is None where the log is too short or too small."""

    def __init__(self, states: TermStates) -> None:
        self._whole, self._states = states, states.sample(MOST_STUDENTS)

    def seats(self) -> Backtest | None:
        """Tests the forecast of seats against the figures of the same season a year before.

        All students count. A sample's cohorts vary by chance, which would count against the plain method.
        """
        states, rows = self._whole, []
        for then in _earlier_states(states, states.now - 1):
            seats, real = forecast_seats(then), states.records.seats[then.now + 1]
            plain = then.records.seats[then.now + 1 - then.seasons]
            inside = (seats.low <= real) & (real <= seats.high)
            asked = then.regulations.listed & (real + plain + seats.expected >= 1)
            rows.append(np.column_stack([abs(seats.expected - real), abs(plain - real), inside])[asked])
        return _score_backtest(rows)

    def chances(self) -> Backtest | None:
        """Tests the pass chances of the next term's first attempts against each course's pass rate."""
        states, records, rows = self._states, self._states.records, []
        judged = records.first & records.graded
        for then in _earlier_states(states, states.now - 1):
            present = records.first_period <= then.now
            number_then = present.cumsum() - 1
            asked = judged & (records.period == then.now + 1) & present[records.student]
            asked &= states.regulations.listed[records.course] & ~records.in_short_term
            before = judged & (records.period <= then.now)
            prior = (records.passed[before].sum() + 1) / (before.sum() + 2)
            passes, tries = records.per_course(before & records.passed), records.per_course(before)
            plain = ((passes + prior) / (tries + 1))[records.course[asked]]
            own = FirstAttemptModel(then).of(number_then[records.student[asked]], records.course[asked])
            rows.append((np.column_stack([own, plain]) - records.passed[asked, None]) ** 2)
        return _score_backtest(rows)

    def terms(self, forecast: TermsForecast) -> Backtest | None:
        """Tests a forecast of finishers' terms left against their credits left divided by the credit cap."""
        states, rows = self._states, []
        to_go = terms_to_go(states) * finishers(states)[states.student]
        for then, own, same in self._followed_up():
            own, real = own[to_go[same] > 0], to_go[same][to_go[same] > 0]
            if not len(own):
                continue
            median, low, high = forecast(then, own).T
            inside = (low <= real) & (real <= high)
            rows.append(np.column_stack([abs(median - real), abs(then.fewest_terms[own] - real), inside]))
        return _score_backtest(rows)

    def finishes(self) -> Backtest | None:
        """Tests the chance to finish, on those who have since finished or left, against the earlier share."""
        states, rows = self._states, []
        for then, own, same in self._followed_up():
            ended = (states.finished | states.careers.left)[states.student[same]]
            plain = (then.finished.sum() + 1) / ((then.finished | then.careers.left).sum() + 2)
            chances = np.column_stack([TimeToDegreeModel(then).finishes(own), np.full(len(own), plain)])
            rows.append(((chances - states.finished[states.student[same], None]) ** 2)[ended])
        return _score_backtest(rows)

    def _followed_up(self) -> Iterator[tuple[TermStates, Ints, Ints]]:
        """Yields the log at earlier terms, and its enrolled students' state numbers then and in the end.

        A student counts only if the log runs on long enough for their credits left, whatever became of them.
        Otherwise only the quick would have finished.
        """
        states = self._states
        length = int(states.fewest_terms.max(initial=1))
        last = min(states.now - 2, max(states.now - int(1.5 * length), length + TESTED_TERMS - 1))
        for then in _earlier_states(states, last):
            own = then.latest[then.enrolled]
            own = own[(then.period[own] == then.now) & (1.5 * then.fewest_terms[own] < states.now - then.now)]
            if len(own):
                yield then, own, np.flatnonzero(states.period <= then.now)[own]


def _earlier_states(states: TermStates, last: int) -> Iterator[TermStates]:
    """Yields the log as it stood after each of a few periods up to `last`."""
    periods = np.unique(states.period[(states.period <= last) & (states.period >= states.seasons)])
    for period in periods[-TESTED_TERMS:]:
        yield TermStates(states.records.of_entries(states.records.period <= period), states.regulations)


def _score_backtest(rows: list[Floats]) -> Backtest | None:
    if sum(map(len, rows)) < 2 * MIN_STUDENTS:
        return None
    error, plain_error, *inside = np.vstack(rows).mean(axis=0).tolist()
    return Backtest(error, plain_error, sum(map(len, rows)), *inside)
