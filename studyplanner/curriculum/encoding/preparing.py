"""From a request to the task that is left: the record is worked in, and patterns and seasons are resolved."""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import cache

from studyplanner.curriculum.encoding.catalogue import Catalogue
from studyplanner.curriculum.encoding.options import Options
from studyplanner.curriculum.encoding.record import Record
from studyplanner.curriculum.encoding.task import Limits, Need, Run, Task, scaled
from studyplanner.curriculum.plan import Request, Schedule
from studyplanner.curriculum.programme import Area

CLOSED = Limits(max_credits=0, max_courses=0)
# What makes a plan really different from another: so many of that plan's runs are dropped or moved.
FEWEST_CHANGES = 3
SHARE_OF_CHANGES = Fraction(1, 6)


def prepare(request: Request, near: Schedule = (), unlike: Sequence[Schedule] = ()) -> Task:
    """The task for the longest horizon that the student accepts."""
    programme, student = request.programme, request.student
    catalogue = Catalogue(programme)
    record = Record(programme, student, catalogue)
    options = Options(request, catalogue, record)
    horizon = student.max_terms if student.terms is None else min(student.terms, student.max_terms)
    limits = tuple(_limits(request, term) for term in range(1, horizon + 1))
    loose_transfer = sum(scaled(transfer.credits) for transfer in student.transfer if transfer.area is None)
    return Task(
        options=options.by_id,
        starts=_starts(request, options, horizon),
        limits=limits,
        needs=tuple(_need(area, request, catalogue, certain=True) for area in programme.requirements),
        total_credits=max(0, scaled(programme.total_credits) - loose_transfer)
        if programme.total_credits
        else 0,
        passes=record.passes,
        wishes=tuple(
            options.of_family(code) for code in student.wanted if not record.has(catalogue.family[code])
        ),
        pins=tuple((options.of_course(code), term) for code, term in student.pinned.items()),
        near=frozenset(run for code, term in _placed(near) for run in _runs(options, code, term)),
        unlike=tuple(_to_differ_from(schedule, request, options) for schedule in unlike),
    )


def _placed(schedule: Schedule) -> list[tuple[str, int]]:
    return [(code, term) for term, codes in enumerate(schedule, start=1) for code in codes]


def _runs(options: Options, code: str, term: int) -> list[Run]:
    return [(number, term) for number in options.of_course(code)]


def _to_differ_from(schedule: Schedule, request: Request, options: Options) -> tuple[frozenset[Run], int]:
    free = [(code, term) for code, term in _placed(schedule) if request.student.pinned.get(code) != term]
    changes = max(FEWEST_CHANGES, math.ceil(len(free) * SHARE_OF_CHANGES))
    runs = frozenset(run for code, term in free for run in _runs(options, code, term))
    return runs, max(0, len(free) - changes) if free else -1


def _limits(request: Request, term: int) -> Limits:
    programme, student = request.programme, request.student
    if student.term_credits.get(term) == 0:
        return CLOSED
    usual = programme.max_credits if student.max_credits is None else student.max_credits
    return Limits(
        max_credits=scaled(student.term_credits.get(term, usual)),
        min_credits=scaled(student.min_credits),
        max_courses=student.max_courses,
        min_courses=student.min_courses,
        max_hours=programme.max_hours if student.max_hours is None else student.max_hours,
    )


def _starts(request: Request, options: Options, horizon: int) -> dict[int, tuple[int, ...]]:
    seasons, student = request.programme.seasons, request.student
    first = 0 if student.start is None else seasons.index(student.start)

    @cache
    def terms(offered: tuple[str, ...] | None, years: tuple[int, ...] | str | None) -> tuple[int, ...]:
        calendar = ((term, *divmod(first + term - 1, len(seasons))) for term in range(1, horizon + 1))
        return tuple(
            term
            for term, elapsed, season in calendar
            if (offered is None or seasons[season] in offered)
            and (student.year is None or _is_among(student.year + elapsed, years))
        )

    courses = {number: request.programme.by_code[option.code] for number, option in options.by_id.items()}
    return {number: terms(course.offered, course.years) for number, course in courses.items()}


def _is_among(year: int, years: tuple[int, ...] | str | None) -> bool:
    if isinstance(years, str):
        return year % 2 == (years == "odd")
    return years is None or year in years


def _need(area: Area, request: Request, catalogue: Catalogue, *, certain: bool) -> Need:
    student = request.student
    certain = certain or any(inner.name in student.specialisation for inner in area.walk())
    all_parts = certain and area.choose in (None, len(area.parts))
    parts = tuple(_need(part, request, catalogue, certain=all_parts) for part in area.parts)
    most = None if area.max_credits is None else scaled(area.max_credits)
    return Need(
        name=area.name,
        families=catalogue.listed(area.courses) - catalogue.listed(area.excepted),
        parts=parts,
        choose=area.choose,
        all=area.all,
        min_credits=scaled(area.min_credits),
        max_credits=None if area.shared else most,
        min_courses=area.min_courses,
        shared=area.shared,
        certain=certain,
        transfer=sum(scaled(transfer.credits) for transfer in student.transfer if transfer.area == area.name),
        ceiling=most if area.shared else None,
    )
