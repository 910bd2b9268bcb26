"""Reads an uploaded timetable, and tells how it differs from the one in force."""

from dataclasses import dataclass, replace

from django.utils.formats import date_format
from django.utils.translation import gettext as _

from studyplanner.curriculum.describe_times import meetings_detail_text, section_text
from studyplanner.curriculum.formats import read_timetables
from studyplanner.curriculum.formats.timetables.unknown import with_new_courses
from studyplanner.curriculum.timetable import Section, Timetable
from studyplanner.diagnostics import Diagnostic, InputError
from studyplanner.timetables.owners import Owner, course_codes
from studyplanner.timetables.saving import TimetableFile
from studyplanner.timetables.terms import OwnerTerms

SECTIONS_SHOWN = 4


def read_file(
    owner: Owner, content: bytes, name: str, term: tuple[str, int] | None = None
) -> tuple[TimetableFile, tuple[Diagnostic, ...]]:
    """Reads the file's timetables. `term` is a season and year chosen by the admin. Raises `InputError`."""
    seasons = OwnerTerms(owner).seasons
    timetables, warnings = read_timetables(
        content, name, course_codes(owner), seasons, term, keep_unknown=True
    )
    # A term without any known course would leave every planned course without its times.
    if not (listed := [each for each in timetables if each.sections]):
        cause = _("none of the courses in this file belongs to %(name)s") % {"name": owner}
        raise InputError(name, [Diagnostic("", cause), *warnings])
    return TimetableFile(name, content, listed), warnings


@dataclass(frozen=True)
class TimetableChanges:
    added: list[str]
    dropped: list[str]
    moved: list[tuple[str, str, str]]
    """Each course whose sections, times or dates differ, with the sections lost and gained as text."""
    otherwise: list[str]
    """The courses in which only rooms or seats differ."""

    def __bool__(self) -> bool:
        return any((self.added, self.dropped, self.moved, self.otherwise))


def changes(old: Timetable, new: Timetable) -> TimetableChanges:
    old, moved, otherwise = with_new_courses(old, new.by_course), [], []
    for code in sorted(old.by_course.keys() & new.by_course.keys()):
        before, after = old.sections_of(code), new.sections_of(code)
        was, now = list(map(_times_of, before)), list(map(_times_of, after))
        lost, gained = [one for one in was if one not in now], [one for one in now if one not in was]
        if lost or gained:
            moved.append((code, sections_text(lost), sections_text(gained)))
        elif set(before) != set(after):
            otherwise.append(code)
    added, dropped = new.by_course.keys() - old.by_course.keys(), old.by_course.keys() - new.by_course.keys()
    return TimetableChanges(sorted(added), sorted(dropped), moved, otherwise)


def sections_text(sections: list[Section]) -> str:
    texts = [
        f"{section_text(one.full_name)}: {meetings_detail_text(one.meetings, date_format)}"
        for one in sections
    ]
    return "; ".join(texts[:SECTIONS_SHOWN] + ["…"] * (len(texts) > SECTIONS_SHOWN))


def _times_of(section: Section) -> Section:
    meetings = tuple(replace(row, room="") for row in section.meetings)
    return replace(section, meetings=meetings, seats=None, enrolled=None)
