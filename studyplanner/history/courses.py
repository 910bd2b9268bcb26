"""The names by which a log or an admin may mean a programme's courses, and by which pages show them."""

from mining.logs.courses import Courses
from studyplanner.curriculum.programme import Programme


def course_names(rules: Programme) -> Courses:
    return Courses({course.code: (course.label, course.name, course.title) for course in rules.courses})


def course_title(rules: Programme, code: str) -> str:
    """Logs also name courses that the programme does not have."""
    return rules.by_code[code].title if code in rules.by_code else code
