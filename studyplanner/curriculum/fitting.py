"""A student under other rules than those that their details were written for."""

from collections.abc import Container
from dataclasses import replace

from studyplanner.curriculum.keys import Type, rewritten
from studyplanner.curriculum.programme import Programme
from studyplanner.curriculum.student import Student


def fitted(student: Student, rules: Programme) -> Student:
    """The student without all that names a course, an area or an optional season which these rules lack."""
    courses, areas = rules.by_code, {area.name for area in rules.areas()}
    known: dict[Type, Container[str]] = {
        "course": courses,
        "area": areas,
        "leaf": areas,
        "season": rules.optional_seasons,
    }
    return replace(
        rewritten(student, lambda kind, name: name if name in known.get(kind, [name]) else None),
        record=tuple(attempt for attempt in student.record if attempt.course in courses),
        transfer=tuple(
            replace(
                each,
                area=each.area if each.area in areas else None,
                course=each.course if each.course in courses else None,
            )
            for each in student.transfer
        ),
    )
