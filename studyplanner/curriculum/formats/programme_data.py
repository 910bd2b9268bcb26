"""The programme file. Spreadsheets are turned into the same data, so every source gets the same checks."""

from decimal import Decimal
from typing import Literal

from studyplanner.curriculum.audit.catalogue import Catalogue
from studyplanner.curriculum.checks import check_programme
from studyplanner.curriculum.formats.area_data import AreaReader, area_to_data
from studyplanner.curriculum.formats.course_data import course_to_data, read_codes, read_course
from studyplanner.curriculum.formats.rule_data import RuleReader
from studyplanner.curriculum.formats.values import (
    FORMAT,
    MAX_AMOUNT,
    MAX_CODE_LENGTH,
    MAX_COURSES,
    MAX_DESCRIPTION_LENGTH,
    MAX_SEASONS,
    MAX_TERMS,
    Data,
    changed_fields,
    check_format,
    json_number,
    read_name,
)
from studyplanner.curriculum.programme import Programme
from studyplanner.problems import Problem
from studyplanner.tables import Field, as_document, quoted

MAX_GRADES = 200
Direction = Literal["higher_is_better", "lower_is_better"]

_DIRECTIONS: tuple[Direction, ...] = ("higher_is_better", "lower_is_better")
_REQUIRED_KEYS = ("code", "seasons", "max_credits", "courses")
_OPTIONAL_KEYS = (
    "version",
    "description",
    "standard_terms",
    "total_credits",
    "max_hours",
    "max_attempts",
    "grades",
)
_KEYS = ("format", "name", "requirements", *_REQUIRED_KEYS, *_OPTIONAL_KEYS)
_BLANK = Programme("", "", (), (), (), Decimal(0))


def programme_from_data(data: object, name: str = "") -> tuple[Programme, tuple[Problem, ...]]:
    """The programme and its warnings."""
    return programme_from_document(as_document(data, name))


def programme_from_document(document: Field) -> tuple[Programme, tuple[Problem, ...]]:
    check_format(document)
    if not document.mapping(_KEYS, _REQUIRED_KEYS):
        document.finish()
    course_fields = _course_fields(document["courses"])
    codes = read_codes(course_fields)
    seasons = _distinct_names(document["seasons"], MAX_SEASONS)
    grades = _grades(document["grades"])
    rules = RuleReader(codes, grades)
    areas = AreaReader(rules)
    code = read_name(document["code"], MAX_CODE_LENGTH) or ""
    programme = Programme(
        code=code,
        name=read_name(document["name"]) or code,
        seasons=seasons,
        max_credits=document["max_credits"].decimal(0, MAX_AMOUNT) or Decimal(0),
        standard_terms=document["standard_terms"].integer(1, MAX_TERMS),
        total_credits=document["total_credits"].decimal(0, MAX_AMOUNT),
        max_hours=document["max_hours"].integer(0, MAX_AMOUNT),
        max_attempts=document["max_attempts"].integer(1, MAX_TERMS),
        grades=grades,
        version=document["version"].text(MAX_CODE_LENGTH) or "",
        description=document["description"].text(MAX_DESCRIPTION_LENGTH) or "",
        courses=tuple(read_course(field, rules, seasons) for field in course_fields),
        requirements=areas.requirements(document["requirements"]),
    )
    if document.sound:
        catalogue = Catalogue(programme)
        for finding in check_programme(programme, catalogue):
            place = codes.get(finding.course or "") or areas.fields.get(finding.area or "") or document
            place.warn(finding.text)
        for pattern, field in rules.wildcards.items():
            if not catalogue.matching(pattern):
                field.warn(f"no course matches {quoted(pattern)}")
    return programme, document.finish()


def _course_fields(field: Field) -> list[Field]:
    if not isinstance(field.value, list | tuple):
        if field.given:
            field.error("must be a list of courses, each with its code and credits")
        return []
    if len(field.value) > MAX_COURSES:
        field.error(f"there are more than the limit of {MAX_COURSES:,} courses")
        field.finish()
    if not field.value:
        field.error("a programme needs at least one course")
    return field.items()


def _distinct_names(field: Field, limit: int) -> tuple[str, ...]:
    items = field.items()
    if field.given and not 1 <= len(items) <= limit:
        field.error(f"must list from 1 to {limit} names")
        return ()
    names: dict[str, str] = {}
    for item in items:
        if name := read_name(item, MAX_CODE_LENGTH):
            if name.casefold() in names:
                item.error(f"{quoted(name)} is listed twice")
            names[name.casefold()] = name
    return tuple(names.values())


def _grades(field: Field) -> tuple[str, ...] | Direction:
    if isinstance(field.value, list | tuple):
        return _distinct_names(field, MAX_GRADES)
    return field.choice(_DIRECTIONS) or "higher_is_better"


def programme_to_data(programme: Programme) -> Data:
    """The programme file's content, with defaults left out."""
    return {
        "format": FORMAT,
        "code": programme.code,
        "name": programme.name,
        "seasons": list(programme.seasons),
        "max_credits": json_number(programme.max_credits),
        **changed_fields(programme, _BLANK, _OPTIONAL_KEYS),
        "requirements": [area_to_data(area) for area in programme.requirements],
        "courses": [course_to_data(course) for course in programme.courses],
    }
