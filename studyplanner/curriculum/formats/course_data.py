"""Reads and writes one course of a programme file."""

import re
from collections.abc import Sequence
from decimal import Decimal
from functools import partial
from typing import Literal, cast

from studyplanner.curriculum.formats.key_data import KeyReader, file_keys, keys_to_data
from studyplanner.curriculum.formats.values import (
    Data,
    normalise_code,
    read_line,
    read_name,
)
from studyplanner.curriculum.keys import CODES, Many, keys_of, without_courses
from studyplanner.curriculum.limits import (
    MAX_CODE_LENGTH,
    MAX_COURSE_CREDITS,
    MAX_COURSES,
    YEARS,
)
from studyplanner.curriculum.programme import Course
from studyplanner.curriculum.requisites import is_pattern
from studyplanner.files import Field, quoted
from studyplanner.translation import figure
from studyplanner.translation import gettext as _

_LISTS = [name for name, key in keys_of(Course).items() if key.type == CODES]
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
    """Maps each code to its course's field. Rules can name a later course, so all codes are read first."""
    codes: dict[str, Field] = {}
    spellings: dict[str, str] = {}
    for course in courses:
        code = read_name(course["code"], MAX_CODE_LENGTH)
        if code is None:
            continue
        if is_pattern(code):
            course["code"].error(_("%s holds * or ?, which only patterns may") % quoted(code))
        if code in codes:
            first = course.report.locate(codes[code].path).partition(",")[0]
            # In data without lines or rows, the earlier course's place would only repeat the code.
            where = "" if first.startswith("courses") or not first else f" ({first})"
            course["code"].error(_("%s is already the code of an earlier course") % quoted(code) + where)
        elif (twin := spellings.setdefault(normalise_code(code), code)) != code:
            cause = _("%(code)s differs from %(other)s only in letter case or spacing, but is another course")
            course["code"].warn(cause % {"code": quoted(code), "other": quoted(twin)})
        codes.setdefault(code, course)
    return codes


def read_course(field: Field, reader: KeyReader) -> Course:
    if not field.mapping(file_keys(Course), required=("code", "credits")):
        return Course("", "", Decimal(0))
    written = cast(Data, field.value)
    code = read_name(field["code"], MAX_CODE_LENGTH) or ""
    low, high = reader.once(
        "size", (written.get("credits"), written.get("credits_up_to")), _read_credit_range, field
    )
    name = read_line(field["name"]) or read_line(field["label"]) or code
    if (offered := written.get("offered")) is not None:
        offered = reader.once("offered", offered, partial(reader.value, Many("season")), field["offered"])
    years = None if written.get("years") is None else _read_offered_years(field["years"])
    course = reader.read(
        Course, field, code=code, name=name, credits=low, credits_up_to=high, offered=offered, years=years
    )
    for key in _LISTS:
        if code in getattr(course, key):
            field[key].warn(_("names the course itself, which is ignored"))
            course = without_courses(course, {code})
    return course


def _read_credit_range(course: Field) -> tuple[Decimal, Decimal | None]:
    low, high = course["credits"], course["credits_up_to"]
    if isinstance(low.value, str) and not high.given and (ends := _RANGE.fullmatch(low.value)):
        low, high = low.holding(ends[1]), low.holding(ends[2])
    credits = low.decimal(0, MAX_COURSE_CREDITS) or Decimal(0)
    up_to = high.decimal(0, MAX_COURSE_CREDITS)
    if up_to is not None and up_to < credits:
        high.error(_("the upper end of the credits is below the lower end"))
    return credits, None if up_to == credits else up_to


def _read_offered_years(field: Field) -> tuple[int, ...] | Literal["odd", "even"] | None:
    if isinstance(field.value, str) and field.value.isalpha():
        return field.choice(_PARITIES)
    return tuple(sorted(set(filter(None, (item.integer(*YEARS) for item in field.items())))))


def overrides_to_data(course: Course, base: Course) -> Data:
    """Returns the keys in which `course` differs from the catalogue's `base`. None clears a key."""
    own, other = keys_to_data(course), keys_to_data(base)
    changed = {key for key in own | other if own.get(key) != other.get(key)}
    if "credits" in changed and course.credits_up_to is not None:
        changed.add("credits_up_to")
    return {key: own.get(key) for key in own | other if key in changed or key == "code"}
