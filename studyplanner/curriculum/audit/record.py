"""Works out what a student's record has earned, ignoring offerings, prerequisites and exclusions."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from studyplanner.curriculum.audit.course_index import CourseIndex
from studyplanner.curriculum.audit.grades import grade_merit, meets_minimum_grade
from studyplanner.curriculum.student import Attempt, Student, Transfer
from studyplanner.curriculum.ungraded import PASS_FAIL, TRANSFERRED


class PassResult(NamedTuple):
    """Describes an attempt that is passed, in progress or planned."""

    term: int
    """The planned term at whose end the course is passed, or 0 if it is passed already."""
    grade: str = ""
    transferred: bool = False
    pending: bool = False
    """Whether the attempt is planned or in progress."""

    @property
    def is_pass_fail(self) -> bool:
        return self.grade.upper() in PASS_FAIL


class Pass(NamedTuple):
    """Describes a passed or planned course that earns credit."""

    course: str
    credits: Decimal
    term: int
    results: tuple[PassResult, ...]
    """The attempts on which the pass rests. A retake adds one."""
    number: int = 0
    """This number tells apart the record's passes of a repeatable course."""
    planned: bool = False
    raises: bool = False
    """Whether the plan adds a grade for this course that counts in an average."""

    @property
    def key(self) -> tuple[str, int]:
        """Identifies a pass of the record, and stays the same when a retake is added to the pass."""
        return self.course, self.number


class StudentRecord:
    """Holds a student's passes. A transferred course belongs to them, even if it is still to come."""

    def __init__(self, course_index: CourseIndex, student: Student) -> None:
        self.course_index, self.student = course_index, student
        self.programme, leader = course_index.programme, course_index.leader
        self.transfers = list(counting_transfers(student, self.programme.max_transfer))
        self.transferred = {transfer.course for transfer in self.transfers if transfer.course}
        self.failures = Counter(leader(one.course) for one in student.record if one.status == "failed")
        self.attempts: dict[str, list[tuple[Decimal, PassResult]]] = defaultdict(list)
        """The attempts that are not failed, each with its credits, by course."""
        self._results: dict[str, list[PassResult]] = defaultdict(list)
        """The results of each course and its equivalents, under the code of their leader."""
        results = [(attempt, _pass_result(attempt)) for attempt in student.passes]
        results += [
            (Attempt(t.course, credits=t.credits), PassResult(t.term or 0, transferred=True))
            for t in self.transfers
            if t.course
        ]
        for attempt, result in results:
            if attempt.course in self.programme.by_code:
                self.attempts[attempt.course].append((self.credits_of(attempt), result))
                self._results[leader(attempt.course)].append(result)
        self.earned = {leader: self._best_member(leader) for leader in self._results}
        """The passes that earn credit, by leader. Of equivalent courses only one earns."""
        self.to_retake = self.earned.keys() & map(leader, student.retake)

    def credits_of(self, attempt: Attempt) -> Decimal:
        return self.programme.by_code[attempt.course].credits if attempt.credits is None else attempt.credits

    def results(
        self, course: str, min_grade: str | None = None, before: float = math.inf
    ) -> list[PassResult]:
        """Returns the results of the course and its equivalents that meet the grade, before that term."""
        own = self._results.get(self.course_index.leader(course), ())
        return [
            one
            for one in own
            if one.term < before and meets_minimum_grade(self.programme, one.grade, min_grade)
        ]

    def has(self, course: str, min_grade: str | None = None, before: float = math.inf) -> bool:
        return bool(self.results(course, min_grade, before))

    def standing_for(self, code: str, beside: str) -> str | None:
        """Returns the passed course that counts as `code` in an exclusion with `beside`, if any."""
        members = self.course_index.equivalents(code)
        return next(filter(self.attempts.__contains__, (code, *(() if beside in members else members))), None)

    def is_ungraded(self, result: PassResult) -> bool:
        return not result.pending and grade_merit(self.programme, result.grade) is None

    def weakest(self, leader: str) -> Pass:
        """Returns the weakest pass among a course and its equivalents, which a retake would improve."""

        def strength(earned: Pass) -> tuple[bool, Decimal, bool]:
            result = earned.results[0]
            value = grade_merit(self.programme, result.grade)
            return value is None, value or Decimal(0), not (result.is_pass_fail or result.transferred)

        return min(self.earned[leader], key=strength)

    def transfer_before(self, term: int) -> Decimal:
        """Returns the transfer credit before the term that is not tied to a course."""
        return sum((t.credits for t in self.transfers if not t.course and (t.term or 0) < term), Decimal(0))

    def _best_member(self, leader: str) -> list[Pass]:
        passed = (code for code in self.course_index.equivalents(leader) if code in self.attempts)
        return max(map(self._passes, passed), key=total_credits)

    def _passes(self, code: str) -> list[Pass]:
        repeat = self.programme.by_code[code].repeat
        every = tuple(self._results[self.course_index.leader(code)])
        return [
            Pass(code, credits, result.term, every if repeat == 1 else (result,), number)
            for number, (credits, result) in enumerate(sorted(self.attempts[code], key=self._rank)[:repeat])
        ]

    def _rank(self, attempt: tuple[Decimal, PassResult]) -> tuple[Decimal, int, Decimal]:
        """Sorts attempts by most credits, then earliest, then best. No grade sorts as the best grade."""
        credits, result = attempt
        value = grade_merit(self.programme, result.grade)
        return -credits, result.term, -(Decimal("Infinity") if value is None else value)


def _pass_result(attempt: Attempt) -> PassResult:
    if attempt.status == "in_progress":
        return PassResult(attempt.terms_left, pending=True)
    grade = attempt.grade or ""
    return PassResult(0, grade, transferred=grade.upper() == TRANSFERRED)


def counting_transfers(student: Student, limit: Decimal | None) -> Iterator[Transfer]:
    """Yields the transfers, cut to the limit: courses first, then credit in areas, earlier ones first."""
    left = limit
    for transfer in sorted(student.transfer, key=lambda t: (not t.course, not t.area, t.term or 0)):
        if left is None or transfer.credits <= left:
            yield transfer
        elif left:
            yield replace(transfer, credits=left)
        left = None if left is None else max(Decimal(0), left - transfer.credits)


def total_credits(passes: Iterable[Pass]) -> Decimal:
    return sum((earned.credits for earned in passes), Decimal(0))
