"""Encodes timetables: actions that attend sections, and bounds that keep their meetings from overlapping."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from studyplanner.curriculum.encoding.builder import ONE, Sum
from studyplanner.curriculum.encoding.run_table import RunTable
from studyplanner.curriculum.encoding.week import Kind, Period, TermTimes


class _AttendedPeriods(NamedTuple):
    """Some meeting periods of a course, with a sum `value` that is 1 if the student attends them."""

    course: str
    periods: frozenset[Period]
    value: Sum


def require_clash_free_weeks(table: RunTable) -> None:
    for term in table.terms:
        if (week := table.instance.weeks.get(term)) and week.binds:
            running = _running_indicators(table, week, term).items()
            _forbid_overlaps(
                table, week, (_choose_sections(table, code, week.kinds(code), runs) for code, runs in running)
            )


def guessed_overlaps(table: RunTable, *, exact: bool) -> Sum:
    """Returns the number of courses that must be excused for the others to fit an earlier year's timetable.

    Unless `exact`, only the meetings that leave no choice are weighed. They cause nearly every overlap.
    """
    let_off = []
    for term in table.terms:
        if (week := table.instance.weeks.get(term)) and not week.binds:
            choices = []
            for code, runs in _running_indicators(table, week, term).items():
                kinds = [kind for kind in week.kinds(code) if exact or len(kind) == 1]
                if kinds and week.limits(code):
                    let_off.append(table.builder.action(f"let {code} overlap in term {term}").times(1))
                    table.builder.bound(f"attending {code}", runs - let_off[-1], lower=0)
                    choices.append(_choose_sections(table, code, kinds, runs - let_off[-1]))
            _forbid_overlaps(table, week, choices)
    return Sum.total(let_off)


def _running_indicators(table: RunTable, week: TermTimes, term: int) -> dict[str, Sum]:
    """Returns, for each course with meeting times, a sum that is 1 if the course runs in the term."""
    ids = defaultdict(list)
    for option in table.instance.options.values():
        ids[option.code].append(option.id)
    running = {code: runs for code, own in ids.items() if (runs := table.running(own, term)).effects}
    running |= dict.fromkeys(table.instance.in_progress.get(term, ()), ONE)
    return {code: runs for code, runs in running.items() if week.kinds(code)}


def _forbid_overlaps(table: RunTable, week: TermTimes, choices: Iterable[Iterable[_AttendedPeriods]]) -> None:
    every = [one for choice in choices for one in choice]
    for together in _at_the_same_time(every):
        for rivals in _without_approved([every[at] for at in together], week):
            table.builder.bound("one meeting at a time", Sum.total(one.value for one in rivals), upper=1)


def _choose_sections(
    table: RunTable, code: str, kinds: Sequence[Kind], runs: Sum
) -> Iterator[_AttendedPeriods]:
    """Makes a running course attend one section of each kind, all from the same group."""
    builder = table.builder
    names = sorted({times.group for kind in kinds for times in kind} - {""})
    groups = {name: builder.action(f"join a group of {code}").times(1) for name in names if len(names) > 1}
    if groups:
        builder.bound(f"groups of {code}", Sum.total(groups.values()), upper=1)
    for kind in kinds:
        values = [runs]
        if len(kind) != 1:
            values = [builder.action(f"attend a section of {code}").times(1) for _ in kind]
            builder.bound(f"sections of {code}", Sum.total(values) - runs, lower=0, upper=0)
        for times, value in zip(kind, values, strict=True):
            if times.group in groups:
                builder.bound(f"in a group of {code}", groups[times.group] - value, lower=0)
            yield _AttendedPeriods(code, times.periods, value)


def _at_the_same_time(every: Sequence[_AttendedPeriods]) -> list[list[int]]:
    """Returns the largest sets that share a minute and a date. Checking each period's start is enough."""
    users = defaultdict(list)
    for at, one in enumerate(every):
        for period in one.periods:
            users[period].append(at)
    sets = set()
    for minute in {period.start for period in users}:
        going_on = [period for period in users if period.start <= minute < period.end]
        for date in {date for period in going_on for date in _date_range_starts(period.dates)}:
            sets.add(frozenset(at for period in going_on if period.dates & date for at in users[period]))
    largest: list[frozenset[int]] = []
    for members in sorted(sets, key=len, reverse=True):
        if len(members) > 1 and not any(members <= other for other in largest):
            largest.append(members)
    return sorted(map(sorted, largest))


def _date_range_starts(dates: int) -> Iterator[int]:
    """Yields the bit of the first date of each unbroken range in a bit mask of dates."""
    left = dates & ~(dates << 1)
    while left:
        yield left & -left
        left &= left - 1


def _without_approved(
    together: Sequence[_AttendedPeriods], week: TermTimes
) -> Iterable[Sequence[_AttendedPeriods]]:
    """Splits overlapping meetings into sets that cover every pair except those approved to overlap."""
    courses = {one.course for one in together}
    excepted = {code for pair in week.allowed if pair <= courses for code in pair}
    plain = [one for one in together if one.course not in excepted]
    special = [one for one in together if one.course in excepted]
    pairs = (pair for pair in combinations(special, 2) if {one.course for one in pair} not in week.allowed)
    return [*([*plain, one] for one in special), *pairs] or [plain]
