"""The ways in which a student can give up, or soften, one demand."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from enum import IntEnum, auto
from typing import Any, TypeVar

from studyplanner.curriculum.calendar import Calendar
from studyplanner.curriculum.describe import courses_text, credits_text, season_text, terms_text
from studyplanner.curriculum.explain.why_not.demands import Demand, Kind, credit_cap, hour_cap
from studyplanner.curriculum.formats import MAX_TERMS
from studyplanner.curriculum.plan import Request
from studyplanner.curriculum.student import Student
from studyplanner.translation import gettext as _

K = TypeVar("K")
V = TypeVar("V")
USUAL_OVERLOAD = Decimal("1.35")
"""Of the programme's cap: about one course more."""
LEAST_ROOM = 30
"""A cap may be doubled, or raised by this much if that is more."""
LONG_HORIZON = 24
SPARE_TERMS = 4
"""A longer plan is offered up to `LONG_HORIZON`, or so many terms past the last that the student names."""
MOST_RUNGS = 2000


class Asks(IntEnum):
    """What a change asks of the university, the likeliest to be granted first."""

    NOTHING = auto()
    OVERLOAD = auto()
    EXCEPTION = auto()
    TOO_MUCH = auto()


@dataclass(frozen=True)
class Concession:
    """A change of wishes; `text` continues a sentence, so it starts in lower case."""

    text: str
    changes: Mapping[str, Any]
    asks: Asks = Asks.NOTHING

    def applied_to(self, student: Student) -> Student:
        return replace(student, **self.changes)


Ladder = Sequence[Concession]
"""Concessions from small to large, each allowing all that the one before it allows."""


def softenings(request: Request, demand: Demand) -> Ladder:
    """The last rung gives the demand up as far as one can. Empty where a student cannot change it."""
    student = request.student
    match demand.kind:
        case Kind.HORIZON:
            return _longer(student)
        case Kind.TERM_CREDITS:
            return _fuller_term(request, demand.number)
        case Kind.MAX_CREDITS:
            return _fuller_terms(request)
        case Kind.MIN_CREDITS | Kind.MIN_COURSES:
            return _lower_minimum(student, demand.kind)
        case Kind.MAX_COURSES | Kind.MAX_HOURS:
            return _higher_maximum(request, demand.kind)
        case Kind.OPTIONAL:
            text = _("use the {season} term").format(season=season_text(demand.area))
            return [Concession(text, {"extra_seasons": (*student.extra_seasons, demand.area)})]
    return list(_withdrawals(request, demand))


def nearby_pins(request: Request, course: str) -> Iterator[Concession]:
    """The pin in other terms, nearest first."""
    pinned, title = request.student.pinned, request.programme.by_code[course].title
    last = request.student.terms or request.student.max_terms
    for term in sorted(range(1, last + 1), key=lambda term: abs(term - pinned[course])):
        if term != pinned[course]:
            text = _("pin {course} to term {term} instead").format(course=title, term=term)
            yield Concession(text, {"pinned": {**pinned, course: term}})


def single_fuller_terms(request: Request) -> Iterator[Ladder]:
    """A higher cap in one term only, for each term without a cap of its own."""
    student = request.student
    for term in range(1, (student.terms or student.max_terms) + 1):
        if term not in student.term_credits and not Calendar(request.programme, student).is_optional(term):
            yield _fuller_term(request, term)


