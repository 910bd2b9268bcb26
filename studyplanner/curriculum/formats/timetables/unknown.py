"""Keeps the sections of courses that a timetable lists before the catalogue has them."""

from collections.abc import Collection, Iterable
from dataclasses import replace

from studyplanner.curriculum.formats.timetables.notes import FileNotes, RowPlace
from studyplanner.curriculum.formats.timetables.rows import TimetableCodes, TimetableRow, code_key
from studyplanner.curriculum.formats.timetables.sections import course_sections
from studyplanner.curriculum.grouping import grouped
from studyplanner.curriculum.timetable import Section, Timetable


def unknown_sections(rows: Iterable[TimetableRow]) -> tuple[Section, ...]:
    """Returns unknown courses' sections. Nobody is warned about them, so doubtful ones are left out."""
    courses = grouped((row for row in rows if not row.is_known), lambda row: code_key(row.course))
    sections: list[Section] = []
    for own in courses.values():
        notes = FileNotes()
        for row in own:
            row.place = RowPlace(notes, row.place.number)
        found = course_sections(own)
        is_plain = all(row.course == own[0].course and not row.has_remarks for row in own)
        if is_plain and not (notes.faults or notes.remarks):
            sections += found
    return tuple(sections)


def with_new_courses(timetable: Timetable, courses: Collection[str]) -> Timetable:
    """Adds the sections of the timetable's unknown courses that are in `courses`, and drops the rest."""
    if not timetable.unknown:
        return timetable
    codes = TimetableCodes(courses)
    found = ((one, *codes.find(one.course, "", "")) for one in timetable.unknown)
    listed = timetable.by_course
    added = (replace(one, course=code) for one, code, is_known in found if is_known and code not in listed)
    return replace(timetable, sections=(*timetable.sections, *added), unknown=())
