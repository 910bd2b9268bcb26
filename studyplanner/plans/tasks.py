"""The jobs that need the solver, and the expiry of plans that nobody owns."""

from contextlib import suppress
from copy import copy
from dataclasses import asdict, replace
from datetime import timedelta
from functools import partial

from django.conf import settings
from django.utils import timezone
from django.utils.translation import gettext as _

from studyplanner.catalog.store import addable_to, regulations
from studyplanner.curriculum.explain import (
    Alternative,
    alternatives,
    critical_runs,
    deepen,
    plan_degree,
    prospects,
    reasons_to_data,
    shortcut,
    tracks,
)
from studyplanner.curriculum.explain.budget import Budget
from studyplanner.curriculum.formats import json_number, plan_to_data, student_to_data
from studyplanner.curriculum.plan import EarlierPlan, Plan
from studyplanner.curriculum.student import Student
from studyplanner.jobs.execution import Execution, JobError, Superseded
from studyplanner.jobs.registry import handler, housekeeping
from studyplanner.plans.asking import searches
from studyplanner.plans.asking.requests import request_of
from studyplanner.plans.asking.variants import delete_plans, derived_variant
from studyplanner.plans.comparing import what_if
from studyplanner.plans.comparing.risk import greatest_risk
from studyplanner.plans.models import Inquiry, SavedPlan, Variant
from studyplanner.plans.reading.audited import AuditedVariant

EXPLAIN_SHARE = 0.4
"""The share of a search's time limit that each part of an explanation gets."""


@handler("plans.search", queue="plans")
def search(execution: Execution) -> None:
    audited = _load_job_variant(execution)
    variant = audited.variant
    # Look again for an answer: a whole class may have asked the same before the first was answered.
    earlier = searches.earlier_answer(variant) if execution.payload["reuse"] else None
    if earlier is None:
        if not execution.can_wait:
            execution.progress(None, _("Looking for a plan that meets every rule…"))
        plan = _search_for_plan(execution, audited)
        if execution.can_wait and plan.status == "unknown":
            return  # The plan that an earlier try has stored is kept.
        plan = _try_keeping_deadline(execution, audited, plan)
        variant.result = plan_to_data(plan)
        # Finding critical runs takes milliseconds, and doing it here spares the page a second job.
        if plan.score and searches.is_on_a_board(variant) and not audited.programme.optional_seasons:
            variant.critical = critical_runs(request_of(variant, audited.advice), plan)
        # An answer with neither a plan nor a complete list of fixes is not reused.
        is_final = plan.score or (plan.fixes and not plan.timed_out)
        variant.fingerprint = searches.fingerprint(variant) if is_final else ""
    with execution.finishing():
        searches.store_answer(variant, earlier or variant)


@handler("plans.explain", queue="plans", can_wait=True)
def explain(execution: Execution) -> None:
    audited = _load_job_variant(execution)
    request, plan, variant = audited.request, _valid_plan(audited), audited.variant
    seconds = settings.SEARCH_SECONDS * EXPLAIN_SHARE
    if variant.critical is None:
        variant.critical = critical_runs(request, plan)
        if offer := shortcut(request, plan, time_limit=seconds, cancelled=execution.cancelled):
            student = student_to_data(offer.student, request.programme)
            variant.shortcut = {"text": offer.text, "student": student, "terms": offer.terms}
    if searches.lacks_risk(variant):
        variant.risk = greatest_risk(audited, Budget(seconds, execution.cancelled))
    if asked := execution.payload.get("run"):
        found = deepen(
            request, plan, [audited.reason(*asked)], time_limit=seconds, cancelled=execution.cancelled
        )
        variant.reasons = [*(variant.reasons or ()), *reasons_to_data(found)]
    with execution.finishing():
        variant.save(update_fields=["critical", "reasons", "shortcut", "risk"])


@handler("plans.alternatives", queue="plans", can_wait=True)
def find_alternatives(execution: Execution) -> None:
    audited = _load_job_variant(execution).refreshed
    execution.progress(None, _("Looking for plans that really differ from yours…"))
    plan, seconds = _valid_plan(audited), settings.SEARCH_SECONDS
    found = alternatives(audited.request, plan, time_limit=seconds, cancelled=execution.cancelled)
    with execution.finishing():
        for alternative in found:
            _store_side_variant(audited, alternative, Variant.Role.ALTERNATIVE)


