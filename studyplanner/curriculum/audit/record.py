"""What a student's record has earned. It is never judged by offerings, prerequisites or exclusions."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from studyplanner.curriculum.audit.course_index import CourseIndex
from studyplanner.curriculum.audit.grades import meets, merit
from studyplanner.curriculum.student import Attempt, Student, Transfer
from studyplanner.curriculum.ungraded import PASS_FAIL, TRANSFERRED


class PassResult(NamedTuple):
    """An attempt that does not fail."""

    term: int
    """The planned term at whose end it is passed; 0 if it is passed already."""
    grade: str = ""
    transferred: bool = False
    pending: bool = False
    """Planned or in progress."""

    @property
    def is_pass_fail(self) -> bool:
        return self.grade.upper() in PASS_FAIL


class Pass(NamedTuple):
    """A pass that earns."""

    course: str
    credits: Decimal
    term: int
    results: tuple[PassResult, ...]
    """What backs it."""
    number: int = 0
    """Tells the record's passes of a repeatable course apart."""
    planned: bool = False
    raises: bool = False
    """Whether the plan brings it a grade that weighs in a mean."""

    @property
    def key(self) -> tuple[str, int]:
        """Names a pass of the record, also once a retake backs it."""
        return self.course, self.number


class StudentRecord:
    """A course that is transferred belongs to the record, even if it is still to come."""

    def __init__(self, course_index: CourseIndex, student: Student) -> None:
        self.course_index, self.student = course_index, student
        self.programme, leader = course_index.programme, course_index.leader
        self.transfers = list(counting_transfers(student, self.programme.max_transfer))
        self.transferred = {transfer.course for transfer in self.transfers if transfer.course}
        self.failures = Counter(leader(one.course) for one in student.record if one.status == "failed")
        self.attempts: dict[str, list[tuple[Decimal, PassResult]]] = defaultdict(list)
        """By course: the attempts that do not fail, each with its credits."""
        self._results: dict[str, list[PassResult]] = defaultdict(list)
        """By the leader of each class."""
        results = [(attempt, _result(attempt)) for attempt in student.passes]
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
        """By leader: the passes of the one member that counts."""
        self.to_retake = self.earned.keys() & map(leader, student.retake)

    def credits_of(self, attempt: Attempt) -> Decimal:
        return self.programme.by_code[attempt.course].credits if attempt.credits is None else attempt.credits

    def results(
        self, course: str, min_grade: str | None = None, before: float = math.inf
    ) -> list[PassResult]:
        """Those of the course and its equivalents that are good enough, and before that planned term."""
        own = self._results.get(self.course_index.leader(course), ())
        return [one for one in own if one.term < before and meets(self.programme, one.grade, min_grade)]

    def has(self, course: str, min_grade: str | None = None, before: float = math.inf) -> bool:
        return bool(self.results(course, min_grade, before))

    def standing_for(self, code: str, beside: str) -> str | None:
        """The passed course that stands for `code` in an exclusion with `beside`, unless those are alike."""
        members = self.course_index.equivalents(code)
        return next(filter(self.attempts.__contains__, (code, *(() if beside in members else members))), None)

    def is_ungraded(self, result: PassResult) -> bool:
        return not result.pending and merit(self.programme, result.grade) is None

    def weakest(self, leader: str) -> Pass:
        """The pass of the class that a retake backs."""

        def strength(earned: Pass) -> tuple[bool, Decimal, bool]:
            result = earned.results[0]
            value = merit(self.programme, result.grade)
            return value is None, value or Decimal(0), not (result.is_pass_fail or result.transferred)

        return min(self.earned[leader], key=strength)

    def transfer_before(self, term: int) -> Decimal:
        """The transfer credit that is no course."""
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
        """The largest first, then the earliest, then the best. One without a grade meets every minimum."""
        credits, result = attempt
        value = merit(self.programme, result.grade)
        return -credits, result.term, -(Decimal("Infinity") if value is None else value)


def _result(attempt: Attempt) -> PassResult:
    if attempt.status == "in_progress":
        return PassResult(attempt.terms_left, pending=True)
    grade = attempt.grade or ""
    return PassResult(0, grade, transferred=grade.upper() == TRANSFERRED)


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
