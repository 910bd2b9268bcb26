"""The student file."""

import datetime
from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal
from itertools import takewhile
from typing import Any, Literal

from studyplanner.curriculum.audit.course_index import CourseIndex
from studyplanner.curriculum.calendar import Calendar
from studyplanner.curriculum.describe import number
from studyplanner.curriculum.formats.marks import grade_outcome
from studyplanner.curriculum.formats.values import (
    FORMAT,
    MAX_AMOUNT,
    MAX_CODE_LENGTH,
    MAX_COURSE_CREDITS,
    MAX_COURSES,
    MAX_TERMS,
    YEARS,
    Data,
    changed_fields,
    check_format,
    json_number,
    read_all_known,
    read_known,
    read_name,
    scale_text,
    spell_grade,
)
from studyplanner.curriculum.programme import Programme
from studyplanner.curriculum.requisites import simple_rules
from studyplanner.curriculum.rules import Passed
from studyplanner.curriculum.student import Attempt, Student, Transfer
from studyplanner.files import Field, as_document, quoted, read_document
from studyplanner.translation import figure
from studyplanner.translation import gettext as _

Status = Literal["passed", "failed", "in_progress"]

_STATUSES: tuple[Status, ...] = ("passed", "failed", "in_progress")
_ATTEMPT_KEYS = ("course", "status", "term", "grade", "credits", "terms_left")
_PLAIN_KEYS = (
    "version",
    "start",
    "year",
    "term_number",
    "specialisation",
    "max_credits",
    "min_credits",
    "max_courses",
    "min_courses",
    "max_hours",
    "term_credits",
    "course_credits",
    "pinned",
    "wanted",
    "banned",
    "waived",
    "terms",
    "interests",
    "extra_seasons",
    "substitutes",
    "counted",
    "offered",
    "due",
)
_KEYS = (*_STATUSES, *_PLAIN_KEYS, "record", "transfer", "max_terms", "format")
_TRANSFER_KEYS = ("name", "area", "term", "course")
_BLANK = Student()
MAX_INTERESTS = 30


def read_student(content: bytes, name: str, programme: Programme) -> Student:
    return student_from_document(read_document(content, name), programme)


def student_from_data(data: object, programme: Programme, name: str = "") -> Student:
    return student_from_document(as_document(data, name), programme)


def student_from_document(document: Field, programme: Programme) -> Student:
    check_format(document)
    if document.given:
        document.mapping(_KEYS)
    courses = programme.by_code
    terms = document["terms"].integer(0, MAX_TERMS)
    max_terms = document["max_terms"].integer(0, MAX_TERMS)
    student = Student(
        version=_version(document["version"], programme),
        start=document["start"].choice(programme.seasons),
        year=document["year"].integer(*YEARS) or _default_year(programme),
        term_number=document["term_number"].integer(1, MAX_TERMS) or 1,
        record=_record(document, programme),
        transfer=tuple(_transfer(item, programme) for item in document["transfer"].items()),
        specialisation=read_all_known(
            document["specialisation"], {a.name for a in programme.areas()}, "area"
        ),
        max_credits=document["max_credits"].decimal(0, MAX_AMOUNT),
        min_credits=document["min_credits"].decimal(0, MAX_AMOUNT) or Decimal(0),
        max_courses=document["max_courses"].integer(0, MAX_AMOUNT),
        min_courses=document["min_courses"].integer(0, MAX_AMOUNT) or 0,
        max_hours=document["max_hours"].integer(0, MAX_AMOUNT),
        term_credits={
            term.integer(1, MAX_AMOUNT) or 0: cap.decimal(0, MAX_AMOUNT) or Decimal(0)
            for term, cap in document["term_credits"].entries()
        },
        course_credits=_course_credits(document["course_credits"], programme),
        pinned={
            read_known(course, courses) or "": term.integer(1, MAX_AMOUNT) or 0
            for course, term in document["pinned"].entries()
        },
        wanted=read_all_known(document["wanted"], courses),
        banned=read_all_known(document["banned"], courses),
        waived=read_all_known(document["waived"], courses),
        terms=terms,
        interests=_interests(document["interests"]),
        extra_seasons=_extra_seasons(document["extra_seasons"], programme),
        substitutes=_substitutes(document["substitutes"], programme),
        counted={
            read_known(course, courses) or "": _area_with_courses(area, programme, shared=True) or ""
            for course, area in document["counted"].entries()
        },
        offered={
            read_known(course, courses) or "": tuple(
                sorted({t.integer(1, MAX_AMOUNT) or 0 for t in listed.items()})
            )
            for course, listed in document["offered"].entries()
        },
        due={
            read_known(course, courses) or "": term.integer(1, MAX_AMOUNT) or 0
            for course, term in document["due"].entries()
        },
    )
    document.finish()
    return replace(
        student, max_terms=implied_max_terms(student, programme) if max_terms is None else max_terms
    )


