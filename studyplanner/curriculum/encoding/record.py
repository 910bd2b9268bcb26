"""Works out what the student's record has earned, and what it leaves to plan."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from studyplanner.curriculum.encoding.families import Families
from studyplanner.curriculum.encoding.grades import Averages, GradeValues
from studyplanner.curriculum.encoding.instance import scaled
from studyplanner.curriculum.programme import Course, Programme
from studyplanner.curriculum.sizes import credits_of
from studyplanner.curriculum.student import Student, Transfer
from studyplanner.curriculum.ungraded import PASS_FAIL, TRANSFERRED


class RecordedPass(NamedTuple):
    """A passed course in the student's record, whether or not it earns credit."""

    credits: int
    since: int
    """The first planned term in which the pass can serve as a prerequisite."""
    grade: str | None = None
    is_transfer: bool = False
    is_running: bool = False

    @property
    def is_pass_fail(self) -> bool:
        return (self.grade or "").upper() in PASS_FAIL


class Earned(NamedTuple):
    credits: int
    since: int
    outcomes: Sequence[RecordedPass] = ()
    """The passes behind this credit, which an area's conditions are checked against."""


class RecordSummary:
    """The student's passes. Transferred and running courses count from the term after they are earned."""

    def __init__(self, programme: Programme, student: Student, families: Families) -> None:
        self._families, self.scale, family = families, GradeValues(programme), families.family
        self.failures = Counter(family[one.course] for one in student.record if one.status == "failed")
        self.passed: dict[str, list[RecordedPass]] = defaultdict(list)
        """The record's passes, grouped by course code."""
        for attempt in student.passes:
            credits, grade = scaled(credits_of(programme, attempt)), attempt.grade
            self.passed[attempt.course].append(
                RecordedPass(credits, attempt.terms_left + 1, is_running=True)
                if attempt.status == "in_progress"
                else RecordedPass(credits, 1, grade, is_transfer=(grade or "").upper() == TRANSFERRED)
            )
        self.started = {family[attempt.course] for attempt in student.running}
        """The families with a course in progress that continues into the plan."""
        transfers = transfers_within_limit(student, programme.max_transfer)
        self._transferred = {transfer.course for transfer in transfers}
        self.transfer: list[Earned] = []
        """The transfer credit that stands for no particular course."""
        for transfer in transfers:
            credits, since = scaled(transfer.credits), (transfer.term or 0) + 1
            if transfer.course is None:
                self.transfer.append(Earned(credits, since))
            else:
                self.passed[transfer.course].append(RecordedPass(credits, since, is_transfer=True))
        self.passes: dict[str, tuple[Earned, ...]] = {}
        """For each family, the passes that earn credit."""
        self.earner: dict[str, str] = {}
        for course in (course for course in programme.courses if course.code in self.passed):
            name, earned = family[course.code], self._earned(course)
            if name not in self.passes or _total_credits(earned) > _total_credits(self.passes[name]):
                self.passes[name], self.earner[name] = earned, course.code
        finished = {
            name: sum(not one.outcomes[0].is_running for one in own) for name, own in self.passes.items()
        }
        self.averages = Averages(programme, student.record, family, finished)

    def runs_left(self, course: Course) -> int:
        """Returns how many more passes of the course would earn credit."""
        family = self._families.family[course.code]
        if family not in self.passes:
            return course.repeat
        is_earner = self.earner[family] == course.code and course.code not in self._transferred
        return course.repeat - len(self.passes[family]) if is_earner else 0

    def since(self, family: str, min_grade: str | None = None) -> float:
        """Returns the first planned term before which the family is passed well enough, or infinity."""
        if family not in self.passes:
            return math.inf
        good = (one.since for one in self._outcomes(family) if self.scale.meets(one.grade, min_grade))
        return min(good, default=math.inf)

    def weakest(self, family: str) -> int:
        """Returns the position, among the family's passes, of the pass that a retake would improve."""
        firsts = [earned.outcomes[0] for earned in self.passes[family]]
        graded = [
            (rank, at) for at, one in enumerate(firsts) if (rank := self.scale.rank(one.grade)) is not None
        ]
        lesser = (at for at, one in enumerate(firsts) if one.is_pass_fail or one.is_transfer)
        return min(graded)[1] if graded else next(lesser, 0)

    def _outcomes(self, family: str) -> list[RecordedPass]:
        return [one for code in self._families.members[family] for one in self.passed.get(code, ())]

    def _earned(self, course: Course) -> tuple[Earned, ...]:
        every = self._outcomes(self._families.family[course.code]) if course.repeat == 1 else ()
        best = sorted(self.passed[course.code], key=self._best_first)[: course.repeat]
        return tuple(Earned(one.credits, one.since, every or [one]) for one in best)

    def _best_first(self, outcome: RecordedPass) -> tuple[int, int, bool, Decimal]:
        rank = self.scale.rank(outcome.grade)
        return -outcome.credits, outcome.since, rank is not None, -(rank or Decimal(0))


def transfers_within_limit(student: Student, limit: Decimal | None) -> list[Transfer]:
    """Returns the transfers that count. The limit goes to courses, then to credit in areas, then the rest."""
    if limit is None:
        return list(student.transfer)
    counting, used = [], Decimal(0)
    for transfer in sorted(student.transfer, key=lambda t: (t.course is None, t.area is None, t.term or 0)):
        credits = min(transfer.credits, limit - used)
        used += credits
        if credits or not transfer.credits:
            counting.append(replace(transfer, credits=credits))
    return counting


def _total_credits(passes: tuple[Earned, ...]) -> int:
    return sum(earned.credits for earned in passes)
