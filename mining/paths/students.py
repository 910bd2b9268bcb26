"""Tells how far each student came."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mining.arrays import Ints, run_starts, sums
from mining.careers import Careers
from mining.records import Records


@dataclass(frozen=True)
class StudentProgress:
    """Each student's first and last period and completed terms, as arrays by student."""

    records: Records
    careers: Careers

    @cached_property
    def now(self) -> int:
        return int(self.records.period.max())

    @cached_property
    def first_period(self) -> Ints:
        return self.records.period[run_starts(self.records.student)]

    @cached_property
    def last_period(self) -> Ints:
        return self.records.period[self.records.last_rows]

    def intake_season(self, seasons: int) -> int:
        """Returns the season in which most students begin, counted from the log's first term."""
        return int(np.bincount(self.first_period[self.careers.whole] % seasons, minlength=1).argmax())

    @property
    def fates_known(self) -> bool:
        """Whether the end of a record tells that its student finished or left."""
        return self.records.calendar and not self.careers.cut_short

    @cached_property
    def completed(self) -> Ints:
        """Each student's completed terms of study. A term with a pending result does not count."""
        records = self.records
        latest = (records.period == self.now) if records.calendar else np.ones(len(records.term), dtype=bool)
        last = records.study_term[records.last_rows]
        waiting = latest & (records.study_term == last[records.student]) & ~records.graded & ~records.passed
        return last - (sums(records.student, waiting & records.has_outcomes, records.students) > 0)
