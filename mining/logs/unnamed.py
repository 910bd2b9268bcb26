"""Finds the students' and the courses' columns by their cells, where the headers say nothing."""

from collections.abc import Sequence
from itertools import product

import numpy as np

from mining.logs.contents import (
    ENOUGH_ROWS,
    holds_marks,
    holds_times,
    is_determined_by,
    is_row_number,
    row_group_numbers,
)
from mining.logs.courses import Courses
from mining.logs.sheet import LogColumn
from mining.logs.words import known_meaning

_MOST_COLUMNS = 12
_DISTINCT_SHARE = 0.85
"""The share of rows that student, course and term together must tell apart."""
_MOST_VARIATION = 0.8
"""In a column of students, the rows per value have a standard deviation below this share of their mean."""


def find_student_and_course(
    columns: Sequence[LogColumn],
    student: LogColumn | None,
    course: LogColumn | None,
    term: LogColumn,
    known: Courses,
) -> tuple[LogColumn, LogColumn] | None:
    """Returns the student's and the course's column, of which one may be given; None unless one pair fits."""
    rows = len(term.codes)
    if rows < ENOUGH_ROWS:
        return None
    keys = _independent_columns([column for column in columns if _could_be_key(column, term)][:_MOST_COLUMNS])
    listed = [column for column in keys if known and column.share(known.find) > 0.5]
    courses = [course] if course else listed or [column for column in keys if not holds_marks(column)]
    students = [student] if student else [column for column in keys if column not in listed]
    sure = bool(student or course or listed)
    pairs = [
        (one, other)
        for one, other in product(students, courses)
        if one is not other
        and (student or _looks_like_students(one, other, sure))
        and row_group_numbers(one, other, term).max() + 1 >= _DISTINCT_SHARE * rows
    ]
    return pairs[0] if len(pairs) == 1 else None


def _could_be_key(column: LogColumn, term: LogColumn) -> bool:
    """Tells whether a column could hold students or courses. Results, dates and class numbers cannot."""
    if len(column.counts) < 3 or column.counts.total() < 0.9 * len(column.codes) or is_row_number(column):
        return False
    if holds_marks(column) and not all(map(str.isalnum, column.counts)):
        return False
    if column.share(known_meaning) > 0.8:
        return False
    return not holds_times(column) and not (len(term.counts) > 1 and _determines_term(column, term))


def _determines_term(column: LogColumn, term: LogColumn) -> bool:
    """Tells whether each value lies in one term, as class numbers do. So do a small log's few courses."""
    return len(column.counts) > 10 * len(term.counts) and is_determined_by(term, column)


def _independent_columns(columns: list[LogColumn]) -> list[LogColumn]:
    """Drops the columns that another column determines, such as a name, an age or a course's credits."""
    finest_first = sorted(
        columns, key=lambda c: (-len(c.counts), -c.share(lambda value: value[-1].isdigit()))
    )
    keys: list[LogColumn] = []
    for column in finest_first:
        if not any(is_determined_by(column, key) for key in keys):
            keys.append(column)
    return keys


def _looks_like_students(column: LogColumn, course: LogColumn, course_is_sure: bool) -> bool:
    sizes = np.array(list(column.counts.values()))
    # Grades vary from row to row, whereas a file usually lists each student's rows together.
    if holds_marks(column) and np.mean(column.codes[1:] == column.codes[:-1]) < 0.5:
        return False
    even = sizes.std() < _MOST_VARIATION * sizes.mean()
    return even and (course_is_sure or len(sizes) >= 2 * len(course.counts))
