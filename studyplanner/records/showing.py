"""Prepares what the pages show of an official record."""

from collections import Counter
from contextlib import suppress
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

from django.utils.translation import gettext as _

from studyplanner.advising.exceptions import RuleException, exceptions_of
from studyplanner.curriculum.audit import audit
from studyplanner.curriculum.audit.report import Audit, Progress
from studyplanner.curriculum.explain.area_names import distinct_names
from studyplanner.diagnostics import InputError
from studyplanner.history.results import LoggedResult
from studyplanner.records.following import PlanAdherence
from studyplanner.records.models import RosterEntry
from studyplanner.records.official import Enrolment, Enrolments, OfficialRecord
from studyplanner.records.standing import Shortfall, chosen_areas, degree_sentences, passed_only, shortfall_of
from studyplanner.records.summary import StudentSummary, in_language
from studyplanner.records.updating import audit_key


class ListedStudent(StudentSummary):
    """One student in a list. `following` is set only for an advisor to whom the plan is still sent."""

    following: PlanAdherence | None = None

    def __init__(self, entry: RosterEntry, enrolments: Enrolments) -> None:
        super().__init__(entry)
        self.enrolment: Enrolment | None = None
        with suppress(InputError):
            self.enrolment = enrolments.of(entry)

    @property
    def next_term(self) -> str:
        return self.enrolment.dates.name(1) if self.enrolment else ""

    @property
    def last_term_text(self) -> str:
        """Says how the attempts of the student's last term went."""
        counts = Counter(each.outcome for each in self.facts.last_results)
        texts = {
            "pass": _("%d passed"),
            "fail": _("%d failed"),
            "withdrawn": _("%d withdrawn"),
            "running": _("%d in progress"),
            "open": _("%d without a result"),
        }
        return ", ".join(text % counts[outcome] for outcome, text in texts.items() if counts[outcome])

    @property
    def open_points(self) -> list[str]:
        """Returns what the student lacks or, if nothing, what has to be confirmed."""
        return self.shortfall.missing or self.shortfall.to_confirm if self.shortfall else []

    @property
    def why_stuck(self) -> list[str]:
        return in_language(self.standing.conflicts) or [] if self.standing else []

    @property
    def finish_term(self) -> str:
        """Names the term in which the student can finish, or returns "" if no plan with terms was found."""
        terms = self.standing.finish.terms if self.standing else 0
        return self.enrolment.dates.name(terms) if self.enrolment and terms else ""


class ShownResult(NamedTuple):
    title: str
    result: LoggedResult
    is_known: bool
    """Whether the student's programmes have the course."""


class RecordPage:
    """Audits the record anew, so that the page is never behind the rules."""

    def __init__(self, entry: RosterEntry) -> None:
        self.entry, self.problem = entry, ""
        self._enrolments = Enrolments(entry.roster)
        self.record: OfficialRecord | None = None
        try:
            self.record = OfficialRecord.of(entry, self._enrolments)
        except InputError as error:
            self.problem = str(error)

    @cached_property
    def shortfall(self) -> Shortfall | None:
        return shortfall_of(self.record.rules, self.record.student) if self.record else None

    @cached_property
    def audit(self) -> Audit | None:
        return audit(passed_only(self.record.rules, self.record.student), ()) if self.record else None

    @property
    def areas(self) -> list[tuple[Progress, str, bool]]:
        """Returns each chosen area, its name on the plan's page, and whether it is a part of another."""
        if not (self.record and self.audit):
            return []
        names = distinct_names(self.record.rules)
        chosen = ((area, top) for top in self.audit.progress for area in chosen_areas([top]))
        return [(area, names.get(area.name, area.name), area.name != top.name) for area, top in chosen]

    @property
    def compulsory(self) -> list[str]:
        """Returns the titles of the compulsory courses that are not passed."""
        codes = self.shortfall.compulsory if self.shortfall else ()
        return [self.record.rules.by_code[code].title for code in codes] if self.record else []

    @property
    def degree_lacks(self) -> list[str]:
        """Returns sentences on what the degree lacks apart from its areas."""
        return (
            degree_sentences(self.audit, self.shortfall.credits_to_go)
            if self.audit and self.shortfall
            else []
        )

    @cached_property
    def listed(self) -> ListedStudent | None:
        """Returns the stored search and facts, if they were made for this record and today's rules."""
        is_current = self.record and audit_key(self.record) == self.entry.audit_key
        return ListedStudent(self.entry, self._enrolments) if is_current else None

    @property
    def exceptions(self) -> list[tuple[RuleException, str]]:
        """Returns the granted exceptions that count, each with its text."""
        record = self.record
        return [(each, each.text(record.rules)) for each in exceptions_of(record.student)] if record else []

    @property
    def terms(self) -> list[tuple[str, list[ShownResult]]]:
        """Returns the results grouped by term, the latest first."""
        courses = self.record.rules.by_code if self.record else {}
        results = self.record.results if self.record else self.entry.logged
        shown = (
            ShownResult(
                course.title if (course := courses.get(each.course)) else each.course, each, bool(course)
            )
            for each in results
        )
        return [(term, list(own)) for term, own in groupby(shown, lambda each: each.result.term)][::-1]
