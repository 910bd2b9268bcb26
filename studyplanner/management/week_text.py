"""Formats a plan's sections, and its clashes on an earlier year's times, as text for a terminal."""

from collections import Counter
from collections.abc import Iterator
from datetime import date

from studyplanner.curriculum.audit import Auditor
from studyplanner.curriculum.calendar import Calendar
from studyplanner.curriculum.describe import join_words
from studyplanner.curriculum.describe_times import meetings_text, section_text, weeks_text
from studyplanner.curriculum.plan import Plan, Request
from studyplanner.curriculum.timetable import Meeting, Timetable
from studyplanner.management.timetables import attended_sections, term_name

Span = tuple[date | None, date | None]


class WeekText:
    """Yields the lines on a plan's meeting times. Without a timetable, there are none."""

    def __init__(self, request: Request, plan: Plan) -> None:
        self._request, self._plan = request, plan
        self._auditor = Auditor(request) if request.programme.timetables else None
        self._usual: dict[int, Span] = {}

    def sections(self, term: int, course: str) -> Iterator[str]:
        names = self._plan.terms[term - 1].sections
        timetable = Calendar(self._request.programme, self._request.student).binding(term)
        if names is None or timetable is None:
            return
        if course not in timetable.by_course:
            yield "not in the timetable"
        if term not in self._usual:
            self._usual[term] = _usual_dates(timetable)
        for section in attended_sections(timetable, [name for name in names if name.course == course]):
            is_held = term == 1 and section.full_name in self._request.student.sections
            label = section_text(section.full_name) + " (full)" * (section.is_full and not is_held)
            times = [_meeting_text(meeting, self._usual[term]) for meeting in section.meetings]
            yield f"{label}: {'; '.join(times) or 'times unknown'}"

    def guess(self, term: int) -> Iterator[str]:
        """Yields what an earlier year's timetable suggests about a term that has none of its own."""
        own = self._plan.terms[term - 1]
        if self._auditor is None or own.sections is not None or not (own.courses or own.continuing):
            return
        if (week := self._auditor.week(self._plan.schedule, term)) is None:
            return
        rest = f"No timetable yet. On the times of {term_name(self._request, week.timetable)}"
        if week.faults:
            yield from (f"{rest}: {fault.text}" for fault in week.faults)
        elif week.sections:
            yield f"{rest}, nothing overlaps."
        if week.unlisted:
            lacking = f"{term_name(self._request, week.timetable)} had no {join_words(week.unlisted, 'or')}."
            yield lacking if week.sections else f"No timetable yet. {lacking}"


def _usual_dates(timetable: Timetable) -> Span:
    rows = (row for section in timetable.sections for row in section.meetings if row.is_weekly)
    spans = Counter((row.first, row.last) for row in rows)
    return max(spans, key=spans.__getitem__, default=(None, None))


def _meeting_text(meeting: Meeting, usual: Span) -> str:
    first, last, dates = meeting.first, meeting.last, ""
    if meeting.is_once:
        dates = f"on {first}"
    elif (first, last) != usual:
        dates = " ".join(f"{word} {day}" for word, day in (("from", first), ("to", last)) if day)
    return ", ".join(filter(None, (meetings_text([meeting]), weeks_text(meeting), dates, meeting.room)))
