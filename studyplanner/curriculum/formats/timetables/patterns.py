"""Splits rows that hold several meetings, such as `MW 10-11; F 1-2`."""

import re
from collections.abc import Mapping

from studyplanner.curriculum.formats.timetables.days import UnreadableError, is_unset
from studyplanner.files import quoted
from studyplanner.translation import gettext as _

MAX_PATTERNS = 20
_LINES = re.compile(r"[;\r\n]+")
_LINES_OR_COMMAS = re.compile(r"[;\r\n]+|, ")
_DASHES = ("-", "–", "—")
_PAIRED = ("days", "end")
_SHARED_OR_PAIRED = ("length", "first", "last", "dates", "weeks")
_PLACES = ("building", "room")


def split_patterns(row: tuple[str, ...], columns: Mapping[str, int]) -> list[tuple[str, ...]]:
    """Returns a row for each meeting. Raises `UnreadableError` where the cells cannot be paired."""
    timed = "start" if "start" in columns and row[columns["start"]] else "days"
    text = row[columns[timed]] if timed in columns else ""
    if (count := len(times := _split_meeting_times(text))) < 2:
        return [row]
    if count > MAX_PATTERNS:
        raise UnreadableError(_("has more than the limit of %s meetings in a cell") % MAX_PATTERNS)
    split = {columns[timed]: times}
    for field in (*_PAIRED, *_SHARED_OR_PAIRED, *_PLACES):
        if field == timed or field not in columns or not (cell := row[columns[field]]):
            continue
        parts = _split_and_strip(_LINES, cell)
        if field not in _PAIRED and cell.count(";") == count - 1:
            parts = tuple(map(str.strip, cell.split(";")))  # A meeting may have an empty value.
        if len(parts) == 1 and field in _PAIRED:
            parts = _split_and_strip(_LINES_OR_COMMAS, cell)
        if len(parts) == count:
            split[columns[field]] = parts
        elif field in _PAIRED or (field in _SHARED_OR_PAIRED and len(parts) > 1):
            cause = _("%(times)s and %(other)s do not pair up; give each meeting a row")
            raise UnreadableError(cause % {"times": quoted(text), "other": quoted(cell)})
    return [tuple(split[at][n] if at in split else cell for at, cell in enumerate(row)) for n in range(count)]


def _split_meeting_times(text: str) -> tuple[str, ...]:
    """Splits a cell into meetings. Days stay with the times after them, as does a range that wraps."""
    found: list[list[str]] = []
    is_whole, has_time = True, False
    for part in _split_and_strip(_LINES_OR_COMMAS, text):
        if is_whole and not (found and (part.startswith(_DASHES) or part.upper() in ("AM", "PM"))):
            found.append([])
            has_time = False
        found[-1].append(part)
        has_time = has_time or any(map(str.isdigit, part)) or is_unset(part)
        is_whole = has_time and not part.endswith(_DASHES)
    # A cell that ends in words stays whole, since they would be read as a meeting by arrangement.
    return tuple(map(" ".join, found)) if has_time else (text,)


def _split_and_strip(between: re.Pattern[str], text: str) -> tuple[str, ...]:
    return tuple(filter(None, map(str.strip, between.split(text))))
