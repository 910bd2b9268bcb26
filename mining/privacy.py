"""Rounds and hides counts and rates. No figure on students may leave the package any other way.

Hiding small groups is not enough, since two exact figures can be subtracted. So counts are rounded, and a
rate that would single out a few students on either side is replaced by a bound.
"""

import math
from typing import Literal, TypedDict

MIN_STUDENTS = 10


class RoundedShare(TypedDict):
    students: int
    rate: float
    bound: Literal["at_least", "at_most"] | None


def count(students: float) -> int | None:
    """Rounds a number of students to the nearest ten. Returns None for fewer than ten."""
    return None if students < MIN_STUDENTS else _round_student_count(students)


def share(part: float, students: float) -> RoundedShare | None:
    """Returns `part` as a share of `students`, or a bound on it. Returns None for fewer than ten students."""
    if students < MIN_STUDENTS:
        return None
    size = _round_student_count(students)
    if min(part, students - part) >= MIN_STUDENTS:
        return RoundedShare(students=size, rate=round(float(part / students), 2), bound=None)
    # The bound uses the smallest group that rounds to `size`, so that it does not give the exact size away.
    smallest = max(MIN_STUDENTS, size - MIN_STUDENTS // 2)
    percent = min(50, math.ceil(100 * (MIN_STUDENTS - 1) / smallest))
    if 2 * part >= students:
        return RoundedShare(students=size, rate=(100 - percent) / 100, bound="at_least")
    return RoundedShare(students=size, rate=percent / 100, bound="at_most")


def _round_student_count(students: float) -> int:
    return int(students / MIN_STUDENTS + 0.5) * MIN_STUDENTS
