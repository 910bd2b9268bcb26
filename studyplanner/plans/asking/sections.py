"""Keeps a student's sections from one step of a plan to the next, wherever they still fit."""

from collections.abc import Callable, Collection, Iterable, Sequence
from functools import cache
from typing import Any, NamedTuple

from studyplanner.curriculum.audit import Auditor, Violation, Week
from studyplanner.curriculum.plan import Schedule
from studyplanner.curriculum.timetable import SectionName

SectionNames = tuple[SectionName, ...]


class TermSection(NamedTuple):
    """A section in the term at `position`, as `Variant.sections` stores it."""

    position: int
    name: SectionName
    is_chosen: bool = False
    """Whether the student chose the section. First-term choices are in `Student.sections` instead."""


def attended_from(data: Iterable[Sequence[Any]]) -> tuple[TermSection, ...]:
    return tuple(TermSection(position, SectionName(*name), is_chosen) for position, name, is_chosen in data)


class ArrangedWeek(NamedTuple):
    week: Week
    chosen: SectionNames
    """The sections that the student chose, which the week had to include."""

    @property
    def names(self) -> SectionNames:
        return tuple(section.full_name for section in self.week.sections)


def is_week_fault(violation: Violation) -> bool:
    """Whether a violation is about a term's timetable. An "overlap" with no term is between programmes."""
    return violation.kind in ("overlap", "busy", "sections") and violation.term is not None


def blamed_courses(violation: Violation) -> list[str]:
    """Returns the courses of which removing any one could mend the violation."""
    return list(filter(None, (violation.course, *(violation.related if is_week_fault(violation) else ()))))


def courses_in(week: Week) -> set[str]:
    return {section.course for section in week.sections}.union(week.unlisted)


class WeekArranger:
    """Picks the sections of one term that has its own timetable."""

    def __init__(self, auditor: Auditor, schedule: Schedule, term: int) -> None:
        self._auditor, self._schedule, self._term = auditor, schedule, term

    def week(self, held: SectionNames) -> Week:
        found = self._auditor.week(self._schedule, self._term, held)
        assert found is not None
        return found

    def arranged(self, firm: SectionNames, kept: SectionNames) -> ArrangedWeek:
        """Returns the week with all of `firm`, and those of `kept` that add no fault or full section."""
        kept = tuple(name for name in kept if all(name[:2] != other[:2] for other in firm))
        kept = self._most(firm, kept, lambda week: (week.faults, _full_section_count(week, firm)))
        return ArrangedWeek(self.week(firm + kept), firm)

    def fitting(self, wanted: SectionNames) -> SectionNames:
        """Returns the sections of `wanted` that add no fault, even if they are full."""
        return self._most((), wanted, lambda week: (week.faults, 0))

    def _most(
        self, firm: SectionNames, wanted: SectionNames, cost: Callable[[Week], tuple[object, int]]
    ) -> SectionNames:
        # The baseline holds few sections, so it is slow to work out. It is seldom needed.
        unavoidable = cache(lambda: cost(self.week(firm)))

        def is_free(some: SectionNames) -> bool:
            own = cost(self.week(firm + some))
            return own == ((), 0) or own == unavoidable()

        all_but_one = (wanted[:at] + wanted[at + 1 :] for at in reversed(range(len(wanted))))
        for some in (wanted, *all_but_one):
            if is_free(some):
                return some
        return greedy_subset(wanted, is_free)


def greedy_subset(wanted: SectionNames, fit: Callable[[SectionNames], bool]) -> SectionNames:
    taken: SectionNames = ()
    for name in wanted:
        if fit((*taken, name)):
            taken += (name,)
    return taken


def _full_section_count(week: Week, firm: Collection[SectionName]) -> int:
    return sum(section.is_full and section.full_name not in firm for section in week.sections)
