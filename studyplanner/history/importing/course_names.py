"""Lists the names by which a log or an admin may refer to a programme's courses."""

from mining.logs.courses import Courses
from studyplanner.curriculum.programme import Programme


def course_names(rules: Programme) -> Courses:
    return Courses(names_of(rules))


def names_of(rules: Programme) -> dict[str, tuple[str, ...]]:
    return {course.code: (course.label, course.name, course.title) for course in rules.courses}
