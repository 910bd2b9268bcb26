"""Describes how students use each course: when they take it, how many do, and when it last ran."""

import numpy as np
from scipy import sparse

from mining import privacy
from mining.arrays import Flags, Floats, Ints
from mining.careers import Careers
from mining.findings import Data
from mining.records import Records
from mining.regulations import Regulations
from mining.short_terms import regular_seasons

RECENT_YEARS = 3
"""A course's take-up is judged on this many of the log's last years, since electives come and go."""
MOST_PREDECESSORS = 3
LEAST_LIFT = 1.25
LEAST_Z = 3.0
"""A course leads to another if its students take that `LEAST_LIFT` times as often, with at least this z."""


def course_usage(records: Records, careers: Careers, regulations: Regulations) -> dict[str, Data]:
    """Returns the usage figures of each course that enough students took."""
    seasons = regular_seasons(records, regulations.catalogue)
    now = int(records.period.max())
    since = now - RECENT_YEARS * seasons + 1 if records.calendar else 0
    passes = _pass_term_matrix(records)
    passed = passes.sign().T.tocsr()
    usage = {}
    for course, rows in enumerate(records.by_course):
        if len(rows) < privacy.MIN_STUDENTS:
            continue
        whole = rows[careers.whole[records.student[rows]]]
        terms = records.study_term[whole if len(whole) >= privacy.MIN_STUDENTS else rows]
        early, usual, late = (int(term) for term in np.quantile(terms, [0.25, 0.5, 0.75], method="lower"))
        could, took = _take_up(records, rows, early, since)
        # A student who was credited with the course had no choice to make.
        entries = records.course_entries[course]
        credited = records.credited[entries]
        could[records.student[entries[credited]]] = False
        took &= could
        last = int(records.period[entries[~credited]].max())
        usage[records.codes[course]] = {
            "term": usual,
            "terms": [early, late],
            "take_up": _safe_take_up_rate(took, could),
            "years_idle": round((now - last) / seasons, 2) if records.calendar else None,
            "after": {
                records.codes[other]: rate
                for other, rate in _predecessor_courses(records, passes, passed, rows, could, took)
                if not regulations.compulsory[other]
            },
        }
    return usage


def _take_up(records: Records, rows: Ints, early: int, since: int) -> tuple[Flags, Flags]:
    """Marks the students who were far enough to take the course in recent terms, and those who then did."""
    since = max(since, int(records.period[rows].min())) if records.calendar else 0
    could = (records.last_period >= since) & (records.study_term[records.last_rows] >= early)
    recent = records.period[rows] >= since
    could[records.student[rows]] = recent
    took = np.zeros(records.students, dtype=bool)
    took[records.student[rows[recent]]] = True
    return could, took


def _safe_take_up_rate(took: Flags, could: Flags) -> float | None:
    """Returns the take-up, or None if it would reveal a few students. A very high one is a lower bound."""
    share = privacy.share(took.sum(), could.sum())
    return None if share is None or share["bound"] == "at_most" else share["rate"]


def _pass_term_matrix(records: Records) -> sparse.csr_array:
    """Returns a matrix of students by courses that holds the term of the pass, plus 1."""
    rows = records.passed & ~records.credited
    places = records.student[rows], records.course[rows]
    shape = records.students, len(records.codes)
    return sparse.csr_array((records.term[rows] + 1.0, places), shape=shape)


def _predecessor_courses(
    records: Records,
    passes: sparse.csr_array,
    passed: sparse.csr_array,
    rows: Ints,
    could: Flags,
    took: Flags,
) -> list[tuple[int, float]]:
    """Returns the courses whose passers take this course far more often, each with that take-up."""
    base = took.sum() / max(1, could.sum())
    if not 0 < base * LEAST_LIFT < 1:
        return []
    # Whoever did not take the course counts with all their passes, and whoever did with the earlier ones.
    rows = rows[took[records.student[rows]]]
    own = passes[records.student[rows]]
    earlier = own.data <= np.repeat(records.term[rows], np.diff(own.indptr))
    went_on = np.bincount(own.indices[earlier], minlength=len(records.codes))
    had: Floats = went_on + passed @ (could & ~took).astype(float)
    rates = went_on / np.maximum(1, had)
    z = (rates - base) * np.sqrt(had / (base * (1 - base)))
    leading = (rates >= LEAST_LIFT * base) & (z >= LEAST_Z) & (went_on >= privacy.MIN_STUDENTS)
    shares = [(int(other), privacy.share(went_on[other], had[other])) for other in np.flatnonzero(leading)]
    ranked = sorted((-share["rate"], other) for other, share in shares if share)
    return [(other, -rate) for rate, other in ranked[:MOST_PREDECESSORS]]
