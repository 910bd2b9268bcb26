"""Turns a study plan's years and semesters into terms of study."""

import re
from collections.abc import Sequence

from studyplanner.curriculum.formats.course_table import CourseTable, is_empty_cell
from studyplanner.curriculum.formats.seasons import read_offered
from studyplanner.curriculum.formats.values import Data
from studyplanner.files import heading, quoted
from studyplanner.translation import gettext as _

_NUMBERED = re.compile(r"[^\W\d]*\.? ?(\d\d?)(?:[.,]0|\.|st|nd|rd|th)? ?[^\W\d]*|(\d{4})(?:[/–-]\d{2,4})?")
_ROMAN = ("i", "ii", "iii", "iv", "v", "vi")
_ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth")
_FIRST_CALENDAR_YEAR = 1900


def number_terms(source: CourseTable, data: Data) -> None:
    """Numbers semesters through if they start again each year: year 2, semester 1 becomes term 3."""
    courses, seasons = data["courses"], data["seasons"]
    years: dict[int, int] = {}
    terms: dict[int, int] = {}
    for at, row in enumerate(source.rows):
        year, term = row.cells.get("study_year", ""), row.cells.get("usual_term", "")
        if is_empty_cell(year) or is_empty_cell(term):
            continue
        if (in_year := _read_ordinal(term) or _season_number(term, seasons)) is None:
            continue  # The programme's reader reports the unreadable term.
        if (number := _read_ordinal(year)) is None:
            cause = _("%s is no year, so it is not read") % quoted(year)
            source.field("courses", at, "study_year").warn(cause)
        else:
            years[at], terms[at] = number, in_year
    if not years:
        return
    first = min(years.values()) if min(years.values()) > _FIRST_CALENDAR_YEAR else 1
    latest_of_first = max((term for at, term in terms.items() if years[at] == first), default=len(seasons))
    starts_again = any(term <= latest_of_first for at, term in terms.items() if years[at] > first)
    per_year = max(len(seasons), *terms.values()) if starts_again else 0
    for at, in_year in terms.items():
        courses[at]["usual_term"] = str((years[at] - first) * per_year + in_year)


def seasons_of_terms(source: CourseTable) -> list[str]:
    """Returns the cells of the term column that name a season, in rows that have a year of study."""
    terms = (row.cells.get("usual_term", "") for row in source.rows if "study_year" in row.cells)
    return [term for term in terms if term.isalpha() and _read_ordinal(term) is None]


def _read_ordinal(cell: str) -> int | None:
    """Reads the number in `2`, `Year 2`, `2nd`, `S2`, `II`, `Second year` or `2025/26`."""
    if found := _NUMBERED.fullmatch(cell[:40]):
        return int(found[1] or found[2])
    words = {heading(word) for word in cell[:40].split()}
    return next((at + 1 for at in range(len(_ROMAN)) if words & {_ROMAN[at], _ORDINALS[at]}), None)


def _season_number(cell: str, seasons: Sequence[str]) -> int | None:
    named = read_offered(cell, seasons)
    return seasons.index(named[0]) + 1 if named and named[0] in seasons else None