@handler("plans.tracks", queue="plans", can_wait=True)
def compare_tracks(execution: Execution) -> None:
    audited, inquiry = _load_job_variant(execution).refreshed, _load_job_inquiry(execution)
    execution.progress(None, _("Making a plan for each specialisation…"))
    student, plan, seconds = audited.student, _valid_plan(audited), 2 * settings.SEARCH_SECONDS
    found = tracks(audited.request, plan, inquiry.area, time_limit=seconds, cancelled=execution.cancelled)
    with execution.finishing():
        inquiry.answer = {}
        for track in found:
            chosen = replace(student, specialisation=(*student.specialisation, track.title))
            inquiry.answer[track.title] = _store_side_variant(audited, track, Variant.Role.TRACK, chosen).pk
        inquiry.save(update_fields=["answer"])


@handler("plans.prospects", queue="plans", can_wait=True)
def rank_programmes(execution: Execution) -> None:
    audited, inquiry = _load_job_variant(execution), _load_job_inquiry(execution)
    execution.progress(None, _("Checking your plan against each of the other programmes…"))
    others = map(regulations, addable_to(audited.saved.programme))
    found = prospects(audited.request, audited.schedule, others, cancelled=execution.cancelled)
    inquiry.answer = [asdict(each) | {"credits": json_number(each.credits)} for each in found]
    with execution.finishing():
        inquiry.save(update_fields=["answer"])


@housekeeping
def expire_plans() -> None:
    last_kept = timezone.now() - timedelta(days=settings.ANONYMOUS_PLAN_DAYS)
    delete_plans(SavedPlan.objects.filter(owner=None, updated__lt=last_kept))


def _load_job_variant(execution: Execution) -> AuditedVariant:
    """Loads the job's variant. The key "version" is kept, since queued jobs may outlast an upgrade."""
    asked = Variant.objects.filter(pk=execution.payload["version"])
    if (variant := asked.select_related("plan__programme").first()) is None:
        raise JobError(_("The plan was deleted."))
    return AuditedVariant(variant.plan, variant)


def _load_job_inquiry(execution: Execution) -> Inquiry:
    if (inquiry := Inquiry.objects.filter(pk=execution.payload["inquiry"]).first()) is None:
        raise JobError(_("The plan was deleted."))
    return inquiry


def _search_for_plan(execution: Execution, audited: AuditedVariant) -> Plan:
    variant = audited.variant
    near = None if variant.closeness == Variant.Closeness.IGNORE else variant.near
    return plan_degree(
        audited.request,
        time_limit=settings.SEARCH_SECONDS,
        # A restarted search has already shown a plan, and its early plans would be no better.
        on_plan=None if execution.can_wait else partial(_store_interim_plan, execution, variant),
        cancelled=execution.cancelled,
        near=None if near is None else tuple(map(tuple, near)),
        keep=variant.closeness == Variant.Closeness.KEEP,
        earlier=EarlierPlan(**variant.earlier),
    )


def _try_keeping_deadline(execution: Execution, audited: AuditedVariant, plan: Plan) -> Plan:
    """For a what-if of a student with a deadline, tries a shorter plan and stores its deadline if found."""
    deadline = what_if.deadline_of(audited, plan.fewest_terms) if plan.fewest_terms else None
    if not deadline or deadline >= len(plan.terms):
        return plan
    hurried = copy(audited.variant)
    hurried.student = student_to_data(replace(audited.student, max_terms=deadline), audited.programme)
    sooner = _search_for_plan(execution, AuditedVariant(audited.saved, hurried))
    if sooner.score is None:
        return replace(plan, timed_out=plan.timed_out or sooner.timed_out)
    audited.variant.student = hurried.student
    return sooner


def _store_side_variant(
    audited: AuditedVariant, other: Alternative, role: Variant.Role, student: Student | None = None
) -> Variant:
    variant = derived_variant(audited.variant, other.title, student, role=role, notes=other.trades)
    variant.plan, variant.base, variant.result = audited.saved, audited.variant, plan_to_data(other.plan)
    variant.save()
    return variant


def _valid_plan(audited: AuditedVariant) -> Plan:
    if audited.plan is None:
        raise JobError(_("This needs a plan that meets every rule."))
    return audited.plan


def _store_interim_plan(execution: Execution, variant: Variant, plan: Plan) -> None:
    with suppress(Superseded):
        with execution.saving():
            Variant.objects.filter(pk=variant.pk).update(result=plan_to_data(plan))
        execution.progress(None, _("This plan meets every rule. Looking for a better one…"))
        execution.lower_priority()
