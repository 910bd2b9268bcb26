"""Describes in words how the sections of one week differ from those of another."""

from collections.abc import Container, Iterable, Iterator
from dataclasses import replace
from datetime import date
from functools import lru_cache

from django.utils.translation import gettext as _

from studyplanner.curriculum.audit import Week
from studyplanner.curriculum.calendar import Calendar
from studyplanner.curriculum.describe import describe_value
from studyplanner.curriculum.describe_times import section_text
from studyplanner.curriculum.formats.timetables.ics import meeting_dates
from studyplanner.curriculum.programme import Programme
from studyplanner.curriculum.timetable import Section, SectionName, Timetable
from studyplanner.plans.asking.sections import courses_in
from studyplanner.plans.reading.week_words import rooms_text, span_text, times_text


def replaced_sections(before: Iterable[SectionName], week: Week) -> list[tuple[SectionName, Section]]:
    """Pairs each section of `before` that the week has dropped with the section that replaced it."""
    now = {section.full_name[:2]: section for section in week.sections}
    return [(name, now[name[:2]]) for name in before if name[:2] in now and now[name[:2]].full_name != name]


def move_text(rules: Programme, old: SectionName, new: Section) -> str:
    return _("%(course)s moves from %(old)s to %(new)s (%(times)s).") % {
        "course": rules.by_code[old.course].title,
        "old": section_text(old),
        "new": section_text(new.full_name),
        "times": times_text(new),
    }


def timetable_changes(
    rules: Programme, then: Week | None, now: Week, hidden: Container[str]
) -> Iterator[str]:
    """Describes every change that a new timetable makes to a week, except to the `hidden` courses."""
    for code in now.unlisted:
        if code not in hidden and not (then and code in then.unlisted):
            yield _("The timetable does not list %(course)s.") % {"course": rules.by_code[code].title}
    if then is None:
        return
    own = (one for one in then.sections if one.course not in hidden and one.course in courses_in(now))
    before = {one.full_name: one for one in own if one.course not in now.unlisted}
    moves = {} if now.faults else dict(replaced_sections(before, now))
    for name, old in before.items():
        if name in moves:
            yield move_text(rules, name, moves[name])
        elif new := now.timetable.named(name):
            is_shifted = _meeting_dates(old, then.timetable) != _meeting_dates(new, now.timetable)
            yield from _section_changes(describe_value(rules, "section", name), old, new, is_shifted)
        else:
            yield _("No longer held: %(section)s.") % {"section": describe_value(rules, "section", name)}
    kinds = {name[:2] for name in before}
    for new in now.sections:
        if new.course not in hidden and new.full_name[:2] not in kinds:
            values = {"section": describe_value(rules, "section", new.full_name), "times": times_text(new)}
            yield _("Added: %(section)s, %(times)s.") % values


def newly_full(then: Week, now: Week, hidden: Container[str]) -> Iterator[SectionName]:
    """Yields the sections that the week keeps although they have become full."""
    had_room = {one.full_name for one in then.sections if not one.is_full and one.course not in hidden}
    return (one.full_name for one in now.sections if one.is_full and one.full_name in had_room)


def same_times(before: Calendar, now: Calendar, terms: Iterable[int]) -> bool:
    """Whether both calendars have the same meeting times in these terms. Seats and rooms are ignored."""
    return all(
        _meeting_times_key(before.binding(term)) == _meeting_times_key(now.binding(term)) for term in terms
    )


def _section_changes(name: str, old: Section, new: Section, is_shifted: bool) -> Iterator[str]:
    def hours(section: Section) -> set[object]:
        return {(row.days, row.start, row.end, row.weeks) for row in section.meetings}

    def rooms(section: Section) -> set[str]:
        return {row.room for row in section.meetings}

    if hours(old) != hours(new):
        yield _("New times for %(section)s: %(times)s.") % {"section": name, "times": times_text(new)}
    elif is_shifted:
        dates = ", ".join(dict.fromkeys(span_text(row) for row in new.meetings if row.days))
        yield _("New dates for %(section)s: %(dates)s.") % {"section": name, "dates": dates}
    if rooms(old) != rooms(new):
        values = {"section": name, "room": rooms_text(new.meetings) or _("not announced")}
        yield _("New room for %(section)s: %(room)s.") % values


def _meeting_dates(section: Section, timetable: Timetable) -> set[date | None]:
    """Returns the dates on which a section meets. For an open-ended row, only its first and last date."""
    return {
        day
        for row in section.meetings
        for day in (meeting_dates(row, timetable, None) if row.first and row.last else (row.first, row.last))
    }


@lru_cache(maxsize=16)
def _meeting_times_key(timetable: Timetable | None) -> object:
    if timetable is None:
        return None
    rows = ((one, replace(row, room="")) for one in timetable.sections for row in one.meetings)
    return timetable.first_date, {(one.full_name, one.group, row) for one, row in rows}
