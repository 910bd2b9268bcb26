"""What the student's record has earned, and what it leaves open."""

import math
from collections import Counter, defaultdict
from dataclasses import replace
from decimal import Decimal, InvalidOperation
from typing import NamedTuple

from studyplanner.curriculum.encoding.families import Families
from studyplanner.curriculum.encoding.instance import scaled
from studyplanner.curriculum.programme import Course, Programme
from studyplanner.curriculum.student import Attempt, Student, Transfer


class Earned(NamedTuple):
    credits: int
    since: int
    """The first planned term that can build on it."""


class Record:
    """Transferred courses and those in progress are part of it, each from the term after it is earned."""

    def __init__(self, programme: Programme, student: Student, families: Families) -> None:
        self._programme, self._student, self._families = programme, student, families
        self.failures = Counter(attempt.course for attempt in student.record if attempt.status == "failed")
        self.passed: dict[str, list[tuple[Attempt, int]]] = defaultdict(list)
        """By course: each attempt, and the first planned term that can build on it."""
        for attempt in student.passes:
            left = attempt.terms_left if attempt.status == "in_progress" else 0
            self.passed[attempt.course].append((attempt, left + 1))
        self.started = {families.family[attempt.course] for attempt in student.running}
        """The families of which a member runs on into the plan."""
        transfers = within_limit(student, programme.max_transfer)
        self.transferred = {transfer.course for transfer in transfers}
        self.transfer: list[Earned] = []
        """What is no course."""
        for transfer in transfers:
            since = (transfer.term or 0) + 1
            if transfer.course is None:
                self.transfer.append(Earned(scaled(transfer.credits), since))
            else:
                attempt = Attempt(transfer.course, credits=transfer.credits)
                self.passed[transfer.course].append((attempt, since))
        self.passes: dict[str, tuple[Earned, ...]] = {}
        """By family: each pass that earns."""
        self._earner: dict[str, str] = {}
        for course in (course for course in programme.courses if course.code in self.passed):
            family, earned = families.family[course.code], self._earned(course)
            if family not in self.passes or _credits(earned) > _credits(self.passes[family]):
                self.passes[family], self._earner[family] = earned, course.code

    def runs_left(self, course: Course) -> int:
        """How many more passes of the course would earn."""
        family = self._families.family[course.code]
        if family not in self.passes:
            return course.repeat
        return course.repeat - len(self.passes[family]) if self._earner[family] == course.code else 0

    def since(self, family: str, min_grade: str | None = None) -> float:
        """The first planned term before which a member is passed, and well enough. Infinity is never."""
        if family not in self.passes:
            return math.inf
        passes = (one for code in self._families.members[family] for one in self.passed.get(code, ()))
        good = (since for attempt, since in passes if self._is_good_enough(attempt, min_grade))
        return min(good, default=math.inf)

    def _is_good_enough(self, attempt: Attempt, min_grade: str | None) -> bool:
        """A grade that is provisional, or not on the scale, is as good as none."""
        if min_grade is None or attempt.grade is None or attempt.status == "in_progress":
            return True
        own, least = self._rank(attempt.grade), self._rank(min_grade)
        return own is None or least is None or own >= least

    def average_reaches(self, grade: str) -> bool | None:
        """None where the record has no grade."""
        needed = self._value(grade) or 0
        balance = weight = Decimal(0)
        for attempt in self._student.record:
            if attempt.grade is None or attempt.status == "in_progress":
                continue
            if (value := self._value(attempt.grade)) is not None:
                credits = self._credits_of(attempt)
                balance += credits * (value - needed)
                weight += credits
        return balance >= 0 if weight else None

    def _credits_of(self, attempt: Attempt) -> Decimal:
        return self._programme.by_code[attempt.course].credits if attempt.credits is None else attempt.credits

    def _earned(self, course: Course) -> tuple[Earned, ...]:
        by_term: dict[str | int, Earned] = {}
        for position, (attempt, since) in enumerate(self.passed[course.code]):
            earned = Earned(scaled(self._credits_of(attempt)), since)
            term = attempt.term or position
            by_term[term] = min(earned, by_term.get(term, earned), key=_best_first)
        return tuple(sorted(by_term.values(), key=_best_first)[: course.repeat])

    def _rank(self, grade: str) -> Decimal | None:
        """Better grades rank higher. None for a grade that is not on the scale."""
        scale = self._programme.grades
        if isinstance(scale, tuple):
            return Decimal(-scale.index(grade)) if grade in scale else None
        return self._value(grade)

    def _value(self, grade: str) -> Decimal | None:
        """What a grade adds to a mean. A list of numbers is averaged as numbers, any other by its places."""
        scale = self._programme.grades
        if isinstance(scale, tuple):
            numbers = [number for number in map(_number, scale) if number is not None]
            if len(numbers) < len(scale):
                return self._rank(grade)
            scale = "lower_is_better" if numbers[0] < numbers[-1] else "higher_is_better"
        value = _number(grade)
        return -value if value is not None and scale == "lower_is_better" else value


def within_limit(student: Student, limit: Decimal | None) -> list[Transfer]:
    """The transfers that count. The limit goes to courses, then to credit in areas, then to the rest."""
    if limit is None:
        return list(student.transfer)
    counting, used = [], Decimal(0)
    for transfer in sorted(student.transfer, key=lambda t: (t.course is None, t.area is None, t.term or 0)):
        credits = min(transfer.credits, limit - used)
        used += credits
        if credits or not transfer.credits:
            counting.append(replace(transfer, credits=credits))
    return counting


def _best_first(earned: Earned) -> tuple[int, int]:
    return -earned.credits, earned.since


def _credits(passes: tuple[Earned, ...]) -> int:
    return sum(earned.credits for earned in passes)


def _number(text: str) -> Decimal | None:
    try:
        number = Decimal(text.replace(",", "."))
    except InvalidOperation:
        return None
    return number if number.is_finite() else None
