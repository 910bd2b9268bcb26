"""Lists the ways in which a student can give up, or soften, one demand."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from enum import IntEnum, auto
from itertools import combinations
from typing import Any

from studyplanner.curriculum.audit import CourseIndex
from studyplanner.curriculum.calendar import Calendar
from studyplanner.curriculum.describe import (
    course_title,
    describe_value,
    join_words,
    key_words,
    season_text,
    terms_text,
)
from studyplanner.curriculum.explain.why_not.demands import CREDIT_CAP, Demand, Kind
from studyplanner.curriculum.explain.why_not.overlaps import overlaps_in
from studyplanner.curriculum.formats import MAX_TERMS
from studyplanner.curriculum.keys import HOURS
from studyplanner.curriculum.plan import Request
from studyplanner.curriculum.student import Student
from studyplanner.curriculum.ungraded import PASS_FAIL, TRANSFERRED
from studyplanner.translation import gettext as _

USUAL_OVERLOAD = Decimal("1.35")
"""An overload up to this multiple of the programme's cap, about one course more, is often granted."""
LEAST_RAISE = 30
"""A fix may double a cap, or raise it by this much if that is more."""
LONG_HORIZON = 24
SPARE_TERMS = 4
"""A fix offers up to `LONG_HORIZON` terms, or this many past the last term that the student names."""
MOST_STEPS = 2000


class ApprovalLevel(IntEnum):
    """Ranks what a change asks of the university, the likeliest to be granted first."""

    NOTHING = auto()
    OVERLOAD = auto()
    EXCEPTION = auto()
    TOO_MUCH = auto()


@dataclass(frozen=True)
class Concession:
    """Describes a change of wishes. `text` continues a sentence, so it starts in lower case."""

    text: str
    changes: Mapping[str, Any]
    approval: ApprovalLevel = ApprovalLevel.NOTHING

    def applied_to(self, student: Student) -> Student:
        return replace(student, **self.changes)


Softenings = Sequence[Concession]
"""Holds concessions from small to large, each of which allows all that the one before it allows."""


def concession_steps(request: Request, demand: Demand) -> Softenings:
    """Returns the steps of giving a demand up, smallest first; none if a student cannot change it."""
    student = request.student
    match demand.kind:
        case Kind.HORIZON:
            return _more_terms_concessions(student)
        case Kind.LOAD:
            return list(_limit_concessions(request, demand))
        case Kind.WISH:
            key, value = demand.key, demand.value(request)
            text = _(key.fix).format(**key_words(request.programme, key, value, demand.item))
            return [
                Concession(text, {key.name: key.only(value, [item for item in value if item != demand.item])})
            ]
        case Kind.OPTIONAL:
            text = _("use the {season} term").format(season=season_text(demand.item))
            return [Concession(text, {"extra_seasons": (*student.extra_seasons, demand.item)})]
    return list(_exception_concessions(request, demand))


def nearby_pins(request: Request, course: str) -> Iterator[Concession]:
    """Yields concessions that pin the course to another term, the nearest term first."""
    pinned, title = request.student.pinned, request.programme.by_code[course].title
    last = request.student.terms or request.student.max_terms
    for term in sorted(range(1, last + 1), key=lambda term: abs(term - pinned[course])):
        if term != pinned[course]:
            text = _("pin {course} to term {term} instead").format(course=title, term=term)
            yield Concession(text, {"pinned": {**pinned, course: term}})


def approved_clashes(request: Request, demands: Sequence[Demand]) -> list[Concession]:
    """Returns a concession for each pair of courses that a timetable or `clashes` keeps apart."""
    pairs = [(demand.owner, demand.item) for demand in demands if demand.name == "clashes"]
    for fault in (fault for fault in overlaps_in(request, demands) if fault.kind != "sections"):
        codes = [*fault.related, *filter(None, [fault.course])]
        pairs += combinations(codes, 2) if fault.related else [(codes[0], codes[0])]
    student, concessions = request.student, []
    for pair in dict.fromkeys(tuple(sorted(pair)) for pair in pairs):
        text = _("get the clash of {courses} approved")
        text = _("get the overlap within {courses} approved") if pair[0] == pair[1] else text
        text = text.format(courses=describe_value(request.programme, "pair", pair))
        concessions.append(
            Concession(text, {"allowed_clashes": (*student.allowed_clashes, pair)}, ApprovalLevel.EXCEPTION)
        )
    return concessions


def single_fuller_terms(request: Request) -> Iterator[Softenings]:
    """Yields, for each regular term without a cap of its own, the steps of raising only its cap."""
    student = request.student
    for term in range(1, (student.terms or student.max_terms) + 1):
        if term not in student.term_credits and not Calendar(request.programme, student).is_optional(term):
            yield concession_steps(request, Demand(Kind.LOAD, "term_credits", item=term))


