"""What a student's record has earned. It is never judged by offerings, prerequisites or exclusions."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from studyplanner.curriculum.audit.catalogue import Catalogue
from studyplanner.curriculum.audit.grades import meets
from studyplanner.curriculum.requisites import simple_rules
from studyplanner.curriculum.rules import Passed
from studyplanner.curriculum.student import Attempt, Student


class Pass(NamedTuple):
    """A pass that earns."""

    course: str
    credits: Decimal
    term: int
    """The planned term at whose end it is passed; 0 for the record."""


class Record:
    def __init__(self, catalogue: Catalogue, student: Student) -> None:
        self.catalogue = catalogue
        self.transfer = sum((transfer.credits for transfer in student.transfer), Decimal(0))
        self.failures = Counter(attempt.course for attempt in student.record if attempt.status == "failed")
        self.attempts: dict[str, list[Attempt]] = defaultdict(list)
        """By course: the attempts that were passed or are in progress."""
        self.grades: dict[str, set[str | None]] = defaultdict(set)
        """By the leader of each class that was passed."""
        for attempt in student.record:
            if attempt.status != "failed" and attempt.course in catalogue.programme.by_code:
                self.attempts[attempt.course].append(attempt)
                grade = attempt.grade if attempt.status == "passed" else None
                self.grades[catalogue.leader(attempt.course)].add(grade)
        self.earned = {leader: self._best_member(leader) for leader in self.grades}
        """By leader: the passes of the one member that counts."""

    def has(self, course: str, min_grade: str | None = None) -> bool:
        """Whether the course or an equivalent was passed, and well enough."""
        grades = self.grades.get(self.catalogue.leader(course), ())
        return any(meets(self.catalogue.programme, grade, min_grade) for grade in grades)

    def may_retake(self, course: str) -> bool:
        """Whether it was passed, but with too poor a grade for some rule."""
        if course not in self.attempts:
            return False
        return not all(self.has(course, grade) for grade in self._minimums[self.catalogue.leader(course)])

    @cached_property
    def _minimums(self) -> dict[str, set[str]]:
        minimums = defaultdict(set)
        for course in self.catalogue.programme.courses:
            for rule in simple_rules(course.requires):
                if isinstance(rule, Passed) and rule.min_grade is not None:
                    minimums[self.catalogue.leader(rule.course)].add(rule.min_grade)
        return minimums

    def _best_member(self, leader: str) -> list[Pass]:
        passed = (code for code in self.catalogue.equivalents(leader) if code in self.attempts)
        return max(map(self._passes, passed), key=total_credits)

    def _passes(self, code: str) -> list[Pass]:
        course = self.catalogue.programme.by_code[code]
        by_term: dict[str | int, Decimal] = {}
        for position, attempt in enumerate(self.attempts[code]):
            credits = course.credits if attempt.credits is None else attempt.credits
            term = attempt.term or position
            by_term[term] = max(credits, by_term.get(term, credits))
        return [Pass(code, credits, 0) for credits in sorted(by_term.values(), reverse=True)[: course.repeat]]


def total_credits(passes: Iterable[Pass]) -> Decimal:
    return sum((earned.credits for earned in passes), Decimal(0))
