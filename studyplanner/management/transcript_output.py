"""Formats what `transcript` prints, and the student file that it writes."""

import json
from dataclasses import asdict
from itertools import groupby

from studyplanner.curriculum.describe import credits_text
from studyplanner.curriculum.formats import Transcript
from studyplanner.curriculum.formats.transcript.result import QUESTION
from studyplanner.curriculum.formats.values import Data, to_json
from studyplanner.curriculum.programme import Programme
from studyplanner.curriculum.student import Attempt, Transfer
from studyplanner.files import write_yaml


def student_file(data: Data, path: str) -> bytes:
    return json.dumps(data, indent=2).encode() if path.lower().endswith(".json") else write_yaml(data)


def transcript_data(transcript: Transcript) -> Data:
    return {
        "record": [_given_fields(attempt) for attempt in transcript.record],
        "transfer": [_given_fields(transfer) for transfer in transcript.transfer],
        "questions": [
            {"course": one.course, "line": one.line, "text": one.text} for one in transcript.questions
        ],
        "notes": _unmatched_notes(transcript),
    }


def _given_fields(item: Attempt | Transfer) -> Data:
    return {
        key: to_json(value)
        for key, value in asdict(item).items()
        if value or (key == "credits" and value is not None)
    }


def _unmatched_notes(transcript: Transcript) -> list[str]:
    return [str(note) for note in transcript.unmatched if note.kind != QUESTION]


def transcript_text(transcript: Transcript, programme: Programme) -> str:
    titles = {attempt.course: programme.by_code[attempt.course].title for attempt in transcript.record}
    width = max(map(len, titles.values()), default=0)
    lines = []
    for term, attempts in groupby(transcript.record, lambda attempt: attempt.term):
        rows = [
            f"{titles[a.course]:{width}}  {a.status.replace('_', ' '):11}  {a.grade or ''}" for a in attempts
        ]
        lines += _titled_block(term or "No term", rows)
    rows = [f"{t.name or t.course or 'Unnamed'}: {credits_text(t.credits)}" for t in transcript.transfer]
    lines += _titled_block("Transfer credit", rows)
    lines += _titled_block(
        "Left out until you add them", [f"line {q.line}: {q.text}" for q in transcript.questions]
    )
    lines += _titled_block("Notes", _unmatched_notes(transcript))
    return "\n".join(lines[1:])


def _titled_block(title: str, rows: list[str]) -> list[str]:
    return ["", title, *(f"  {row}".rstrip() for row in rows)] if rows else []
