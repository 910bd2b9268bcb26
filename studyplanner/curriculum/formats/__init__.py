"""Reads and writes the files of a curriculum. Every reader raises `InputError` with all its diagnostics."""

from typing import TYPE_CHECKING

from studyplanner.curriculum.formats.catalogue_data import catalogue_from_data, catalogue_to_data
from studyplanner.curriculum.formats.combining import combine
from studyplanner.curriculum.formats.default_data import (
    default_to_data,
    defaults_from_data,
    read_defaults,
    read_usage,
    usage_from_data,
)
from studyplanner.curriculum.formats.files import (
    read_catalogue,
    read_programme,
    read_schedule,
    write_programme,
)
from studyplanner.curriculum.formats.plan_data import (
    audit_to_data,
    plan_from_data,
    plan_to_data,
    schedule_from_data,
    spelled_out,
)
from studyplanner.curriculum.formats.programme_data import programme_from_data, programme_to_data
from studyplanner.curriculum.formats.rule_text import parse_rule, rule_to_text
from studyplanner.curriculum.formats.student_data import read_student, student_from_data, student_to_data
from studyplanner.curriculum.formats.timetables.days import UnreadableError
from studyplanner.curriculum.formats.timetables.times import busy_to_text, parse_busy
from studyplanner.curriculum.formats.values import MAX_BYTES, json_number
from studyplanner.curriculum.limits import MAX_COURSES, MAX_TERMS
from studyplanner.late_exports import late_exports

if TYPE_CHECKING:
    from studyplanner.curriculum.formats.curricular_analytics_export import write_curricular_analytics
    from studyplanner.curriculum.formats.timetables.data import timetable_from_data, timetable_to_data
    from studyplanner.curriculum.formats.timetables.ics import lacks_dates, write_icalendar
    from studyplanner.curriculum.formats.timetables.reader import MAX_TIMETABLE_BYTES, read_timetables
    from studyplanner.curriculum.formats.transcript import Answer, Question, Transcript, read_transcript
else:
    __getattr__, __dir__ = late_exports(
        __name__,
        "curricular_analytics_export",
        "timetables.ics",
        "timetables.data",
        "timetables.reader",
        "transcript",
    )

__all__ = [
    "MAX_BYTES",
    "MAX_COURSES",
    "MAX_TERMS",
    "MAX_TIMETABLE_BYTES",
    "Answer",
    "Question",
    "Transcript",
    "UnreadableError",
    "audit_to_data",
    "busy_to_text",
    "catalogue_from_data",
    "catalogue_to_data",
    "combine",
    "default_to_data",
    "defaults_from_data",
    "json_number",
    "lacks_dates",
    "parse_busy",
    "parse_rule",
    "plan_from_data",
    "plan_to_data",
    "programme_from_data",
    "programme_to_data",
    "read_catalogue",
    "read_defaults",
    "read_programme",
    "read_schedule",
    "read_student",
    "read_timetables",
    "read_transcript",
    "read_usage",
    "rule_to_text",
    "schedule_from_data",
    "spelled_out",
    "student_from_data",
    "student_to_data",
    "timetable_from_data",
    "timetable_to_data",
    "usage_from_data",
    "write_curricular_analytics",
    "write_icalendar",
    "write_programme",
]
