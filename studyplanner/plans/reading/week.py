"""One term of a board as a week: its sections, and what each could be switched to."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from functools import cached_property

from studyplanner.catalog.browsing.outline import hue_at
from studyplanner.curriculum.audit import Week
from studyplanner.curriculum.audit.meetings import days_and_gaps, minutes_of
from studyplanner.curriculum.describe_times import meetings_text, section_text
from studyplanner.curriculum.formats.timetables.ics import meeting_dates
from studyplanner.curriculum.programme import Course
from studyplanner.curriculum.timetable import Section, SectionName
from studyplanner.plans.asking.sections import SectionNames, WeekArranger, attended_from
from studyplanner.plans.reading.audited import AuditedVariant
from studyplanner.plans.reading.term_names import violation_text
from studyplanner.plans.reading.week_changes import move_text, replaced_sections
from studyplanner.plans.reading.week_grid import WeekGrid
from studyplanner.plans.reading.week_words import date_text, rooms_text, times_text


@dataclass(frozen=True)
class ListedSection:
    section: Section
    course: Course
    is_chosen: bool
    has_others: bool
    hue: int
    place: int
    """The index, among the week's sections, of the section of the same course and kind."""

    @property
    def name(self) -> str:
        return section_text(self.section.full_name)

    @property
    def times(self) -> str:
        return times_text(self.section)

    @property
    def rooms(self) -> str:
        return rooms_text(self.section.meetings)


@dataclass(frozen=True)
class SectionSwitch:
    listed: ListedSection
    is_current: bool
    obstacle: str
    """Why the section does not fit the week, or "" if it does."""
    moves: list[str]
    changes_a_slot: bool
    """Whether the section fits only if a slot gets another stand-in."""


