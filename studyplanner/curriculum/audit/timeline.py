"""Plays a schedule out after the record, to find each term's courses, load and earned credits."""

import itertools
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import ROUND_DOWN, Decimal
from typing import Literal

from studyplanner.curriculum.audit.grades import needed_mean
from studyplanner.curriculum.audit.means import Means
from studyplanner.curriculum.audit.record import Pass, PassResult, total_credits
from studyplanner.curriculum.audit.terms import PlannedTerms
from studyplanner.curriculum.defaults import Default
from studyplanner.curriculum.plan import Schedule, Term
from studyplanner.curriculum.programme import Course
from studyplanner.curriculum.rules import (
    AtLeast,
    Average,
    Concurrent,
    CoursesPassed,
    CreditsPassed,
    FromTerm,
    InProgramme,
    NotPassed,
    Passed,
    Permission,
    Rule,
)
from studyplanner.curriculum.sizes import size_of
from studyplanner.curriculum.student import Attempt

_HUNDREDTH = Decimal("0.01")
Role = Literal["earns", "retake", "overlap", "surplus", "in_progress"]


@dataclass(frozen=True)
class Run:
    """Describes one planned taking of a course, or what is left of one in progress."""

    course: Course
    terms: tuple[int, ...]
    """The planned terms in which the course runs. It pauses in optional terms."""
    credits: Decimal
    role: Role

    @property
    def start(self) -> int:
        return self.terms[0]

    @property
    def end(self) -> int:
        return self.terms[-1]

    def load(self, term: int) -> tuple[Decimal, int]:
        """Returns the credits and hours in one term: an even share, with any remainder in the last term."""
        duration = self.course.duration
        if duration == 1:
            return self.credits, self.course.hours
        credits = (self.credits / duration).quantize(_HUNDREDTH, ROUND_DOWN)
        hours = self.course.hours // duration
        if term < self.end:
            return credits, hours
        return self.credits - credits * (duration - 1), self.course.hours - hours * (duration - 1)


