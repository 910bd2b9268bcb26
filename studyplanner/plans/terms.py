"""Names for terms, such as "Winter 2027/28", from a programme's seasons."""

from dataclasses import dataclass, replace
from typing import Self

from django.utils import timezone
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from studyplanner.curriculum.programme import Programme
from studyplanner.curriculum.student import Student

AUTUMN = dict.fromkeys(("autumn", "fall", "herbst", "hs"), 9)
WINTER = ("winter", "ws", "wise")
MONTHS = (
    AUTUMN
    | dict.fromkeys(("spring", "frühling", "fs"), 2)
    | dict.fromkeys(("summer", "sommer", "ss", "sose"), 4)
)
WINTER_SEMESTER_MONTH = 10


@dataclass(frozen=True)
class Calendar:
    """A term's *position* counts all terms since year 0, so it stays the same when a plan's start moves."""

    seasons: tuple[str, ...]
    first: int
    """The position of planned term 1."""

    @classmethod
    def of(cls, programme: Programme, student: Student) -> Self:
        """Without a year, the student starts the next time that their season comes round."""
        seasons = programme.seasons
        season = seasons.index(student.start) if student.start in seasons else 0
        year = student.year
        if year is None:
            today = timezone.localdate()
            year = today.year - (_months(seasons)[season] - today.month) // 12
        return cls(seasons, year * len(seasons) + season)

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
            return f"{capfirst(season)} {year}/{(year + 1) % 100:02}"
        if season.isdigit() or season.lower() in ("first", "second", "third", "fourth"):
            return _("Term %(number)d of %(year)d") % {"number": index + 1, "year": year}
        return f"{capfirst(season)} {year}"

    def starting(self, student: Student, term: int = 1) -> Student:
        """The student, with their plan starting in that term of this calendar."""
        year, index = divmod(self.position(term), len(self.seasons))
        return replace(student, start=self.seasons[index], year=year)


def _months(seasons: tuple[str, ...]) -> list[int]:
    """Roughly when each season starts, counted from January of the academic year's first calendar year."""
    names = [season.lower() for season in seasons]
    winter = 1 if AUTUMN.keys() & names else WINTER_SEMESTER_MONTH
    known = MONTHS | dict.fromkeys(WINTER, winter)
    months = [known.get(names[0], 1)]
    for index, name in enumerate(names[1:], 1):
        if known.keys() >= set(names):
            months.append(months[-1] + (known[name] - months[-1]) % 12)
        else:
            months.append(months[0] + 12 * index // len(names))
    return months
