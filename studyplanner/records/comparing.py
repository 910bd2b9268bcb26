"""Tells which entries of a plan's record are official, and which official results the plan lacks."""

from collections import Counter
from decimal import Decimal
from functools import cached_property

from studyplanner.curriculum.student import Attempt
from studyplanner.curriculum.updating import with_transcript_added
from studyplanner.history.results import attempts_of
from studyplanner.plans.reading.audited import AuditedVariant
from studyplanner.records.models import RosterEntry
from studyplanner.records.official import results_under


class PlanAgainstRecord:
    """Compares a plan with the official record. Nothing is stored, so it always follows the current logs."""

    def __init__(self, audited: AuditedVariant, entry: RosterEntry) -> None:
        self.audited, self.entry = audited, entry
        self.attempts = attempts_of(results_under(entry, audited.programme), audited.programme)

    @cached_property
    def self_reported(self) -> list[Attempt]:
        """Returns the plan's attempts whose result, grade or credits the official record does not confirm."""
        official, left = list(self.attempts), list(self.audited.student.record)
        for same_term in (True, False):
            for own in list(left):
                alike = (each for each in official if self._confirms(each, own, same_term=same_term))
                if found := next(alike, None):
                    official.remove(found)
                    left.remove(own)
        return left

    @property
    def self_reported_count(self) -> int:
        """Counts the unconfirmed attempts and the transfer credits, which are never official."""
        return len(self.self_reported) + len(self.audited.student.transfer)

    @cached_property
    def lacking(self) -> list[tuple[str, Attempt]]:
        """Returns the official results that an update would add to the plan, each with its course's title."""
        student, rules = self.audited.student, self.audited.programme
        own, lacking = Counter(map(_attempt_key, student.record)), []
        for attempt in with_transcript_added(student, rules, self.attempts).record:
            own[_attempt_key(attempt)] -= 1
            if own[_attempt_key(attempt)] < 0:
                lacking.append((rules.by_code[attempt.course].title, attempt))
        return lacking

    @property
    def skipped_term(self) -> str:
        """Names a term that has begun, and that neither the logs nor the plan cover, or returns ""."""
        dates = self.audited.dates
        last = dates.last_position([self.entry.roster.last_term])
        if last is None or self.self_reported:
            return ""
        skipped = dates.regular_after(last)
        return dates.name(dates.term(skipped)) if skipped < dates.first and skipped <= dates.today else ""

    def _confirms(self, official: Attempt, own: Attempt, *, same_term: bool) -> bool:
        return (
            (official.course, official.status) == (own.course, own.status)
            and own.grade in (None, official.grade)
            and own.credits in (None, official.credits or self.audited.programme.by_code[own.course].credits)
            and (own.term == official.term or not same_term)
        )


def _attempt_key(attempt: Attempt) -> tuple[str, str, str | None, Decimal | None]:
    return attempt.course, attempt.status, attempt.grade, attempt.credits
