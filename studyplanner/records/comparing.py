"""Compares a plan's record with the official one. Marks, offers and the update all follow one pairing."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

from studyplanner.catalog.models import Programme
from studyplanner.catalog.store import addable_to
from studyplanner.curriculum.grouping import grouped
from studyplanner.curriculum.programme import Course
from studyplanner.curriculum.programme import Programme as Regulations
from studyplanner.curriculum.student import Attempt, Student
from studyplanner.curriculum.updating import courses_to_retake, merged_attempt, same_grade, term_gap
from studyplanner.history.results import LoggedResult, attempts_of
from studyplanner.plans.asking.dates import Dates
from studyplanner.plans.reading.audited import AuditedVariant
from studyplanner.records.models import RosterEntry
from studyplanner.records.official import last_logged_term, results_under

Mark = Literal["", "self_reported", "differs", "outdated", "no_result", "own_grade", "own_credits"]


@dataclass(frozen=True)
class AttemptPair:
    """An entry of the plan, and what the official record says of the same attempt. Either may be missing."""

    course: Course
    own: Attempt | None
    official: Attempt | None = None
    is_moved: bool = False
    """Whether the entry names another term than the official attempt."""
    unfinished: LoggedResult | None = None
    """The withdrawal, or the past row without a result, that the record has in place of an attempt."""

    @cached_property
    def updated(self) -> Attempt | None:
        """The entry after an update. A withdrawal removes it."""
        own, official = self.own, self.official
        if not (own and official):
            return None if self.unfinished and self.unfinished.outcome == "withdrawn" else own or official
        if same_grade(own, official):
            official = replace(official, grade=own.grade)  # Another spelling would end an approval.
        return merged_attempt(own, official, is_dated=True)

    @property
    def is_offered(self) -> bool:
        """Whether an update changes the entry. Only to add or respell its term is not worth an offer."""
        own, new = self.own, self.updated
        if own is None or new is None:
            return True
        return new != (own if self.is_moved else replace(own, term=new.term))

    @cached_property
    def mark(self) -> Mark:
        """How the entry stands to the official record. It is empty if the record confirms all of it."""
        own, new, official = self.own, self.updated, self.official
        if own is None:
            return ""
        if new and not (official and official.status == new.status):
            return "no_result" if self.unfinished else "self_reported"
        if not (new and official) or self.is_moved or own.status != new.status:
            return "outdated" if own.status == "in_progress" else "differs"
        if own.grade not in (None, new.grade) or own.credits not in (None, new.credits):
            return "differs"
        if own.grade and not official.grade:
            return "own_grade"
        is_confirmed = own.credits in (None, official.credits or self.course.credits)
        return "" if is_confirmed or own.status == "failed" else "own_credits"


class RecordMatch:
    """Pairs a student's entries with their official results.

    A transcript may show only some terms, so its merge takes an attempt in another term for a further one.
    The logs are complete for their terms, so here it is the same attempt unless something speaks against it.
    """

    def __init__(
        self, student: Student, rules: Regulations, results: Sequence[LoggedResult], terms: Sequence[str]
    ) -> None:
        """`terms` are those that the logs cover. Entries whose course the rules lack have no pair."""
        self._student, self._rules, self._dates = student, rules, Dates.of(rules, student)
        self._covered = {at for at in map(self._dates.position_of, terms) if at is not None}
        self._results = grouped(results, lambda each: each.course)
        self.attempts = attempts_of(results, rules)

    @cached_property
    def pairs(self) -> list[AttemptPair]:
        """One pair for each entry, in the plan's order, and then one for each attempt that the plan lacks."""
        courses, left = self._rules.by_code, list(self.attempts)
        record = [each for each in self._student.record if each.course in courses]
        places = grouped(range(len(record)), lambda at: record[at].course)
        found: dict[int, AttemptPair] = {}

        def pair_by(*ways_to_be_the_same: Callable[[Attempt, Attempt], bool]) -> None:
            for is_same in ways_to_be_the_same:
                for new in list(left):
                    free = (at for at in places.get(new.course, ()) if at not in found)
                    if (at := next((at for at in free if is_same(record[at], new)), None)) is not None:
                        is_moved = bool(self._gap(record[at], new))
                        found[at] = AttemptPair(courses[new.course], record[at], new, is_moved)
                        left.remove(new)

        def pair_unfinished(outcome: str, is_same: Callable[[Attempt, LoggedResult], bool]) -> None:
            for at, own in enumerate(record):
                for row in self._results.get(own.course, ()):
                    if at not in found and row.outcome == outcome and is_same(own, row):
                        found[at] = AttemptPair(courses[own.course], own, unfinished=row)

        # The closest matches come first, so that each of several attempts finds its counterpart.
        pair_by(
            lambda own, new: self._gap(own, new) == 0 and own.status == new.status and same_grade(own, new),
            lambda own, new: self._gap(own, new) == 0 and own.status == new.status,
            lambda own, new: self._gap(own, new) == 0 and own.status == "in_progress",
            lambda own, new: self._gap(own, new) == 0,
        )
        pair_unfinished("withdrawn", lambda own, row: self._gap(own, row) == 0)
        pair_by(
            lambda own, new: self._is_misdated(own, new) and same_grade(own, new),
            self._is_misdated,
            lambda own, new: self._may_end(own, new) or self._is_pass_of_undated(own, new),
            self._is_ahead,
            self._is_taken_back,
        )
        for outcome in ("withdrawn", "open"):
            pair_unfinished(outcome, self._may_end)
        entries = (found.get(at) or AttemptPair(courses[own.course], own) for at, own in enumerate(record))
        return [*entries, *(AttemptPair(courses[new.course], None, new) for new in left)]

    @property
    def updated(self) -> tuple[Attempt, ...]:
        """The record after an update. Unknown courses stay, for the student to remove."""
        unknown = (each for each in self._student.record if each.course not in self._rules.by_code)
        return (*unknown, *filter(None, (pair.updated for pair in self.pairs)))

    def _gap(self, own: Attempt, new: Attempt | LoggedResult) -> int | None:
        return term_gap(own.term, new.term, self._rules.seasons)

    def _may_recur(self, own: Attempt) -> bool:
        return self._rules.by_code[own.course].repeat > 1 or own.course in self._retaken

    @cached_property
    def _retaken(self) -> set[str]:
        # The other wishes are left out, since they may name what these rules no longer have.
        retake = tuple(code for code in self._student.retake if code in self._rules.by_code)
        return courses_to_retake(Student(record=self._student.record, retake=retake), self._rules)

    def _is_misdated(self, own: Attempt, new: Attempt) -> bool:
        """Whether the entry is the official attempt with a wrong term or none, and not a further attempt."""
        if own.status != new.status:
            return False
        at, has_other_grade = self._dates.position_of(own.term), own.grade and not same_grade(own, new)
        if at is None or not self._covered:
            is_retake = own.status == "passed" and has_other_grade and own.course in self._retaken
            return not (is_retake and new.grade)
        if own.status == "failed":
            return at in self._covered
        if self._may_recur(own):
            return at in self._covered and same_grade(own, new)
        return at <= max(self._covered) or not has_other_grade

    def _may_end(self, own: Attempt, new: Attempt | LoggedResult) -> bool:
        """Whether the entry is running, and the official row is not from before it began."""
        if own.status != "in_progress":
            return False
        if (gap := self._gap(own, new)) is not None:
            return gap >= 0
        # A running attempt without a term is in the last regular term before the plan.
        if (at := self._dates.position_of(new.term)) is not None:
            return self._dates.regular_after(at) >= self._dates.first
        return isinstance(new, Attempt)

    def _is_pass_of_undated(self, own: Attempt, new: Attempt) -> bool:
        """Whether a running attempt without a term must be this pass, since the course is taken only once."""
        is_pass = (own.status, new.status) == ("in_progress", "passed")
        return is_pass and self._gap(own, new) is None and not self._may_recur(own)

    def _is_ahead(self, own: Attempt, new: Attempt) -> bool:
        """Whether the entry is the result of an attempt that the record still has as running."""
        return new.status == "in_progress" and (self._gap(own, new) or 0) <= 0 and not self._may_recur(own)

    def _is_taken_back(self, own: Attempt, new: Attempt) -> bool:
        """Whether an official fail replaces an earlier or undated pass, which would otherwise still count."""
        return (
            (own.status, new.status) == ("passed", "failed")
            and (self._gap(own, new) or 0) >= 0
            and not self._may_recur(own)
            and not any(each.course == own.course and each.status == "passed" for each in self.attempts)
        )


