"""Finds how far each course can move without delaying graduation, when the others may move too."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache, partial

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
    slack = _MoveTester(request, plan, Budget(time_limit, cancelled))
    slack.possible.update((reason.course, term) for reason in single for term in reason.reachable_terms)
    last = len(plan.terms)
    # Whether a course can be taken later matters most, so that is settled for all courses first.
    for reason in single:
        any(slack.allows(reason.course, term) for term in range(reason.term + 1, last + 1))
    for reason in single:
        for term in range(1, last + 1):
            slack.allows(reason.course, term)
    return tuple(slack.applied_to(reason) if reason in single else reason for reason in reasons)


class _MoveTester:
    def __init__(self, request: Request, plan: Plan, budget: Budget) -> None:
        self._request, self._plan, self._budget = request, plan, budget
        self.possible: set[Run] = set(runs(plan.schedule))
        self._impossible: set[Run] = set()
        self._windows = _start_windows(request)(len(plan.terms))

    def allows(self, course: str, term: int) -> bool:
        run = (course, term)
        if run not in self.possible and run not in self._impossible:
            self._settle(course, term)
        return run in self.possible

    def _settle(self, course: str, term: int) -> None:
        own_pin = self._request.student.holds(course)
        if not own_pin and term not in self._windows.get(course, ()):
            self._impossible.add((course, term))
            return
        student = self._request.student.letting_go(course)
        student = replace(student, pinned={**student.pinned, course: term}, max_terms=len(self._plan.terms))
        found = self._budget.probe(Request(self._request.programme, student))
        if found.status == "impossible":
            self._impossible.add((course, term))
        # A found plan shows a possible term for all its courses, unless it moved one of the student's pins.
        # A course that the plan takes twice proves no move, since its other run may be the one needed.
        answered = _single_runs(found.schedule)
        self.possible.update(run for run in answered if not own_pin or run[0] == course)

    def applied_to(self, reason: Reason) -> Reason:
        terms = range(1, len(self._plan.terms) + 1)
        reachable = tuple(
            term for term in terms if term != reason.term and (reason.course, term) in self.possible
        )
        critical = None
        if any(term > reason.term for term in reachable):
            critical = False
        elif all((reason.course, term) in self._impossible for term in terms if term > reason.term):
            critical = True
        return replace(reason, reachable_terms=reachable, critical=critical)
