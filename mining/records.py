"""Students' attempts as arrays."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from mining.arrays import Flags, Floats, Ints, earlier_sums, run_starts, sums_by_group


@dataclass(frozen=True)
class Records:
    """Arrays with an entry per student, course and term (all numbers), sorted by student and term."""

    codes: tuple[str, ...]
    course_credits: Floats
    """Each course's credits. All are 1 where credits are unknown, so that a load is a number of courses."""
    has_credits: bool
    calendar: bool
    student: Ints
    course: Ints
    term: Ints
    graded: Flags
    passed: Flags
    """Marks the passes. In a log without outcomes, the last attempt at each course stands for its pass."""
    withdrawn: Flags
    first: Flags
    """Marks each student's first attempt at each course."""
    credited: Flags
    """Marks passes that were booked, not sat. They count toward the degree, but are not first or graded."""
    exempt: Flags
    """Marks the credited passes that the log calls exemptions. The others are transfer credit."""
    mark: Floats
    """Each entry's grade on any scale, or NaN where it is not given."""
    short_terms: tuple[int, ...] = ()

    @cached_property
    def students(self) -> int:
        return int(self.student.max(initial=-1)) + 1

    @cached_property
    def has_outcomes(self) -> bool:
        return bool(self.graded.any())

    @cached_property
    def failed(self) -> Flags:
        """Marks the fails. A withdrawal is no pass, but no fail either."""
        return self.graded & ~self.passed & ~self.withdrawn

    @cached_property
    def slot(self) -> Ints:
        """Each entry's slot: a running number for each term of each student."""
        return np.cumsum(run_starts(self.student, self.term)) - 1

    @cached_property
    def slot_student(self) -> Ints:
        return self.student[run_starts(self.slot)]

    @cached_property
    def in_short_term(self) -> Flags:
        return np.isin(self.term, self.short_terms)

    @cached_property
    def period(self) -> Ints:
        """Each entry's regular term, numbered from 0. A short term has the number of the term before it."""
        period: Ints = self.term - np.searchsorted(self.short_terms, self.term, side="right")
        return period.clip(0)

    @cached_property
    def seats(self) -> Floats:
        """The attempts by regular term and course. Of a block of credit, one usual load counts."""
        size, usual = len(self.codes), np.median(self.load)
        part = np.where(self.credited, ~self.exempt * np.minimum(1, usual / np.maximum(self.load, 1e-9)), 1.0)
        cells = self.period * size + self.course
        return sums_by_group(cells, part * ~self.in_short_term, (self.period.max() + 1) * size).reshape(
            -1, size
        )

    @cached_property
    def with_block(self) -> Flags:
        """Marks the students who have a block of transfer credit, and so have studied before or elsewhere."""
        return sums_by_group(self.student, self.credited & ~self.exempt, self.students) > 0

    @cached_property
    def study_term(self) -> Ints:
        """Each entry's term of study: regular terms attended, or semesters since the usual first."""
        if not self.calendar:
            usual_first = int(np.bincount(self.entry, minlength=1).argmax())
            return np.maximum(1, self.term - usual_first + 1)
        regular = (~self.in_short_term[run_starts(self.slot)]).astype(float)
        so_far = earlier_sums(self.slot_student, regular) + regular
        terms: Ints = np.maximum(1, so_far.astype(np.int64))
        return terms[self.slot]

    @cached_property
    def entry(self) -> Ints:
        """Each student's first term."""
        return self.term[run_starts(self.student)]

    @cached_property
    def last_rows(self) -> Ints:
        """Each student's last entry."""
        return np.searchsorted(self.student, np.arange(self.students), side="right") - 1

    @cached_property
    def first_period(self) -> Ints:
        return self.period[run_starts(self.student)]

    @cached_property
    def last_period(self) -> Ints:
        return self.period[self.last_rows]

    @cached_property
    def load(self) -> Floats:
        return sums_by_group(self.slot, self.course_credits[self.course] * ~self.exempt)[self.slot].round(3)

    @cached_property
    def earned(self) -> Floats:
        """For each entry, the credits that its student passed in earlier terms."""
        return self.before(self.course_credits[self.course] * self.passed).round(3)

    @cached_property
    def course_entries(self) -> list[Ints]:
        """For each course, all its entries."""
        sizes = np.bincount(self.course, minlength=len(self.codes))
        return np.split(np.argsort(self.course, kind="stable"), np.cumsum(sizes)[:-1])

    @cached_property
    def by_course(self) -> list[Ints]:
        """For each course, the entries that are first attempts at it."""
        return [rows[self.first[rows]] for rows in self.course_entries]

    @cached_property
    def usual_term(self) -> Ints:
        """Each course's median term of study at the first attempt, if possible without transfer students."""
        plain = [rows[~self.with_block[self.student[rows]]] for rows in self.by_course]
        judged = [own if len(own) else rows for own, rows in zip(plain, self.by_course, strict=True)]
        return np.array([np.median(self.study_term[rows]) if len(rows) else 0 for rows in judged], np.int64)

    def per_course(self, values: Floats | Flags) -> Floats:
        return sums_by_group(self.course, values, len(self.codes))

    def before(self, values: Floats) -> Floats:
        """Returns, for each entry, the sum of `values` over the student's earlier terms."""
        return earlier_sums(self.slot_student, sums_by_group(self.slot, values))[self.slot]

    def once(self, chosen: Flags) -> Flags:
        """Keeps, of the chosen entries, each student's first at each course."""
        rows, kept = np.flatnonzero(chosen), np.zeros_like(chosen)
        _, firsts = np.unique(self.student[rows] * len(self.codes) + self.course[rows], return_index=True)
        kept[rows[firsts]] = True
        return kept

    def by_slot(self, rows: Flags) -> sparse.csr_array:
        """Returns a matrix of slots by courses, with a 1 for each of the marked entries."""
        shape = len(self.slot_student), len(self.codes)
        return sparse.csr_array((np.ones(rows.sum()), (self.slot[rows], self.course[rows])), shape=shape)

    def of_students(self, chosen: Flags) -> "Records":
        return self if chosen.all() else self.of_entries(chosen[self.student])

    def of_entries(self, rows: Flags) -> "Records":
        """Returns only the marked entries. Students keep their order; those without an entry go."""
        columns = ("course", "term", "graded", "passed", "withdrawn", "first", "credited", "exempt", "mark")
        student = np.cumsum(run_starts(self.student[rows])) - 1
        return replace(self, student=student, **{name: getattr(self, name)[rows] for name in columns})