class Timeline:
    def __init__(self, means: Means, retakes: Callable[[], set[str]], schedule: Schedule) -> None:
        """`retakes` gives the result of `allowed_retakes`, which most schedules never need."""
        self.record = record = means.record
        self.means, self._retakes = means, retakes
        self.student = student = record.student
        self.calendar = PlannedTerms(record.programme, student)
        self.course_index = record.course_index
        self.programme = record.course_index.programme
        self.runs: list[Run] = []
        """The runs of the planned courses, without the courses in progress."""
        self.unfinished = {one.course: one for one in student.running if one.course in self.programme.by_code}
        self.carried = [run for run in map(self._carried, self.unfinished.values()) if run.terms]
        """The remaining runs of the courses in progress that go on into the planned terms."""
        self.unknown: list[tuple[str, int]] = []
        self.earned = dict(record.earned)
        """The passes that earn credit, planned ones included, by the leader of their equivalents."""
        self._class_runs: dict[str, list[Run]] = {}
        self._earlier: dict[tuple[object, ...], tuple[Decimal, int]] = {}
        for term, codes in enumerate(schedule, 1):
            for code in codes:
                if course := self.programme.by_code.get(code):
                    self._start(course, term, size_of(code))
                else:
                    self.unknown.append((code, term))
        self.passes = [earned for passes in self.earned.values() for earned in passes]
        self.terms = tuple(self._term(number, codes) for number, codes in enumerate(schedule, 1))

    def _carried(self, attempt: Attempt) -> Run:
        last = attempt.terms_left
        terms = tuple(term for term in range(1, last + 1) if self.calendar.runs_in(term, last))
        course = self.programme.by_code[attempt.course]
        return Run(course, terms, self.record.credits_of(attempt), "in_progress")

    def _start(self, course: Course, term: int, size: Decimal | None) -> None:
        leader = self.course_index.leader(course.code)
        credits = self.student.course_credits.get(course.code, course.credits) if size is None else size
        later = (each for each in itertools.count(term + 1) if self.calendar.runs_in(each, term))
        terms = (term, *itertools.islice(later, course.duration - 1))
        run = Run(course, terms, credits, self._role(course, term, leader))
        self.runs.append(run)
        self._class_runs.setdefault(leader, []).append(run)
        result, raises = PassResult(run.end, pending=True), credits > 0
        if run.role == "earns":
            new = Pass(course.code, credits, run.end, (result,), planned=True, raises=raises)
            self.earned[leader] = [*self.earned.get(leader, ()), new]
        elif run.role == "retake":
            old = self.record.weakest(leader)
            new = old._replace(results=(*old.results, result), raises=raises)
            self.earned[leader] = [new if earned is old else earned for earned in self.earned[leader]]

    def _role(self, course: Course, term: int, leader: str) -> Role:
        earlier, earned = self._class_runs.get(leader, ()), self.earned.get(leader, ())
        if any(run.course is course and run.end >= term for run in reversed(earlier)):
            return "overlap"
        if course.code in self.unfinished and self.unfinished[course.code].terms_left >= term:
            return "overlap"
        if leader in self.record.to_retake and not earlier:
            return "retake"
        has_room = not earned or (earned[0].course == course.code and len(earned) < course.repeat)
        if has_room and course.code not in self.record.transferred:
            return "earns"
        if all(run.role != "retake" for run in earlier) and leader in self._retakes():
            return "retake"
        return "surplus"

    def _term(self, number: int, codes: Sequence[str]) -> Term:
        student, (years, season) = self.student, self.calendar.when(number)
        running = [run for run in (*self.carried, *self.runs) if number in run.terms]
        loads = [run.load(number) for run in running]
        return Term(
            season=season,
            courses=tuple(map(str, codes)),
            credits=sum((credits for credits, _ in loads), Decimal(0)),
            hours=sum(hours for _, hours in loads),
            continuing=tuple(
                run.course.code for run in running if run.role == "in_progress" or run.start < number
            ),
            year=None if student.year is None else student.year + years,
            sizes={
                run.course.code: run.credits
                for run in running
                if run.role != "in_progress" and run.start == number and run.credits != run.course.credits
            },
        )

    def class_runs(self, course: str) -> Sequence[Run]:
        """Returns the planned runs of the course and of its equivalents."""
        return self._class_runs.get(self.course_index.leader(course), ())

    def own_runs(self, course: str) -> list[Run]:
        return [run for run in self.class_runs(course) if run.course.code == course]

    def is_carried(self, course: str, term: int) -> bool:
        """Whether the course is in progress, and still runs in the term."""
        return any(run.course.code == course and term in run.terms for run in self.carried)

    def earlier(
        self, term: int, among: tuple[str, ...] | None = None, excepted: tuple[str, ...] = ()
    ) -> tuple[Decimal, int]:
        """Returns the credits and passes earned before the term. Transfer credit matches no pattern."""
        if (term, among, excepted) not in self._earlier:
            passes = [earned for earned in self.passes if earned.term < term]
            if among is not None or excepted:
                listed = ("*",) if among is None else among
                passes = [one for one in passes if self.course_index.lists(listed, one.course, excepted)]
            transfer = self.record.transfer_before(term) if among is None else 0
            self._earlier[term, among, excepted] = (total_credits(passes) + transfer, len(passes))
        return self._earlier[term, among, excepted]

    def holds(self, rule: Rule, term: int, *, assuming: bool = False) -> bool:
        """Whether the rule holds for a course starting in the term. Nothing is assumed inside an "or"."""
        match rule:
            case Passed(course, grade):
                return any(self._has_passed(code, grade, term) for code in self.course_index.meeting(course))
            case NotPassed(course):
                return not self._has_passed(course, None, term)
            case Concurrent(course):
                return any(
                    any(run.start <= term for run in self.class_runs(code))
                    or self.record.has(code, None, term)
                    or not self.unfinished.keys().isdisjoint(self.course_index.equivalents(code))
                    for code in self.course_index.meeting(course)
                )
            case AtLeast(count, rules):
                assuming &= rule.is_all
                return sum(self.holds(inner, term, assuming=assuming) for inner in rules) >= count
            case CreditsPassed(credits, among, excepted):
                return self.earlier(term, among, excepted)[0] >= credits
            case CoursesPassed(count, among, excepted):
                return self.earlier(term, among, excepted)[1] >= count
            case InProgramme(patterns):
                return self.course_index.in_programme(patterns)
            case FromTerm(first):
                return self.calendar.study_term(term) >= first
            case Average(grade):
                mean, needed = self.means.overall, needed_mean(self.programme, grade)
                is_good = mean is not None and (needed is None or mean >= needed)
                return is_good or (assuming and (mean is None or term > 1))
            case Permission():
                return assuming

    def _has_passed(self, course: str, min_grade: str | None, term: int) -> bool:
        is_planned = any(run.end < term for run in self.class_runs(course))
        return is_planned or self.record.has(course, min_grade, term)

    def register(self, default: Default, term: int) -> Decimal:
        """Returns the value that a piece of advice is about, for a course that starts in the term."""
        other = default.other or ""
        match default.register:
            case "passed":
                return Decimal(self.holds(Passed(other), term))
            case "alongside":
                return Decimal(
                    any(term in run.terms for run in self.class_runs(other))
                    or any(self.is_carried(code, term) for code in self.course_index.equivalents(other))
                )
            case "load":
                return self.terms[term - 1].credits
            case "credits":
                return self.earlier(term)[0]
