"""Which courses a new student could ever take, if credits per term were no object.

The answer errs only toward "could": it is the ground for warnings, never for a plan.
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
"""Looking at a listed course counts 1. The limit comes to a few seconds."""


class TooIntricateError(Exception):
    """Answering would take longer than a warning is worth."""


class Reach:
    """Plays term after term, taking every course that is open."""

    def __init__(
        self, course_index: CourseIndex, barred: Collection[str], known: Collection[str] | None = None
    ) -> None:
        """`known` is the answer, where it was found before for the same courses."""
        self.course_index = course_index
        self.courses = course_index.programme.by_code
        self.codes: set[str] = set()
        self._leaders: set[str] = set()
        self._listed: dict[tuple[tuple[str, ...], ...], tuple[str, ...]] = {}
        self._most: dict[tuple[tuple[str, ...] | None, ...], tuple[Decimal, int]] = {}
        self._work = 0
        if known is not None:
            self.codes, self._leaders = set(known), set(map(course_index.leader, known))
            return
        waiting = {code for code in self.courses if code not in barred}
        while opened := self._open_among(waiting):
            waiting -= opened
            self.codes |= opened
            self._leaders.update(map(course_index.leader, opened))
            self._most.clear()

    def holds(self, rule: Rule | None, beside: Collection[str] = ()) -> bool:
        """Whether the rule holds after every reachable course, with `beside` in the same term.

        `not` always holds, since the course that it names can wait.
        """
        self._spend(_WORK_PER_RULE)
        match rule:
            case Passed(course):
                return self.course_index.leader(course) in self._leaders
            case Concurrent(course):
                members = self.course_index.equivalents(course)
                self._spend(len(members))
                return members[0] in self._leaders or any(code in beside for code in members)
            case AtLeast(count, rules):
                return sum(self.holds(inner, beside) for inner in rules) >= count
            case CreditsPassed(credits, among, excepted):
                return self._most_from(among, excepted)[0] >= credits
            case CoursesPassed(count, among, excepted):
                return self._most_from(among, excepted)[1] >= count
        return True

    def most(self, codes: Collection[str]) -> tuple[Decimal, int]:
        """The most credits and the most passes that these courses can earn."""
        credits: dict[str, Decimal] = {}
        passes: dict[str, int] = {}
        for code in self.codes.intersection(codes):
            course, leader = self.courses[code], self.course_index.leader(code)
            earned = (course.credits_up_to or course.credits) * course.repeat
            credits[leader] = max(earned, credits.get(leader, earned))
            passes[leader] = max(course.repeat, passes.get(leader, 0))
        self._spend(len(codes) + 1)
        return sum(credits.values(), Decimal(0)), sum(passes.values())

    def listed(self, patterns: tuple[str, ...], excepted: tuple[str, ...] = ()) -> tuple[str, ...]:
        if (patterns, excepted) not in self._listed:
            self._spend(sum(len(self.course_index.matching(pattern)) for pattern in (*patterns, *excepted)))
            self._listed[patterns, excepted] = self.course_index.listed(patterns, excepted)
        return self._listed[patterns, excepted]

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
        """The largest set that can start next, found by removal since corequisites lean on each other."""
        opened, unchecked = set(waiting), list(waiting)
        leaning: dict[str, list[str]] = defaultdict(list)
        while unchecked:
            course = self.courses[unchecked.pop()]
            if course.code not in opened:
                continue
            if self._can_start(course, opened):
                beside = [
                    rule.course for rule in simple_rules(course.requires) if isinstance(rule, Concurrent)
                ]
                for other in (*beside, *course.together):
                    leaning[self.course_index.leader(other)].append(course.code)
            else:
                opened.remove(course.code)
                unchecked += leaning.pop(self.course_index.leader(course.code), ())
        return opened

    def _can_start(self, course: Course, beside: set[str]) -> bool:
        partners = all(other in beside or other in self.codes for other in course.together)
        return partners and self.holds(course.requires, beside)
