"""Finds how far each course can move without delaying graduation, when the others may move too."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache, partial
from itertools import product

from studyplanner.curriculum.caching import cached_on_argument
from studyplanner.curriculum.explain.budget import Budget, Cancelled
from studyplanner.curriculum.explain.schedules import Run, runs
from studyplanner.curriculum.explain.why.reason import Reason
from studyplanner.curriculum.plan import Plan, Request, Schedule
from studyplanner.curriculum.search.planning import start_windows


@cached_on_argument
def _start_windows(request: Request) -> Callable[[int], dict[str, frozenset[int]]]:
    """Caches `start_windows`, which `critical_runs` and `deepen` both need for one request."""
    return cache(partial(start_windows, request))


def critical_runs(request: Request, plan: Plan) -> list[Run]:
    """Returns the courses that plainly cannot be taken later. `deepen` searches for the others."""
    windows = _start_windows(request)(len(plan.terms))
    return [
        (course, term)
        for course, term in _single_runs(plan.schedule)
        if not request.student.holds(course) and max(windows.get(course, ()), default=0) == term
    ]


def _single_runs(schedule: Schedule) -> list[Run]:
    """Returns the runs of the courses that are planned only once."""
    times_planned = Counter(course for course, _ in runs(schedule))
    return [(course, term) for course, term in runs(schedule) if times_planned[course] == 1]


def deepen(
    request: Request,
    plan: Plan,
    reasons: Sequence[Reason],
    *,
    time_limit: float = 10.0,
    cancelled: Cancelled = None,
) -> tuple[Reason, ...]:
    """Completes `reachable_terms` and settles `critical`, by searching with one course pinned at a time.

    A pin cannot say which run of a repeated course it means, so those keep what the audit found.
    """
    planned_once = {course for course, _ in _single_runs(plan.schedule)}
    single = [reason for reason in reasons if reason.course in planned_once]
    budget, last = Budget(time_limit, cancelled), len(plan.terms)
    windows = _start_windows(request)(last)
    possible = {*runs(plan.schedule), *((one.course, term) for one in single for term in one.reachable_terms)}
    impossible: set[Run] = set()

    def allows(course: str, term: int) -> bool:
        run, own_pin = (course, term), request.student.holds(course)
        if run in possible or run in impossible:
            return run in possible
        is_open = own_pin or term in windows.get(course, ())
        found = budget.probe(_request_with_pin(request, run, last)) if is_open else Plan("impossible")
        if found.status == "impossible":
            impossible.add(run)
        # A found plan shows a possible term for all its courses, unless it moved one of the student's pins.
        # A course that the plan takes twice proves no move, since its other run may be the one needed.
        possible.update(each for each in _single_runs(found.schedule) if not own_pin or each[0] == course)
        return run in possible

    def completed(reason: Reason) -> Reason:
        others = (term for term in range(1, last + 1) if term != reason.term)
        reachable = tuple(term for term in others if (reason.course, term) in possible)
        later = {(reason.course, term) for term in range(reason.term + 1, last + 1)}
        critical = False if later & possible else True if later <= impossible else None
        return replace(reason, reachable_terms=reachable, critical=critical)

    # Whether a course can be taken later matters most, so that is settled for all courses first.
    for reason in single:
        any(allows(reason.course, term) for term in range(reason.term + 1, last + 1))
    for reason, term in product(single, range(1, last + 1)):
        allows(reason.course, term)
    return tuple(completed(reason) if reason in single else reason for reason in reasons)


def _request_with_pin(request: Request, run: Run, last: int) -> Request:
    course, term = run
    student = request.student.letting_go(course)
    student = replace(student, pinned={**student.pinned, course: term}, max_terms=last)
    return Request(request.programme, student)
