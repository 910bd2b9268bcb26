"""Applies a timetable to one student, giving for each course the meeting times to choose from."""

from collections.abc import Collection, Iterable, Sequence
from datetime import date, timedelta
from functools import cache
from typing import NamedTuple

from studyplanner.curriculum.calendar import Calendar
from studyplanner.curriculum.timetable import DAY, BusyTime, Meeting, SectionName, Timetable

DATES = 7 * 120
"""The number of days, from the Monday of week 1, in a mask of dates. No timetable may span as many."""


class Period(NamedTuple):
    """One meeting on one weekday, in minutes from the start of the week."""

    start: int
    end: int
    dates: int
    """A bit mask of the dates that lie within the meeting's date range and its weeks."""


class Times(NamedTuple):
    """The meeting times and group of one or more sections of a kind that all meet at the same times."""

    periods: frozenset[Period]
    group: str


Kind = tuple[Times, ...]
Part = tuple[str, Times]
"""A course's code with the times of one of its sections."""


class TermTimes:
    """One term's timetable. A course's times are worked out on first use, so other courses cost nothing."""

    def __init__(
        self,
        timetable: Timetable,
        allowed: Collection[frozenset[str]],
        busy: Sequence[BusyTime] = (),
        held: Sequence[SectionName] = (),
        *,
        binds: bool,
    ) -> None:
        self.binds, self.allowed = binds, allowed
        self._timetable, self._held = timetable, held
        self._busy = frozenset(Period(day * DAY + start, day * DAY + end, -1) for day, start, end in busy)
        self.kinds, self._dates = cache(self._kinds), cache(self._dates_of)
        self._fitting, self._collide = cache(self._fit), cache(_meetings_overlap)
        self._too_many = cache(self._fewest_to_drop)

    def lists(self, code: str) -> bool:
        return code in self._timetable.by_course

    def limits(self, code: str) -> bool:
        """Whether the course has meeting times, and could be attended if it were the only course."""
        return bool(self.kinds(code)) and self.fits([code])

    def fits(self, codes: Iterable[str]) -> bool:
        return self._fitting(frozenset(filter(self.kinds, codes)))

    def too_many(self, codes: Iterable[str]) -> int:
        """Returns the fewest courses to drop so that the rest fit. A course that fits nowhere is ignored."""
        return self._too_many(frozenset(filter(self.limits, codes)))

    def _kinds(self, code: str) -> tuple[Kind, ...]:
        """Returns the choices for each kind of section that limits a plan. No choice rules the course out."""
        listed = self._timetable.by_course.get(code, {})
        held = [name for name in self._held if name.course == code]
        kinds: list[Kind] = [() for name in held if name.kind not in listed]
        for kind, sections in listed.items():
            allowed = (
                s for s in sections if all(s.name == name.section for name in held if name.kind == kind)
            )
            every = dict.fromkeys(Times(self._periods(one.meetings), one.group) for one in allowed)
            if Times(frozenset(), "") not in every:
                kinds.append(tuple(times for times in every if not self._is_busy(times)))
        return tuple(kinds)

    def _is_busy(self, times: Times) -> bool:
        return any(a.start < b.end and b.start < a.end for a in self._busy for b in times.periods)

    def _periods(self, meetings: Iterable[Meeting]) -> frozenset[Period]:
        return frozenset(
            Period(day * DAY + row.start, day * DAY + row.end, self._dates(row.first, row.last, row.weeks))
            for row in meetings
            for day in row.days
        )

    def _dates_of(self, first: date | None, last: date | None, weeks: tuple[int, ...] | str | None) -> int:
        origin = self._timetable.first_date or date.min
        monday = origin - timedelta(origin.weekday())
        low, high = (first - monday).days if first else 0, (last - monday).days if last else DATES
        if isinstance(weeks, str):
            weeks = tuple(range(1 + (weeks == "even"), DATES // 7, 2))
        in_weeks = -1 if weeks is None else sum(0b1111111 << 7 * (week - 1) for week in set(weeks))
        return in_weeks & ((2 << high) - 1) & -(1 << low)

    def _fit(self, codes: frozenset[str]) -> bool:
        kinds = [
            tuple((code, times) for times in kind) for code in sorted(codes) for kind in self.kinds(code)
        ]
        return self._completes(tuple(sorted(kinds, key=len)), set())

    def _completes(self, kinds: tuple[tuple[Part, ...], ...], failed: set[object]) -> bool:
        if not kinds:
            return True
        if all(kinds) and kinds not in failed:
            for part in kinds[0]:
                left = (tuple(other for other in kind if self._agree(part, other)) for kind in kinds[1:])
                if self._completes(tuple(left), failed):
                    return True
            failed.add(kinds)
        return False

    def _agree(self, first: Part, second: Part) -> bool:
        (code, times), (other, others) = first, second
        if code == other and len({times.group, others.group} - {""}) > 1:
            return False
        return not self._collide(times.periods, others.periods) or frozenset((code, other)) in self.allowed

    def _fewest_to_drop(self, codes: frozenset[str]) -> int:
        if self._fitting(codes):
            return 0
        core = codes
        for code in sorted(codes):
            core = core if self._fitting(core - {code}) else core - {code}
        return 1 + min(self._too_many(codes - {code}) for code in core)


def _meetings_overlap(one: frozenset[Period], other: frozenset[Period]) -> bool:
    return any(a.start < b.end and b.start < a.end and a.dates & b.dates for a in one for b in other)


def weeks_of(calendar: Calendar, terms: Iterable[int]) -> dict[int, TermTimes]:
    """Returns the times of each term that has a timetable. Terms that use the same older one share it."""
    student, weeks = calendar.student, {}
    allowed = set(map(frozenset, student.allowed_clashes))
    guesses = {id(one): TermTimes(one, allowed, binds=False) for one in calendar.programme.timetables}
    for term in terms:
        if timetable := calendar.binding(term):
            held = student.sections if term == 1 else ()
            weeks[term] = TermTimes(timetable, allowed, student.busy, held, binds=True)
        elif timetable := calendar.timetable(term):
            weeks[term] = guesses[id(timetable)]
    return weeks
