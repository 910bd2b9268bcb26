"""What the student's record has earned, and what it leaves open."""

from collections import Counter, defaultdict
from decimal import Decimal

from studyplanner.curriculum.encoding.catalogue import Catalogue
from studyplanner.curriculum.encoding.task import scaled
from studyplanner.curriculum.programme import Course, Programme
from studyplanner.curriculum.student import Attempt, Student


class Record:
    def __init__(self, programme: Programme, student: Student, catalogue: Catalogue) -> None:
        self._programme = programme
        self._catalogue = catalogue
        self._failures = Counter(attempt.course for attempt in student.record if attempt.status == "failed")
        self.passed: dict[str, list[Attempt]] = defaultdict(list)
        for attempt in student.record:
            if attempt.status != "failed":
                self.passed[attempt.course].append(attempt)
        self.passes: dict[str, tuple[int, ...]] = {}
        """By family: the credits of each pass that earns."""
        self._earner: dict[str, str] = {}
        for course in (course for course in programme.courses if course.code in self.passed):
            family, earned = catalogue.family[course.code], self._earned(course)
            if family not in self.passes or sum(earned) > sum(self.passes[family]):
                self.passes[family], self._earner[family] = earned, course.code
        self.transfer = sum(scaled(transfer.credits) for transfer in student.transfer)
        self.credits = self.transfer + sum(map(sum, self.passes.values()))

    def runs_left(self, course: Course) -> int:
        """How many more passes of the course would earn."""
        family = self._catalogue.family[course.code]
        if family not in self.passes:
            return course.repeat
        return course.repeat - len(self.passes[family]) if self._earner[family] == course.code else 0

    def out_of_attempts(self, course: Course) -> bool:
        limit = self._programme.max_attempts if course.max_attempts is None else course.max_attempts
        return limit is not None and self._failures[course.code] >= limit

    def has(self, family: str, min_grade: str | None = None) -> bool:
        """Whether a member of the family is passed, and well enough."""
        if family not in self.passes or min_grade is None:
            return family in self.passes
        return any(
            attempt.grade is None or self._rank(attempt.grade) >= self._rank(min_grade)
            for code in self._catalogue.members[family]
            for attempt in self.passed.get(code, ())
        )

    def _earned(self, course: Course) -> tuple[int, ...]:
        by_term: dict[str | int, int] = {}
        for position, attempt in enumerate(self.passed[course.code]):
            credits = scaled(course.credits if attempt.credits is None else attempt.credits)
            term = attempt.term or position
            by_term[term] = max(credits, by_term.get(term, 0))
        return tuple(sorted(by_term.values(), reverse=True)[: course.repeat])

    def _rank(self, grade: str) -> Decimal:
        """Better grades rank higher."""
        scale = self._programme.grades
        if isinstance(scale, tuple):
            return Decimal(-scale.index(grade))
        return Decimal(grade) if scale == "higher_is_better" else -Decimal(grade)
