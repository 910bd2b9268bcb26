"""One course of a programme file."""

import re
from collections.abc import Sequence
from decimal import Decimal
from typing import Literal

from studyplanner.curriculum.formats.rule_data import RuleReader, rule_to_data
from studyplanner.curriculum.formats.values import (
    MAX_AMOUNT,
    MAX_CODE_LENGTH,
    MAX_COURSE_CREDITS,
    MAX_COURSES,
    MAX_DESCRIPTION_LENGTH,
    MAX_TERMS,
    YEARS,
    Data,
    changed_fields,
    json_number,
    read_all_known,
    read_name,
)
from studyplanner.curriculum.programme import Course
from studyplanner.curriculum.requisites import is_pattern
from studyplanner.files import Field, quoted
from studyplanner.translation import figure
from studyplanner.translation import gettext as _

_OPTIONAL_KEYS = (
    "credits_up_to",
    "label",
    "description",
    "offered",
    "years",
    "duration",
    "hours",
    "together",
    "excludes",
    "equivalent",
    "repeat",
    "max_attempts",
    "usual_term",
    "level",
    "popularity",
    "clashes",
    "due_term",
)
_KEYS = ("code", "name", "credits", "requires", *_OPTIONAL_KEYS)
_BLANK = Course("", "", Decimal(0))
MAX_LEVEL = 20
_PARITIES: tuple[Literal["odd", "even"], ...] = ("odd", "even")
_RANGE = re.compile(r"([\d.,]+) ?(?:-|–|to|bis) ?([\d.,]+)", re.IGNORECASE)


def course_fields(field: Field) -> list[Field]:
    if not isinstance(field.value, list | tuple):
        if field.given:
            field.error(_("must be a list of courses, each with its code and credits"))
        return []
    if len(field.value) > MAX_COURSES:
        field.error(_("there are more than the limit of %s courses") % figure(MAX_COURSES))
        field.finish()
    return field.items()


def read_codes(courses: Sequence[Field]) -> dict[str, Field]:
    """Each code with the course that has it. Rules can name a later course, so codes are read first."""
    codes: dict[str, Field] = {}
    for course in courses:
        code = read_name(course["code"], MAX_CODE_LENGTH)
        if code is None:
            continue
        if is_pattern(code):
            course["code"].error(_("%s holds * or ?, which only patterns may") % quoted(code))
        if code in codes:
            first = course.report.locate(codes[code].path).partition(",")[0]
            # Data without lines or rows has only its path, which the code itself ends.
            where = "" if first.startswith("courses") or not first else f" ({first})"
            course["code"].error(_("%s is already the code of an earlier course") % quoted(code) + where)
        codes.setdefault(code, course)
    return codes


def read_course(field: Field, rules: RuleReader, seasons: Sequence[str]) -> Course:
    """Without `seasons`, as in a catalogue, those of `offered` stay as they are written."""
    if not field.mapping(_KEYS, required=("code", "credits")):
        return _BLANK
    code = read_name(field["code"], MAX_CODE_LENGTH) or ""
    label = _one_line(field["label"], MAX_CODE_LENGTH * 3)
    credits, credits_up_to = _size(field)
    return Course(
        code=code,
        name=_one_line(field["name"], 300) or label or code,
        credits=credits,
        credits_up_to=credits_up_to,
        label=label,
        description=field["description"].text(MAX_DESCRIPTION_LENGTH) or "",
        offered=_offered(field["offered"], seasons),
        years=_years(field["years"]),
        duration=field["duration"].integer(1, MAX_TERMS) or 1,
        hours=field["hours"].integer(0, MAX_AMOUNT) or 0,
        requires=rules.requires(field["requires"]),
        together=_others(field["together"], code, rules),
        excludes=_others(field["excludes"], code, rules),
        equivalent=_others(field["equivalent"], code, rules),
        repeat=field["repeat"].integer(1, MAX_TERMS) or 1,
        max_attempts=field["max_attempts"].integer(1, MAX_TERMS),
        usual_term=field["usual_term"].integer(1, MAX_TERMS),
        level=field["level"].integer(1, MAX_LEVEL),
        popularity=field["popularity"].decimal(0, 10**9, places=6),
        clashes=_others(field["clashes"], code, rules),
        due_term=field["due_term"].integer(1, MAX_TERMS),
    )


def _one_line(field: Field, max_length: int) -> str:
    return " ".join((field.text(max_length) or "").split())


def _size(course: Field) -> tuple[Decimal, Decimal | None]:
    low, high = course["credits"], course["credits_up_to"]
    if isinstance(low.value, str) and not high.given and (ends := _RANGE.fullmatch(low.value)):
        low, high = low.holding(ends[1]), low.holding(ends[2])
    credits = low.decimal(0, MAX_COURSE_CREDITS) or Decimal(0)
    up_to = high.decimal(0, MAX_COURSE_CREDITS)
    if up_to is not None and up_to < credits:
        high.error(_("the upper end of the credits is below the lower end"))
    return credits, None if up_to == credits else up_to


def _offered(field: Field, seasons: Sequence[str]) -> tuple[str, ...] | None:
    if not field.given:
        return None
    names = (item.choice(seasons) if seasons else read_name(item, MAX_CODE_LENGTH) for item in field.items())
    return tuple(dict.fromkeys(filter(None, names)))


def _years(field: Field) -> tuple[int, ...] | Literal["odd", "even"] | None:
    if not field.given:
        return None
    if isinstance(field.value, str) and field.value.isalpha():
        return field.choice(_PARITIES)
    return tuple(sorted(set(filter(None, (item.integer(*YEARS) for item in field.items())))))


def _others(field: Field, own_code: str, rules: RuleReader) -> tuple[str, ...]:
    if not field.given:
        return ()
    codes = read_all_known(field, rules.codes)
    if own_code in codes:
        field.warn(_("names the course itself, which is ignored"))
    return tuple(code for code in codes if code != own_code)


def course_to_data(course: Course) -> Data:
    data = {"code": course.code, "name": course.name, "credits": json_number(course.credits)}
    rule = {} if course.requires is None else {"requires": rule_to_data(course.requires)}
    return data | rule | changed_fields(course, _BLANK, _OPTIONAL_KEYS)


def overrides_to_data(course: Course, base: Course) -> Data:
    """The entry that turns the catalogue's course into this one. A key with no value clears it."""
    own, other = course_to_data(course), course_to_data(base)
    changed = {key for key in own | other if own.get(key) != other.get(key)}
    if "credits" in changed and course.credits_up_to is not None:
        changed.add("credits_up_to")
    return {key: own.get(key) for key in own | other if key in changed or key == "code"}
