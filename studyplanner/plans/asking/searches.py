"""Asking for a plan. The search runs as a job, unless an identical request already has its answer."""

import hashlib
import json
from collections.abc import Sequence

from django.conf import settings
from django.db import transaction
from django.utils.translation import get_language

from studyplanner.accounts.models import User
from studyplanner.catalog.models import Programme
from studyplanner.curriculum.explain.schedules import Run
from studyplanner.curriculum.plan import EarlierPlan, Goal, Schedule
from studyplanner.curriculum.student import Student
from studyplanner.history.published.advice import advice_at
from studyplanner.jobs.models import Job
from studyplanner.jobs.queueing import cancel, enqueue
from studyplanner.plans.asking.sections import TermSection
from studyplanner.plans.asking.variants import add_step, derived_variant, fresh_variant, locked_step
from studyplanner.plans.models import NAME_LENGTH, Inquiry, SavedPlan, Variant
from studyplanner.plans.schedule_field import schedule_data

ANSWER_FIELDS = ("result", "critical", "reasons", "shortcut", "risk", "fingerprint")
BOARD_FIELDS = ("result", "edited", "open_choices", "critical", "reasons", "shortcut", "risk")
ANSWER_VERSION = 3
"""Raise this when a request would get a different answer, so that stored answers are not reused."""


def request_plan(
    programme: Programme,
    student: Student,
    *,
    goal: Goal = "recommended",
    owner: User | None = None,
    added: Sequence[Programme] = (),
    near: Schedule | None = None,
    earlier: EarlierPlan | None = None,
    sections: Sequence[TermSection] = (),
) -> SavedPlan:
    """Creates a plan. Its `current` variant has the state of the search, and the result.

    The search changes as little of `near` and `sections` as it can. `near` starts at the first planned term.
    """
    saved = SavedPlan(programme=programme, owner=owner, name=programme.name[:NAME_LENGTH])
    variant = fresh_variant(programme, student, goal, added=added)
    variant.sections = list(sections)
    if near is not None:
        variant.keep(near, earlier or EarlierPlan())
    plan_step(saved, variant)
    return saved


@transaction.atomic
def plan_step(saved: SavedPlan, variant: Variant, *, reuse: bool = True) -> None:
    """Makes `variant` the plan's current step, and starts its search."""
    add_step(saved, variant)
    search(variant, reuse=reuse)


@transaction.atomic
def copy_step(variant: Variant, target: SavedPlan) -> None:
    """Makes a copy of `variant` the current step of `target`. An edited board brings its base step too."""
    copy = derived_variant(variant, variant.label, **{name: getattr(variant, name) for name in BOARD_FIELDS})
    if variant.edited is not None and variant.base:
        copy_step(variant.base, target)
        copy.base = target.current
    add_step(target, copy)
    explain(copy)


def search(variant: Variant, *, reuse: bool = True) -> None:
    if reuse and (earlier := earlier_answer(variant)):
        store_answer(variant, earlier)
    else:
        variant.job = enqueue("plans.search", {"version": variant.pk, "reuse": reuse})
        variant.save(update_fields=["job"])


def fingerprint(variant: Variant, language: str | None = None, edition: int = ANSWER_VERSION) -> str:
    """Returns a digest of the request. It covers the language, because an answer holds sentences."""
    request = [str(variant.snapshot_id), variant.advice_stamp, variant.student, variant.goal]
    request += [schedule_data(variant.near), *variant.added, language or get_language()]
    if variant.closeness != Variant.Closeness.WEIGH:
        request += [variant.closeness, variant.earlier]
    if variant.timetables:
        request.append(variant.timetables)
    if edition:
        request.append(edition)
    return hashlib.sha256(json.dumps(request, sort_keys=True).encode()).hexdigest()


def is_in_another_language(variant: Variant) -> bool:
    """Whether the answer's sentences were written in another language than the current one."""
    others = (code for code, _name in settings.LANGUAGES if code != get_language())
    editions = range(ANSWER_VERSION + 1)
    return variant.fingerprint in (fingerprint(variant, code, n) for code in others for n in editions)


def earlier_answer(variant: Variant) -> Variant | None:
    """Finds an answered identical request. Answers are copied, so each student's can be deleted alone."""
    return Variant.objects.filter(fingerprint=fingerprint(variant)).last()


def store_answer(variant: Variant, answered: Variant) -> None:
    """Stores the final answer of `answered` on `variant`. The two may be the same object."""
    for name in ANSWER_FIELDS:
        setattr(variant, name, getattr(answered, name))
    variant.save(update_fields=[*ANSWER_FIELDS, "student"])
    explain(variant)


def explain(variant: Variant) -> None:
    """Queues the job that finds the board's critical courses and risk, unless both are known."""
    has_plan = is_on_a_board(variant) and variant.result and variant.result.get("terms")
    if has_plan and (variant.critical is None or lacks_risk(variant)):
        queue_explanation(variant)


def lacks_risk(variant: Variant) -> bool:
    advice = advice_at(variant.plan.programme, variant.advice_stamp, variant.snapshot_id)
    return variant.risk is None and advice.chance is not None


def may_look_for_risk(variant: Variant) -> bool:
    """Whether the page should ask for the risk, as for an edited board. A failed job is not repeated."""
    return lacks_risk(variant) and (
        variant.explain_job is None or variant.explain_job.state == Job.State.DONE
    )


def queue_explanation(variant: Variant, run: Run | None = None) -> None:
    """Queues the job that explains the board. With `run`, it also searches how far that course can move."""
    if variant.explain_job:
        cancel(variant.explain_job)
    asked = {"run": list(run)} if run else {}
    variant.explain_job = enqueue("plans.explain", {"version": variant.pk, **asked})
    variant.save(update_fields=["explain_job"])


def is_on_a_board(variant: Variant) -> bool:
    return variant.role == Variant.Role.STEP and bool(variant.plan.owner_id or variant.plan.visitor)


def find_alternatives(saved: SavedPlan) -> None:
    with locked_step(saved) as variant:
        if _needs_new_job(variant.alternatives_job):
            variant.alternatives_job = enqueue("plans.alternatives", {"version": variant.pk})
            variant.save(update_fields=["alternatives_job"])


def queue_inquiry(saved: SavedPlan, kind: Inquiry.Kind, area: str = "") -> None:
    with locked_step(saved) as variant:
        inquiry, _created = variant.inquiries.get_or_create(kind=kind, area=area)
        # The catalogue's programmes may have changed since they were ranked.
        is_stale = kind == Inquiry.Kind.PROSPECTS and not (inquiry.job and inquiry.job.active)
        if is_stale or (inquiry.answer is None and _needs_new_job(inquiry.job)):
            inquiry.job = enqueue(f"plans.{kind}", {"version": variant.pk, "inquiry": inquiry.pk})
            inquiry.answer = None
            inquiry.save()


def _needs_new_job(job: Job | None) -> bool:
    return job is None or job.state in (Job.State.FAILED, Job.State.CANCELLED)
