"""Tells an order that links two courses from one that only follows from their usual terms.

Nearly every course of term 2 comes before every course of term 3. Two are linked only if students who have
fallen behind in the one hold back the other, more than they hold back anything else.
"""

import numpy as np
from scipy import sparse

from mining.arrays import Floats, Ints, run_starts
from mining.cohorts import draw_students
from mining.habits.pairs import OrderedPair
from mining.records import Records
from mining.registers import RegisterValues
from mining.regulations import Regulations

MOST_STUDENTS = 4000
MOST_WENT_ON = 0.4
"""Two courses are linked if at most this share of those expected took the later without the earlier."""
LEAST_Z = 2.5
FEWEST_EXPECTED = 5
"""A link needs at least this many students who were expected to take the later course without the earlier."""
FEWEST_WITH_A_FAIL = 50
"""Links are looked for only if at least this many students did not pass some attempt."""
LAST_TERM = 16


def linked_pairs(
    pairs: list[OrderedPair], records: Records, regulations: Regulations
) -> list[OrderedPair] | None:
    """Returns the pairs whose courses are linked, or None if too few students fall behind to tell."""
    if not pairs or len(np.unique(records.student[records.graded & ~records.passed])) < FEWEST_WITH_A_FAIL:
        return None
    courses = np.unique([(pair.earlier, pair.later) for pair in pairs])
    records = records.of_students(draw_students(records.students, MOST_STUDENTS))
    at = tuple(np.searchsorted(courses, [(pair.later, pair.earlier) for pair in pairs]).T)
    seen, expected, variance = (table[at] for table in _count_begun_without(records, courses, regulations))
    if np.mean(variance >= FEWEST_EXPECTED / 2) < 0.1:
        return None
    waited = (seen <= MOST_WENT_ON * expected) & (expected - seen >= LEAST_Z * np.sqrt(variance))
    return [pair for pair, link in zip(pairs, waited & (expected >= FEWEST_EXPECTED), strict=True) if link]


def _count_begun_without(
    records: Records, courses: Ints, regulations: Regulations
) -> tuple[Floats, Floats, Floats]:
    """Counts, by later and earlier course, the students who began the later without a pass of the earlier.

    Also returns the count's expectation and variance among students of the same term and similar progress.
    """
    starts = np.flatnonzero(run_starts(records.slot))
    passed = RegisterValues(records, regulations.equivalents).passed(starts)[:, courses]
    begun = records.by_slot(records.first)[:, courses]
    like = _group_similar_terms(records, starts, passed)
    rate = (like.T @ passed).toarray() / np.maximum(1, like.sum(axis=0))[:, None]
    takers = (begun.T @ like).toarray()
    seen = takers.sum(axis=1)[:, None] - (begun.T @ passed).toarray()
    return seen, takers @ (1 - rate), takers @ (rate * (1 - rate))


def _group_similar_terms(records: Records, starts: Ints, passed: sparse.csr_array) -> sparse.csr_array:
    """Groups students' terms by the term of study, and within it into quartiles of courses passed."""
    term, done = np.minimum(records.study_term[starts], LAST_TERM), passed.sum(axis=1)
    group = 4 * term
    for number in np.unique(term):
        own = term == number
        group[own] += np.searchsorted(np.quantile(done[own], [0.25, 0.5, 0.75]), done[own], side="right")
    return sparse.csr_array((np.ones(len(group)), (np.arange(len(group)), group)))
