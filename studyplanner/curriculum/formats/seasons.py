"""Reads the seasons that a spreadsheet's `Offered` column names."""

import re
from collections.abc import Iterable, Sequence

from studyplanner.curriculum.limits import MAX_SEASONS
from studyplanner.files import heading

_CALENDARS = (
    ("fall", "spring"),
    ("autumn", "spring"),
    ("winter", "summer"),
    ("fall", "winter", "spring"),
    ("autumn", "winter", "spring"),
    ("fall", "spring", "summer"),
    ("autumn", "spring", "summer"),
    ("fall", "winter", "spring", "summer"),
    ("autumn", "winter", "spring", "summer"),
)
_OTHER_NAMES = {
    **dict.fromkeys(("ws", "wise", "wintersemester"), "winter"),
    **dict.fromkeys(("ss", "sose", "sommer", "sommersemester", "summersemester"), "summer"),
}
_ALWAYS = ("", "all", "any", "both", "always", "everyterm", "everysemester", "jedessemester")
_NEVER = ("never", "none", "notoffered", "discontinued", "nie")
_SEPARATOR = re.compile(r"[,;/|&+\n]| (?:and|or|und) ", re.IGNORECASE)


def _split_season_cell(cell: str) -> list[str]:
    if heading(cell) in (*_ALWAYS, *_NEVER):
        return []
    return [word.strip() for word in _SEPARATOR.split(cell) if word.strip()]


def _season_key(word: str) -> str:
    return _OTHER_NAMES.get(heading(word), heading(word))


def infer_seasons(cells: Iterable[str]) -> list[str]:
    """Returns the shortest usual year that has the named seasons. Other names, such as `T1`, are sorted."""
    named: dict[str, str] = {}
    for cell in cells:
        for word in _split_season_cell(cell):
            named.setdefault(_season_key(word), word)
    # With any usual season among them, an unknown word is a typo, which the programme's reader reports.
    usual = {key for key in named if any(key in calendar for calendar in _CALENDARS)}
    if named and not usual:
        return [
            named[key] for key in sorted(named, key=lambda key: (len(key) if key[-1:].isdigit() else 0, key))
        ]
    return list(next((calendar for calendar in _CALENDARS if usual <= set(calendar)), _CALENDARS[-2]))


def read_offered(cell: str, seasons: Sequence[str]) -> list[str] | None:
    """Returns the seasons that a cell names, or None if the course is offered in every season."""
    if heading(cell) in _ALWAYS:
        return None
    spellings = {_season_key(season): season for season in seasons[:MAX_SEASONS]}
    return [spellings.get(_season_key(word), word) for word in _split_season_cell(cell)]
