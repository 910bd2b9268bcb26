"""Finds the courses that a new student could ever take, if there were no cap on credits per term.

The result may hold too many courses, never too few. It is used for warnings, never for a plan.
"""

from collections import defaultdict
from collections.abc import Collection
from decimal import Decimal

from studyplanner.curriculum.audit.course_index import CourseIndex
from studyplanner.curriculum.programme import Course
from studyplanner.curriculum.requisites import simple_rules
from studyplanner.curriculum.rules import AtLeast, Concurrent, CoursesPassed, CreditsPassed, Passed, Rule

_WORK_LIMIT = 1_500_000
_WORK_PER_RULE = 6
"""Checking a rule counts as this much work, and looking at a course as 1. The limit is a few seconds."""


class TooIntricateError(Exception):
    """Finding the reachable courses would take longer than a warning is worth."""


class ReachableCourses:
    """The reachable courses, found by taking every course whose prerequisites are met, term after term."""

    def __init__(
        self, course_index: CourseIndex, barred: Collection[str], known: Collection[str] | None = None
    ) -> None:
        """`barred` courses are never taken. `known` is an earlier result for the same courses, if any."""
        self.course_index = course_index
        self.courses = course_index.programme.by_code
        self.codes: set[str] = set()
        self._met: set[str] = set()
        """The codes of the reachable courses and of their equivalents."""
        self._worth: dict[str, tuple[str, Decimal, int]] = {}
        """For each reachable course: its first equivalent, and the most credits and passes it earns."""
        self._listed: dict[tuple[tuple[str, ...], ...], tuple[str, ...]] = {}
        self._most: dict[tuple[tuple[str, ...] | None, ...], tuple[Decimal, int]] = {}
        self._work = 0
        if known is not None:
            self._add(known)
            return
        waiting = {code for code in self.courses if code not in barred}
        while opened := self._open_among(waiting):
            waiting -= opened
            self._add(opened)

    def holds(self, rule: Rule | None, beside: Collection[str] = ()) -> bool:
        """Whether the rule holds after every reachable course, with `beside` in the same term.

        `not` always holds, since the course that it names can wait.
        """
        self._spend(_WORK_PER_RULE)
        if isinstance(rule, Passed):
            return rule.course in self._met
        if isinstance(rule, AtLeast):
            return sum([self.holds(inner, beside) for inner in rule.rules]) >= rule.count
        if isinstance(rule, Concurrent):
            members = self.course_index.equivalents(rule.course)
            self._spend(len(members))
            return rule.course in self._met or any(code in beside for code in members)
        if isinstance(rule, CreditsPassed):
            return self._most_from(rule.among, rule.excepted)[0] >= rule.credits
        if isinstance(rule, CoursesPassed):
            return self._most_from(rule.among, rule.excepted)[1] >= rule.count
        return True

    def most(self, codes: Collection[str]) -> tuple[Decimal, int]:
        """Returns the most credits and the most passes that the reachable ones among `codes` can earn."""
        credits: dict[str, Decimal] = {}
        passes: dict[str, int] = {}
        for leader, earned, repeat in filter(None, map(self._worth.get, codes)):
            if leader not in credits:
                credits[leader], passes[leader] = earned, repeat
            else:
                credits[leader], passes[leader] = max(earned, credits[leader]), max(repeat, passes[leader])
        self._spend(len(codes) + 1)
        return sum(credits.values(), Decimal(0)), sum(passes.values())

    def listed(self, patterns: tuple[str, ...], excepted: tuple[str, ...] = ()) -> tuple[str, ...]:
        if (patterns, excepted) not in self._listed:
            self._spend(sum(len(self.course_index.matching(pattern)) for pattern in (*patterns, *excepted)))
            self._listed[patterns, excepted] = self.course_index.listed(patterns, excepted)
        return self._listed[patterns, excepted]

    def _add(self, codes: Collection[str]) -> None:
        self.codes.update(codes)
        self._most.clear()
        for code in codes:
            course, members = self.courses[code], self.course_index.equivalents(code)
            if code not in self._met:
                self._met.update(members)
            credits = (course.credits_up_to or course.credits) * course.repeat
            self._worth[code] = members[0], credits, course.repeat

    def _spend(self, work: int) -> None:
        self._work += work
        if self._work > _WORK_LIMIT:
            raise TooIntricateError

    def _most_from(self, among: tuple[str, ...] | None, excepted: tuple[str, ...]) -> tuple[Decimal, int]:
        if (among, excepted) not in self._most:
            patterns = ("*",) if among is None and excepted else among
            listed = self.codes if patterns is None else self.listed(patterns, excepted)
            self._most[among, excepted] = self.most(listed)
        return self._most[among, excepted]

    def _open_among(self, waiting: set[str]) -> set[str]:
        """Returns all courses that can start next. They are found by removal, as corequisites are mutual."""
        opened = set(waiting)
        unchecked = [code for code in waiting if (course := self.courses[code]).requires or course.together]
        self._spend(_WORK_PER_RULE * (len(opened) - len(unchecked)))
        dependents: dict[str, list[str]] = defaultdict(list)
        while unchecked:
            course = self.courses[unchecked.pop()]
            if course.code not in opened:
                continue
            if self._can_start(course, opened):
                for rule in simple_rules(course.requires):
                    if isinstance(rule, Concurrent):
                        dependents[self.course_index.leader(rule.course)].append(course.code)
                for other in course.together:
                    dependents[self.course_index.leader(other)].append(course.code)
            else:
                opened.remove(course.code)
                unchecked += dependents.pop(self.course_index.leader(course.code), ())
        return opened

    def _can_start(self, course: Course, beside: set[str]) -> bool:
        has_partners = all(other in beside or other in self.codes for other in course.together)
        return has_partners and self.holds(course.requires, beside)
