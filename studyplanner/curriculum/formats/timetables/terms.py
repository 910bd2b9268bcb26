"""Reads the season and the academic year that a timetable's row belongs to."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from datetime import date

from studyplanner.curriculum.describe import season_text
from studyplanner.curriculum.formats.timetables.days import UnreadableError
from studyplanner.curriculum.limits import YEARS
from studyplanner.curriculum.term_names import season_of
from studyplanner.curriculum.term_positions import position_of, start_of
from studyplanner.diagnostics import InputError
from studyplanner.files import heading, quoted
from studyplanner.translation import gettext as _

SeasonYear = tuple[str, int]
"""Names a term by its season and its academic year."""

NO_TERM = "no-term"
"""This kind of diagnostic says that a file does not tell its term."""

_YEAR = re.compile(r"(?:AY ?)?(\d{4})(?:[.,]0| ?[/–-] ?(\d\d|\d{4}))?", re.ASCII | re.IGNORECASE)
_WORD = re.compile(r"[^\W\d_]+")


def parse_season(text: str, seasons: Sequence[str]) -> str:
    """Returns the one of `seasons` that the text names, ignoring a year beside it."""
    spellings = {heading(season): season for season in seasons}
    for name in (text, re.sub(r"\d{4}(?:[/–-]\d+)?", "", text)):
        if heading(name) in spellings:
            return spellings[heading(name)]
    meant = set(map(season_of, _WORD.findall(text[:100]))) - {None}
    if len(alike := [season for season in seasons if season_of(season) in meant]) == 1:
        return alike[0]
    cause = _("%(text)s is not one of the seasons %(seasons)s")
    raise UnreadableError(cause % {"text": quoted(text), "seasons": ", ".join(seasons)})


def parse_year(text: str, label: str, seasons: Sequence[str]) -> int:
    """Reads an academic year. An empty cell takes the year from a label such as `Spring 2026`."""
    if not text and (position := position_of(label, tuple(seasons))) is not None:
        text = str(position // len(seasons))
    found = _YEAR.fullmatch(text)
    year = int(found[1]) if found else 0
    if found and YEARS[0] <= year <= YEARS[1] and (not found[2] or (int(found[2]) - year) % 100 == 1):
        return year
    raise UnreadableError(_("%s is not an academic year such as 2026 or 2026/27") % quoted(text))


def usual_start(term: SeasonYear, seasons: Sequence[str]) -> date | None:
    """Returns the day on which the term usually starts, or None for a season such as `T1`."""
    season, year = term
    if season not in seasons or season_of(season) is None:
        return None
    return date(*start_of(year * len(seasons) + seasons.index(season), tuple(seasons)), 1)


def year_note(term: SeasonYear, seasons: Sequence[str]) -> str | None:
    """Returns a warning if the year may be meant as a calendar year, with what to write in that case."""
    season, year = term
    if (start := usual_start(term, seasons)) is None or start.year == year:
        return None
    cause = _(
        "%(year)s is read as the academic year, so this is the timetable of %(season)s %(start)s; "
        "for %(season)s %(year)s, write %(other)s"
    )
    other = 2 * year - start.year
    return cause % {"year": year, "season": season_text(season), "start": start.year, "other": other}


@contextmanager
def term_advice(advice: str) -> Iterator[None]:
    """Adds to the error about a file without a term how the caller's users can name the term."""
    try:
        yield
    except InputError as error:
        told = (replace(p, cause=f"{p.cause}, {advice}") if p.kind == NO_TERM else p for p in error.problems)
        raise InputError(error.source, told) from None
