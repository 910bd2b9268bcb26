"""Which results a plan asks for, by today's date."""

from dataclasses import dataclass
from itertools import count

from studyplanner.curriculum.formats import MAX_TERMS
from studyplanner.plans.reading.audited import AuditedVariant


@dataclass(frozen=True)
class ResultsDue:
    terms: int
    """So many planned terms. With 0, only the courses that were running before the plan."""
    name: str
    """Of the last of them."""
    has_ended: bool
    by_date: bool = True
    """False for what comes next while nothing is due."""


def results_due(audited: AuditedVariant) -> ResultsDue:
    """A term that has ended comes alone, so that the one now running can still take in a retake."""
    dates, calendar = audited.dates, audited.calendar
    running = min(dates.term(dates.today), MAX_TERMS)
    used = (term for term in count(1) if calendar.is_open(term) or not calendar.is_optional(term))
    first = next(used)
    if running > first and audited.schedule:
        last = max(term for term in range(first, running) if term == first or not calendar.is_optional(term))
        last = max([last, *(term for term in range(last, running) if calendar.is_open(term))])
        return ResultsDue(last, dates.name(last), has_ended=True)
    if any(each.status == "in_progress" and not each.terms_left for each in audited.student.record):
        return ResultsDue(0, "", has_ended=running >= 1, by_date=running >= 1)
    is_running = running == first and bool(audited.schedule)
    return ResultsDue(first, dates.name(first), has_ended=False, by_date=is_running)
