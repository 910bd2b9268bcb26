"""Works out the mean grades of a record, and what the courses still to come must bring."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from studyplanner.curriculum.audit.grades import listed_values, mean_scale, needed_mean
from studyplanner.curriculum.audit.record import StudentRecord
from studyplanner.curriculum.student import Attempt
from studyplanner.curriculum.term_positions import position_of


class Graded(NamedTuple):
    course: str
    value: Decimal
    credits: Decimal


def mean_of(graded: Sequence[Graded]) -> Decimal | None:
    """Returns the credit-weighted mean, or None if no graded attempt has credits."""
    weight = sum(one.credits for one in graded)
    return sum((one.value * one.credits for one in graded), Decimal(0)) / weight if weight else None


class Means:
    def __init__(self, record: StudentRecord) -> None:
        self.record, self._programme = record, record.programme
        self._finished: dict[str, list[Attempt]] = defaultdict(list)
        for attempt in record.student.record:
            if attempt.status != "in_progress" and attempt.course in self._programme.by_code:
                self._finished[record.course_index.leader(attempt.course)].append(attempt)

    @cached_property
    def graded(self) -> list[Graded]:
        """Returns the attempts that count in the mean, failed ones included."""
        return self.after(())

    @cached_property
    def overall(self) -> Decimal | None:
        return mean_of(self.graded)

    def after(self, retaken: Iterable[str]) -> list[Graded]:
        """Returns the attempts that still count in the mean once these courses are retaken."""
        gone = () if self._programme.retakes == "all" else set(retaken)
        return [
            Graded(one.course, value, self.record.credits_of(one))
            for leader in self._finished
            for one in self._counting(leader)[leader in gone :]
            if (value := self._value(one)) is not None
        ]

    def undated_fails(self) -> list[str]:
        """Returns the courses whose fail counts as later than their pass only by the record's order."""
        undated = (
            self._counting(leader)[-1]
            for leader, own in self._finished.items()
            if self._programme.retakes == "last"
            and any(one.status == "passed" for one in own)
            and None in map(self._position, own)
        )
        return [attempt.course for attempt in undated if attempt.status == "failed"]

    def _value(self, attempt: Attempt) -> Decimal | None:
        return mean_scale(self._programme, attempt.grade) if attempt.grade else None

    def _position(self, attempt: Attempt) -> int | None:
        return position_of(attempt.term, self._programme.seasons)

    def _counting(self, leader: str) -> list[Attempt]:
        """Returns a course's attempts that count. The one that a retake would push out comes first."""
        attempts = self._finished[leader]
        if self._programme.retakes == "all" or len(attempts) == 1:
            return attempts
        if self._programme.retakes == "best":
            order = sorted(attempts, key=self._quality)
        elif None in map(self._position, attempts):
            order = sorted(attempts, key=lambda one: one == Attempt(one.course))
        else:
            order = sorted(attempts, key=lambda one: (self._position(one), one.status == "passed"))
        passes = sum(not earned.results[0].pending for earned in self.record.earned.get(leader, ()))
        return order[-max(1, passes) :]

    def _quality(self, attempt: Attempt) -> tuple[bool, bool, Decimal]:
        value = self._value(attempt)
        return attempt.status == "passed", value is not None, value or Decimal(0)


class MeanTarget:
    """Holds a `min_average`, with the record's mean over the courses that it applies to."""

    def __init__(self, means: Means, minimum: str, lists: Callable[[str], bool]) -> None:
        self.minimum, self.lists = minimum, lists
        self._record = record = means.record
        self.needed = needed_mean(record.programme, minimum) or Decimal(0)
        self._graded = graded = [one for one in means.graded if lists(one.course)]
        self.mean = mean_of(graded)
        weakest = min(graded, key=lambda one: (one.value - self.needed) * one.credits, default=None)
        self.weakest = weakest.course if weakest else ""
        self.is_short = self.mean is not None and self.mean < self.needed
        self.under_way = [
            one
            for one in record.student.record
            if one.status == "in_progress" and lists(one.course) and record.credits_of(one)
        ]

    def gains(self) -> Iterator[tuple[Decimal, dict[str, Decimal]]]:
        """Yields this mean's entry of `Auditor.gains`, if the scale lists a grade above the minimum."""
        programme, leader = self._record.programme, self._record.course_index.leader
        if (lead := max(listed_values(programme), default=self.needed) - self.needed) <= 0:
            return
        lacks: dict[str, Decimal] = defaultdict(Decimal)
        for one in self._graded:
            lacks[leader(one.course)] += (self.needed - one.value) * one.credits / lead
        gains = {course.code: course.credits for course in programme.courses if self.lists(course.code)}
        for code in gains if programme.retakes != "all" else ():
            gains[code] += lacks.get(leader(code), 0) if programme.by_code[code].repeat == 1 else 0
        yield sum(lacks.values(), Decimal(0)) - sum(gains[one.course] for one in self.under_way), gains
