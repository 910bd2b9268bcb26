"""Forecasts the pass of a first attempt from the course's recent results and the student's earlier terms."""

import numpy as np
from scipy.special import logit

from mining.arrays import Floats, Ints, sigmoid, sums_by_group
from mining.forecasts.states import TermStates
from mining.regression import fit_around

COURSE_DECAYS = (0.6, 0.92)
STUDENT_DECAYS = (0.0, 0.6, 0.95)
"""The factors by which a result's weight falls each term. The fit decides how much each factor counts."""
COURSE_PRIOR, SITTING_PRIOR = 8, 10
"""A course's pass rate, and its rate in one term, are shrunk toward a broader one by this many results."""
STUDENT_PRIOR = 0.7
"""A student is assumed to be average with this weight in binomial variance, which is about four results."""
MOST_ROWS = 40_000
PRIOR_SPREAD = 0.3


class FirstAttemptModel:
    """A logistic model of passing at the first attempt, whose inputs were all known before the term."""

    def __init__(self, states: TermStates) -> None:
        records = states.records
        self._states = states
        self._overall = (records.passed[records.graded].sum() + 1) / (records.graded.sum() + 2)
        self._course_views, self._student_views = self._run_through_terms()
        first = records.first & records.graded
        goes_on = states.student[states.of_entry - 1] == records.student
        rows = np.flatnonzero(first & goes_on & (states.of_entry > 0) & ~records.in_short_term)
        rows = rows[np.argsort(records.period[rows], kind="stable")][-MOST_ROWS:]
        inputs = self._inputs(states.of_entry[rows] - 1, records.course[rows], records.period[rows])
        # With nothing to learn from, the course's and the student's results get these default weights.
        usual = np.zeros(len(inputs))
        usual[[1, 2]], usual[[4, 5]] = 0.5, 0.4
        self._weights = fit_around(inputs, records.passed[rows].astype(float), usual, PRIOR_SPREAD)

    def of(self, student: Ints, course: Ints) -> Floats:
        """Returns each pair's pass chance in the next term. Course -1 is one that the log does not have."""
        states = self._states
        inputs = self._inputs(states.latest[student], course, np.full(len(course), states.now + 1))
        return sigmoid(self._weights @ inputs)

    def _inputs(self, state: Ints, course: Ints, period: Ints) -> Floats:
        states = self._states
        short, long, known = self._course_views[:, period, course]
        last, recent, whole, blank, pace, *marks = self._student_views[:, state]
        usual = np.append(states.records.usual_term, 0)[course]
        transfer = states.records.with_block[states.student[state]]
        late = np.clip((states.stage[state] + 1 - usual) * (usual > 0) * ~transfer, -2, 3) / 2
        returning = period - states.period[state] > 1
        results = [short, long, last, recent, whole, blank]
        # Three more inputs: a course with few results, a strong student in an easy one, a clean record.
        bends = [1 / np.sqrt(1 + known), whole * (long - 1.5) / 2, np.maximum(recent, 0)]
        return np.array([np.ones(len(state)), *results, pace, late, returning, transfer, *bends, *marks])

    def _run_through_terms(self) -> tuple[Floats, Floats]:
        """Returns courses' log odds before each period, and students' performance after each state."""
        states, records = self._states, self._states.records
        size, periods = len(records.codes) + 1, states.now + 2
        cell = records.period * size + records.course
        judged = records.graded & records.first & ~records.in_short_term
        tries, passes = (
            sums_by_group(cell, rows, periods * size).reshape(periods, size)
            for rows in (judged, judged & records.passed)
        )
        recent, lasting = COURSE_DECAYS
        known = _decayed_sums(tries, lasting)
        long = (_decayed_sums(passes, lasting) + COURSE_PRIOR * self._overall) / (known + COURSE_PRIOR)
        short = (_decayed_sums(passes, recent) + COURSE_PRIOR * long) / (
            _decayed_sums(tries, recent) + COURSE_PRIOR
        )
        course_views = np.array([logit(short), logit(long), known])

        # A result is compared with its course's pass rate in that term, which is known by the time it counts.
        sitting = (passes + SITTING_PRIOR * long) / (tries + SITTING_PRIOR)
        expected = sitting.ravel()[cell]
        surplus = states.total(records.graded * (records.passed - expected))
        variance = states.total(records.graded * expected * (1 - expected))
        edges = [
            states.so_far(surplus, m) / (states.so_far(variance, m) + STUDENT_PRIOR) for m in STUDENT_DECAYS
        ]
        blank = (states.total(records.graded) > 0) & (states.total(records.graded & records.passed) == 0)
        tried = states.total(~records.credited)
        pace = np.clip(tried / max(1.0, float(np.median(tried))), 0, 1.5) - 1
        return course_views, np.array([*edges, blank, pace, *_grade_leads(states, cell)])


def _decayed_sums(by_period: Floats, decay: float) -> Floats:
    """Returns, for each period, the sum over the earlier ones, whose weight falls by `decay` each period."""
    totals = np.zeros_like(by_period)
    for period in range(1, len(totals)):
        totals[period] = decay * totals[period - 1] + by_period[period - 1]
    return totals


def _grade_leads(states: TermStates, sitting: Ints) -> list[Floats]:
    """Returns, for each state, how far the student's grades so far lay from their classmates' grades."""
    records = states.records
    known = records.graded & ~np.isnan(records.mark)
    if not known.any():
        return []
    _, position, ties = np.unique(records.mark[known], return_inverse=True, return_counts=True)
    rank = np.zeros(len(known))
    rank[known] = ((np.cumsum(ties) - ties / 2) / known.sum() - 0.5)[position] * 6
    rank -= known * (sums_by_group(sitting, rank) / (sums_by_group(sitting, known) + 3))[sitting]
    total, count = states.total(rank), states.total(known)
    return [states.so_far(total, m) / (states.so_far(count, m) + 2) for m in STUDENT_DECAYS]
