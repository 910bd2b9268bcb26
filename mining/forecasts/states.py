"""Describes where each student stood after each term that they attended."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mining.arrays import Flags, Floats, Ints, earlier_sums, run_starts, sums_by_group
from mining.careers import GRACE_TERMS, Careers, met_the_rules, trace_careers
from mining.cohorts import draw_students
from mining.records import Records
from mining.regulations import Regulations
from mining.short_terms import regular_seasons


@dataclass(frozen=True)
class TermStates:
    """Arrays with a state for each student and regular term, with its short term, in the records' order."""

    records: Records
    regulations: Regulations

    @cached_property
    def careers(self) -> Careers:
        return trace_careers(self.records, self.regulations)

    @cached_property
    def now(self) -> int:
        return int(self.records.period.max())

    @cached_property
    def starts(self) -> Ints:
        """The first entry of each state in the records."""
        return np.flatnonzero(run_starts(self.records.student, self.records.period))

    @cached_property
    def of_entry(self) -> Ints:
        return np.cumsum(run_starts(self.records.student, self.records.period)) - 1

    @cached_property
    def student(self) -> Ints:
        return self.records.student[self.starts]

    @cached_property
    def period(self) -> Ints:
        return self.records.period[self.starts]

    @cached_property
    def stage(self) -> Ints:
        """The student's term of study in each state."""
        return self.records.study_term[self.starts]

    @cached_property
    def latest(self) -> Ints:
        """Each student's last state."""
        return self.of_entry[self.records.last_rows]

    @cached_property
    def is_latest(self) -> Flags:
        return np.roll(run_starts(self.student), -1)

    @cached_property
    def seasons(self) -> int:
        return regular_seasons(self.records, self.regulations.catalogue)

    @cached_property
    def pending(self) -> Flags:
        """Marks the attempts of the log's last term whose result is still to come."""
        records = self.records
        in_block = records.with_block[records.student] & (self.total(records.credited) > 0)[self.of_entry]
        waiting: Flags = (records.period == self.now) & ~records.graded & ~records.passed & ~in_block
        return waiting

    @cached_property
    def success(self) -> Floats:
        """Each entry's chance of being a pass: 1 or 0, and for a pending attempt its course's pass rate."""
        records = self.records
        passes = records.per_course(records.graded & records.passed)
        rates = (passes + 1.5) / (records.per_course(records.graded) + 2)
        return np.where(self.pending, rates[records.course], records.passed)

    @cached_property
    def needed(self) -> float:
        """The credits of the degree, from the programme or else from students who seem to have finished."""
        totals = sums_by_group(self.records.student, self.earns)
        full = totals[self.careers.finished]
        estimate = float(np.median(full) if len(full) else totals.max())
        return self.regulations.degree_credits or max(estimate, 1.0)

    @cached_property
    def earns(self) -> Floats:
        """The credits that each entry earns, or is expected to earn."""
        return self.success * self.records.course_credits[self.records.course]

    @cached_property
    def left(self) -> Floats:
        """The credits still needed after each state: for the total, or for the compulsory courses if more."""
        regulations = self.regulations
        core = (regulations.equivalents @ regulations.compulsory > 0)[self.records.course]
        core_left = regulations.compulsory_credits - self.so_far(self.total(self.earns * core))
        total_left = self.needed - self.so_far(self.total(self.earns))
        return np.clip(np.maximum(core_left, total_left).round(3), 0, None)

    @cached_property
    def fewest_terms(self) -> Ints:
        """The terms that each state needs at the credit cap or, without a cap, at a load that few exceed."""
        catalogue = self.regulations.catalogue
        cap = (catalogue and catalogue.max_credits) or max(float(np.quantile(self.records.load, 0.9)), 1.0)
        return np.ceil(self.left / cap).clip(1).astype(np.int64)

    @cached_property
    def finished(self) -> Flags:
        """Marks the students who finished. A record that only looks full counts once its student is gone."""
        met = met_the_rules(self.records, self.regulations)
        if met is None:
            return self.careers.finished
        finished: Flags = met | (self.careers.finished & (self.records.last_period < self.now))
        return finished

    @cached_property
    def enrolled(self) -> Ints:
        """The numbers of the students who attended recently and have not finished."""
        return np.flatnonzero((self.records.last_period >= self.now - GRACE_TERMS) & ~self.finished)

    def sample(self, most: int) -> "TermStates":
        """Returns the states of at most `most` students, drawn at random."""
        records = self.records.of_students(draw_students(self.records.students, most))
        return self if records is self.records else TermStates(records, self.regulations)

    def total(self, by_entry: Floats | Flags) -> Floats:
        return sums_by_group(self.of_entry, by_entry)

    def so_far(self, values: Floats | Flags, decay: float = 1.0) -> Floats:
        """Sums each student's values up to each state. A value's weight falls by `decay` with each term."""
        totals = values.astype(np.float64)
        if decay == 1:
            return earlier_sums(self.student, totals) + totals
        for rows in self._by_place[1:]:
            totals[rows] += decay * totals[rows - 1]
        return totals

    @cached_property
    def _by_place(self) -> list[Ints]:
        place = np.arange(len(self.student)) - np.searchsorted(self.student, self.student)
        return np.split(np.argsort(place, kind="stable"), np.cumsum(np.bincount(place))[:-1])
