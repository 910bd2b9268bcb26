"""From a request to an instance: the record is worked in, and patterns and seasons are resolved."""

import math
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from fractions import Fraction
from functools import cache

from studyplanner.curriculum.calendar import Calendar
from studyplanner.curriculum.encoding.degrees import degree_of
from studyplanner.curriculum.encoding.families import Families
from studyplanner.curriculum.encoding.instance import Instance, Limits, Preference, Run, Wish, scaled
from studyplanner.curriculum.encoding.options import Options
from studyplanner.curriculum.encoding.record import Record
from studyplanner.curriculum.encoding.running import Share, running_courses, shares_in
from studyplanner.curriculum.plan import EarlierPlan, Request, Schedule
from studyplanner.curriculum.programme import Course
from studyplanner.curriculum.student import Student

CLOSED = Limits(max_credits=0, max_courses=0)
UNMET = Wish(())
"""Rules out every plan, where the courses in progress alone are too much for a term."""
# What makes a plan really different from another: so many of that plan's runs are dropped or moved.
FEWEST_CHANGES = 3
SHARE_OF_CHANGES = Fraction(1, 6)


def prepare(
    request: Request,
    near: Schedule = (),
    unlike: Sequence[Schedule] = (),
    unlikely: Callable[[str], int] = lambda code: 0,
    preferences: Iterable[tuple[Collection[str], int, int, int]] = (),
    earlier: EarlierPlan | None = None,
) -> Instance:
    """The instance for the longest horizon that the student accepts."""
    programme, student = request.programme, request.student
    calendar, families = Calendar(programme, student), Families(programme, student.substitutes)
    record = Record(programme, student, families)
    horizon = student.max_terms if student.terms is None else min(student.terms, student.max_terms)
    running = running_courses(calendar)
    options = Options(request, families, record, running, _starts(calendar, horizon), horizon, unlikely)
    limits = [_less(_limits(calendar, term), shares_in(running, term)) for term in range(1, horizon + 1)]
    ends = [*(one.term or 0 for one in student.transfer), *(one.terms_left for one in student.running)]
    reach = horizon + len(programme.seasons) * max(course.duration for course in programme.courses)
    failed = (attempt.course for attempt in student.record if attempt.status == "failed")
    missed = {*earlier.missed, *failed} - student.passed if earlier else ()
    spare = Counter(code for code, _ in _placed(near) if earlier and code in earlier.spare)
    return Instance(
        options=options.by_id,
        starts=options.starts,
        limits=tuple(room or CLOSED for room in limits),
        degrees=tuple(degree_of(member, request, families) for member in programme.members),
        passes={family: tuple(one.credits for one in own) for family, own in record.passes.items()},
        wishes=(UNMET,) if None in limits else tuple(_wishes(student, families, record, options)),
        pins=tuple((options.of_course(code), term) for code, term in student.pinned.items()),
        near=frozenset(run for code, term in _placed(near) for run in _runs(options, code, term)),
        missed=frozenset(number for code in missed for number in options.of_course(code)),
        spare=tuple((ids, runs) for code, runs in spare.items() if (ids := options.of_course(code))),
        movable=frozenset(
            n for code in (earlier.movable if earlier else ()) for n in options.of_course(code)
        ),
        unlike=tuple(_to_differ_from(schedule, request, options) for schedule in unlike),
        optional=frozenset(filter(calendar.is_optional, range(1, reach + 1))),
        preferences=tuple(
            Preference(tuple(number for code in codes for number in options.of_course(code)), *default)
            for codes, *default in preferences
        ),
        least_terms=max(ends, default=0),
    )


def _wishes(student: Student, families: Families, record: Record, options: Options) -> Iterator[Wish]:
    wishes = [(code, Wish(options.of_family(code))) for code in student.wanted]
    wishes += [(code, Wish(options.of_family(code), due)) for code, due in student.due.items()]
    return (wish for code, wish in wishes if record.since(families.family[code]) > wish.due + 1)


def _placed(schedule: Schedule) -> list[tuple[str, int]]:
    return [(code, term) for term, codes in enumerate(schedule, start=1) for code in codes]


def _runs(options: Options, code: str, term: int) -> list[Run]:
    return [(number, term) for number in options.of_course(code)]


def _to_differ_from(schedule: Schedule, request: Request, options: Options) -> tuple[frozenset[Run], int]:
    free = [(code, term) for code, term in _placed(schedule) if request.student.pinned.get(code) != term]
    changes = max(FEWEST_CHANGES, math.ceil(len(free) * SHARE_OF_CHANGES))
    runs = frozenset(run for code, term in free for run in _runs(options, code, term))
    # No plan can differ from one that has only pins.
    most_shared = max(0, len(free) - changes) if free else -1
    return runs, most_shared


def _limits(calendar: Calendar, term: int) -> Limits:
    programme, student = calendar.programme, calendar.student
    if not calendar.is_open(term):
        return CLOSED
    is_regular = not calendar.is_optional(term)
    return Limits(
        max_credits=scaled(calendar.cap(term)),
        min_credits=scaled(student.min_credits) * is_regular,
        max_courses=student.max_courses,
        min_courses=student.min_courses * is_regular,
        max_hours=programme.max_hours if student.max_hours is None else student.max_hours,
    )


def _less(limits: Limits, shares: Sequence[Share]) -> Limits | None:
    """What these leave of the term. `None` if they do not fit."""
    credits, hours = sum(share.credits for share in shares), sum(share.hours for share in shares)
    left = Limits(
        max_credits=limits.max_credits - credits,
        min_credits=max(0, limits.min_credits - credits),
        max_courses=None if limits.max_courses is None else limits.max_courses - len(shares),
        min_courses=max(0, limits.min_courses - len(shares)),
        max_hours=None if limits.max_hours is None else limits.max_hours - hours,
        carried=credits,
    )
    return left if min(left.max_credits, left.max_courses or 0, left.max_hours or 0) >= 0 else None


def _starts(calendar: Calendar, horizon: int) -> Callable[[Course], tuple[int, ...]]:
    student = calendar.student

    @cache
    def terms(
        offered: tuple[str, ...] | None,
        years: tuple[int, ...] | str | None,
        confirmed: tuple[int, ...],
        due: int | None,
        duration: int,
    ) -> tuple[int, ...]:
        def is_offered(term: int) -> bool:
            if term in confirmed:
                return True
            year = calendar.year(term)
            in_season = offered is None or calendar.season(term) in offered
            return in_season and years != () and (year is None or _is_among(year, years))

        def is_in_time(term: int) -> bool:
            if due is None or student.term_number > due:
                return True
            return calendar.study_term(calendar.span(term, duration)[-1]) <= due

        open_terms = filter(calendar.is_open, range(1, horizon + 1))
        return tuple(term for term in open_terms if is_offered(term) and is_in_time(term))

    return lambda c: terms(c.offered, c.years, student.offered.get(c.code, ()), c.due_term, c.duration)


def _is_among(year: int, years: tuple[int, ...] | str | None) -> bool:
    if isinstance(years, str):
        return year % 2 == (years == "odd")
    return years is None or year in years