def _withdrawals(request: Request, demand: Demand) -> Iterator[Concession]:
    student, code = request.student, demand.course
    title = request.programme.by_code[code].title if code else ""
    match demand.kind:
        case Kind.PINNED:
            text = _("unpin {course}").format(course=title)
            yield Concession(text, {"pinned": _without(student.pinned, code)})
        case Kind.WANTED:
            text = _("do without {course}").format(course=title)
            yield Concession(text, {"wanted": _less(student.wanted, code)})
        case Kind.DUE:
            text = _("drop the deadline for {course}").format(course=title)
            yield Concession(text, {"due": _without(student.due, code)})
        case Kind.BANNED:
            text = _("allow {course}").format(course=title)
            yield Concession(text, {"banned": _less(student.banned, code)})
        case Kind.SPECIALISATION:
            text = _("choose something other than {area}").format(area=demand.area)
            yield Concession(text, {"specialisation": _less(student.specialisation, demand.area)})
        case Kind.REQUIRES:
            text = _("get the prerequisites of {course} waived").format(course=title)
            yield Concession(text, {"waived": (*student.waived, code)}, Asks.EXCEPTION)
        case Kind.AREA if any(a.name == demand.area and a.only_checks for a in request.programme.areas()):
            text = _("have an advisor confirm {area}").format(area=demand.area)
            yield Concession(text, {"specialisation": (*student.specialisation, demand.area)}, Asks.EXCEPTION)


def _longer(student: Student) -> Ladder:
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


def _rungs(values: range) -> range:
    """All values, or evenly spaced ones where they are very many. The last is always among them."""
    stride = max(1, math.ceil(len(values) / MOST_RUNGS))
    return values[::-stride][::-1]


def _caps_above(request: Request, cap: Decimal) -> Iterator[Decimal]:
    """In whole credits, or in halves where some course is not of a whole size."""
    programme = request.programme
    steps = 2 if any(course.credits % 1 for course in programme.courses) else 1
    base = max(cap, credit_cap(request), programme.max_credits)
    room = max(base, Decimal(LEAST_ROOM))
    top = max(base + room, *(course.credits for course in programme.courses))
    higher = range(math.floor(cap * steps) + 1, math.ceil(top * steps) + 1)
    return (Decimal(step) / steps for step in _rungs(higher))


def _overload(request: Request, cap: Decimal) -> Asks:
    usual = request.programme.max_credits
    if cap <= usual:
        return Asks.NOTHING
    return Asks.OVERLOAD if cap <= USUAL_OVERLOAD * usual else Asks.TOO_MUCH


def _fuller_term(request: Request, term: int) -> Ladder:
    caps = request.student.term_credits
    return [
        Concession(
            _("allow {credits} in term {term}").format(credits=credits_text(cap), term=term),
            {"term_credits": {**caps, term: cap}},
            _overload(request, cap),
        )
        for cap in _caps_above(request, caps.get(term, credit_cap(request)))
    ]


def _fuller_terms(request: Request) -> Ladder:
    return [
        Concession(
            _("allow {amount} a term").format(amount=credits_text(cap)),
            {"max_credits": cap},
            _overload(request, cap),
        )
        for cap in _caps_above(request, credit_cap(request))
    ]


def _lower_minimum(student: Student, kind: Kind) -> Ladder:
    text = _("allow terms of only {amount}")
    if kind is Kind.MIN_COURSES:
        counts = _rungs(range(student.min_courses)[::-1])
        return [
            Concession(text.format(amount=courses_text(count)), {"min_courses": count}) for count in counts
        ]
    amounts = map(Decimal, _rungs(range(math.ceil(student.min_credits))[::-1]))
    return [
        Concession(text.format(amount=credits_text(amount)), {"min_credits": amount}) for amount in amounts
    ]


def _higher_maximum(request: Request, kind: Kind) -> Ladder:
    amount: Callable[[int], str]
    if kind is Kind.MAX_COURSES:
        field, now, amount = "max_courses", request.student.max_courses or 0, courses_text
        top = now + LEAST_ROOM
    else:
        field, now, amount = "max_hours", hour_cap(request) or 0, _hours_text
        top = 2 * max(now, *(course.hours for course in request.programme.courses))
    text = _("allow {amount} a term")
    values = _rungs(range(now + 1, top + 1))
    return [Concession(text.format(amount=amount(value)), {field: value}) for value in values]


def _hours_text(count: int) -> str:
    return _("{count} hours of work").format(count=count)


def _without(mapping: Mapping[K, V], key: K) -> dict[K, V]:
    return {other: value for other, value in mapping.items() if other != key}


def _less(names: tuple[str, ...], name: str) -> tuple[str, ...]:
    return tuple(other for other in names if other != name)
