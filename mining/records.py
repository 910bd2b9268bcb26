"""The attempts table as arrays, in an order that depends on neither its rows' order nor its pseudonyms."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from scipy import sparse

from mining.arrays import Flags, Floats, Ints, earlier_sums, run_starts, sums
from mining.catalogue import Catalogue


@dataclass(frozen=True)
class Records:
    """One entry per student, course and term, sorted by student and term. All three are numbers."""

    codes: tuple[str, ...]
    course_credits: Floats
    """By course. All 1 where credits are unknown, so that a load is then a number of courses."""
    has_credits: bool
    calendar: bool
    student: Ints
    course: Ints
    term: Ints
    graded: Flags
    passed: Flags
    """In a log without outcomes, the last attempt at each course stands for its pass."""
    withdrawn: Flags
    first: Flags
    """The student's first attempt at the course."""

    @cached_property
    def students(self) -> int:
        return int(self.student.max(initial=-1)) + 1

    @cached_property
    def has_outcomes(self) -> bool:
        return bool(self.graded.any())

    @cached_property
    def slot(self) -> Ints:
        """Numbers each term of each student."""
        return np.cumsum(run_starts(self.student, self.term)) - 1

    @cached_property
    def slot_student(self) -> Ints:
        return self.student[run_starts(self.slot)]

    @cached_property
    def study_term(self) -> Ints:
        """From 1. Calendar periods count if the student took something; numbers, from the usual first."""
        if not self.calendar:
            usual_first = int(np.bincount(self.entry, minlength=1).argmax())
            return np.maximum(1, self.term - usual_first + 1)
        return self.slot - np.searchsorted(self.slot_student, self.student) + 1

    @cached_property
    def entry(self) -> Ints:
        """Each student's first term."""
        return self.term[run_starts(self.student)]

    @cached_property
    def last_rows(self) -> Ints:
        """Each student's last entry."""
        return np.searchsorted(self.student, np.arange(self.students), side="right") - 1

    @cached_property
    def load(self) -> Floats:
        return sums(self.slot, self.course_credits[self.course])[self.slot].round(3)

    @cached_property
    def earned(self) -> Floats:
        """Credits passed in earlier terms."""
        return self.before(self.course_credits[self.course] * self.passed).round(3)

    @cached_property
    def by_course(self) -> list[Ints]:
        """For each course, its first attempts."""
        rows = np.flatnonzero(self.first)
        rows = rows[np.argsort(self.course[rows], kind="stable")]
        return np.split(rows, np.searchsorted(self.course[rows], np.arange(1, len(self.codes))))

    @cached_property
    def usual_term(self) -> Ints:
        """By course, the median term of study of the first attempt."""
        medians = [int(np.median(self.study_term[rows])) if len(rows) else 0 for rows in self.by_course]
        return np.array(medians, dtype=np.int64)

    def before(self, values: Floats) -> Floats:
        """For each entry, the sum of `values` over the student's earlier terms."""
        return earlier_sums(self.slot_student, sums(self.slot, values))[self.slot]

    def by_slot(self, rows: Flags) -> sparse.csr_array:
        """Slots by courses, with a 1 for each of these entries."""
        shape = len(self.slot_student), len(self.codes)
        return sparse.csr_array((np.ones(rows.sum()), (self.slot[rows], self.course[rows])), shape=shape)

    def of_students(self, chosen: Flags) -> "Records":
        rows = chosen[self.student]
        columns = ("course", "term", "graded", "passed", "withdrawn", "first")
        student = (np.cumsum(chosen) - 1)[self.student[rows]]
        return replace(self, student=student, **{name: getattr(self, name)[rows] for name in columns})


def read_records(attempts: pd.DataFrame, catalogue: Catalogue | None, calendar: bool) -> Records:
    """Fold the attempts of one term into the best of them, and drop attempts after a pass."""
    student = pd.factorize(attempts["student"])[0].astype(np.int64)
    course, codes = _number_courses(attempts["course"])
    term = attempts["term"].to_numpy(dtype=np.int64)
    graded = attempts["passed"].notna().to_numpy()
    withdrawn = attempts["withdrawn"].to_numpy(dtype=bool)
    graded = graded | (withdrawn & graded.any())
    passed = attempts["passed"].to_numpy(dtype=bool, na_value=False) & ~withdrawn

    rows = np.lexsort((withdrawn, ~graded, ~passed, term, course, student))
    rows = rows[run_starts(student[rows], course[rows], term[rows])]
    pair = np.cumsum(run_starts(student[rows], course[rows]), dtype=np.int64)
    rows = rows[earlier_sums(pair, passed[rows].astype(float)) == 0]
    first = np.zeros(len(student), dtype=bool)
    first[rows] = run_starts(student[rows], course[rows])
    if not graded.any():
        passed[rows] = np.roll(first[rows], -1) & ~withdrawn[rows]

    content = (course << 32) + (term << 3) + graded + 2 * passed + 4 * withdrawn
    student[rows] = _number_by_content(student[rows], content[rows])
    rows = rows[np.lexsort((course[rows], term[rows], student[rows]))]
    credits = _course_credits(attempts, course, codes, catalogue)
    return Records(
        codes=codes,
        course_credits=np.ones(len(codes)) if credits is None else credits,
        has_credits=credits is not None,
        calendar=calendar,
        student=student[rows],
        course=course[rows],
        term=term[rows],
        graded=graded[rows],
        passed=passed[rows],
        withdrawn=withdrawn[rows],
        first=first[rows],
    )


def _number_courses(column: pd.Series) -> tuple[Ints, tuple[str, ...]]:
    numbers, seen = pd.factorize(column)
    codes, ranks = np.unique(np.array([str(code) for code in seen], dtype=object), return_inverse=True)
    return ranks[numbers].astype(np.int64), tuple(codes)


def _number_by_content(student: Ints, content: Ints) -> Ints:
    """Rank students by a hash of their record. Those who tie have the same record, so their order is moot."""
    fingerprints = np.zeros(student.max(initial=-1) + 1, dtype=np.uint64)
    np.add.at(fingerprints, student, pd.util.hash_array(content + 1))
    return np.argsort(np.argsort(fingerprints))[student]


def _course_credits(
    attempts: pd.DataFrame, course: Ints, codes: tuple[str, ...], catalogue: Catalogue | None
) -> Floats | None:
    """The programme's credits, else the log's, else those of a typical course.

    One value per course: logs often give a failed attempt 0 credits, which would make light terms look hard.
    """
    credits = np.full(len(codes), np.nan)
    if "credits" in attempts:
        logged = attempts["credits"].to_numpy(dtype=float, na_value=np.nan)
        usable = np.isfinite(logged) & (logged >= 0)
        credits[course[usable]] = 0
        positive = usable & (logged > 0)
        medians = pd.Series(logged[positive]).groupby(course[positive]).median()
        credits[medians.index] = medians
    if catalogue is not None:
        for index, code in enumerate(codes):
            if code in catalogue.by_code:
                credits[index] = catalogue.by_code[code].credits
    known = ~np.isnan(credits)
    if not credits[known].any() or known[course].mean() < 0.5:
        return None
    return np.where(known, credits, np.median(credits[known]))
