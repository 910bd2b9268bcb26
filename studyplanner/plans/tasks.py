"""The work that needs the solver, and the expiry of plans that nobody owns."""

from collections.abc import Callable
from contextlib import suppress
from datetime import timedelta

from django.conf import settings
from django.utils import timezone
from django.utils.translation import gettext as _

from studyplanner.curriculum.explain import alternatives, deepen, plan_degree, reasons, reasons_to_data
from studyplanner.curriculum.formats import plan_to_data
from studyplanner.curriculum.plan import Plan
from studyplanner.jobs.registry import handler, housekeeping
from studyplanner.jobs.running import JobError, Run, Superseded
from studyplanner.plans import planning
from studyplanner.plans.models import SavedPlan, Version
from studyplanner.plans.standing import Standing, as_schedule
from studyplanner.plans.versions import delete_plans, variation

EXPLAIN_SHARE = 0.4
"""Of a search's time limit. Other students wait in the same line for their plans."""


@handler("plans.search", queue="plans")
def search(run: Run) -> None:
    standing = _standing(run)
    version = standing.version
    # A whole class can ask the same at once, before the first of them has an answer.
    earlier = planning.earlier_answer(version) if run.payload["reuse"] else None
    if earlier is None:
        run.progress(None, _("Looking for a plan that meets every rule…"))
        plan = plan_degree(
            standing.request,
            time_limit=settings.SEARCH_SECONDS,
            on_plan=_show_early(run, version),
            cancelled=run.cancelled,
            near=None if version.near is None else as_schedule(version.near),
        )
        version.result = plan_to_data(plan)
        # With neither a plan nor a way out, the next student deserves a new try.
        version.fingerprint = planning.fingerprint(version) if plan.score or plan.fixes else ""
    with run.finishing():
        planning.settle(version, earlier or version)


@handler("plans.explain", queue="plans", can_wait=True)
def explain(run: Run) -> None:
    standing = _standing(run)
    request, plan = standing.request, _valid_plan(standing)
    found = reasons(request, plan, cancelled=run.cancelled)
    seconds = settings.SEARCH_SECONDS * EXPLAIN_SHARE
    standing.version.reasons = reasons_to_data(
        deepen(request, plan, found, time_limit=seconds, cancelled=run.cancelled)
    )
    with run.finishing():
        standing.version.save(update_fields=["reasons"])


@handler("plans.alternatives", queue="plans")
def find_alternatives(run: Run) -> None:
    standing = _standing(run)
    run.progress(None, _("Looking for plans that really differ from yours…"))
    found = alternatives(
        standing.request, _valid_plan(standing), time_limit=settings.SEARCH_SECONDS, cancelled=run.cancelled
    )
    with run.finishing():
        for alternative in found:
            version = variation(standing.version, alternative.title)
            version.plan, version.base, version.role = (
                standing.saved,
                standing.version,
                Version.Role.ALTERNATIVE,
            )
            version.result, version.notes = plan_to_data(alternative.plan), alternative.trades
            version.save()


@housekeeping
def expire_plans() -> None:
    last_kept = timezone.now() - timedelta(days=settings.ANONYMOUS_PLAN_DAYS)
    delete_plans(SavedPlan.objects.filter(owner=None, updated__lt=last_kept))


def _standing(run: Run) -> Standing:
    version = Version.objects.select_related("plan__programme").filter(pk=run.payload["version"]).first()
    if version is None:
        raise JobError(_("The plan was deleted."))
    return Standing(version.plan, version)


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

    return store
