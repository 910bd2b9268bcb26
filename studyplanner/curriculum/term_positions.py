"""Where terms lie in the calendar. A term's *position* counts all of a programme's terms since year 0."""

import re
from functools import lru_cache

from studyplanner.curriculum.term_names import season_of, term_start

YEARS_AHEAD = 2
"""A term more years than this after today and after the student's start is a mistake in the record."""

WINTER_SEMESTER_MONTH = 10
_DATE = re.compile(r"\d+[./-]\d+[./-]\d+")
_YEAR = re.compile(r"\b(19|20)\d\d\b")


@lru_cache(maxsize=256)
def start_months(seasons: tuple[str, ...]) -> tuple[int, ...]:
    """Returns roughly each season's first month, counted from January of the first season's year."""
    names = [season_of(season) for season in seasons]
    has_autumn, has_winter, has_spring = (each in names for each in ("autumn", "winter", "spring"))
    known: dict[str | None, int] = {
        "autumn": 9,
        "winter": 1 if has_autumn else WINTER_SEMESTER_MONTH,
        "spring": 3 if has_autumn and has_winter else 2,
        "summer": 6 if has_spring else 4,
    }
    first = known.get(names[0], 1)
    months = [first + 12 * index // len(names) for index in range(len(names))]
    if names[0] in known:
        # A season of unknown name, such as a January term, ends as the next one starts, so go backwards.
        following = first + 12
        for index, name in reversed(list(enumerate(names))):
            following = first + (known[name] - first) % 12 if name in known else max(following - 1, first)
            months[index] = following if name in known or following < first + 10 else months[index]
    return tuple(months)


def start_of(position: int, seasons: tuple[str, ...]) -> tuple[int, int]:
    """Returns the calendar year and month in which the term at a position begins."""
    year, index = divmod(position, len(seasons))
    later, month = divmod(start_months(seasons)[index] - 1, 12)
    return year + later, month + 1


def position_at(year: int, month: int, seasons: tuple[str, ...]) -> int:
    """Returns the position of the last term that has begun by the given month."""
    return max(
        each for each in _positions_around_year(year, seasons) if start_of(each, seasons) <= (year, month)
    )


@lru_cache(maxsize=1024)
def position_of(label: str | None, seasons: tuple[str, ...]) -> int | None:
    """Returns the position of the term that a record's label names, or None if the label is unclear."""
    if not (label and seasons):
        return None
    start, named = term_start(label), _seasons_named(label, seasons)
    if start is None:
        found = _YEAR.search(label) if named else None
        if found is None:
            return None
        start = int(found[0]), 0
        fitting = [
            each
            for each in _positions_around_year(start[0], seasons)
            if start_of(each, seasons)[0] == start[0]
        ]
    elif _DATE.search(label) and not named:
        # An exam in a term's first month is a late exam of the term before.
        year, month = divmod(12 * start[0] + start[1] - 2, 12)
        return position_at(year, month + 1, seasons)
    else:
        fitting = list(_positions_around_year(start[0], seasons))
        if not (named or any(map(season_of, seasons))):
            numbered = (f"Term {index + 1} of {start[0]}" for index in range(len(seasons)))
            named = [index for index, name in enumerate(numbered) if term_start(name) == start]

    def distance(position: int) -> int:
        year, month = start_of(position, seasons)
        return abs(12 * (year - start[0]) + month - start[1])

    return min((each for each in fitting if not named or each % len(seasons) in named), key=distance)


def _seasons_named(label: str, seasons: tuple[str, ...]) -> list[int]:
    words = re.findall(r"\w+", label.casefold())
    meant = set(map(season_of, words)) - {None}
    return [
        index
        for index, season in enumerate(seasons)
        if (season.casefold() in words and not season.isdigit()) or season_of(season) in meant
    ]


def _positions_around_year(year: int, seasons: tuple[str, ...]) -> range:
    return range((year - 2) * len(seasons), (year + 2) * len(seasons))
