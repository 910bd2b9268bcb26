"""Compares a student's official results with the plan that an advisor approved."""

from collections import defaultdict
from collections.abc import Iterator
from uuid import UUID

from django.db.models import F
from pydantic import BaseModel

from studyplanner.advising.models import Submission
from studyplanner.advising.status import AdvisingStatus
from studyplanner.curriculum.audit.course_index import CourseIndex
from studyplanner.curriculum.explain.schedules import runs
from studyplanner.history.results import LoggedResult, attempts_of
from studyplanner.plans.reading.audited import AuditedVariant
from studyplanner.records.models import RosterEntry
from studyplanner.records.official import results_under


class PlanAdherence(BaseModel, frozen=True):
    """How a student kept to the approved plan, in the terms that both the plan and the logs cover."""

    plan: UUID
    is_due: bool
    """Whether the logs cover a term in which the plan has courses, or contradict a pass that it assumed."""
    failed: list[str] = []
    """The titles of the planned courses that were failed, and are not passed or running since."""
    not_taken: list[str] = []
    """The titles of the planned courses, and of the open choices, with no attempt."""

    @property
    def has_departed(self) -> bool:
        return bool(self.failed or self.not_taken)


def approved_by_address(code: str) -> dict[str, Submission]:
    """Returns, by confirmed address, the last approved plan among those that advisors may still see."""
    sent = Submission.objects.filter(code=code, is_open=True, plan__programme__code=F("code"))
    approved = sent.filter(plan__owner__email_confirmed=True, notes__kind="approved")
    listed = approved.annotate(address=F("plan__owner__email")).order_by("notes__pk")
    return {each.address: each for each in listed}


def plan_adherence(entry: RosterEntry, submission: Submission, last_term: str) -> PlanAdherence | None:
    """Compares results and plan. Returns None if the approved step is undone or the terms are no dates."""
    saved = submission.plan
    approved = AdvisingStatus(AuditedVariant.current(saved)).last_approved
    if approved is None or (last := approved.dates.position_of(last_term)) is None:
        return None
    due = runs(approved.schedule[: max(0, approved.dates.term(last))])
    rules = approved.programme
    results = results_under(entry, rules)
    leader = CourseIndex(rules, approved.student.substitutes).leader
    # A pass that the plan already counted cannot also stand for one of its planned courses.
    known = [leader(each.course) for each in approved.student.passes]
    new = defaultdict[bool, list[str]](list)
    for attempt in attempts_of(results, rules):
        is_recent = (approved.dates.position_of(attempt.term) or 0) >= approved.dates.first
        if attempt.status != "failed" and leader(attempt.course) in known and not is_recent:
            known.remove(leader(attempt.course))
        elif attempt.status != "failed" or is_recent:
            new[attempt.status == "failed"].append(attempt.course)
    missed = _compare_with_plan(
        approved, sorted(due, key=lambda run: run in approved.open), new[False], new[True]
    )
    for result in _lost_passes(approved, results, known):
        missed["failed" if result.outcome == "fail" else "not_taken"].append(approved.title(result.course))
    return PlanAdherence(plan=saved.pk, is_due=bool(due) or any(missed.values()), **missed)


def _lost_passes(
    approved: AuditedVariant, results: list[LoggedResult], unconfirmed: list[str]
) -> Iterator[LoggedResult]:
    """Yields the fails and withdrawals of `unconfirmed` courses, which the plan took as passed or running."""
    dates, leader = approved.dates, CourseIndex(approved.programme, approved.student.substitutes).leader
    term_before = dates.regular(dates.first - len(dates.seasons), 1)[-1]
    assumed = {leader(each.course): each.term for each in approved.student.passes}
    counted = (each for each in results if each.outcome not in ("registered", "open"))
    latest = {leader(each.course): each for each in counted if each.course in approved.programme.by_code}
    for code in dict.fromkeys(unconfirmed):
        result = latest.get(code)
        # A fail before the assumed attempt is an earlier try, and says nothing about that attempt.
        since = dates.position_of(assumed[code]) or term_before
        if (
            result
            and result.outcome in ("fail", "withdrawn")
            and (dates.position_of(result.term) or 0) >= since
        ):
            yield result


def _compare_with_plan(
    approved: AuditedVariant, due: list[tuple[str, int]], passed: list[str], failed: list[str]
) -> dict[str, list[str]]:
    """Matches attempts to `due`, which lists named courses first. Any unnamed course fills an open choice."""
    leader = CourseIndex(approved.programme, approved.student.substitutes).leader
    named = {leader(code) for code, term in runs(approved.schedule) if (code, term) not in approved.open}
    missed: dict[str, list[str]] = {"failed": [], "not_taken": []}
    for code, term in due:
        is_choice = (code, term) in approved.open
        accepted = {leader(code), leader(approved.student.substitutes.get(code, code))}
        for attempts in (passed, failed):
            fits = (c for c in attempts if (leader(c) not in named if is_choice else leader(c) in accepted))
            if taken := next(fits, None):
                attempts.remove(taken)
                missed["failed"] += [approved.title(taken)] * (attempts is failed)
                break
        else:
            missed["not_taken"].append(approved.title(code, term))
    return missed
