"""A student under other rules than those that their details were written for."""

from dataclasses import replace

from studyplanner.curriculum.programme import Programme
from studyplanner.curriculum.student import Student


def fitted(student: Student, rules: Programme) -> Student:
    """The student without all that names a course, an area or an optional season which these rules lack."""
    courses, areas = rules.by_code, {area.name for area in rules.areas()}
    return replace(
        student,
        record=tuple(attempt for attempt in student.record if attempt.course in courses),
        transfer=tuple(
            replace(
                each,
                area=each.area if each.area in areas else None,
                course=each.course if each.course in courses else None,
            )
            for each in student.transfer
        ),
        specialisation=tuple(name for name in student.specialisation if name in areas),
        substitutes={a: b for a, b in student.substitutes.items() if a in courses and b in courses},
        counted={code: area for code, area in student.counted.items() if code in courses and area in areas},
        extra_seasons=tuple(filter(rules.optional_seasons.__contains__, student.extra_seasons)),
        wanted=tuple(filter(courses.__contains__, student.wanted)),
        banned=tuple(filter(courses.__contains__, student.banned)),
        waived=tuple(filter(courses.__contains__, student.waived)),
        pinned={code: term for code, term in student.pinned.items() if code in courses},
        due={code: term for code, term in student.due.items() if code in courses},
        offered={code: terms for code, terms in student.offered.items() if code in courses},
        course_credits={code: size for code, size in student.course_credits.items() if code in courses},
    )
