"""A stored version read back and audited. Pages and exports learn only here whether a plan is valid."""

from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from typing import cast

from studyplanner.catalog.store import regulations_at
from studyplanner.curriculum.audit import audit
from studyplanner.curriculum.audit.report import Audit
from studyplanner.curriculum.explain import Reason, differences, reason_for, reasons_from_data
from studyplanner.curriculum.explain.changes import Run
from studyplanner.curriculum.formats import plan_from_data, student_from_data
from studyplanner.curriculum.plan import Criterion, Goal, Plan, Request, Schedule
from studyplanner.curriculum.programme import Programme
from studyplanner.curriculum.student import Student
from studyplanner.history.advice import Advice, advice_at
from studyplanner.plans.models import SavedPlan, Version
from studyplanner.plans.terms import Calendar

MOST_COURSES = 500
"""On one board. Far beyond any degree, and it bounds the work of a page."""


def as_schedule(data: list[list[str]]) -> Schedule:
    return tuple(tuple(term) for term in data)


@dataclass(frozen=True)
class Standing:
    saved: SavedPlan
    version: Version

    @cached_property
    def programme(self) -> Programme:
        return regulations_at(self.version.snapshot_id)

    @cached_property
    def student(self) -> Student:
        return student_from_data(self.version.student, self.programme)

    @cached_property
    def advice(self) -> Advice:
        return advice_at(self.saved.programme, self.version.advice_stamp, self.version.snapshot_id)

    @cached_property
    def request(self) -> Request:
        return Request(self.programme, self.student, self.advice.defaults, cast(Goal, self.version.goal))

    @cached_property
    def calendar(self) -> Calendar:
        return Calendar.of(self.programme, self.student)

    @cached_property
    def found(self) -> Plan | None:
        """What the search has answered, which may be that there is no plan."""
        result = self.version.result
        return None if result is None else plan_from_data(result, self.programme)

    @cached_property
    def schedule(self) -> Schedule:
        if self.version.edited is not None:
            return as_schedule(self.version.edited)
        return self.found.schedule if self.found else ()

    @cached_property
    def audit(self) -> Audit | None:
        """None where there is no board to show."""
        if self.version.edited is not None:
            return audit(self.request, self.schedule)
        if self.found and self.found.score:
            return audit(self.request, self.schedule, self.found.areas)
        return None

    @cached_property
    def plan(self) -> Plan | None:
        """Only ever one that the audit has passed. A board that breaks rules is a draft, and has none."""
        if not (self.audit and self.audit.valid):
            return None
        if self.found:
            return self.found
        proved: tuple[Criterion, ...] = ("terms",) if self._proofs and self._proofs.shortest else ()
        return Plan("feasible", self.audit.terms, self.audit.areas, self.audit.score, proved=proved)

    @property
    def shortest(self) -> bool:
        return self.plan is not None and "terms" in self.plan.proved

    @property
    def first_term(self) -> str:
        return self.calendar.name(1)

    @property
    def graduation(self) -> str:
        return self.calendar.name(len(self.schedule)) if self.schedule else ""

    @cached_property
    def origin(self) -> "Standing | None":
        """The searched or imported step that this one was made from by hand."""
        base = self.version.base
        return Standing(self.saved, base) if base and self.version.edited is not None else None

    @cached_property
    def placed_by_hand(self) -> set[Run]:
        changes = differences(self.origin.schedule, self.schedule) if self.origin else ()
        return {(change.course, change.after) for change in changes if change.after}

    @cached_property
    def stored_reasons(self) -> dict[Run, Reason]:
        return {(each.course, each.term): each for each in reasons_from_data(self.version.reasons or [])}

    @cached_property
    def critical(self) -> set[Run]:
        """Runs that are proved unable to slip."""
        source = self._proofs or self
        return {place for place, reason in source.stored_reasons.items() if reason.critical}

    def reason(self, code: str, term: int) -> Reason:
        if stored := self.stored_reasons.get((code, term)):
            return stored
        board = self.found or Plan("unknown", self.audit.terms if self.audit else ())
        return reason_for(self.request, board, code, term)

    def title(self, code: str) -> str:
        return self.programme.by_code[code].title

    def credits(self, code: str) -> Decimal:
        """The size at which the course is planned."""
        return self.student.course_credits.get(code, self.programme.by_code[code].credits)

    def holds(self, code: str, term: int) -> bool:
        return 1 <= term <= len(self.schedule) and code in self.schedule[term - 1]

    @cached_property
    def _proofs(self) -> "Standing | None":
        """The origin, if what was proved of it still holds: more pins cannot make a shorter plan possible."""
        origin = self.origin
        if origin is None or len(origin.schedule) != len(self.schedule):
            return None
        before, now = origin.student, self.student
        only_more_pins = (
            before.pinned.items() <= now.pinned.items() and replace(now, pinned=before.pinned) == before
        )
        return origin if only_more_pins else None