class TermWeek:
    """A term's week, from its own timetable or an earlier year's. Only `slots` includes stand-ins."""

    def __init__(self, audited: AuditedVariant, term: int) -> None:
        self.audited, self.term = audited, term
        self.name, self.position = audited.dates.name(term), audited.dates.position(term)
        bound = audited.weeks.get(term)
        self.week: Week = bound.week if bound else audited.guesses[term]
        self.chosen: SectionNames = bound.chosen if bound else ()
        self._stand_ins = {code for code, at in audited.open if at == term}
        self.sections = [one for one in self.week.sections if one.course not in self._stand_ins]

    @property
    def source(self) -> str:
        """The name of the term whose timetable this week uses."""
        dates = self.audited.dates
        position = self.week.timetable.year * len(dates.seasons) + self.position % len(dates.seasons)
        return dates.name(dates.term(position))

    @property
    def faults(self) -> list[str]:
        return [violation_text(each, self.audited.dates, self.audited.student) for each in self.week.faults]

    @cached_property
    def grid(self) -> WeekGrid:
        student = self.audited.student
        allowed = set(map(frozenset, student.allowed_clashes))
        return WeekGrid(self.sections, student.busy, allowed, self.week.timetable.first_date)

    @cached_property
    def listed(self) -> dict[SectionName, ListedSection]:
        return {section.full_name: self._listed(section) for section in self.sections}

    @property
    def codes(self) -> set[str]:
        return {section.course for section in self.sections}

    @property
    def is_outdated(self) -> bool:
        """Whether today's timetable has other sections, times, dates or rooms for this week."""
        change = self.audited.rule_change
        return change is not None and self.term in change.terms

    @property
    def some_weeks(self) -> list[tuple[ListedSection, str]]:
        """The sections that meet only in some weeks, each with those dates."""

        def dates(section: Section) -> str:
            rows = (row for row in section.meetings if row.weeks and row.is_weekly and row.first and row.last)
            days = {day for row in rows for day in meeting_dates(row, self.week.timetable, None)}
            return ", ".join(map(date_text, sorted(days)))

        listed = () if self.week.is_guess else self.listed.values()
        return [(each, text) for each in listed if (text := dates(each.section))]

    @property
    def single_dates(self) -> list[tuple[date, str, str, ListedSection]]:
        """One-off meetings such as exams, with times and room. An earlier year's are left out."""
        found = (
            (row.first, meetings_text([row]).split()[-1], row.room, each)
            for each in self.listed.values()
            for row in each.section.meetings
            if row.days and row.first and not row.is_weekly and not self.week.is_guess
        )
        return sorted(found, key=lambda each: each[:2])

    @property
    def by_arrangement(self) -> list[ListedSection]:
        untimed = (one for one in self.sections if not (one.meetings and all(r.days for r in one.meetings)))
        return [self.listed[one.full_name] for one in untimed]

    @property
    def unlisted(self) -> list[Course]:
        courses = self.audited.programme.by_code
        return [courses[code] for code in self.week.unlisted if code not in self._stand_ins]

    @property
    def slots(self) -> list[tuple[str, str]]:
        """The stand-in and the title of each slot in this term."""
        return [(code, self.audited.title(code, self.term)) for code in sorted(self._stand_ins)]

    def moves(self, *, only_chosen: bool = False) -> list[str]:
        """Returns a sentence for each section that the last step replaced by another."""
        before = attended_from(self.audited.variant.sections)
        own = (a.name for a in before if a.position == self.position and (a.is_chosen or not only_chosen))
        return [] if self.week.is_guess or self.week.faults else self._moves(own, self.week)

    @cached_property
    def tidier(self) -> list[str]:
        """The changes of section that would give fewer days or gaps. The student's choices stay."""
        if self.week.is_guess or self.week.faults or not self.audited.variant.sections:
            return []
        best = self._arrangers[0].week(self.chosen)
        return self._moves(self.listed, best) if self._spread(best) < self._spread(self.week) else []

    def switches(self, course: str, kind: str) -> list[SectionSwitch]:
        """Returns the course's sections of one kind to switch to, those that fit first."""
        sections = self.week.timetable.by_course[course][kind]
        return sorted(map(self.switch, sections), key=lambda each: bool(each.obstacle))

    def switch(self, section: Section) -> SectionSwitch:
        new = section.full_name
        firm = (*(name for name in self.chosen if name[:2] != new[:2]), new)
        kept = tuple(name for name in self.listed if name[:2] != new[:2])
        for arranger in self._arrangers:
            week = arranger.arranged(firm, kept).week
            if not (faults := [each.text for each in week.faults if each not in self.week.faults]):
                break
        return SectionSwitch(
            self._listed(section),
            new in self.listed,
            " ".join(faults),
            [] if faults else self._moves(kept, week),
            not faults and arranger is not self._arrangers[0],
        )

    @cached_property
    def _arrangers(self) -> list[WeekArranger]:
        """An arranger for the board with its stand-ins and, if this term has any, one without them."""
        audited = self.audited
        boards = [audited.schedule, audited.without_slots]
        return [audited.arranger(board, self.term) for board in boards[: 1 + bool(self._stand_ins)]]

    def _listed(self, section: Section) -> ListedSection:
        others = self.week.timetable.by_course[section.course][section.kind]
        course = self.audited.programme.by_code[section.course]
        hue = hue_at(sorted(self.codes).index(section.course))
        place = [one.full_name[:2] for one in self.sections].index(section.full_name[:2])
        return ListedSection(section, course, section.full_name in self.chosen, len(others) > 1, hue, place)

    def _moves(self, before: Iterable[SectionName], week: Week) -> list[str]:
        own = (name for name in before if name.course not in self._stand_ins)
        return [move_text(self.audited.programme, *each) for each in replaced_sections(own, week)]

    def _spread(self, week: Week) -> tuple[int, int]:
        own = (one for one in week.sections if one.course not in self._stand_ins)
        return days_and_gaps(minutes_of(row for one in own for row in one.meetings if row.is_weekly))


def week_at(audited: AuditedVariant, term: int) -> TermWeek | None:
    return TermWeek(audited, term) if term in audited.terms_with_weeks else None
