"""Names for terms, such as "Winter 2027/28", from a programme's seasons."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Self

from django.utils import timezone
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from studyplanner.curriculum.calendar import regular_seasons
from studyplanner.curriculum.describe import season_text
from studyplanner.curriculum.limits import MAX_TERMS
from studyplanner.curriculum.programme import Programme
from studyplanner.curriculum.student import Student
from studyplanner.curriculum.term_names import season_of
from studyplanner.curriculum.term_positions import (
    WINTER_SEMESTER_MONTH,
    YEARS_AHEAD,
    position_at,
    position_of,
    start_months,
    start_of,
)


@dataclass(frozen=True)
class Dates:
    """Names and dates planned terms. A term's position counts from year 0, so a new start keeps it."""

    seasons: tuple[str, ...]
    first: int
    """The position of planned term 1."""
    optional: frozenset[str] = frozenset()

    @classmethod
    def of(cls, programme: Programme, student: Student) -> Self:
        """Returns the student's dates. Without a year, they start when their season next comes round."""
        seasons = programme.seasons
        season = seasons.index(student.start) if student.start in seasons else 0
        year = student.year
        if year is None:
            today = timezone.localdate()
            year = today.year - (start_months(seasons)[season] - today.month) // 12
        return cls(seasons, year * len(seasons) + season, frozenset(programme.optional_seasons))

    @classmethod
    def upcoming(cls, programme: Programme) -> Self:
        """Returns the dates of a plan that starts in the next regular term by today's date."""
        starts = (cls.of(programme, Student(start=season)) for season in regular_seasons(programme))
        return min(starts, key=lambda dates: dates.first)

    @classmethod
    def following(cls, programme: Programme) -> Self:
        """Returns dates that start in the regular term after the running one, even if that just began."""
        dates = cls.upcoming(programme)
        return replace(dates, first=dates.regular_after(dates.today))

    @classmethod
    def intake(cls, programme: Programme) -> Self:
        """Returns the dates of a plan that starts with the next academic year."""
        return cls.of(programme, Student(start=regular_seasons(programme)[0]))

    @property
    def today(self) -> int:
        """The position of the term that is running, as far as the names of the seasons tell."""
        today = timezone.localdate()
        return position_at(today.year, today.month, self.seasons)

    @property
    def terms_left_in_year(self) -> int:
        """The number of planned terms in the plan's first academic year."""
        return len(self.seasons) - self.first % len(self.seasons)

    def position_of(self, label: str | None) -> int | None:
        """Returns the position of the term that a label such as "Fall 2027" names, or None."""
        return position_of(label, self.seasons)

    def last_position(self, labels: Iterable[str | None]) -> int | None:
        """Returns the latest position among the labels, ignoring those implausibly far ahead."""
        positions = (at for at in map(self.position_of, labels) if at is not None)
        latest = max(self.first, self.today) + YEARS_AHEAD * len(self.seasons)
        return max((at for at in positions if at <= latest), default=None)

    def possible_ends(self, duration: int) -> list[int]:
        """Returns the positions at which a running course of `duration` terms may still end."""
        return self.regular(self.first, duration)[: duration - 1]

    def is_optional(self, position: int) -> bool:
        return self.seasons[position % len(self.seasons)] in self.optional

    def regular_after(self, position: int) -> int:
        return self.regular(position + 1, 1)[0]

    def regular(self, first: int, years: int) -> list[int]:
        """Returns the positions of the regular terms in the `years` years from position `first`."""
        positions = range(first, first + years * len(self.seasons))
        return [each for each in positions if not self.is_optional(each)]

    def choices(self, *positions: int) -> list[tuple[int, str]]:
        return [(each, self.name(self.term(each))) for each in sorted(set(positions))]

    def worded(self, text: str, *, always: bool = False) -> str:
        """Replaces "term 3" in a text by that term's name, if there are optional terms or `always`."""
        if not (self.optional or always):
            return text

        def name(found: re.Match[str]) -> str:
            return self.name(int(found[1]))

        # German has "in Semester 3", but "im Winter 2027/28".
        text = re.sub(
            _numbered_phrase_regex(_("in term %s")),
            lambda found: _("in %(term)s") % {"term": name(found)},
            text,
        )
        return re.sub(_numbered_phrase_regex(_("term %s")), name, text, flags=re.IGNORECASE)

    def position(self, term: int) -> int:
        return self.first + term - 1

    def term(self, position: int) -> int:
        return position - self.first + 1

    def name(self, term: int) -> str:
        index = self.position(term) % len(self.seasons)
        season, (year, month) = self.seasons[index], start_of(self.position(term), self.seasons)
        if season_of(season) == "winter" and month == WINTER_SEMESTER_MONTH:
            return f"{season_name(season)} {year}/{(year + 1) % 100:02}"
        if season.isdigit() or season.lower() in ("first", "second", "third", "fourth"):
            return _("Term %(number)d of %(year)d") % {"number": index + 1, "year": year}
        return f"{season_name(season)} {year}"

    def starting(self, student: Student, term: int = 1) -> Student:
        """Returns the student with their plan starting in the given planned term."""
        year, index = divmod(self.position(term), len(self.seasons))
        return replace(student, start=self.seasons[index], year=year)


def term_number_after(number: int, dates: Dates, over: int) -> int:
    """Returns the term of study once the start moves by `over` terms. Optional terms do not count."""
    low, high = sorted((dates.first, dates.first + over))
    regular = sum(not dates.is_optional(position) for position in range(low + 1, high + 1)[:MAX_TERMS])
    return max(1, min(MAX_TERMS, number + (regular if over > 0 else -regular)))


def season_name(season: str) -> str:
    return capfirst(season_text(season))


def _numbered_phrase_regex(phrase: str) -> str:
    return rf"\b{re.escape(phrase)}\b" % r"(\d{1,3})"