class PlanAgainstRecord:
    """Compares a plan with the official record. Nothing is stored, so it always follows the current logs."""

    def __init__(self, audited: AuditedVariant, entry: RosterEntry) -> None:
        self.audited, self.entry, rules = audited, entry, audited.programme
        match = RecordMatch(audited.student, rules, results_under(entry, rules), entry.roster.terms)
        self.pairs = match.pairs

    def mark_of(self, attempt: Attempt) -> Mark:
        """Finds the entry by identity, since the record may confirm only one of two equal entries."""
        return next((pair.mark for pair in self.pairs if pair.own is attempt), "")

    @cached_property
    def counts(self) -> Counter[str]:
        """Counts the entries by mark. Transfer credit is never official."""
        transfers = ["self_reported"] * len(self.audited.student.transfer)
        return Counter([*transfers, *(pair.mark for pair in self.pairs if pair.mark)])

    @property
    def own_details(self) -> int:
        return self.counts["own_grade"] + self.counts["own_credits"]

    @property
    def is_all_official(self) -> bool:
        """Whether the record has every result of the plan, though perhaps not every grade."""
        return self.counts.total() == self.own_details

    @cached_property
    def offered(self) -> list[AttemptPair]:
        return [pair for pair in self.pairs if pair.is_offered]

    @property
    def lacking(self) -> list[AttemptPair]:
        """The offered results that are news. The others correct, complete or withdraw an entry."""
        results = (pair for pair in self.offered if pair.updated)
        return [pair for pair in results if pair.own is None or pair.mark == "outdated"]

    @property
    def corrections(self) -> int:
        return len(self.offered) - len(self.lacking)

    @property
    def skipped_term(self) -> str:
        """Names a term that has begun, and that neither the logs nor the plan cover, or returns ""."""
        dates = self.audited.dates
        last = dates.last_position([last_logged_term(self.entry.roster, self.entry)])
        if last is None:
            return ""
        skipped = dates.regular_after(last)
        for own in (pair.own for pair in self.pairs if pair.own and pair.mark == "self_reported"):
            if own.status == "in_progress" or (dates.position_of(own.term) or 0) >= skipped:
                return ""
        return dates.name(dates.term(skipped)) if skipped < dates.first and skipped <= dates.today else ""


@dataclass(frozen=True)
class OtherEnrolment:
    """The rules of a student's official record that their plan does not follow."""

    version: str
    """The roster's version, if it names one and the plan has another."""
    programme: Programme | None
    """That version, if plans can be made for it."""
    current: Programme | None
    """The current version, if the roster names none and the plan has another. Either may be the right one."""
    added: list[str]
    """The names of the roster's added programmes that the plan lacks and can add."""
    unavailable: list[str]
    """The codes of those that it cannot add, such as a deleted minor."""


def other_enrolment(audited: AuditedVariant, entry: RosterEntry) -> OtherEnrolment | None:
    planned, held = audited.saved.programme, {each.code for each in audited.programme.added}
    version = "" if entry.version == planned.version else entry.version
    current = None if entry.version or planned.current else planned.versions().filter(current=True).first()
    lacking = [code for code in entry.added if code not in held]
    if not (version or current or lacking):
        return None
    programme = planned.versions().filter(version=version, stands_alone=True).first() if version else None
    names = dict(addable_to(planned).filter(code__in=lacking).values_list("code", "name"))
    unavailable = [code for code in lacking if code not in names]
    return OtherEnrolment(version, programme, current, list(names.values()), unavailable)
