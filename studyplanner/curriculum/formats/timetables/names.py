"""Reads the names of sections in student files and plans, and matches them to a timetable."""

import re
from collections.abc import Collection
from dataclasses import replace
from unicodedata import normalize

from studyplanner.curriculum.calendar import Calendar
from studyplanner.curriculum.formats.values import Data, read_known
from studyplanner.curriculum.limits import MAX_CODE_LENGTH
from studyplanner.curriculum.programme import Programme
from studyplanner.curriculum.student import Student
from studyplanner.curriculum.timetable import SectionName, Timetable
from studyplanner.files import Field

_LEADING_ZEROS = re.compile(r"^0+(?=\d)")


def normalise_name(name: str) -> str:
    """Normalises a name, so that names which differ only in case or spacing are equal."""
    return "".join(normalize("NFKC", name).casefold().split())


def one_line(text: str) -> str:
    return " ".join("".join(c if c.isprintable() else " " for c in text).split())


def read_section(field: Field, codes: Collection[str]) -> SectionName | None:
    if not field.mapping(SectionName._fields, required=("course",)):
        return None
    course = read_known(field["course"], codes)
    kind, section = (
        " ".join((field[key].text(MAX_CODE_LENGTH) or "").split()) for key in ("kind", "section")
    )
    return SectionName(course, kind, section) if course else None


def section_to_data(name: SectionName) -> Data:
    return name._asdict()


def candidates(name: SectionName, timetable: Timetable) -> list[SectionName]:
    """Returns the sections that a name may mean. A kind or section that it omits matches anything."""
    listed = [section.full_name for section in timetable.sections_of(name.course)]
    if name in listed:
        return [name]
    listed = [one for one in listed if normalise_name(name.kind) in ("", normalise_name(one.kind))]
    same = [one for one in listed if normalise_name(name.section) in ("", normalise_name(one.section))]
    return same or [
        one for one in listed if _without_leading_zeros(one.section) == _without_leading_zeros(name.section)
    ]


def respell_sections(names: Collection[SectionName], timetable: Timetable | None) -> tuple[SectionName, ...]:
    """Spells names as the timetable does. An unknown or ambiguous name stays, for the audit to report."""
    meant = ((name, candidates(name, timetable) if timetable else []) for name in names)
    return tuple(dict.fromkeys(found[0] if len(found) == 1 else name for name, found in meant))


def with_sections_respelled(student: Student, programme: Programme) -> Student:
    return replace(
        student, sections=respell_sections(student.sections, Calendar(programme, student).binding(1))
    )


def _without_leading_zeros(name: str) -> str:
    return _LEADING_ZEROS.sub("", normalise_name(name))
