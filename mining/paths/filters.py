"""The groups of students that a page can be filtered to, such that no two of them single out a few.

Rounding alone is not enough here. Of two groups that differ by one student, one shows 20 where the other
shows 10, or nothing, for just the courses that this student took.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations

import numpy as np

from mining.arrays import Flags, Ints
from mining.careers import Careers
from mining.paths.entry_cohorts import Intake
from mining.privacy import MIN_STUDENTS

_Key = tuple[int | None, str | None]
"""A filter's cohort and status (finished, left or enrolled). None stands for any."""


class Filters:
    """The filters on offer. Figures are counted by cell, a group of students whom no filter tells apart."""

    def __init__(self, careers: Careers, intakes: Sequence[Intake]) -> None:
        offered: dict[_Key, Flags] = {}
        for key, members in _candidate_filters(careers, intakes):
            gaps = [np.count_nonzero(members ^ other) for other in offered.values()]
            if members.sum() >= MIN_STUDENTS and not any(0 < gap < MIN_STUDENTS for gap in gaps):
                offered[key] = members
        self.keys = list(offered)
        table = np.array(list(offered.values()))
        self.holds, cell = np.unique(table, axis=1, return_inverse=True)
        """A matrix of filters by cells, true where the filter includes the cell."""
        self.cell: Ints = cell.reshape(-1)
        """The cell of each student."""

    def totals(self, counts: Ints) -> Ints:
        """Sums figures by cell into figures by filter, which are still to be rounded.

        Where two filters' figures differ by fewer than ten students, both get the smaller.
        """
        totals: Ints = self.holds @ counts
        large = totals >= MIN_STUDENTS
        alike = [
            (a, b, large[a] & large[b] & ((self.holds[a] ^ self.holds[b]) @ counts < MIN_STUDENTS))
            for a, b in combinations(range(len(self.keys)), 2)
        ]
        while True:
            before = totals.copy()
            for a, b, figures in alike:
                totals[a, figures] = totals[b, figures] = np.minimum(totals[a, figures], totals[b, figures])
            if np.array_equal(totals, before):
                return totals


def _candidate_filters(careers: Careers, intakes: Sequence[Intake]) -> Iterator[tuple[_Key, Flags]]:
    """Yields the possible filters, the wider first: of two that are too alike, only the first is offered."""
    cohorts = {number: intake.members for number, intake in enumerate(intakes) if len(intakes) > 1}
    fates = {} if careers.cut_short else {"finished": careers.finished}
    if careers.fates_known:
        fates |= {"left": careers.left, "enrolled": careers.enrolled}
    yield (None, None), np.ones_like(careers.whole)
    yield from (((cohort, None), members) for cohort, members in cohorts.items())
    yield from (((None, fate), members) for fate, members in fates.items())
    for cohort, members in cohorts.items():
        yield from (((cohort, fate), members & own) for fate, own in fates.items())
