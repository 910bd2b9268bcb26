"""Names for terms, such as "Winter 2027/28", from a programme's seasons."""

import re
from dataclasses import dataclass, replace
from typing import Self

from django.utils import timezone
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from studyplanner.curriculum.calendar import regular_seasons
from studyplanner.curriculum.describe import season_text
from studyplanner.curriculum.programme import Programme
from studyplanner.curriculum.student import Student

AUTUMN = dict.fromkeys(("autumn", "fall", "herbst", "hs"), 9)
WINTER = ("winter", "ws", "wise")
SPRING = ("spring", "frühling", "fs")
SUMMER = ("summer", "sommer", "ss", "sose")
ABBREVIATIONS = ("iap",)
WINTER_SEMESTER_MONTH = 10


@dataclass(frozen=True)
class Dates:
    """A term's *position* counts all terms since year 0, so it stays the same when a plan's start moves."""

    seasons: tuple[str, ...]
    first: int
    """The position of planned term 1."""
    optional: frozenset[str] = frozenset()

    @classmethod
    def of(cls, programme: Programme, student: Student) -> Self:
        """Without a year, the student starts the next time that their season comes round."""
        seasons = programme.seasons
        season = seasons.index(student.start) if student.start in seasons else 0
        year = student.year
        if year is None:
            today = timezone.localdate()
            year = today.year - (_months(seasons)[season] - today.month) // 12
        return cls(seasons, year * len(seasons) + season, frozenset(programme.optional_seasons))

    @classmethod
    def upcoming(cls, programme: Programme) -> Self:
        """From the next regular term by today's date."""
        starts = (cls.of(programme, Student(start=season)) for season in regular_seasons(programme))
        return min(starts, key=lambda dates: dates.first)

    @classmethod
    def intake(cls, programme: Programme) -> Self:
        """From the next start of an academic year."""
        return cls.of(programme, Student(start=regular_seasons(programme)[0]))

    def regular(self, first: int, years: int) -> list[int]:
        """The positions of the regular terms in so many years from a position."""
        positions = range(first, first + years * len(self.seasons))
        return [each for each in positions if self.seasons[each % len(self.seasons)] not in self.optional]

    def choices(self, *positions: int) -> list[tuple[int, str]]:
        return [(each, self.name(self.term(each))) for each in sorted(set(positions))]

    def worded(self, text: str) -> str:
        """With names for planned terms' numbers, which a board that hides optional terms does not show."""
        if not self.optional:
            return text
        # German has "in Semester 3", but "im Winter 2027/28".
        text = re.sub(
            _numbered(_("in term %s")),
            lambda found: _("in %(term)s") % {"term": self.name(int(found[1]))},
            text,
        )
        return re.sub(
            _numbered(_("term %s")), lambda found: self.name(int(found[1])), text, flags=re.IGNORECASE
        )

    def position(self, term: int) -> int:
        return self.first + term - 1

    def term(self, position: int) -> int:
        return position - self.first + 1

    def name(self, term: int) -> str:
        year, index = divmod(self.position(term), len(self.seasons))
        season = self.seasons[index]
        later, month = divmod(_months(self.seasons)[index] - 1, 12)
        year += later
        if season.lower() in WINTER and month + 1 == WINTER_SEMESTER_MONTH:
            return f"{season_name(season)} {year}/{(year + 1) % 100:02}"
        if season.isdigit() or season.lower() in ("first", "second", "third", "fourth"):
            return _("Term %(number)d of %(year)d") % {"number": index + 1, "year": year}
        return f"{season_name(season)} {year}"

    def starting(self, student: Student, term: int = 1) -> Student:
        """The student, with their plan starting in that term."""
        year, index = divmod(self.position(term), len(self.seasons))
        return replace(student, start=self.seasons[index], year=year)


def season_name(season: str) -> str:
    return season.upper() if season in ABBREVIATIONS else capfirst(season_text(season))


def _numbered(phrase: str) -> str:
    return rf"\b{re.escape(phrase)}\b" % r"(\d{1,3})"


def _months(seasons: tuple[str, ...]) -> list[int]:
    """Roughly when each season starts, counted from January of the academic year's first calendar year."""
    names = [season.lower() for season in seasons]
    has_autumn, has_winter, has_spring = (
        not set(names).isdisjoint(each) for each in (AUTUMN, WINTER, SPRING)
    )
    known = (
        AUTUMN
        | dict.fromkeys(WINTER, 1 if has_autumn else WINTER_SEMESTER_MONTH)
        | dict.fromkeys(SPRING, 3 if has_autumn and has_winter else 2)
        | dict.fromkeys(SUMMER, 6 if has_spring else 4)
    )
    first = known.get(names[0], 1)
    months = [first + 12 * index // len(names) for index in range(len(names))]
    if names[0] in known:
        # From the end: a season of an unknown name, such as a January term, ends as the next one starts.
        following = first + 12
        for index, name in reversed(list(enumerate(names))):
            following = first + (known[name] - first) % 12 if name in known else max(following - 1, first)
            months[index] = following if name in known or following < first + 10 else months[index]
    return months