def implied_max_terms(student: Student, programme: Programme | None) -> int:
    """Room for 20 regular terms, or for `terms` if that is more."""
    usual = _BLANK.max_terms
    if programme and programme.seasons and programme.optional_seasons:
        usual = min(MAX_TERMS, Calendar(programme, student).terms_for(usual))
    return max(usual, student.terms or 0)


def _interests(field: Field) -> tuple[str, ...]:
    interests = tuple(
        dict.fromkeys(filter(None, (read_name(item, MAX_CODE_LENGTH) for item in field.items())))
    )
    if len(interests) > MAX_INTERESTS:
        field.error(_("has more than the limit of %s entries") % MAX_INTERESTS)
    return interests


def _extra_seasons(field: Field, programme: Programme) -> tuple[str, ...]:
    """Naming a regular season is harmless."""
    return tuple(dict.fromkeys(filter(None, (item.choice(programme.seasons) for item in field.items()))))


def _substitutes(field: Field, programme: Programme) -> dict[str, str]:
    pairs = {}
    for required, other in field.entries():
        code = read_known(required, programme.by_code) or ""
        pairs[code] = read_known(other, programme.by_code) or ""
        if code and pairs[code] == code:
            other.error(_("is the course itself; name the course that is accepted in its place"))
    return pairs


def _area_with_courses(field: Field, programme: Programme, *, shared: bool) -> str | None:
    areas = {area.name: area for area in programme.areas()} if field.given else {}
    name = read_known(field, areas, "area")
    if name and areas[name].parts and shared:
        field.error(_("%s has parts; name an area in which courses count") % quoted(name))
    elif name and not shared and (areas[name].parts or areas[name].shared):
        field.error(_("%s has parts or is shared; name an area in which courses count") % quoted(name))
    return name


def with_year(student: Student) -> Student:
    """For a plan that is printed, each term of which has its year."""
    return replace(student, year=student.year or datetime.date.today().year)


def _default_year(programme: Programme) -> int | None:
    depends_on_year = any(course.years is not None for course in programme.courses)
    return datetime.date.today().year if depends_on_year else None


def _version(field: Field, programme: Programme) -> str | None:
    version = field.text(MAX_CODE_LENGTH) or None
    if version and version != programme.version:
        if programme.version:
            cause = _("is %(given)s, but these regulations are version %(version)s")
        else:
            cause = _("is %(given)s, but these regulations have no version")
        field.error(cause % {"given": quoted(version), "version": quoted(programme.version)})
    return version


def _record(document: Field, programme: Programme) -> tuple[Attempt, ...]:
    listed: list[tuple[Field, Status | None]]
    listed = [(item, status) for status in _STATUSES for item in document[status].items()]
    listed += [(item, None) for item in document["record"].items()]
    if len(listed) > MAX_COURSES:
        document["record"].error(_("has more than the limit of %s entries") % figure(MAX_COURSES))
        return ()
    graded = graded_courses(programme) if any(item["grade"].given for item, _status in listed) else set()
    return tuple(_attempt(item, status, programme, graded) for item, status in listed)


def graded_courses(programme: Programme) -> set[str]:
    """The courses whose grade some rule looks at."""
    course_index = CourseIndex(programme)
    rules = (rule for course in programme.courses for rule in simple_rules(course.requires))
    leaders = {
        course_index.leader(rule.course) for rule in rules if isinstance(rule, Passed) and rule.min_grade
    }
    return {code for leader in leaders for code in course_index.equivalents(leader)}


