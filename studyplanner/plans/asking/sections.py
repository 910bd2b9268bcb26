"""Sections that stay as they were from one step to the next, wherever they still fit."""

from collections.abc import Callable, Collection, Iterable, Sequence
from functools import cache
from typing import Any, NamedTuple

from studyplanner.curriculum.audit import Auditor, Violation, Week
from studyplanner.curriculum.plan import Schedule
from studyplanner.curriculum.timetable import SectionName

SectionNames = tuple[SectionName, ...]


class TermSection(NamedTuple):
    """An item of `Variant.sections`."""

    position: int
    name: SectionName
    is_chosen: bool = False
    """By the student, in a term that their own `sections` cannot speak of."""


def attended_from(data: Iterable[Sequence[Any]]) -> tuple[TermSection, ...]:
    return tuple(TermSection(position, SectionName(*name), is_chosen) for position, name, is_chosen in data)


class ArrangedWeek(NamedTuple):
    week: Week
    chosen: SectionNames
    """The student's choices that it had to meet."""

    @property
    def names(self) -> SectionNames:
        return tuple(section.full_name for section in self.week.sections)


def is_week_fault(violation: Violation) -> bool:
    """Programmes that share too many courses overlap too, but in no term."""
    return violation.kind in ("overlap", "busy", "sections") and violation.term is not None


def blamed_courses(violation: Violation) -> list[str]:
    """The courses of which any could go to mend it."""
    return list(filter(None, (violation.course, *(violation.related if is_week_fault(violation) else ()))))


def courses_in(week: Week) -> set[str]:
    return {section.course for section in week.sections}.union(week.unlisted)


class WeekArranger:
    """Of one term that a timetable binds."""

    def __init__(self, auditor: Auditor, schedule: Schedule, term: int) -> None:
        self._auditor, self._schedule, self._term = auditor, schedule, term

    def week(self, held: SectionNames) -> Week:
        found = self._auditor.week(self._schedule, self._term, held)
        assert found is not None
        return found

    def arranged(self, firm: SectionNames, kept: SectionNames) -> ArrangedWeek:
        """With all of `firm`, and those of `kept` that cost neither a fault nor a full section."""
        kept = tuple(name for name in kept if all(name[:2] != other[:2] for other in firm))
        kept = self._most(firm, kept, lambda week: (week.faults, _full_section_count(week, firm)))
        return ArrangedWeek(self.week(firm + kept), firm)

    def fitting(self, wanted: SectionNames) -> SectionNames:
        """Those that add no fault, whether full or not."""
        return self._most((), wanted, lambda week: (week.faults, 0))

    def _most(
        self, firm: SectionNames, wanted: SectionNames, cost: Callable[[Week], tuple[object, int]]
    ) -> SectionNames:
        # A week with few sections held takes longest to work out, and is seldom needed.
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
