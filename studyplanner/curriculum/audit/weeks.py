"""Finds the timetable for each planned term, and what the chosen sections take on trust."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache

from studyplanner.curriculum.audit.attendance import Attendance
from studyplanner.curriculum.audit.report import Week
from studyplanner.curriculum.audit.terms import PlannedTerms
from studyplanner.curriculum.audit.timeline import Timeline
from studyplanner.curriculum.describe import course_title, describe_value, join_words
from studyplanner.curriculum.plan import Assumption
from studyplanner.curriculum.programme import Programme
from studyplanner.curriculum.student import Student
from studyplanner.curriculum.timetable import SectionName
from studyplanner.translation import gettext as _
from studyplanner.translation import ngettext

Sections = Mapping[int, Sequence[SectionName]]
"""Maps each planned term to the sections that are attended in it."""


class TermWeeks:
    def __init__(self, programme: Programme, student: Student) -> None:
        self._programme, self._student = programme, student
        self._attendance = cache(self._attendance_in)

    def week(self, timeline: Timeline, term: int, held: Sequence[SectionName] = ()) -> Week | None:
        attendance = self._attendance(term)
        return attendance.week(self._running(timeline, term), tuple(held)) if attendance else None

    def bound(self, timeline: Timeline, sections: Sections) -> dict[int, Week]:
        return {
            term: attendance.week(self._running(timeline, term), tuple(sections.get(term, ())))
            for term, attendance in self._binding(timeline)
        }

    def accepts(self, timeline: Timeline) -> bool:
        return all(own.accepts(self._running(timeline, term)) for term, own in self._binding(timeline))

    def assumptions(self, weeks: Mapping[int, Week]) -> Iterator[Assumption]:
        for term, week in weeks.items():
            if week.unlisted:
                text = ngettext(
                    "%(courses)s can be attended in term %(term)s, though its timetable does not list it.",
                    "%(courses)s can be attended in term %(term)s, though its timetable does not list them.",
                    len(week.unlisted),
                )
                titles = join_words([course_title(self._programme, code) for code in week.unlisted])
                yield Assumption(text % {"courses": titles, "term": term}, week.unlisted)
            for section in week.sections:
                if section.is_full and not (term == 1 and section.full_name in self._student.sections):
                    text = _("You get a seat in %(section)s, which is full.")
                    name = describe_value(self._programme, "section", section.full_name)
                    yield Assumption(text % {"section": name}, (section.course,))

    def _binding(self, timeline: Timeline) -> Iterator[tuple[int, Attendance]]:
        for term in range(1, len(timeline.terms) + 1) if self._programme.timetables else ():
            if (attendance := self._attendance(term)) and not attendance.is_guess:
                yield term, attendance

    def _running(self, timeline: Timeline, term: int) -> tuple[str, ...]:
        own = timeline.terms[term - 1]
        codes = dict.fromkeys((*own.continuing, *own.courses))
        return tuple(code for code in codes if code in self._programme.by_code)

    def _attendance_in(self, term: int) -> Attendance | None:
        if self._student.year is None:
            return None
        later, season = PlannedTerms(self._programme, self._student).when(term)
        year = self._student.year + later
        known = [one for one in self._programme.timetables if one.season == season and one.year <= year]
        if not known:
            return None
        newest = max(known, key=lambda one: one.year)
        return Attendance(self._programme, self._student, newest, term, is_guess=newest.year < year)
