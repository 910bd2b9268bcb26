"""Works out what lists show of a student and how urgently they need an advisor, without forecasts."""

from collections.abc import Callable
from functools import cached_property
from itertools import dropwhile
from typing import TypeVar

from django.conf import settings
from django.utils import translation
from pydantic import BaseModel

from studyplanner.curriculum.student import Student
from studyplanner.history.results import LoggedResult
from studyplanner.plans.asking.dates import Dates
from studyplanner.records.following import PlanAdherence
from studyplanner.records.models import RosterEntry
from studyplanner.records.official import OfficialRecord
from studyplanner.records.standing import (
    EarliestFinish,
    Shortfall,
    can_finish_next_term,
    conflict_of,
    earliest_finish,
    shortfall_of,
)
from studyplanner.records.students import attempted, last_term_taken, terms_studied

Translated = TypeVar("Translated")
State = RosterEntry.State
AUDIT_FIELDS = ["state", "standing", "urgency", "is_late"]
FACT_FIELDS = ["facts", "has_failed", "is_absent", "left_plan"]


class StudentStanding(BaseModel, frozen=True):
    """The results of a student's audit and search. All students with one `audit_key` share them."""

    shortfalls: dict[str, Shortfall]
    """What the student lacks, keyed by the language that it is worded in."""
    finish: EarliestFinish
    regular_terms: int
    """How many of the terms of `finish` are regular ones."""
    conflicts: dict[str, list[str]]
    """The reasons why the student cannot finish, if any, keyed by language."""


class StudentFacts(BaseModel, frozen=True):
    last_results: list[LoggedResult] = []
    """The results of the student's last term, with the courses' titles in place of their codes."""
    failed: list[LoggedResult] = []
    """The recent fails, with titles too. A term that is running or logged only in part hides none."""
    last_term_taken: str = ""
    terms_studied: int = 0
    standard_terms: int | None = None
    terms_absent: int = 0
    """The regular terms at the end of the logs in which the student attempted nothing."""
    has_left: bool = False
    """Whether the student has attempted nothing for more than a year."""
    following: PlanAdherence | None = None


def standing_of(record: OfficialRecord, cancelled: Callable[[], bool]) -> StudentStanding:
    rules, student = record.rules, relevant_student(record)
    shortfalls = _by_language(lambda: shortfall_of(rules, student))
    is_finished = shortfalls[settings.LANGUAGE_CODE].finished
    finish = EarliestFinish(kind="possible") if is_finished else earliest_finish(rules, student, cancelled)
    dates = record.enrolment.dates
    if record.enrolment.skips_unlogged_term:
        finish = finish.unproved()
    regular = sum(not dates.is_optional(dates.position(term)) for term in range(1, finish.terms + 1))
    is_stuck = finish.kind == "impossible"
    conflicts = _by_language(lambda: conflict_of(rules, student, cancelled)) if is_stuck else {}
    return StudentStanding(shortfalls=shortfalls, finish=finish, regular_terms=regular, conflicts=conflicts)


def relevant_student(record: OfficialRecord) -> Student:
    return record.enrolment.record_filter.relevant(record.student)


def _by_language(worded: Callable[[], Translated]) -> dict[str, Translated]:
    return {code: translation.override(code)(worded)() for code, _name in settings.LANGUAGES}


def in_language(by_language: dict[str, Translated]) -> Translated | None:
    return by_language.get(translation.get_language(), by_language.get(settings.LANGUAGE_CODE))


def facts_of(record: OfficialRecord, terms: list[str], following: PlanAdherence | None) -> StudentFacts:
    def titled(results: list[LoggedResult]) -> list[LoggedResult]:
        return [
            each._replace(course=courses[each.course].title) if each.course in courses else each
            for each in results
        ]

    dates, courses = record.enrolment.dates, record.rules.by_code
    attempts = attempted(record.results, dates)
    exempted = {each.course for each in record.results if each.outcome == "exempt"}
    last = [each for each in attempts if each.term == attempts[-1].term]
    absent = _terms_absent(last[0].term, terms, dates) if last and last[0].term in terms else 0
    return StudentFacts(
        last_results=titled(last),
        failed=titled([each for each in _recent_fails(attempts, terms) if each.course not in exempted]),
        last_term_taken=last_term_taken(record.results),
        terms_studied=terms_studied(attempts, dates),
        standard_terms=record.rules.standard_terms,
        terms_absent=absent,
        has_left=absent > len(dates.seasons) - len(dates.optional),
        following=following,
    )