def _attempt(field: Field, listed_as: Status | None, programme: Programme, graded: set[str]) -> Attempt:
    """A stated status, or the list that the attempt stands in, outranks its grade."""
    if not isinstance(field.value, Mapping):
        return Attempt(read_known(field, programme.by_code) or "", listed_as or "passed")
    field.mapping(_ATTEMPT_KEYS, required=("course",))
    course = read_known(field["course"], programme.by_code) or ""
    stated = field["status"].choice(_STATUSES) or listed_as
    typed = field["grade"].text(MAX_CODE_LENGTH) or None
    status: Status = stated or (grade_outcome(typed, programme) if typed else None) or "passed"
    grade = spell_grade(typed, programme.grades) if typed else None
    if typed and not grade and status == "passed" and course in graded:
        cause = _("%(grade)s is not among the programme's grades (%(scale)s), and a rule needs it")
        field["grade"].error(cause % {"grade": quoted(typed), "scale": scale_text(programme.grades)})
    terms_left = field["terms_left"].integer(0, MAX_TERMS) or 0
    if terms_left and status != "in_progress":
        field["terms_left"].error(_("goes only with the status in_progress"))
    return Attempt(
        course=course,
        status=status,
        term=field["term"].text(MAX_CODE_LENGTH) or None,
        grade=grade or typed,
        credits=field["credits"].decimal(0, MAX_COURSE_CREDITS),
        terms_left=terms_left,
    )


def _transfer(field: Field, programme: Programme) -> Transfer:
    if not isinstance(field.value, Mapping):
        return Transfer(field.decimal(0, MAX_AMOUNT) or Decimal(0))
    field.mapping(("credits", *_TRANSFER_KEYS), required=() if field["course"].given else ("credits",))
    course, credits = read_known(field["course"], programme.by_code), field["credits"].decimal(0, MAX_AMOUNT)
    if course and field["area"].given:
        field["area"].error(
            _("cannot go with course, which counts where it is listed; use counted for an exception")
        )
    if credits is None:
        credits = programme.by_code[course].credits if course else Decimal(0)
    area = _area_with_courses(field["area"], programme, shared=False)
    return Transfer(credits, field["name"].text() or "", area, field["term"].integer(1, MAX_TERMS), course)


def _course_credits(field: Field, programme: Programme) -> dict[str, Decimal]:
    sizes = {}
    for key, value in field.entries():
        code, credits = read_known(key, programme.by_code), value.decimal(0, MAX_COURSE_CREDITS)
        if code is None or credits is None:
            continue
        course = programme.by_code[code]
        low, high = course.credits, course.credits_up_to or course.credits
        if not low <= credits <= high:
            if low < high:
                cause = _("must be from %(low)s to %(high)s, the size of %(course)s")
            else:
                cause = _("must be %(low)s, the size of %(course)s")
            value.error(cause % {"low": number(low), "high": number(high), "course": course.title})
        sizes[code] = credits
    return sizes


def student_to_data(student: Student, programme: Programme | None = None) -> Data:
    """The student file's content, with defaults left out. That of `max_terms` depends on the programme."""
    data: Data = {"format": FORMAT, **changed_fields(student, _BLANK, _PLAIN_KEYS)}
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
    """A pass says so where its grade would be read as a fail, or might without a programme to tell."""
    data = changed_fields(attempt, Attempt(""), _ATTEMPT_KEYS)
    if attempt.grade and (programme is None or grade_outcome(attempt.grade, programme) == "failed"):
        data["status"] = attempt.status
    return data


def with_passes_stated(data: Any) -> Any:
    """In a saved plan, an attempt with no status is a pass, even with a failing grade."""
    record = data.get("record") if isinstance(data, dict) else None
    if not isinstance(record, list):
        return data
    graded = ({"status": "passed"} | a if isinstance(a, dict) and "grade" in a else a for a in record)
    return {**data, "record": list(graded)}
