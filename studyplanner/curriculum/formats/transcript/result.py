"""What reading a transcript gives."""

from dataclasses import dataclass

from studyplanner.curriculum.student import Attempt, Transfer
from studyplanner.diagnostics import Diagnostic

QUESTION = "question"
"""The kind of a diagnostic that only repeats a question."""


@dataclass(frozen=True)
class Answer:
    """What choosing it adds to the record, if anything."""

    label: str
    attempt: Attempt | None = None
    transfer: Transfer | None = None


@dataclass(frozen=True)
class Question:
    course: str | None
    """None where the course itself is in doubt."""
    line: int
    text: str
    printed: str
    """The line as the file has it."""
    answers: tuple[Answer, ...]
    """The last one leaves the line out."""
    speaks_against: bool = False
    """Whether the line has a word such as "incomplete", and not only one that is unknown."""


@dataclass(frozen=True)
class Transcript:
    record: tuple[Attempt, ...]
    """What the file says plainly, oldest first where it tells the order."""
    unmatched: tuple[Diagnostic, ...]
    """For the student to check: each line that was left out, and the pass mark if one was assumed."""
    transfer: tuple[Transfer, ...] = ()
    """Credit that names no course of the programme."""
    questions: tuple[Question, ...] = ()
