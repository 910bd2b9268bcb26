"""Compares a student's official results with the plan that an advisor approved."""

from collections import defaultdict
from uuid import UUID

from django.db.models import F
from pydantic import BaseModel

from studyplanner.advising.models import Submission
from studyplanner.advising.status import AdvisingStatus
from studyplanner.curriculum.audit.course_index import CourseIndex
from studyplanner.curriculum.explain.schedules import runs
from studyplanner.history.results import attempts_of
from studyplanner.plans.reading.audited import AuditedVariant
from studyplanner.records.models import RosterEntry
from studyplanner.records.official import results_under


class PlanAdherence(BaseModel, frozen=True):
    """How a student kept to the approved plan, in the terms that both the plan and the logs cover."""

    plan: UUID
    is_due: bool
    """Whether the logs cover any term in which the approved plan has courses."""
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
    if not due:
        return PlanAdherence(plan=saved.pk, is_due=False)
    rules = approved.programme
    leader = CourseIndex(rules, approved.student.substitutes).leader
    # A pass that the plan already counted cannot also stand for one of its planned courses.
    known = [leader(each.course) for each in approved.student.passes]
    new = defaultdict[bool, list[str]](list)
    for attempt in attempts_of(results_under(entry, rules), rules):
        is_recent = (approved.dates.position_of(attempt.term) or 0) >= approved.dates.first
        if attempt.status != "failed" and leader(attempt.course) in known and not is_recent:
            known.remove(leader(attempt.course))
        elif attempt.status != "failed" or is_recent:
            new[attempt.status == "failed"].append(attempt.course)
    return _compare_with_plan(
        approved, sorted(due, key=lambda run: run in approved.open), new[False], new[True]
    )


def _compare_with_plan(
    approved: AuditedVariant, due: list[tuple[str, int]], passed: list[str], failed: list[str]
) -> PlanAdherence:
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
    return PlanAdherence(plan=approved.saved.pk, is_due=True, **missed)
