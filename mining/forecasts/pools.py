"""Groups the students who could take each course in a term by how ready they were for it."""

import numpy as np
from scipy import sparse

from mining.arrays import Floats, Ints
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


class ReadinessPools:
    """The methods' results have a row for each of `courses`, which are the courses to forecast."""

    def __init__(self, states: TermStates, courses: Ints, since: int) -> None:
        self.states, self.courses = states, courses
        self._foundations = _builds_on_matrix(states, courses, since)
        self._column = np.full(len(states.records.codes), -1)
        self._column[courses] = np.arange(len(courses))

    def before(self, period: int) -> Ints:
        """Returns the latest state of each student who counted as enrolled when the period began."""
        states = self.states
        following = np.append(states.period[1:], 0)
        following[states.latest] = period
        recent = (states.period < period) & (states.period >= period - 1 - GRACE_TERMS)
        return np.flatnonzero(recent & (following >= period))

    def sizes(self, members: Ints, weight: Floats) -> Floats:
        """Returns the total weight of the members, by course and kind of readiness."""
        total = np.zeros((len(self.courses), KINDS))
        for part in np.array_split(np.arange(len(members)), 1 + len(members) * len(self.courses) // _CELLS):
            cells, unsure = self._cells(members[part])
            total += self._by_kind(cells, np.repeat(weight[part], len(self.courses)))
            total[:, JUST_FAILED] += unsure.T @ weight[part]
        return total

    def takers(self, members: Ints) -> tuple[Floats, Floats]:
        """Counts the members, and those who took the course in their next term, by course and kind."""
        cells, _ = self._cells(members)
        return self._by_kind(cells), self._by_kind(cells[self._next_courses(members)])

    def _by_kind(self, cells: Ints, weight: Floats | None = None) -> Floats:
        totals = np.bincount(cells.ravel(), weight, len(self.courses) * (KINDS + 1))
        return totals.reshape(-1, KINDS + 1)[:, :KINDS].astype(float)

    def seats_after(self, members: Ints) -> Ints:
        """Counts, for each course, the members who took it in their next term."""
        return np.bincount(self._next_courses(members)[1], minlength=len(self.courses))

    def _next_courses(self, members: Ints) -> tuple[Ints, Ints]:
        records = self.states.records
        member, rows = self._entries(self.states.starts[members + 1], members + 1)
        column = self._column[records.course[rows]]
        sat = (column >= 0) & ~records.credited[rows] & ~records.in_short_term[rows]
        return member[sat], column[sat]

    def _cells(self, members: Ints) -> tuple[Ints, sparse.csr_array]:
        """Returns each member's cells in a table of courses by kinds, and pending results' chance to fail."""
        states, records = self.states, self.states.records
        own_start = np.searchsorted(records.student, states.student[members])
        member, rows = self._entries(own_start, members)
        success, course = states.success[rows], records.course[rows]
        shape = len(members), len(records.codes)
        passes = sparse.csr_array(((success > 0).astype(np.float32), (member, course)), shape)
        built_on = np.unique(self._foundations.nonzero()[0])
        missing = (1 - passes[:, built_on].toarray()) @ self._foundations[built_on]
        stages, stage = np.unique(states.stage[members], return_inverse=True)
        usual = records.usual_term[self.courses]
        late = np.clip(stages[:, None] + 1 - usual, EARLIEST, LATEST).astype(np.int8)[stage]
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
        cells = kinds + np.arange(len(self.courses)) * (KINDS + 1)
        return cells, sparse.csr_array((1 - success[pending], places), kinds.shape)

    def _entries(self, starts: Ints, last_states: Ints) -> tuple[Ints, Ints]:
        """Lists the entries from each start to the end of its last state, each with its start's position."""
        lengths = np.append(self.states.starts, len(self.states.of_entry))[last_states + 1] - starts
        owner = np.repeat(np.arange(len(starts)), lengths)
        return owner, np.arange(len(owner)) + (starts - np.cumsum(lengths) + lengths)[owner]


def _builds_on_matrix(states: TermStates, courses: Ints, since: int) -> sparse.csr_array:
    """Returns a matrix of all courses by `courses`, with a 1 where the latter builds on the former."""
    records = states.records
    rows = np.flatnonzero(records.first & (records.period >= since) & states.careers.whole[records.student])
    rows = rows[:: 1 + len(rows) // 50_000]
    taken = sparse.eye_array(len(records.codes), format="csr")[records.course[rows]][:, courses]
    had = (RegisterValues(records, states.regulations.equivalents).passed(rows).T @ taken).tocsr()
    had.data = had.data >= FOUNDATION_SHARE * np.maximum(taken.sum(axis=0)[had.indices], 8)
    had.eliminate_zeros()
    return had
