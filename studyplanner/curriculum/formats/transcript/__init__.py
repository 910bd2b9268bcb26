"""A student's transcript, as a portal gives it. A pass needs evidence, and doubt is a question."""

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
