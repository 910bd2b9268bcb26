"""Picks the students of the simulated log whom the demo shows by name."""

from typing import NamedTuple

from studyplanner.catalog.models import Programme
from studyplanner.demo.samples import log_file, log_file_until
from studyplanner.files import read_table
from studyplanner.history.results import LoggedResult

FAILED, WAIVED = "CS140", "CS210"
OTHER_PREREQUISITE = "CS110"
RECENT_TERMS = 3
"""The roster takes students whose last attempt lies within this many terms of the log's end."""


class LogStudent(NamedTuple):
    student_id: str
    results: list[LoggedResult]

    @property
    def email(self) -> str:
        return f"{self.student_id}@example.org"

    @property
    def name(self) -> str:
        return f"Simulated student {self.student_id.removeprefix('sim-')}"


def recent_students(programme: Programme) -> tuple[list[LogStudent], str]:
    """Returns the recent students and the log's last term. The log lists each one's rows oldest first."""
    # A log that was loaded in an earlier year names other terms than today's sample.
    loaded = programme.logs.filter(simulated=True).values_list("terms", flat=True).first()
    content = log_file_until(int(loaded[-1].split()[1])) if loaded else log_file()
    results: dict[str, list[LoggedResult]] = {}
    for student_id, course, term, outcome in read_table(content, "log.csv").rows[1:]:
        results.setdefault(student_id, []).append(LoggedResult(course, term, outcome))
    terms = sorted({each.term for own in results.values() for each in own}, key=lambda t: (t.split()[1], t))
    recent = [LogStudent(*each) for each in results.items() if each[1][-1].term in terms[-RECENT_TERMS:]]
    return recent, terms[-1]


def demo_student(students: list[LogStudent], last_term: str) -> LogStudent:
    """Picks the first-year student with the most passes who lacks only FAILED in order to take WAIVED."""

    def fit(student: LogStudent) -> tuple[bool, bool, int]:
        passed = {each.course for each in student.results if each.outcome == "pass"}
        has_failed = LoggedResult(FAILED, last_term, "fail") in student.results
        is_first_year = len({each.term for each in student.results}) == 2
        return has_failed and OTHER_PREREQUISITE in passed, is_first_year, len(passed)

    return max(students, key=fit)
