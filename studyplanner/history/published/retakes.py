"""Estimates, without a search, how much later a plan ends if one of its courses is failed."""

from collections.abc import Mapping, Sequence, Set
from itertools import count, islice

from studyplanner.curriculum.calendar import Calendar
from studyplanner.curriculum.plan import Request, Term
from studyplanner.curriculum.requisites import conjuncts, simple_rules
from studyplanner.curriculum.rules import Concurrent, Passed

_LONGEST_WAIT = 12


class RetakeDelays:
    """Moves a failed course to its next offering, and its dependants after it. Credit caps are ignored."""

    def __init__(self, request: Request, terms: Sequence[Term], passed: Set[str]) -> None:
        self._courses = request.programme.by_code
        self._calendar = Calendar(request.programme, request.student)
        self._starts = {code: number for number, term in enumerate(terms, 1) for code in term.courses}
        self._length, self._passed = len(terms), passed

    def delay(self, failed: str, term: int) -> int:
        starts = self._starts | {failed: self._next_run(failed, self._end(failed, term) + 1)}
        # There are two passes, since a course may need one of its own term that is listed after it.
        for code in [*self._starts, *self._starts]:
            if (soonest := self._soonest(code, starts)) > starts[code]:
                starts[code] = self._next_run(code, soonest)
        end = max(self._end(code, start) for code, start in starts.items())
        return sum(map(self._calendar.is_open, range(self._length + 1, end + 1)))

    def _soonest(self, code: str, starts: Mapping[str, int]) -> int:
        """Returns the course's earliest term. Each prerequisite waits for its first planned option."""
        soonest = 1
        for part in conjuncts(self._courses[code].requires):
            options = [rule for rule in simple_rules(part) if isinstance(rule, Passed | Concurrent)]
            if self._passed.isdisjoint(rule.course for rule in options):
                used = [rule for rule in options if 0 < self._ready(rule, self._starts) <= self._starts[code]]
                soonest = max(soonest, min((self._ready(rule, starts) for rule in used), default=1))
        return soonest

    def _ready(self, rule: Passed | Concurrent, starts: Mapping[str, int]) -> int:
        """Returns the first term in which the rule holds, or 0 if its course is not planned."""
        start = starts.get(rule.course, 0)
        return self._end(rule.course, start) + 1 if start and isinstance(rule, Passed) else start

    def _end(self, code: str, start: int) -> int:
        return self._calendar.span(start, self._courses[code].duration)[-1]

    def _next_run(self, code: str, soonest: int) -> int:
        offered, calendar = self._courses[code].offered, self._calendar
        runs = (
            term
            for term in islice(count(soonest), _LONGEST_WAIT)
            if calendar.is_open(term) and (offered is None or calendar.season(term) in offered)
        )
        return next(runs, soonest)