def _recent_fails(attempts: list[LoggedResult], terms: list[str]) -> list[LoggedResult]:
    """Returns the fails from the student's last completed term on, unless the course is passed since."""
    unfinished = {
        each.term for each in attempts if each.outcome == "running" or (terms and each.term not in terms)
    }
    graded = [
        each.term for each in attempts if each.outcome in ("pass", "fail") and each.term not in unfinished
    ]
    recent = list(dropwhile(lambda each: graded and each.term != graded[-1], attempts))
    passed = {each.course for each in recent if each.outcome == "pass"}
    return [each for each in recent if each.outcome == "fail" and each.course not in passed]


def _terms_absent(own: str, terms: list[str], dates: Dates) -> int:
    """Counts the regular terms after the student's last. A label that is no date goes by the log's order."""
    positions, attended = list(map(dates.position_of, terms)), terms.index(own) + 1
    then, now = (max(filter(None, part), default=None) for part in (positions[:attended], positions))
    if then is None or now is None:
        return len(terms) - attended
    return sum(not dates.is_optional(at) for at in range(then + 1, now + 1))


class StudentSummary:
    """Reads an entry's stored audit and facts."""

    def __init__(self, entry: RosterEntry) -> None:
        self.entry = entry

    @cached_property
    def facts(self) -> StudentFacts:
        return StudentFacts.model_validate(self.entry.facts)

    @cached_property
    def standing(self) -> StudentStanding | None:
        return StudentStanding.model_validate(self.entry.standing) if self.entry.standing else None

    @property
    def shortfall(self) -> Shortfall | None:
        return in_language(self.standing.shortfalls) if self.standing else None

    @property
    def terms_late(self) -> int:
        """Returns by how many terms even the earliest finish exceeds the standard length of the degree."""
        standing, facts = self.standing, self.facts
        if not (standing and facts.standard_terms and self.entry.state in (State.NEXT_TERM, State.STUDYING)):
            return 0
        late = facts.terms_studied + standing.regular_terms - facts.standard_terms
        return max(0, late) if standing.finish.is_earliest and not facts.has_left else 0

    def state(self) -> RosterEntry.State:
        if self.standing is None or self.shortfall is None:
            return State.PENDING
        if self.shortfall.finished:
            return State.FINISHED
        if self.standing.finish.kind == "impossible":
            return State.STUCK
        answers = {True: State.NEXT_TERM, False: State.STUDYING, None: State.UNDECIDED}
        return answers[can_finish_next_term(self.standing.finish)]

    def urgency(self) -> int:
        """Returns the points that docs/records.md lists. Students who have finished or left come last."""
        if self.entry.state == State.FINISHED:
            return -2
        if self.facts.has_left:
            return -1
        return (
            100 * (self.entry.state == State.STUCK)
            + 4 * (self.entry.left_plan is not None)
            + 3 * self.entry.is_absent
            + 2 * min(len(self.facts.failed), 4)
            + min(self.terms_late, 4) * (self.entry.state != State.NEXT_TERM)
        )


def set_facts(entry: RosterEntry, facts: StudentFacts) -> None:
    entry.facts = facts.model_dump(mode="json")
    entry.has_failed = bool(facts.failed)
    entry.is_absent = facts.terms_absent > 0
    entry.left_plan = facts.following.plan if facts.following and facts.following.has_departed else None


def set_standing(entry: RosterEntry, standing: dict[str, object] | None) -> None:
    """Sets all of `AUDIT_FIELDS`. The facts must be set already."""
    entry.standing = standing
    summary = StudentSummary(entry)
    entry.state = summary.state()
    entry.is_late, entry.urgency = summary.terms_late > 0, summary.urgency()
