"""Reads and writes the student file."""

import datetime
from collections.abc import Callable, Mapping
from dataclasses import replace
from decimal import Decimal
from itertools import takewhile
from typing import Any, Literal

from studyplanner.curriculum.audit.course_index import CourseIndex
from studyplanner.curriculum.calendar import Calendar
from studyplanner.curriculum.describe import number
from studyplanner.curriculum.formats.key_data import KeyReader, file_keys, keys_to_data
from studyplanner.curriculum.formats.marks import grade_outcome
from studyplanner.curriculum.formats.rule_data import RuleReader
from studyplanner.curriculum.formats.timetables.names import with_sections_respelled
from studyplanner.curriculum.formats.values import (
    FORMAT,
    Data,
    changed_fields,
    check_format,
    json_number,
    read_known,
    scale_text,
    spell_result,
)
from studyplanner.curriculum.keys import stated_keys
from studyplanner.curriculum.limits import (
    MAX_AMOUNT,
    MAX_CODE_LENGTH,
    MAX_COURSE_CREDITS,
    MAX_COURSES,
    MAX_TERMS,
    YEARS,
)
from studyplanner.curriculum.programme import Area, Programme
from studyplanner.curriculum.requisites import minimum_grades
from studyplanner.curriculum.student import Attempt, Student, Transfer
from studyplanner.files import Field, as_document, quoted, read_document
from studyplanner.translation import figure
from studyplanner.translation import gettext as _

Status = Literal["passed", "failed", "in_progress"]

_STATUSES: tuple[Status, ...] = ("passed", "failed", "in_progress")
_ATTEMPT_KEYS = ("course", "status", "term", "grade", "credits", "terms_left")
_KEYS = (*_STATUSES, *file_keys(Student), "format")
_TRANSFER_KEYS = ("name", "area", "term", "course")
MAX_INTERESTS = 30
MAX_BUSY_TIMES = 100


def read_student(content: bytes, name: str, programme: Programme) -> Student:
    return student_from_document(read_document(content, name), programme)


def student_from_data(data: object, programme: Programme, name: str = "") -> Student:
    return student_from_document(as_document(data, name), programme)


def student_from_document(document: Field, programme: Programme) -> Student:
    check_format(document)
    if document.given:
        document.mapping(_KEYS)
    reader = KeyReader(RuleReader(programme.by_code, None), programme.seasons, list(programme.areas()))
    needs_year = programme.timetables or any(course.years is not None for course in programme.courses)
    student = reader.read(
        Student,
        document,
        version=_read_version(document["version"], programme),
        year=document["year"].integer(*YEARS) or (datetime.date.today().year if needs_year else None),
        record=_read_record(document, programme),
        transfer=tuple(_read_transfer(item, programme, reader) for item in document["transfer"].items()),
    )
    _check_wishes(student, document, programme)
    document.finish()
    student = with_sections_respelled(student, programme)
    if document["max_terms"].given:
        return student
    return replace(student, max_terms=implied_max_terms(student, programme))


def implied_max_terms(student: Student, programme: Programme | None) -> int:
    """Returns the default of `max_terms`: room for 20 regular terms, or `terms` if that is more."""
    usual = Student().max_terms
    if programme and programme.seasons and programme.optional_seasons:
        usual = min(MAX_TERMS, Calendar(programme, student).terms_for(usual))
    return max(usual, student.terms or 0)


def _check_wishes(student: Student, document: Field, programme: Programme) -> None:
    for key, most in (("interests", MAX_INTERESTS), ("busy", MAX_BUSY_TIMES)):
        if len(getattr(student, key)) > most:
            document[key].error(_("has more than the limit of %s entries") % most)
    for code in (code for code, other in student.substitutes.items() if code == other):
        cause = _("is the course itself; name the course that is accepted in its place")
        document["substitutes"][code].error(cause)
    for code, credits in student.course_credits.items():
        course = programme.by_code[code]
        low, high = course.credits, course.credits_up_to or course.credits
        if not low <= credits <= high:
            if low < high:
                cause = _("must be from %(low)s to %(high)s, the size of %(course)s")
            else:
                cause = _("must be %(low)s, the size of %(course)s")
            values = {"low": number(low), "high": number(high), "course": course.title}
            document["course_credits"][code].error(cause % values)


def with_year(student: Student) -> Student:
    """Fills in this year if the student has none, since each term of a printed plan shows its year."""
    return replace(student, year=student.year or datetime.date.today().year)


def _read_version(field: Field, programme: Programme) -> str | None:
    version = field.text(MAX_CODE_LENGTH) or None
    if version and version != programme.version:
        if programme.version:
            cause = _("is %(given)s, but these regulations are version %(version)s")
        else:
            cause = _("is %(given)s, but these regulations have no version")
        field.error(cause % {"given": quoted(version), "version": quoted(programme.version)})
    return version


def _read_record(document: Field, programme: Programme) -> tuple[Attempt, ...]:
    # If only the last attempt counts in averages, a pass is taken to have followed the fails.
    lists = sorted(_STATUSES, key=lambda status: programme.retakes == "last" and status != "failed")
    listed = [(item, status) for status in (*lists, None) for item in document[status or "record"].items()]
    if len(listed) > MAX_COURSES:
        document["record"].error(_("has more than the limit of %s entries") % figure(MAX_COURSES))
        return ()
    graded = graded_courses(programme) if any(item["grade"].given for item, _status in listed) else set()
    return tuple(_read_attempt(item, status, programme, graded) for item, status in listed)


