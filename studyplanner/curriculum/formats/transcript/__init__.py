"""Reads a student's transcript. A pass needs evidence, and whatever is in doubt becomes a question."""

from studyplanner.curriculum.formats.transcript.reading import (
    MAX_TRANSCRIPT_BYTES,
    MAX_TRANSCRIPT_LINES,
    read_transcript,
)
from studyplanner.curriculum.formats.transcript.result import Answer, Question, Transcript

__all__ = [
    "MAX_TRANSCRIPT_BYTES",
    "MAX_TRANSCRIPT_LINES",
    "Answer",
    "Question",
    "Transcript",
    "read_transcript",
]
