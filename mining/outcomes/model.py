"""The regression for one course, with the controls that are held equal before any advice is measured."""

from collections.abc import Sequence

import numpy as np

from mining.arrays import Flags, Floats, Ints, run_starts, sums_by_group
from mining.outcomes.candidates import CandidateAdvice
from mining.outcomes.strength import Strength, attenuation
from mining.registers import RegisterValues
from mining.regression import Design, Fit, fit_logistic

MIN_SITTING = 12
MAX_SITTINGS = 40
SITTING_SPREAD = 2.0
ADVICE_SPREAD = 2.5
CONTROL_SPREADS = (0.5, 0.2, 0.5, 3.0)
"""The priors' standard deviations for strength, its square, the previous term's results and the intercept."""


class ControlVariables:
    """The control variables of every entry, which are the same whichever course is studied."""

    def __init__(self, registers: RegisterValues, strength: Strength) -> None:
        self.registers, self.strength = registers, strength
        self.records = records = registers.records
        by_slot = sums_by_group(records.slot, strength.surprise) / np.bincount(records.slot)
        continues = np.diff(records.slot_student, prepend=-1) == 0
        self.form = (np.roll(by_slot, 1) * continues)[records.slot]
        """How well the student's previous term went, since a student's strength is not quite constant."""
        others = np.maximum(1, np.bincount(records.slot) - 1)[records.slot]
        self.rest_of_term = (
            sums_by_group(records.slot, strength.surprise)[records.slot] - strength.surprise
        ) / others

    def exempt_from(self, code: str, rows: Ints) -> Flags:
        """Marks the rows whose student was exempt from the course `code`."""
        records = self.records
        if not code:
            return np.zeros(len(rows), dtype=bool)
        entries = records.course_entries[records.codes.index(code)]
        return np.isin(records.student[rows], records.student[entries[records.exempt[entries]]])

    def results_in(self, code: str, rows: Ints) -> Floats:
        """Returns how each row's student had done in the course `code`, up to the row's term."""
        records = self.records
        slot = np.full(records.students, -1)
        slot[records.student[rows]] = records.slot[rows]
        attempts = records.course_entries[records.codes.index(code)]
        attempts = attempts[records.slot[attempts] <= slot[records.student[attempts]]]
        by_student = sums_by_group(
            records.student[attempts], self.strength.surprise[attempts], records.students
        )
        return by_student[records.student[rows]]


class CourseModel:
    """Explains one course's first attempts by strength, previous term, period and any further columns."""

    def __init__(self, background: ControlVariables, rows: Ints) -> None:
        records, strength = background.records, background.strength
        self.background = background
        self.rows = rows = rows[np.argsort(records.term[rows], kind="stable")]
        self.result = records.passed[rows].astype(float)
        self.period = records.term[rows] * records.calendar
        scale, mean = attenuation(strength.slope[rows], strength.variance[rows]), strength.mean[rows]
        self.offset = scale * (strength.baseline[rows] + strength.slope[rows] * mean)
        sittings = _sitting_starts(self.period)
        self.controls = Design(
            sittings, np.array([mean, mean**2, background.form[rows], np.ones(len(rows))]), scale
        )
        self.strength_column = len(sittings)
        self._spread = np.concatenate([np.full(len(sittings), SITTING_SPREAD), CONTROL_SPREADS])
        self.plain_fit = fit_logistic(self.controls, self.result, self.offset, self._spread, 0 * self._spread)

    def exposure(self, candidate: CandidateAdvice) -> Floats:
        return candidate.exposure(self.background.registers.shortfall(candidate.advice, self.rows))

    def fit(self, columns: Sequence[Floats]) -> Fit:
        """Fits the model with further columns, whose coefficients come last."""
        spread = np.append(self._spread, np.full(len(columns), ADVICE_SPREAD))
        start = np.append(self.plain_fit.coefficients, np.zeros(len(columns)))
        return fit_logistic(self.controls.with_columns(columns), self.result, self.offset, spread, start)

    def comparable(self, candidate: CandidateAdvice) -> Flags:
        """Marks the entries from periods in which some students met the advice and some missed it."""
        missed = self.exposure(candidate) > 0
        return np.isin(self.period, np.intersect1d(self.period[missed], self.period[~missed]))


def _sitting_starts(period: Ints) -> Ints:
    """Returns the first row of each period. A period too small for a difficulty of its own joins the next."""
    starts = np.flatnonzero(run_starts(period))
    smallest = max(MIN_SITTING, len(period) // MAX_SITTINGS if len(starts) > MAX_SITTINGS else 0)
    kept = [0]
    for start in starts.tolist():
        if start - kept[-1] >= smallest:
            kept.append(start)
    return np.array(kept)
