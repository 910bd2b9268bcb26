"""Stores a timetable as JSON. People write tables instead, so this form has no friendly errors."""

from studyplanner.curriculum.formats.stored import json_reader
from studyplanner.curriculum.formats.values import FORMAT, Data, changed_fields
from studyplanner.curriculum.timetable import Meeting, Section, Timetable

_SECTION_KEYS = ("course", "kind", "name", "group", "seats", "enrolled")
_BLANK_SECTION, _BLANK_MEETING = Section(""), Meeting()


def timetable_to_data(timetable: Timetable) -> Data:
    return {
        "format": FORMAT,
        "season": timetable.season,
        "year": timetable.year,
        "first_date": timetable.first_date and timetable.first_date.isoformat(),
        "sections": list(map(_section_to_data, timetable.sections)),
        "unknown": list(map(_section_to_data, timetable.unknown)),
    }


def _section_to_data(section: Section) -> Data:
    meetings = list(map(_meeting_to_data, section.meetings))
    return changed_fields(section, _BLANK_SECTION, _SECTION_KEYS) | {"meetings": meetings}


def _meeting_to_data(meeting: Meeting) -> Data:
    data = changed_fields(meeting, _BLANK_MEETING, ("days", "start", "end", "weeks", "room"))
    return data | {key: day.isoformat() for key in ("first", "last") if (day := getattr(meeting, key))}


def timetable_from_data(data: Data) -> Timetable:
    """Reads what `timetable_to_data` wrote."""
    timetable: Timetable = json_reader(Timetable)(data)
    return timetable
