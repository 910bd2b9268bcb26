"""The brute force's reading of which courses stand in for each other, and of what the record has earned."""

from dataclasses import replace
from decimal import Decimal
from fnmatch import fnmatchcase
from functools import cache
from typing import NamedTuple

from tests.curriculum.search.brute_force_grades import PASS_FAIL, Grades


class Result(NamedTuple):
    """One way in which a course was or will be passed."""

    term: int
    """The planned term at whose end it holds, 0 if it does already."""
    grade: str | None = None
    pass_fail: bool = False
    transferred: bool = False
    pending: bool = False
    """Planned or in progress."""


class Pass(NamedTuple):
    """One that earns."""

    code: str
    credits: Decimal
    term: int
    backing: tuple[Result, ...]
    number: int | None = None
    """Its place among the record's passes. None if it is planned."""


class Record:
    def __init__(self, programme, student):
        self.student, self.course, self.grades = student, programme.by_code, Grades(programme)
        self.kin = {code: {code} for code in self.course}
        for course in programme.courses:
            for other in course.equivalent:
                merged = self.kin[course.code] | self.kin[other]
                self.kin.update(dict.fromkeys(merged, merged))
        self.accepted, self.matches, self.listed = (
            cache(self.accepted),
            cache(self.matches),
            cache(self.listed),
        )
        self.transfers = self.granted(programme.max_transfer)
        self.going_on = {}
        for attempt in student.record:
            if attempt.terms_left >= self.going_on.get(attempt.course, (None, 1))[1]:
                self.going_on[attempt.course] = attempt, attempt.terms_left
        self.results = [
            *((a.course, self.worth(a), self.result(a)) for a in student.record if a.status != "failed"),
            *(
                (t.course, t.credits, Result(t.term or 0, transferred=True))
                for t in self.transfers
                if t.course
            ),
        ]
        self.done = {code for code, _, _ in self.results}
        earning = [own for code in self.course if self.earns_most(code) for own in self.earned(code)]
        self.passes = [own._replace(number=number) for number, own in enumerate(earning)]

    def accepted(self, code):
        """All that meets a demand for the course."""
        others = [other for asked, other in self.student.substitutes.items() if asked in self.kin[code]]
        return self.kin[code].union(*(self.kin[other] for other in others))

    def matches(self, code, patterns):
        return any(fnmatchcase(member, pattern) for member in self.kin[code] for pattern in patterns)

    def asked(self, patterns, excepted):
        return [c for c in self.course if self.matches(c, patterns) and not self.matches(c, excepted)]

    def listed(self, patterns, excepted):
        return {other for code in self.asked(patterns, excepted) for other in self.accepted(code)}

    def granted(self, limit):
        kinds = [[], [], []]
        for transfer in sorted(self.student.transfer, key=lambda transfer: transfer.term or 0):
            kinds[0 if transfer.course else 1 if transfer.area else 2].append(transfer)
        granted, left = [], 9999 if limit is None else limit
        for transfer in (transfer for kind in kinds for transfer in kind):
            granted += [replace(transfer, credits=min(left, transfer.credits))] if left else []
            left = max(0, left - transfer.credits)
        return granted

    def transfer(self, term):
        return sum(t.credits for t in self.transfers if not t.course and (t.term or 0) < term)

    def worth(self, attempt):
        return self.course[attempt.course].credits if attempt.credits is None else attempt.credits

    def result(self, attempt):
        if attempt.status == "in_progress":
            return Result(attempt.terms_left, pending=True)
        return Result(0, self.grades.of(attempt), attempt.grade in PASS_FAIL, attempt.grade == "TR")

    def earned(self, code):
        """The record's passes of one course, as many as it may be repeated."""
        repeat, passes = self.course[code].repeat, []
        of_class = [result for other, _, result in self.results if other in self.kin[code]]
        own = [(credits, result) for other, credits, result in self.results if other == code]
        for credits, result in sorted(own, key=lambda entry: self.precedence(*entry))[:repeat]:
            backing = [one._replace(term=max(one.term, result.term)) for one in of_class]
            passes.append(Pass(code, credits, result.term, (result,) if repeat > 1 else tuple(backing)))
        return passes

    def precedence(self, credits, result):
        """A pass without a grade is the best, since it meets any minimum."""
        best = (0, 0) if result.grade is None else (1, -self.grades.merit(result.grade))
        return -credits, result.term, best

    def earns_most(self, code):
        rivals = [other for other in self.course if other in self.kin[code] and other in self.done]
        return bool(rivals) and code == max(
            rivals, key=lambda rival: sum(p.credits for p in self.earned(rival))
        )

    def passes_of(self, code):
        return [own for own in self.passes if own.code in self.kin[code]]

    def has(self, code, min_grade=None, before=999):
        return any(
            other in self.kin[code] and result.term < before and self.grades.meets(result.grade, min_grade)
            for other, _, result in self.results
        )

    def is_transferred(self, code):
        return any(transfer.course == code for transfer in self.transfers)

    def is_to_retake(self, code):
        return not self.kin[code].isdisjoint(self.student.retake)

    def fails(self, code):
        return sum(a.course in self.kin[code] and a.status == "failed" for a in self.student.record)

    def backed_by_retake(self, code):
        passes = self.passes_of(code)
        if graded := [own for own in passes if own.backing[0].grade is not None]:
            return min(graded, key=lambda own: self.grades.merit(own.backing[0].grade))
        marked = [own for own in passes if own.backing[0].pass_fail or own.backing[0].transferred]
        return marked[0] if marked else max(passes, key=lambda own: own.credits)

    def mean_reaches(self, minimum, codes):
        """Over these courses. None without a grade."""
        counting = []
        for kin in {frozenset(self.kin[code]) for code in codes}:
            finished = [a for a in self.student.record if a.course in kin and a.status != "in_progress"]
            places = sum(not own.backing[0].pending for own in self.passes_of(min(kin)))
            counting += self.grades.counting(finished, max(1, places))
        return self.grades.is_reached(minimum, [(self.grades.of(one), self.worth(one)) for one in counting])

    def retakes_for_mean(self, minimum, codes):
        """The passes that may be retaken where that mean falls short."""
        passes = [own for own in self.passes if own.code in codes]
        values = {own: [self.grades.worth(result.grade) for result in own.backing] for own in passes}
        least = self.grades.worth(minimum)
        weak = [own for own in passes if all(value is not None and value < least for value in values[own])]
        return weak or [own for own in passes if any(value is not None for value in values[own])]
