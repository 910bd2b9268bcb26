"""The work that needs the solver, and the expiry of plans that nobody owns."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict, replace
from datetime import timedelta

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
from studyplanner.curriculum.formats import json_number, plan_to_data, student_to_data
from studyplanner.curriculum.plan import Plan
from studyplanner.curriculum.student import Student
from studyplanner.jobs.registry import handler, housekeeping
from studyplanner.jobs.running import JobError, Run, Superseded
from studyplanner.plans import planning, what_if
from studyplanner.plans.models import Inquiry, SavedPlan, Version
from studyplanner.plans.standing import Standing, as_schedule
from studyplanner.plans.versions import delete_plans, variation

EXPLAIN_SHARE = 0.4
"""Of a search's time limit."""


@handler("plans.search", queue="plans")
def search(run: Run) -> None:
    standing = _standing(run)
    version = standing.version
    # A whole class can ask the same at once, before the first of them has an answer.
    earlier = planning.earlier_answer(version) if run.payload["reuse"] else None
    if earlier is None:
        if not run.can_wait:
            run.progress(None, _("Looking for a plan that meets every rule…"))
        plan = _plan(run, standing)
        if run.can_wait and plan.status == "unknown":
            return  # The plan that is stored stays.
        deadline = what_if.deadline_of(standing, plan.fewest_terms) if plan.fewest_terms else None
        if deadline and deadline < len(plan.terms):
            hurried = replace(standing.student, max_terms=deadline)
            version.student = student_to_data(hurried, standing.programme)
            plan = _plan(run, Standing(standing.saved, version))
        version.result = plan_to_data(plan)
        # That takes milliseconds, and spares the page a second job to wait for.
        if plan.score and planning.is_on_a_board(version) and not standing.programme.optional_seasons:
            version.critical = critical_runs(Standing(standing.saved, version).request, plan)
        # With neither a plan nor a way out, the next student deserves a new try.
        version.fingerprint = planning.fingerprint(version) if plan.score or plan.fixes else ""
    with run.finishing():
        planning.settle(version, earlier or version)


@handler("plans.explain", queue="plans", can_wait=True)
def explain(run: Run) -> None:
    standing = _standing(run)
    request, plan, version = standing.request, _valid_plan(standing), standing.version
    seconds = settings.SEARCH_SECONDS * EXPLAIN_SHARE
    if version.critical is None:
        version.critical = critical_runs(request, plan)
        if offer := shortcut(request, plan, time_limit=seconds, cancelled=run.cancelled):
            student = student_to_data(offer.student, request.programme)
            version.shortcut = {"text": offer.text, "student": student, "terms": offer.terms}
    if asked := run.payload.get("run"):
        found = deepen(request, plan, [standing.reason(*asked)], time_limit=seconds, cancelled=run.cancelled)
        version.reasons = [*(version.reasons or ()), *reasons_to_data(found)]
    with run.finishing():
        version.save(update_fields=["critical", "reasons", "shortcut"])


@handler("plans.alternatives", queue="plans", can_wait=True)
def find_alternatives(run: Run) -> None:
    standing = _standing(run)
    run.progress(None, _("Looking for plans that really differ from yours…"))
    found = alternatives(
        standing.request, _valid_plan(standing), time_limit=settings.SEARCH_SECONDS, cancelled=run.cancelled
    )
    with run.finishing():
        for alternative in found:
            _store(standing, alternative, Version.Role.ALTERNATIVE)


@handler("plans.tracks", queue="plans", can_wait=True)
def compare_tracks(run: Run) -> None:
    standing, inquiry = _standing(run), _inquiry(run)
    run.progress(None, _("Making a plan for each specialisation…"))
    request, student = standing.request, standing.student
    found = tracks(
        request,
        _valid_plan(standing),
        inquiry.area,
        time_limit=2 * settings.SEARCH_SECONDS,
        cancelled=run.cancelled,
    )
    with run.finishing():
        inquiry.answer = {}
        for track in found:
            chosen = replace(student, specialisation=(*student.specialisation, track.title))
            inquiry.answer[track.title] = _store(standing, track, Version.Role.TRACK, chosen).pk
        inquiry.save(update_fields=["answer"])


@handler("plans.prospects", queue="plans", can_wait=True)
def rank_programmes(run: Run) -> None:
    standing, inquiry = _standing(run), _inquiry(run)
    run.progress(None, _("Checking your plan against each of the other programmes…"))
    others = map(regulations, addable_to(standing.saved.programme))
    found = prospects(standing.request, standing.schedule, others, cancelled=run.cancelled)
    inquiry.answer = [asdict(each) | {"credits": json_number(each.credits)} for each in found]
    with run.finishing():
        inquiry.save(update_fields=["answer"])


@housekeeping
def expire_plans() -> None:
    last_kept = timezone.now() - timedelta(days=settings.ANONYMOUS_PLAN_DAYS)
    delete_plans(SavedPlan.objects.filter(owner=None, updated__lt=last_kept))


def _standing(run: Run) -> Standing:
    version = Version.objects.select_related("plan__programme").filter(pk=run.payload["version"]).first()
    if version is None:
        raise JobError(_("The plan was deleted."))
    return Standing(version.plan, version)


def _inquiry(run: Run) -> Inquiry:
    inquiry = Inquiry.objects.filter(pk=run.payload["inquiry"]).first()
    if inquiry is None:
        raise JobError(_("The plan was deleted."))
    return inquiry


def _plan(run: Run, standing: Standing) -> Plan:
    near = standing.version.near
    return plan_degree(
        standing.request,
        time_limit=settings.SEARCH_SECONDS,
        # A search that had to give way has shown a plan already, and its first ones would be no better.
        on_plan=None if run.can_wait else _show_early(run, standing.version),
        cancelled=run.cancelled,
        near=None if near is None else as_schedule(near),
    )


def _store(
    standing: Standing, other: Alternative, role: Version.Role, student: Student | None = None
) -> Version:
    version = variation(standing.version, other.title, student)
    version.plan, version.base, version.role = standing.saved, standing.version, role
    version.result, version.notes = plan_to_data(other.plan), other.trades
    version.save()
    return version


def _valid_plan(standing: Standing) -> Plan:
    if standing.plan is None:
        raise JobError(_("This needs a plan that meets every rule."))
    return standing.plan


def _show_early(run: Run, version: Version) -> Callable[[Plan], None]:
    def store(plan: Plan) -> None:
        with suppress(Superseded):
            with run.saving():
                Version.objects.filter(pk=version.pk).update(result=plan_to_data(plan))
            run.progress(None, _("This plan meets every rule. Looking for a better one…"))
            run.lose_urgency()

    return store
