"""The regression for one course: what must be held equal before any advice gets the credit."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from mining.arrays import Flags, Floats, Ints, sums
from mining.outcomes.candidates import Candidate
from mining.outcomes.strength import Strength
from mining.registers import Registers
from mining.regression import Fit, fit_logistic

MIN_SITTING = 12
MAX_SITTINGS = 40
SITTING_SPREAD = 2.0
ADVICE_SPREAD = 2.5
STRENGTH_COLUMN = 1


class Background:
    """What is known of every entry, whichever course is being studied."""

    def __init__(self, registers: Registers, strength: Strength) -> None:
        self.registers, self.strength = registers, strength
        self.records = records = registers.records
        by_slot = sums(records.slot, strength.surprise) / np.bincount(records.slot)
        continues = np.diff(records.slot_student, prepend=-1) == 0
        self.form = (np.roll(by_slot, 1) * continues)[records.slot]
        """How the student's previous term went. Strength is not quite constant."""

    def results_in(self, code: str, rows: Ints) -> Floats:
        """How each entry's student had done in another course, up to and including that term."""
        records = self.records
        slot = np.full(records.students, -1)
        slot[records.student[rows]] = records.slot[rows]
        attempts = np.flatnonzero(records.course == records.codes.index(code))
        attempts = attempts[records.slot[attempts] <= slot[records.student[attempts]]]
        by_student = sums(records.student[attempts], self.strength.surprise[attempts], records.students)
        return by_student[records.student[rows]]


class CourseModel:
    """First attempts at one course, explained by strength, form and sitting, and by any further columns."""

    def __init__(self, background: Background, rows: Ints) -> None:
        self.background, self.rows = background, rows
        records, strength = background.records, background.strength
        self.result = records.passed[rows].astype(float)
        self.period = records.term[rows] * records.calendar
        self.scale = strength.attenuation(rows)
        mean = strength.mean[rows]
        self.offset = self.scale * (strength.baseline[rows] + strength.slope[rows] * mean)
        sitting = _sittings(self.period)
        dummies = sitting[:, None] == np.arange(sitting.max() + 1)
        self.controls = np.column_stack([np.ones(len(rows)), mean, mean**2, background.form[rows], dummies])
        self._spread = [3.0, 0.5, 0.2, 0.5] + [SITTING_SPREAD] * dummies.shape[1]
        self._exposures: dict[Candidate, Floats] = {}

    @cached_property
    def plain_fit(self) -> Fit:
        return self._fit([])

    def exposure(self, candidate: Candidate) -> Floats:
        if candidate not in self._exposures:
            shortfall = self.background.registers.shortfall(candidate.advice, self.rows)
            self._exposures[candidate] = candidate.exposure(shortfall)
        return self._exposures[candidate]

    def design(self, columns: Sequence[Floats]) -> Floats:
        return np.column_stack([self.controls, *columns]) * self.scale[:, None]

    def fit(self, columns: Sequence[Floats]) -> Fit:
        """The further columns' coefficients come last."""
        return self._fit(columns) if columns else self.plain_fit

    def comparable(self, candidate: Candidate) -> Flags:
        """The entries from periods in which some students met the advice and some missed it."""
        missed = self.exposure(candidate) > 0
        return np.isin(self.period, np.intersect1d(self.period[missed], self.period[~missed]))

    def _fit(self, columns: Sequence[Floats]) -> Fit:
        spread = np.array(self._spread + [ADVICE_SPREAD] * len(columns))
        return fit_logistic(self.design(columns), self.result, self.offset, spread)


def _sittings(period: Ints) -> Ints:
    """Number the periods, joining neighbours that are too small to have a difficulty of their own."""
    _, index, sizes = np.unique(period, return_inverse=True, return_counts=True)
    smallest = max(MIN_SITTING, len(period) // MAX_SITTINGS if len(sizes) > MAX_SITTINGS else 0)
    numbers, number, filled = [], 0, 0
    for size in sizes:
        if filled >= smallest:
            number, filled = number + 1, 0
        numbers.append(number)
        filled += size
    return np.array(numbers)[index]
