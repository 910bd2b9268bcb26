"""What a student's record has earned. It is never judged by offerings, prerequisites or exclusions."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from studyplanner.curriculum.audit.course_index import CourseIndex
from studyplanner.curriculum.audit.grades import mean_merit, meets
from studyplanner.curriculum.requisites import minimum_grades
from studyplanner.curriculum.student import Attempt, Student, Transfer


class Pass(NamedTuple):
    """A pass that earns."""

    course: str
    credits: Decimal
    term: int
    """The planned term at whose end it is passed; 0 if it is passed already."""
    planned: bool = False


class Record:
    """A course that is transferred belongs to the record, even if it is still to come."""

    def __init__(self, course_index: CourseIndex, student: Student) -> None:
        self.course_index, self._student = course_index, student
        self.transfers = list(counting_transfers(student, course_index.programme.max_transfer))
        self.transferred = {transfer.course for transfer in self.transfers if transfer.course}
        self.failures = Counter(attempt.course for attempt in student.record if attempt.status == "failed")
        self.attempts: dict[str, list[tuple[Attempt, int]]] = defaultdict(list)
        """By course: the attempts that do not fail, each with the planned term at whose end it is passed."""
        self._grades: dict[str, set[tuple[str | None, int]]] = defaultdict(set)
        """The same for the grades of each class, by its leader."""
        passes = [
            (attempt, attempt.terms_left if attempt.status == "in_progress" else 0)
            for attempt in student.record
            if attempt.status != "failed"
        ]
        passes += [(Attempt(t.course, credits=t.credits), t.term or 0) for t in self.transfers if t.course]
        for attempt, term in passes:
            if attempt.course in course_index.programme.by_code:
                self.attempts[attempt.course].append((attempt, term))
                grade = attempt.grade if attempt.status == "passed" else None
                self._grades[course_index.leader(attempt.course)].add((grade, term))
        self.earned = {leader: self._best_member(leader) for leader in self._grades}
        """By leader: the passes of the one member that counts."""

    def has(self, course: str, min_grade: str | None = None, before: float = math.inf) -> bool:
        """Whether the course or an equivalent was passed, well enough and before that planned term."""
        grades = self._grades.get(self.course_index.leader(course), ())
        return any(
            term < before and meets(self.course_index.programme, grade, min_grade) for grade, term in grades
        )

    def may_retake(self, course: str) -> bool:
        """Whether it was passed, but with too poor a grade for some rule."""
        if course not in self.attempts:
            return False
        return not all(self.has(course, grade) for grade in self._minimums[self.course_index.leader(course)])

    def transfer_before(self, term: int) -> Decimal:
        """The transfer credit that is no course."""
        return sum((t.credits for t in self.transfers if not t.course and (t.term or 0) < term), Decimal(0))

    @cached_property
    def mean(self) -> Decimal | None:
        """The merit of the mean grade, failed attempts included."""
        programme = self.course_index.programme
        graded = (
            (a.grade, programme.by_code[a.course].credits if a.credits is None else a.credits)
            for a in self._student.record
            if a.grade is not None and a.status != "in_progress" and a.course in programme.by_code
        )
        return mean_merit(programme, graded)

    @cached_property
    def _minimums(self) -> dict[str, set[str]]:
        minimums = defaultdict(set)
        for course in self.course_index.programme.courses:
            for rule in minimum_grades(course.requires):
                minimums[self.course_index.leader(rule.course)].add(rule.min_grade or "")
        return minimums

    def _best_member(self, leader: str) -> list[Pass]:
        passed = (code for code in self.course_index.equivalents(leader) if code in self.attempts)
        return max(map(self._passes, passed), key=total_credits)

    def _passes(self, code: str) -> list[Pass]:
        course = self.course_index.programme.by_code[code]
        by_term: dict[str | int, Pass] = {}
        for position, (attempt, term) in enumerate(self.attempts[code]):
            earned = Pass(code, course.credits if attempt.credits is None else attempt.credits, term)
            key = attempt.term or position
            by_term[key] = min(earned, by_term.get(key, earned), key=_best_first)
        return sorted(by_term.values(), key=_best_first)[: course.repeat]


def _best_first(earned: Pass) -> tuple[Decimal, int]:
    return -earned.credits, earned.term


def counting_transfers(student: Student, limit: Decimal | None) -> Iterator[Transfer]:
    """Each cut to what the limit has left: courses first, then credit in areas, and the earlier first."""
    left = limit
    for transfer in sorted(student.transfer, key=lambda t: (not t.course, not t.area, t.term or 0)):
        if left is None or transfer.credits <= left:
            yield transfer
        elif left:
            yield replace(transfer, credits=left)
        left = None if left is None else max(Decimal(0), left - transfer.credits)


def total_credits(passes: Iterable[Pass]) -> Decimal:
    return sum((earned.credits for earned in passes), Decimal(0))
