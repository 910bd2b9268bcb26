"""Builds the preview of a log file. It holds no student's id, and is deleted with the upload."""

import re
from dataclasses import asdict
from itertools import islice
from typing import Any

from mining.logs.sheet import LogColumn
from studyplanner.catalog.store import regulations
from studyplanner.diagnostics import InputError
from studyplanner.history.importing.course_names import course_names
from studyplanner.history.importing.storing import LogCandidate, check_fits_other_logs
from studyplanner.history.models import Log

SAMPLE_ROWS = 5
MOST_WORDS = 60
MOST_COURSES = 150


def preview(candidate: LogCandidate) -> dict[str, Any]:
    reading = candidate.reading
    roles = {name: role for role, names in reading.choices.columns.items() for name in names}
    courses = course_names(regulations(candidate.programme))
    # Outcome words that need an answer come first, so that the limit does not cut them off.
    words = sorted(reading.words, key=lambda word: word.meaning is not None)[:MOST_WORDS]
    return {
        "choices": reading.choices.model_dump(mode="json"),
        "report": reading.report(),
        "topics": [remark.topic for remark in reading.remarks],
        "asked": [question.topic for question in reading.questions],
        "questions": [question.text for question in reading.questions],
        "problems": _import_problems(candidate),
        "columns": [_sample_cells(column, roles.get(column.name)) for column in candidate.sheet.columns],
        "words": [asdict(word) for word in words],
        "scale": reading.scale and asdict(reading.scale),
        "terms": list(reading.terms),
        "earlier_terms": [label for label, rows in reading.terms.items() if not rows],
        "unknown_count": len(reading.unknown_courses),
        "unknown_courses": [
            {"code": code, "rows": rows, "nearest": courses.nearest(code)}
            for code, rows in islice(reading.unknown_courses.items(), MOST_COURSES)
        ],
        "seen_before": candidate.programme.logs.filter(digest=candidate.digest).exists(),
        "seen_in_degree": Log.objects.filter(
            programme__code=candidate.programme.code, digest=candidate.digest
        ).exists(),
    }


def _import_problems(candidate: LogCandidate) -> list[str]:
    try:
        if not candidate.reading.questions:
            check_fits_other_logs(candidate)
    except InputError as error:
        return [str(problem) for problem in error.problems]
    return []


def _sample_cells(column: LogColumn, role: str | None) -> dict[str, Any]:
    """Returns a column's first cells. Students' ids and unused columns show only their shape."""
    cells = [column.values[code][:40] for code in column.codes[:SAMPLE_ROWS]]
    masked = role in (None, "student")
    if masked:
        cells = [re.sub(r"[^\W\d]", "x", re.sub(r"\d", "#", cell)) for cell in cells]
    return {"name": column.name, "role": role, "cells": cells, "masked": masked}
