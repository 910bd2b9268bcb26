"""Groups the students who could take each course in a term by how ready they were for it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from mining.arrays import Floats, Ints, sums
from mining.careers import GRACE_TERMS
from mining.forecasts.states import TermStates
from mining.registers import RegisterValues

EARLIEST, LATEST = -3, 2
"""A student counts as at most this many terms before and after the course's usual term of study."""
MOST_MISSING = 2
_UNTRIED = (LATEST - EARLIEST + 1) * (MOST_MISSING + 1)
JUST_FAILED, FAILED_BEFORE, PASSED = _UNTRIED, _UNTRIED + 1, _UNTRIED + 2
KINDS = PASSED
"""The number of kinds of readiness for a course. Whoever has passed the course is of no kind."""
FOUNDATION_SHARE = 0.92
"""A course builds on another if this share of its recent students had passed that."""
_CELLS = 2_000_000


@dataclass(frozen=True)
class ReadinessPools:
    states: TermStates
    courses: Ints
    """The courses that are forecast. The methods' results have a row for each of them."""
    usual_term: Ints
    foundations: sparse.csr_array
    """A matrix of all courses by forecast courses, with a 1 where the forecast course builds on the other."""

    @classmethod
    def of(cls, states: TermStates, courses: Ints, since: int) -> "ReadinessPools":
        records, size = states.records, len(states.records.codes)
        rows = np.flatnonzero(
            records.first & (records.period >= since) & states.careers.whole[records.student]
        )
        rows = rows[:: 1 + len(rows) // 50_000]
        takers = sums(records.course[rows], np.ones(len(rows)), size)
        taken = sparse.csr_array(
            (np.ones(len(rows)), (np.arange(len(rows)), records.course[rows])), (len(rows), size)
        )
        had = (
            RegisterValues(records, states.regulations.equivalents).passed(rows).T @ taken[:, courses]
        ).tocoo()
        firm = had.data >= FOUNDATION_SHARE * np.maximum(takers[courses][had.col], 8)
        foundations = sparse.csr_array(
            (np.ones(firm.sum(), np.float32), (had.row[firm], had.col[firm])), had.shape
        )
        return cls(states, courses, records.usual_term[courses], foundations)

    def before(self, period: int) -> Ints:
        """Returns the latest state of each student who counted as enrolled when the period began."""
        states = self.states
        following = np.append(states.period[1:], 0)
        following[states.latest] = period
        recent = (states.period < period) & (states.period >= period - 1 - GRACE_TERMS)
        return np.flatnonzero(recent & (following >= period))

    def sizes(self, members: Ints, weight: Floats) -> Floats:
        """Returns the total weight of the members, by course and kind of readiness."""
        total = np.zeros((len(self.courses), KINDS + 1))
        for part in np.array_split(np.arange(len(members)), 1 + len(members) * len(self.courses) // _CELLS):
            kinds, unsure = self._kinds(members[part])
            cells = kinds + np.arange(len(self.courses)) * (KINDS + 1)
            total += sums(cells.ravel(), np.repeat(weight[part], len(self.courses)), total.size).reshape(
                total.shape
            )
            total[:, JUST_FAILED] += unsure.T @ weight[part]
        return total[:, :KINDS]

    def takers(self, members: Ints) -> tuple[Floats, Floats]:
        """Counts the members, and those who took the course in their next term, by course and kind."""
        kinds, _ = self._kinds(members)
        cells = kinds + np.arange(len(self.courses)) * (KINDS + 1)
        member, column = self._next_courses(members)
        pool, taken = (
            np.bincount(chosen, minlength=len(self.courses) * (KINDS + 1)).reshape(-1, KINDS + 1)[:, :KINDS]
            for chosen in (cells.ravel(), cells[member, column])
        )
        return pool.astype(float), taken.astype(float)

    def seats_after(self, members: Ints) -> Ints:
        """Counts, for each course, the members who took it in their next term."""
        return np.bincount(self._next_courses(members)[1], minlength=len(self.courses))

    def _next_courses(self, members: Ints) -> tuple[Ints, Ints]:
        records = self.states.records
        member, rows = self._entries(self.states.starts[members + 1], members + 1)
        column = self._column[records.course[rows]]
        sat = (column >= 0) & ~records.credited[rows] & ~records.in_short_term[rows]
        return member[sat], column[sat]

    def _kinds(self, members: Ints) -> tuple[Ints, sparse.csr_array]:
        """Returns each member's kind of readiness by course, and pending results' chances to fail."""
        states, records = self.states, self.states.records
        own_start = np.searchsorted(records.student, states.student[members])
        member, rows = self._entries(own_start, members)
        success, course = states.success[rows], records.course[rows]
        shape = len(members), len(records.codes)
        passes = sparse.csr_array(((success > 0).astype(np.float32), (member, course)), shape)
        built_on = np.unique(self.foundations.nonzero()[0])
        missing = (1 - passes[:, built_on].toarray()) @ self.foundations[built_on]
        stages, stage = np.unique(states.stage[members], return_inverse=True)
        late = np.clip(stages[:, None] + 1 - self.usual_term, EARLIEST, LATEST).astype(np.int8)[stage]
        # For a student with a block of transfer credit, the term of study says nothing.
        late[records.with_block[states.student[members]]] = LATEST - 1
        kinds = (late - EARLIEST) * (MOST_MISSING + 1) + np.minimum(missing, MOST_MISSING).astype(np.int8)
        column = self._column[course]
        just = states.of_entry[rows] == members[member]
        for kind, chosen in ((FAILED_BEFORE, ~just), (JUST_FAILED, just), (PASSED, success > 0)):
            chosen = chosen & (column >= 0)
            kinds[member[chosen], column[chosen]] = kind
        pending = states.pending[rows] & (column >= 0)
        places = member[pending], column[pending]
        return kinds, sparse.csr_array((1 - success[pending], places), kinds.shape)

    @cached_property
    def _column(self) -> Ints:
        column = np.full(len(self.states.records.codes), -1)
        column[self.courses] = np.arange(len(self.courses))
        return column

    def _entries(self, starts: Ints, last_states: Ints) -> tuple[Ints, Ints]:
        """Lists the entries from each start to the end of its last state, each with its start's position."""
        lengths = np.append(self.states.starts, len(self.states.of_entry))[last_states + 1] - starts
        owner = np.repeat(np.arange(len(starts)), lengths)
        return owner, np.arange(len(owner)) + (starts - np.cumsum(lengths) + lengths)[owner]
