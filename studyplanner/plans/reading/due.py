"""Works out from today's date which results a plan should ask for."""

from dataclasses import dataclass
from itertools import count

from studyplanner.curriculum.formats import MAX_TERMS
from studyplanner.plans.reading.audited import AuditedVariant


@dataclass(frozen=True)
class ResultsDue:
    terms: int
    """How many planned terms to ask about. With 0, only the courses running before the plan."""
    name: str
    """The name of the last term that is asked about."""
    has_ended: bool
    by_date: bool = True
    """False if no result is due yet, and these are only the next results to come."""


def results_due(audited: AuditedVariant) -> ResultsDue:
    """Returns the results to ask for. Ended terms come first, so the running term can still get a retake."""
    dates, calendar = audited.dates, audited.calendar
    running = min(dates.term(dates.today), MAX_TERMS)

    def is_used(term: int) -> bool:
        return calendar.is_open(term) or not calendar.is_optional(term)

    first = next(filter(is_used, count(1)))
    if running > first and audited.schedule:
        last = max(filter(is_used, range(first, running)))
        return ResultsDue(last, dates.name(last), has_ended=True)
    if any(not each.terms_left for each in audited.running):
        return ResultsDue(0, "", has_ended=running >= 1, by_date=running >= 1)
    is_running = running == first and bool(audited.schedule)
    return ResultsDue(first, dates.name(first), has_ended=False, by_date=is_running)
