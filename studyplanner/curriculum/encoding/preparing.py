"""Turns a request into an instance: applies the record, and resolves code patterns and seasons."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction

from studyplanner.curriculum.encoding.constraints import Bound
from studyplanner.curriculum.encoding.degrees import degree_of
from studyplanner.curriculum.encoding.facts import RequestFacts
from studyplanner.curriculum.encoding.instance import Instance, OptionPreference, Run, TermLimits, scaled
from studyplanner.curriculum.encoding.options import Options
from studyplanner.curriculum.encoding.run_rules import constrain_options
from studyplanner.curriculum.plan import EarlierPlan, Request, Schedule
from studyplanner.curriculum.sizes import size_of

CLOSED = TermLimits(max_credits=0, max_courses=0)
UNSATISFIABLE = Bound("record", "starts", (), lower=1)
"""A bound that no plan meets, for when the courses in progress alone exceed a term's limits."""
# An alternative plan must drop or move at least this many, and this share, of another plan's runs.
FEWEST_CHANGES = 3
SHARE_OF_CHANGES = Fraction(1, 6)


def prepare_instance(
    request: Request,
    near: Schedule = (),
    unlike: Sequence[Schedule] = (),
    choice_penalty: Callable[[str], int] = lambda code: 0,
    preferences: Iterable[tuple[Mapping[str, int], int, int, int]] = (),
    earlier: EarlierPlan | None = None,
) -> Instance:
    """Returns the instance for the largest number of terms that the student accepts."""
    programme, student = request.programme, request.student
    facts = RequestFacts(request)
    calendar, record = facts.calendar, facts.record
    options = Options(facts, request.defaults, choice_penalty)
    bounds = constrain_options(facts, options)
    limits = [_remaining_term_limits(facts, term) for term in facts.terms]
    ends = [*(one.term or 0 for one in student.transfer), *(one.terms_left for one in student.running)]
    reach = len(limits) + len(programme.seasons) * max(course.duration for course in programme.courses)
    optional = frozenset(filter(calendar.is_optional, range(1, reach + 1)))
    failed = (attempt.course for attempt in student.record if attempt.status == "failed")
    missed = {*earlier.missed, *failed} - student.passed if earlier else ()
    spare = Counter(code for code, _ in _course_term_pairs(near) if earlier and code in earlier.spare)
    return Instance(
        options=options.by_id,
        starts=options.starts,
        limits=tuple(room or CLOSED for room in limits),
        degrees=tuple(degree_of(member, facts, options) for member in programme.members),
        passes={family: tuple(one.credits for one in own) for family, own in record.passes.items()},
        bounds=(UNSATISFIABLE,) if None in limits else bounds,
        backed={name: (at := record.weakest(name), own[at].since - 1) for name, own in record.passes.items()},
        near=_runs_of_placements(options, _course_term_pairs(near)),
        resized=frozenset(_resized_options(near, facts, options)),
        missed=frozenset(options.of_courses(missed)),
        spare=tuple((ids, runs) for code, runs in spare.items() if (ids := options.of_course(code))),
        movable=frozenset(options.of_courses(earlier.movable if earlier else ())),
        unlike=tuple(_runs_to_differ_from(schedule, request, options) for schedule in unlike),
        optional=optional,
        unused=frozenset(term for term in optional if not calendar.is_open(term)),
        preferences=tuple(
            OptionPreference(
                {n: weight for code, weight in weights.items() for n in options.of_course(code)}, *default
            )
            for weights, *default in preferences
        ),
        least_terms=max(ends, default=0),
        weeks=facts.weeks,
        in_progress={term: facts.in_progress(term) for term in facts.weeks},
    )


def _course_term_pairs(schedule: Schedule) -> list[tuple[str, int]]:
    return [(code, term) for term, codes in enumerate(schedule, start=1) for code in codes]


def _runs_of_placements(options: Options, placed: Iterable[tuple[str, int]]) -> frozenset[Run]:
    return frozenset((number, term) for code, term in placed for number in options.of_course(code))


def _resized_options(near: Schedule, facts: RequestFacts, options: Options) -> Iterator[int]:
    sizes = defaultdict(set)
    for code in (code for codes in near for code in codes if code in options.by_code):
        sizes[code].add(scaled(size_of(code) or facts.programme.by_code[code].credits))
    for code in sizes.keys() - facts.student.course_credits.keys():
        if facts.programme.by_code[code].credits_up_to is not None:
            yield from (option.id for option in options.by_code[code] if option.credits not in sizes[code])


def _runs_to_differ_from(
    schedule: Schedule, request: Request, options: Options
) -> tuple[frozenset[Run], int]:
    fixed = {*request.student.pinned.items(), *((name.course, 1) for name in request.student.sections)}
    free = [run for run in _course_term_pairs(schedule) if run not in fixed]
    changes = max(FEWEST_CHANGES, math.ceil(len(free) * SHARE_OF_CHANGES))
    # No plan can differ from a plan in which every run is pinned.
    most_shared = max(0, len(free) - changes) if free else -1
    return _runs_of_placements(options, free), most_shared


def _remaining_term_limits(facts: RequestFacts, term: int) -> TermLimits | None:
    """Returns the limits that the courses in progress leave of a term, or `None` if they exceed them."""
    student, shares = facts.student, facts.shares_in(term)
    if not facts.calendar.is_open(term):
        return None if shares else CLOSED
    is_regular, carried = not facts.calendar.is_optional(term), facts.carried(term)
    max_hours = facts.programme.max_hours if student.max_hours is None else student.max_hours
    left = TermLimits(
        max_credits=scaled(facts.calendar.cap(term)) - carried,
        min_credits=max(0, scaled(student.min_credits) * is_regular - carried),
        max_courses=None if student.max_courses is None else student.max_courses - len(shares),
        min_courses=max(0, student.min_courses * is_regular - len(shares)),
        max_hours=None if max_hours is None else max_hours - sum(share.hours for share in shares),
        carried=carried,
    )
    return left if min(left.max_credits, left.max_courses or 0, left.max_hours or 0) >= 0 else None