def _exception_concessions(request: Request, demand: Demand) -> Iterator[Concession]:
    student, owner = request.student, demand.owner
    if demand.name == "requires":
        text = _("get the prerequisites of {course} waived").format(
            course=course_title(request.programme, owner)
        )
        yield Concession(text, {"waived": (*student.waived, owner)}, ApprovalLevel.EXCEPTION)
    elif demand.name == "check":
        text = _("have an advisor confirm {area}").format(area=owner)
        yield Concession(text, {"specialisation": (*student.specialisation, owner)}, ApprovalLevel.EXCEPTION)
    elif demand.name in ("own_only", "max_pass_fail"):
        courses = request.programme.by_code
        codes = [code for code in retake_options(request, demand) if courses[code].offered != ()]
        yield from (retake_concession(request, codes[: count + 1]) for count in range(len(codes)))


def retake_concession(request: Request, codes: Sequence[str]) -> Concession:
    titles = join_words([course_title(request.programme, code) for code in codes])
    changes = {"retake": (*request.student.retake, *codes)}
    return Concession(_("retake {courses}").format(courses=titles), changes)


def retake_options(request: Request, demand: Demand) -> list[str]:
    """Returns the area's transferred or pass/fail courses not yet retaken, compulsory ones first."""
    programme, student, index = request.programme, request.student, CourseIndex(request.programme)
    is_own = demand.name == "own_only"
    grades = (TRANSFERRED,) if is_own else PASS_FAIL
    codes = [attempt.course for attempt in student.passes if (attempt.grade or "").upper() in grades]
    codes += [transfer.course for transfer in student.transfer if transfer.course and is_own]
    area = next(area for area in programme.areas() if area.name == demand.owner)
    listed = (
        code
        for leaf in sorted(area.walk(), key=lambda leaf: not leaf.all)
        for code in codes
        if index.lists(leaf.courses, code, leaf.excepted)
    )
    return [code for code in dict.fromkeys(listed) if code not in student.retake]


def _more_terms_concessions(student: Student) -> Softenings:
    named = [student.terms or student.max_terms, *student.pinned.values(), *student.term_credits]
    named += [transfer.term or 0 for transfer in student.transfer]
    named += [attempt.terms_left for attempt in student.running]
    named += [term for terms in student.offered.values() for term in terms]
    first = student.max_terms + 1 if student.terms is None else 1
    last = min(MAX_TERMS, max(LONG_HORIZON, max(named) + SPARE_TERMS))
    return [
        Concession(_("take {terms}").format(terms=terms_text(count)), {"terms": None, "max_terms": count})
        for count in range(first, last + 1)
    ]


def _evenly_spaced(values: range) -> range:
    """Returns all values, or evenly spaced ones if they are very many. The last is always included."""
    stride = max(1, math.ceil(len(values) / MOST_STEPS))
    return values[::-stride][::-1]


def _caps_above(request: Request, cap: Decimal, terms: int) -> Iterator[Decimal]:
    """Yields higher caps in whole credits, or in halves where some course has a fractional size."""
    programme = request.programme
    steps = 2 if any(course.credits % 1 for course in programme.courses) else 1
    base = max(cap, terms * max(CREDIT_CAP.value(request), programme.max_credits))
    room = max(base, Decimal(LEAST_RAISE))
    top = max(base + room, *(course.credits for course in programme.courses))
    higher = range(math.floor(cap * steps) + 1, math.ceil(top * steps) + 1)
    return (Decimal(step) / steps for step in _evenly_spaced(higher))


def _overload_approval_level(request: Request, cap: Decimal) -> ApprovalLevel:
    usual = request.programme.max_credits
    if cap <= usual:
        return ApprovalLevel.NOTHING
    return ApprovalLevel.OVERLOAD if cap <= USUAL_OVERLOAD * usual else ApprovalLevel.TOO_MUCH


def _limit_concessions(request: Request, demand: Demand) -> Iterator[Concession]:
    """Yields concessions that raise an upper limit or lower a minimum, step by step."""
    key, term, old = demand.key, demand.item, demand.value(request)
    now = old.get(term, CREDIT_CAP.value(request)) if term else old
    numbers: Iterable[Any]
    if not key.only_limits:
        numbers = map(type(now), _evenly_spaced(range(math.ceil(now))[::-1]))
    elif isinstance(now, Decimal):
        numbers = _caps_above(
            request, now, len(request.programme.seasons) if key.name == "max_year_credits" else 1
        )
    else:
        most_hours = max(now, *(course.hours for course in request.programme.courses))
        numbers = _evenly_spaced(
            range(now + 1, 1 + (2 * most_hours if key.type == HOURS else now + LEAST_RAISE))
        )
    for number in numbers:
        value = {**old, term: number} if term else number
        text = _(key.fix).format(**key_words(request.programme, key, value, term))
        is_cap = term or demand == CREDIT_CAP
        approval = _overload_approval_level(request, Decimal(number)) if is_cap else ApprovalLevel.NOTHING
        yield Concession(text, {key.name: value}, approval)
