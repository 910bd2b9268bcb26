"""Picks the students of the simulated log whom the demo shows by name."""

from typing import NamedTuple

from studyplanner.demo.samples import log_file
from studyplanner.files import read_table
from studyplanner.history.results import LoggedResult

DEMO_STUDENT_ID = "sim-0427"
"""This student has studied for two terms, and has just failed CS140, which CS210 requires."""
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


def recent_students() -> tuple[list[LogStudent], str]:
    """Returns the recent students and the log's last term. The log lists each one's rows oldest first."""
    results: dict[str, list[LoggedResult]] = {}
    for student_id, course, term, outcome in read_table(log_file(), "log.csv").rows[1:]:
        results.setdefault(student_id, []).append(LoggedResult(course, term, outcome))
    terms = sorted({each.term for own in results.values() for each in own}, key=lambda t: (t.split()[1], t))
    recent = [LogStudent(*each) for each in results.items() if each[1][-1].term in terms[-RECENT_TERMS:]]
    return recent, terms[-1]
