"""Asking for a plan. The search runs as a job, unless an identical request already has its answer."""

import hashlib
import json
from collections.abc import Sequence

from django.conf import settings
from django.db import transaction
from django.utils.translation import get_language

from studyplanner.accounts.models import User
from studyplanner.catalog.models import Programme
from studyplanner.curriculum.plan import Goal
from studyplanner.curriculum.student import Student
from studyplanner.jobs.models import Job
from studyplanner.jobs.queueing import cancel, enqueue
from studyplanner.plans.models import NAME_LENGTH, Inquiry, SavedPlan, Version
from studyplanner.plans.versions import add_step, changing, fresh_version, variation

ANSWER = ("result", "critical", "reasons", "shortcut", "fingerprint")


def request_plan(
    programme: Programme,
    student: Student,
    *,
    goal: Goal = "recommended",
    owner: User | None = None,
    added: Sequence[Programme] = (),
) -> SavedPlan:
    """A new plan. Its `current` version has the state of the search, and the result."""
    saved = SavedPlan(programme=programme, owner=owner, name=programme.name[:NAME_LENGTH])
    plan_step(saved, fresh_version(programme, student, goal, added=added))
    return saved


@transaction.atomic
def plan_step(saved: SavedPlan, version: Version, *, reuse: bool = True) -> None:
    """Make `version` the plan's current step, and have it answered."""
    add_step(saved, version)
    search(version, reuse=reuse)


@transaction.atomic
def copy_step(version: Version, target: SavedPlan) -> None:
    """Make a copy of `version` the current step of a plan. Changes by hand keep the step they began from."""
    copy = variation(version, version.label)
    copy.result, copy.edited, copy.reasons = version.result, version.edited, version.reasons
    copy.open_choices, copy.shortcut = version.open_choices, version.shortcut
    copy.critical = version.critical
    if version.edited is not None and version.base:
        copy_step(version.base, target)
        copy.base = target.current
    add_step(target, copy)
    explain(copy)


def search(version: Version, *, reuse: bool = True) -> None:
    if reuse and (earlier := earlier_answer(version)):
        settle(version, earlier)
    else:
        version.job = enqueue("plans.search", {"version": version.pk, "reuse": reuse})
        version.save(update_fields=["job"])


def fingerprint(version: Version, language: str | None = None) -> str:
    """Covers the language too, because an answer holds sentences."""
    request = [str(version.snapshot_id), version.advice_stamp, version.student, version.goal, version.near]
    request += version.added
    return hashlib.sha256(
        json.dumps([*request, language or get_language()], sort_keys=True).encode()
    ).hexdigest()


def is_in_another_language(version: Version) -> bool:
    """Whether the answer's sentences were made for a reader of another language than this one."""
    others = (code for code, _name in settings.LANGUAGES if code != get_language())
    return any(version.fingerprint == fingerprint(version, code) for code in others)


def earlier_answer(version: Version) -> Version | None:
    """Its answer is copied, never shared, so that each student's data can be deleted alone."""
    answered = Version.objects.filter(fingerprint=fingerprint(version))
    return answered.last()


def settle(version: Version, answered: Version) -> None:
    """Store the final answer that `answered` holds, which may be the version itself."""
    for name in ANSWER:
        setattr(version, name, getattr(answered, name))
    version.save(update_fields=[*ANSWER, "student"])
    explain(version)


def explain(version: Version) -> None:
    """What the board shows beside the plan follows it, unless the search has had time for that too."""
    if is_on_a_board(version) and version.result and version.result.get("terms") and version.critical is None:
        version.explain_job = enqueue("plans.explain", {"version": version.pk})
        version.save(update_fields=["explain_job"])


def explain_course(version: Version, course: str, term: int) -> None:
    """How far a course can move takes searches, so it is worked out on request, for one course at a time."""
    if version.explain_job:
        cancel(version.explain_job)
    version.explain_job = enqueue("plans.explain", {"version": version.pk, "run": [course, term]})
    version.save(update_fields=["explain_job"])


def is_on_a_board(version: Version) -> bool:
    return version.role == Version.Role.STEP and bool(version.plan.owner_id or version.plan.visitor)


def find_alternatives(saved: SavedPlan) -> None:
    with changing(saved) as version:
        if _is_due(version.alternatives_job):
            version.alternatives_job = enqueue("plans.alternatives", {"version": version.pk})
            version.save(update_fields=["alternatives_job"])


def inquire(saved: SavedPlan, kind: Inquiry.Kind, area: str = "") -> None:
    with changing(saved) as version:
        inquiry, _created = version.inquiries.get_or_create(kind=kind, area=area)
        # The catalogue's programmes may have changed since they were ranked.
        is_stale = kind == Inquiry.Kind.PROSPECTS and not (inquiry.job and inquiry.job.active)
        if is_stale or (inquiry.answer is None and _is_due(inquiry.job)):
            inquiry.job, inquiry.answer = (
                enqueue(f"plans.{kind}", {"version": version.pk, "inquiry": inquiry.pk}),
                None,
            )
            inquiry.save()


def _is_due(job: Job | None) -> bool:
    return job is None or job.state in (Job.State.FAILED, Job.State.CANCELLED)
