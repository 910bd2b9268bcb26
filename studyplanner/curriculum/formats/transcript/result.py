"""The data types that reading a transcript returns."""

from dataclasses import dataclass

from studyplanner.curriculum.student import Attempt, Transfer
from studyplanner.diagnostics import Diagnostic

QUESTION = "question"
"""The kind of a diagnostic that only repeats a question."""


@dataclass(frozen=True)
class Answer:
    """One answer to a question about a transcript, with what it adds to the record, if anything."""

    label: str
    attempt: Attempt | None = None
    transfer: Transfer | None = None


@dataclass(frozen=True)
class Question:
    course: str | None
    """The code of the course in question, or None if the question is which course the line means."""
    line: int
    text: str
    printed: str
    """The line as the file has it."""
    answers: tuple[Answer, ...]
    """The answers to choose from. The last one leaves the line out."""
    speaks_against: bool = False
    """Whether the line has a word such as "incomplete", and not only one that is unknown."""


@dataclass(frozen=True)
class Transcript:
    record: tuple[Attempt, ...]
    """The attempts that the file states clearly, oldest first where it tells their order."""
    unmatched: tuple[Diagnostic, ...]
    """Notes for the student to check: each line that was left out, and any assumed pass mark."""
    transfer: tuple[Transfer, ...] = ()
    """The transfer credit that names no course of the programme."""
    questions: tuple[Question, ...] = ()
