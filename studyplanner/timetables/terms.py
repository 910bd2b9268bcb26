"""Names the terms for which a catalogue or degree can have timetables, as students know them."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import chain
from typing import Literal

from django.utils import timezone

from studyplanner.curriculum.term_positions import position_at
from studyplanner.timetables import hooks
from studyplanner.timetables.models import TimetableSnapshot
from studyplanner.timetables.owners import Owner, calendars_of

YEARS_OFFERED = range(-2, 3)


@dataclass(frozen=True)
class NamedTerm:
    season: str
    year: int
    name: str
    state: Literal["over", "running", "coming", "unknown"]
    """The state is `unknown` if no programme has the term's season."""
    order: tuple[int, int]


class OwnerTerms:
    def __init__(self, owner: Owner) -> None:
        self.calendars = calendars_of(owner)
        spelled: dict[str, str] = {}
        for season in chain(*self.calendars):
            spelled.setdefault(season.casefold(), season)
        self.seasons = list(spelled.values())

    def named(self, season: str, year: int) -> NamedTerm:
        today = timezone.localdate()
        for seasons in self.calendars:
            if season.casefold() in (folded := [each.casefold() for each in seasons]):
                index = folded.index(season.casefold())
                position, now = year * len(seasons) + index, position_at(today.year, today.month, seasons)
                [name] = (term_name(seasons, position) for term_name in hooks.term_names)
                state: Literal["over", "running", "coming"]
                state = "over" if position < now else "running" if position == now else "coming"
                return NamedTerm(seasons[index], year, name, state, (year, index))
        return NamedTerm(season, year, f"{season} {year}", "unknown", (year, len(self.seasons)))

    def around_today(self) -> list[NamedTerm]:
        year = timezone.localdate().year
        return [self.named(season, year + later) for later in YEARS_OFFERED for season in self.seasons]

    def listed(self, snapshots: Iterable[TimetableSnapshot]) -> list[tuple[NamedTerm, TimetableSnapshot]]:
        """Pairs each timetable with its named term, the latest term first."""
        rows = ((self.named(each.season, each.year), each) for each in snapshots)
        return sorted(rows, key=lambda row: row[0].order, reverse=True)
