"""Picks one section of each kind for some courses, by backtracking. Sets of sections are bit masks."""

from collections.abc import Callable, Collection, Iterator, Sequence
from functools import cache, reduce
from operator import or_
from typing import NamedTuple

from studyplanner.curriculum.audit.meetings import busy_minutes, days_and_gaps, minutes_of, overlap
from studyplanner.curriculum.timetable import BusyTime, Section, SectionName, Timetable

MOST_COMPARED = 5000
"""At most this many choices are compared by days and gaps. Fit and avoided sections stay exact."""


class _SectionOption(NamedTuple):
    section: Section
    is_avoided: bool
    minutes: int
    weekly: int
    """The bit mask of the section's minutes, without its one-off meetings."""


class SectionChoice:
    def __init__(
        self,
        timetable: Timetable,
        courses: Collection[str],
        allowed: Collection[frozenset[str]],
        busy: Collection[BusyTime] = (),
        held: Collection[SectionName] = (),
        is_avoided: Callable[[Section], bool] = lambda _section: False,
    ) -> None:
        """An avoided section, such as a full one, is taken only where no other fits."""
        self._first_date, self._allowed = timetable.first_date, allowed
        taken = busy_minutes(busy)
        kinds = [
            [one for one in _distinct_sections(sections, held, is_avoided) if not one.minutes & taken]
            for code in courses
            for sections in timetable.by_course[code].values()
        ]
        self._all: list[_SectionOption] = []
        self._kinds: list[int] = []
        for own in sorted(kinds, key=len):
            self._kinds.append(((1 << len(own)) - 1) << len(self._all))
            self._all += own
        self._beside, self._least_avoided = cache(self._later_fitting), cache(self._with_least_avoided)
        self._everything = (1 << len(self._all)) - 1
        self._preferred = sum(1 << at for at, one in enumerate(self._all) if not one.is_avoided)

    def exists(self) -> bool:
        return self._least_avoided(0, self._everything) is not None

    def best(self) -> list[Section] | None:
        """Returns the choice with the fewest avoided sections, then fewest days, then shortest gaps."""
        if (found := self._least_avoided(0, self._everything)) is None:
            return None
        avoided, best = found
        weekly = reduce(or_, (self._all[at].weekly for at in best), 0)
        least, weighed = days_and_gaps(weekly), 0
        waiting: list[tuple[tuple[int, ...], int, int, int]] = [((), self._everything, 0, avoided)]
        while waiting and weighed < MOST_COMPARED:
            chosen, left, weekly, avoided = waiting.pop()
            if len(chosen) == len(self._kinds):
                weighed += 1
                least, best = min((least, best), (days_and_gaps(weekly), chosen))
                continue
            for at in self._members(len(chosen), left):
                one, after = self._all[at], left & self._beside(at)
                rest = self._least_avoided(len(chosen) + 1, after)
                if (
                    rest
                    and rest[0] + one.is_avoided <= avoided
                    and days_and_gaps(weekly | one.weekly)[0] <= least[0]
                ):
                    waiting.append(((*chosen, at), after, weekly | one.weekly, avoided - one.is_avoided))
        return [self._all[at].section for at in best]

    def _with_least_avoided(self, kind: int, left: int) -> tuple[int, tuple[int, ...]] | None:
        """Returns the fewest avoided sections, and a choice with so few, for this kind and later ones."""
        if kind == len(self._kinds):
            return 0, ()
        if not all(left & own for own in self._kinds[kind:]):
            return None
        unavoidable = sum(not left & own & self._preferred for own in self._kinds[kind:])
        best = None
        for at in self._members(kind, left):
            if rest := self._least_avoided(kind + 1, left & self._beside(at)):
                found = rest[0] + self._all[at].is_avoided, (at, *rest[1])
                best = min(best or found, found)
                if best[0] == unavoidable:
                    break
        return best

    def _members(self, kind: int, left: int) -> Iterator[int]:
        own = left & self._kinds[kind]
        while own:
            yield (own & -own).bit_length() - 1
            own &= own - 1

    def _later_fitting(self, at: int) -> int:
        first = next(own for own in self._kinds if own >> at & 1).bit_length()
        return sum(1 << n for n in range(first, len(self._all)) if self._fit(self._all[at], self._all[n]))

    def _fit(self, first: _SectionOption, second: _SectionOption) -> bool:
        one, other = first.section, second.section
        if one.course == other.course and one.group and other.group and one.group != other.group:
            return False
        if not first.minutes & second.minutes or frozenset((one.course, other.course)) in self._allowed:
            return True
        return not any(overlap(a, b, self._first_date) for a in one.meetings for b in other.meetings)


def _distinct_sections(
    sections: Sequence[Section], held: Collection[SectionName], is_avoided: Callable[[Section], bool]
) -> Iterator[_SectionOption]:
    """Yields one kind's sections. Of several at the same times, only the first not avoided is kept."""
    wanted = {name.section for name in held if name[:2] == sections[0].full_name[:2]}
    seen = set()
    for section in sorted((section for section in sections if wanted <= {section.name}), key=is_avoided):
        rows = section.meetings
        times = section.group, frozenset((r.days, r.start, r.end, r.first, r.last, r.weeks) for r in rows)
        if times not in seen:
            seen.add(times)
            weekly = minutes_of(row for row in rows if not row.is_once)
            yield _SectionOption(section, is_avoided(section), minutes_of(rows), weekly)