def graded_courses(programme: Programme) -> set[str]:
    """Returns the codes of the courses whose grade matters to some rule."""
    if any(member.min_average for member in programme.members):
        return set(programme.by_code)
    index = CourseIndex(programme)
    leaders = {index.leader(rule.course) for c in programme.courses for rule in minimum_grades(c.requires)}
    graded = courses_under_condition(
        index, lambda area: any(key.type in ("grade", "mean") for key, _v in stated_keys(area))
    )
    return graded.union(*map(index.equivalents, leaders))


def courses_under_condition(index: CourseIndex, has_condition: Callable[[Area], bool]) -> set[str]:
    """Returns the codes that areas with the condition list, themselves or in their parts."""
    parts = [part for area in filter(has_condition, index.programme.areas()) for part in area.walk()]
    return {code for part in parts for code in index.listed(part.courses, part.excepted)}


def _read_attempt(field: Field, listed_as: Status | None, programme: Programme, graded: set[str]) -> Attempt:
    """Reads one attempt. Its stated status, or the list that it is in, overrides what its grade implies."""
    if not isinstance(field.value, Mapping):
        return Attempt(read_known(field, programme.by_code) or "", listed_as or "passed")
    field.mapping(_ATTEMPT_KEYS, required=("course",))
    course = read_known(field["course"], programme.by_code) or ""
    said = field["status"].choice(_STATUSES) or listed_as
    typed = field["grade"].text(MAX_CODE_LENGTH) or None
    status: Status = said or (grade_outcome(typed, programme) if typed else None) or "passed"
    grade = spell_result(typed, programme.grades) if typed else None
    if typed and not grade and status == "passed" and course in graded:
        cause = _(
            "%(grade)s is not among the programme's grades (%(scale)s). The grade of this course matters, "
            "so give one of those, or P for a pass without a grade"
        )
        field["grade"].error(cause % {"grade": quoted(typed), "scale": scale_text(programme.grades)})
    terms_left = field["terms_left"].integer(0, MAX_TERMS) or 0
    if terms_left and status != "in_progress":
        field["terms_left"].error(_("goes only with the status in_progress"))
    term = field["term"].text(MAX_CODE_LENGTH) or None
    credits = field["credits"].decimal(0, MAX_COURSE_CREDITS)
    return Attempt(course, status, term, grade or typed, credits, terms_left)


def _read_transfer(field: Field, programme: Programme, reader: KeyReader) -> Transfer:
    if not isinstance(field.value, Mapping):
        return Transfer(field.decimal(0, MAX_AMOUNT) or Decimal(0))
    field.mapping(("credits", *_TRANSFER_KEYS), required=() if field["course"].given else ("credits",))
    course, credits = read_known(field["course"], programme.by_code), field["credits"].decimal(0, MAX_AMOUNT)
    if course and field["area"].given:
        cause = _("cannot go with course, which counts where it is listed; use counted for an exception")
        field["area"].error(cause)
    if credits is None:
        credits = programme.by_code[course].credits if course else Decimal(0)
    area = reader.value("area", field["area"])
    if area and (reader.areas[area].parts or reader.areas[area].shared):
        cause = _("%s has parts or is shared; name an area in which courses count")
        field["area"].error(cause % quoted(area))
    return Transfer(credits, field["name"].text() or "", area, field["term"].integer(1, MAX_TERMS), course)


def student_to_data(student: Student, programme: Programme | None = None) -> Data:
    """Returns the student file's content without default values. That of `max_terms` needs the programme."""
    data: Data = {"format": FORMAT, **keys_to_data(student, "record", "transfer", "max_terms")}
    if student.max_terms != implied_max_terms(student, programme):
        data["max_terms"] = student.max_terms
    passed = [attempt.course for attempt in takewhile(lambda a: a == Attempt(a.course), student.record)]
    lists = {
        "passed": passed,
        "record": [_attempt_to_data(a, programme) for a in student.record[len(passed) :]],
        "transfer": [
            {"credits": json_number(t.credits), **changed_fields(t, Transfer(t.credits), _TRANSFER_KEYS)}
            for t in student.transfer
        ],
    }
    return data | {key: items for key, items in lists.items() if items}


def _attempt_to_data(attempt: Attempt, programme: Programme | None) -> Data:
    """Writes an attempt. The status is explicit if its grade reads as a fail, or if no programme is given."""
    data = changed_fields(attempt, Attempt(""), _ATTEMPT_KEYS)
    if attempt.grade and (programme is None or grade_outcome(attempt.grade, programme) == "failed"):
        data["status"] = attempt.status
    return data


def with_passes_stated(data: Any) -> Any:
    """Marks a saved plan's graded attempts without a status as passed, even those with a failing grade."""
    record = data.get("record") if isinstance(data, dict) else None
    if not isinstance(record, list):
        return data
    graded = ({"status": "passed"} | a if isinstance(a, dict) and "grade" in a else a for a in record)
    return {**data, "record": list(graded)}
