"""Reduces a student to what some regulations look at, so that like records are worked out once."""

from dataclasses import replace

from studyplanner.catalog.grading import looks_at_grades
from studyplanner.curriculum.checks import depends_on_term_number
from studyplanner.curriculum.programme import Programme
from studyplanner.curriculum.student import Student


class RecordFilter:
    def __init__(self, *rules: Programme) -> None:
        self._grades_matter = any(map(looks_at_grades, rules))
        self._order_matters = self._grades_matter and any(each.retakes != "all" for each in rules)
        self._failures_matter = self._grades_matter or any(
            each.max_attempts or any(course.max_attempts for course in each.courses) for each in rules
        )
        self._term_matters = any(depends_on_term_number(member) for each in rules for member in each.members)

    def relevant(self, student: Student) -> Student:
        """The student without the dates, grades and fails that none of the regulations looks at."""
        student = student if self._term_matters else replace(student, term_number=1)
        if self._order_matters:
            return student
        record = (
            replace(each, term=None, grade=each.grade if self._grades_matter else None)
            for each in student.record
            if each.status != "failed" or self._failures_matter
        )
        return replace(student, record=tuple(sorted(record, key=repr)))
