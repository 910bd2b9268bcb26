"""Plans one student under two sets of rules, and finds which change makes the difference.

A verdict needs a proof: `later` means that the new rules allow no plan as short as one under the old.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache
from typing import Literal

from studyplanner.catalog.documents import on_catalogue, regulations_from
from studyplanner.catalog.drafting.diff import apply_changes, changes
from studyplanner.catalog.hooks import Enrolled
from studyplanner.catalog.relevant_record import RecordFilter
from studyplanner.catalog.reviewing.newcomer import SEARCH_SECONDS, Cancelled
from studyplanner.curriculum.audit import Auditor
from studyplanner.curriculum.fitting import TermMap, fit_to_seasons, without_unknown_entries
from studyplanner.curriculum.formats import combine, programme_to_data, student_from_data, student_to_data
from studyplanner.curriculum.plan import Plan, Request
from studyplanner.curriculum.programme import Programme
from studyplanner.curriculum.search import find_any
from studyplanner.diagnostics import InputError

Verdict = Literal["never", "later", "sooner", "same", "stuck", "undecided", "unreadable"]
"""With `never`, a student could finish before and cannot after. With `stuck`, they can under neither.
The details or the programmes of an `unreadable` student do not fit the new rules."""
MOST_AUDITS, MOST_SEARCHES = 30, 6
"""For one student, at most this many changes are audited, and at most this many are planned under."""


@dataclass(frozen=True)
class StudentImpact:
    verdict: Verdict
    causes: tuple[int, ...] = ()
    """The indexes of the causes in `RulesComparison.changes`. It is empty if no single change explains it."""


def verdict_of(
    before: Plan, after: Plan, old_seasons: Sequence[str] = (), seasons: Sequence[str] = ()
) -> Verdict:
    if "unknown" in (before.status, after.status):
        return "undecided"
    if after.status == "impossible":
        return "stuck" if before.status == "impossible" else "never"
    if before.status == "impossible":
        return "sooner"
    terms = TermMap(old_seasons, seasons, before.terms[0].season if before.terms else None)
    old, new = terms.up_to(len(before.terms)), len(after.terms)
    if (new >= old and "terms" not in after.proved) or (new <= old and "terms" not in before.proved):
        return "undecided"
    return "later" if new > old else "sooner" if new < old else "same"


class RulesComparison:
    def __init__(self, before: Programme, after: Programme, cancelled: Cancelled = None) -> None:
        self.before, self.after, self.cancelled = before, after, cancelled
        self.changes = [change for change in changes(before, after) if change.binds]
        self.solved: dict[tuple[str, str], StudentImpact] = {}
        self._with_one = cache(self._with_change)
        self._combined: dict[tuple[int, str], Programme] = {}
        self._record_filter = RecordFilter(before, after)

    def outcome(self, enrolled: Enrolled) -> StudentImpact:
        """Returns what the new rules do to a student. Records that the rules treat alike are solved once."""
        if not self.changes:
            return StudentImpact("same")
        if not enrolled.others:
            enrolled = Enrolled(self._record_filter.relevant(enrolled.student))
        key = repr(enrolled.student), _programmes_key(enrolled)
        if key not in self.solved:
            self.solved[key] = self._try(enrolled)
        return self.solved[key]

    def _try(self, enrolled: Enrolled) -> StudentImpact:
        before = self._shortest(self.before, enrolled) or Plan("impossible", ())
        if (after := self._shortest(self.after, enrolled)) is None:
            return StudentImpact("stuck" if before.status == "impossible" else "unreadable")
        verdict = verdict_of(
            before, after, _degree_seasons(self.before, enrolled), _degree_seasons(self.after, enrolled)
        )
        if verdict not in ("never", "later", "sooner"):
            return StudentImpact(verdict)
        better = after if verdict == "sooner" else before
        return StudentImpact(verdict, self._causes(enrolled, better, verdict))

    def _causes(self, enrolled: Enrolled, better: Plan, verdict: Verdict) -> tuple[int, ...]:
        """Finds the changes that, each applied or undone alone, rule out a plan as short as `better`.

        Only a change under which that plan fails the audit can be a cause, which saves most searches.
        """
        if len(self.changes) == 1:
            return (0,)
        held = {code for term in better.terms for code in term.courses}
        held.update(attempt.course for attempt in enrolled.student.record)
        is_remote = [change.kind == "course" and change.key not in held for change in self.changes]
        nearest = sorted(range(len(self.changes)), key=lambda at: is_remote[at])
        suspects = [
            (at, rules)
            for at in nearest[:MOST_AUDITS]
            if (rules := self._with_one(at, verdict != "sooner")) and self._fails(rules, enrolled, better)
        ]
        enough = ("never",) if verdict == "never" else ("never", "later")
        seasons = _degree_seasons(self.after if verdict == "sooner" else self.before, enrolled)
        return tuple(
            at
            for at, rules in suspects[:MOST_SEARCHES]
            if (plan := self._shortest(rules, enrolled))
            and verdict_of(better, plan, seasons, _degree_seasons(rules, enrolled)) in enough
        )

    def _with_change(self, at: int, forward: bool) -> Programme | None:
        """Applies or undoes one change alone. Returns None if the rules are then invalid."""
        source, onto = (self.after, self.before) if forward else (self.before, self.after)
        rules = apply_changes([self.changes[at]], source, onto)
        if rules.catalogue and rules.catalogue.by_code.keys() - rules.by_code.keys():
            rules = replace(rules, catalogue=None)
        with suppress(InputError):
            return regulations_from(programme_to_data(rules), rules.catalogue)
        return None

    def _fails(self, rules: Programme, enrolled: Enrolled, plan: Plan) -> bool:
        if (request := self._request(rules, enrolled)) is None:
            return False
        known = all(code in request.programme.by_code for codes in plan.schedule for code in codes)
        return not (known and Auditor(request).audit(plan.schedule).valid)

    def _shortest(self, rules: Programme, enrolled: Enrolled) -> Plan | None:
        if (request := self._request(rules, enrolled)) is None:
            return None
        return find_any(request, time_limit=SEARCH_SECONDS, cancelled=self.cancelled, fewest_terms=True)

    def _request(self, rules: Programme, enrolled: Enrolled) -> Request | None:
        """Builds the student's request, or None if their details or programmes do not fit these rules."""
        with suppress(InputError):
            return self._fitted(rules, enrolled) if _degree_seasons(rules, enrolled) else None
        return None

    def _fitted(self, rules: Programme, enrolled: Enrolled) -> Request:
        key = id(rules), _programmes_key(enrolled)
        if key not in self._combined:
            members = [
                on_catalogue(one, rules.catalogue) if rules.catalogue else one for one in enrolled.others
            ]
            members.insert(enrolled.place, rules)
            self._combined[key] = combine(members[0], members[1:])
        both = self._combined[key]
        student = fit_to_seasons(
            enrolled.student, enrolled.others[0] if enrolled.place else self.before, both
        )
        year = student.year or student_from_data({"start": student.start}, both).year
        student = replace(without_unknown_entries(student, both), year=year)
        if any(attempt.grade for attempt in student.record):
            student = student_from_data(student_to_data(student, both), both)
        return Request(both, student)


def _degree_seasons(rules: Programme, enrolled: Enrolled) -> tuple[str, ...]:
    return (enrolled.others[0] if enrolled.place else rules).seasons


def _programmes_key(enrolled: Enrolled) -> str:
    return repr((enrolled.place, [(each.code, each.version) for each in enrolled.others]))
