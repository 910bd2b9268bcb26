"""Adds and removes a schedule's courses, and lists the differences between two schedules."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import zip_longest

from studyplanner.curriculum.plan import Schedule

Run = tuple[str, int]
"""A run is a course with the planned term in which it starts."""


@dataclass(frozen=True)
class Change:
    """Gives a course's term in two schedules. The term is None in a schedule that lacks the course."""

    course: str
    before: int | None
    after: int | None


def runs(schedule: Schedule) -> list[Run]:
    return [(course, term) for term, courses in enumerate(schedule, 1) for course in courses]


def differences(before: Schedule, after: Schedule) -> tuple[Change, ...]:
    """Returns the courses that move, leave or join, sorted by their term."""
    old, new = runs(before), runs(after)
    same = set(old) & set(new)
    terms: dict[str, tuple[list[int], list[int]]] = defaultdict(lambda: ([], []))
    for side, listed in enumerate((old, new)):
        for course, term in listed:
            if (course, term) not in same:
                terms[course][side].append(term)
    changes = [Change(course, *pair) for course, sides in terms.items() for pair in zip_longest(*sides)]
    return tuple(sorted(changes, key=lambda change: (change.before or change.after or 0, change.course)))


def without_run(schedule: Schedule, course: str, term: int) -> Schedule:
    return tuple(
        tuple(code for code in courses if (code, number) != (course, term))
        for number, courses in enumerate(schedule, 1)
    )


def with_added(schedule: Schedule, course: str, term: int) -> Schedule:
    return tuple(
        (*courses, course) if number == term else courses for number, courses in enumerate(schedule, 1)
    )
