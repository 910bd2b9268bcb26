"""What-ifs and alternatives: other plans, shown beside the student's own."""

from uuid import UUID

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_POST

from studyplanner.accounts import limits
from studyplanner.plans import planning, what_if
from studyplanner.plans.access import new_plan, own_plan
from studyplanner.plans.board import Board
from studyplanner.plans.comparison import compare
from studyplanner.plans.editing import EditError
from studyplanner.plans.forms.actions import Action, perform
from studyplanner.plans.models import Version
from studyplanner.plans.pace import sooner
from studyplanner.plans.standing import Standing
from studyplanner.plans.views.changing import to_outdated_details
from studyplanner.problems import InputError

QUESTIONS = {
    "fail": Action(what_if.fail, ("course", "term")),
    "fail_now": Action(what_if.fail_now, ("other",)),
    "with": Action(what_if.with_programme, ("name",)),
    "without": Action(what_if.without_programme, ("name",)),
    "term_off": Action(what_if.term_off, ("term",)),
    "update": Action(what_if.update),
}
FOLLOW_UPS = {"fix": Action(what_if.with_fix, ("fix",)), "sooner": Action(what_if.sooner)}


@require_POST
def ask(request: HttpRequest, plan_id: UUID) -> HttpResponse:
    saved = own_plan(request, plan_id)
    return _ask(request, QUESTIONS, Standing(saved, saved.current), saved.current)


@require_http_methods(["GET", "HEAD", "POST"])
@never_cache
def answer(request: HttpRequest, plan_id: UUID, version_id: int) -> HttpResponse:
    saved = own_plan(request, plan_id)
    version = get_object_or_404(
        saved.versions.select_related("job", "base"), pk=version_id, role__in=what_if.ROLES
    )
    assert version.base is not None
    standing = Standing(saved, version)
    if request.method == "POST":
        return _ask(request, FOLLOW_UPS, standing, version.base)
    comparison = compare(Standing(saved, version.base), [standing]) if standing.plan else None
    context = {"saved": saved, "standing": standing, "version": version, "comparison": comparison}
    if standing.plan and standing.audit:
        context |= {"board": Board(standing, standing.audit), "sooner": sooner(standing)}
    return render(request, "plans/what_if.html", context)


@require_http_methods(["GET", "HEAD", "POST"])
@never_cache
def alternatives(request: HttpRequest, plan_id: UUID) -> HttpResponse:
    saved = own_plan(request, plan_id)
    standing = Standing(saved, saved.current)
    if standing.plan is None:
        return redirect(saved)
    if request.method == "POST":
        limits.spend_plan_request(request)
        planning.find_alternatives(saved)
        return redirect("plans:alternatives", saved.pk)
    job = saved.current.alternatives_job
    others = [Standing(saved, each) for each in saved.current.derived.filter(role=Version.Role.ALTERNATIVE)]
    context = {"saved": saved, "job": job, "comparison": compare(standing, others) if others else None}
    return render(request, "plans/alternatives.html", context)


@require_POST
def adopt(request: HttpRequest, plan_id: UUID, version_id: int) -> HttpResponse:
    """Take over a plan that was shown beside this one, in its place or as a new plan."""
    saved = own_plan(request, plan_id)
    shown = get_object_or_404(saved.versions.exclude(role=Version.Role.STEP), pk=version_id)
    if Standing(saved, shown).plan is None:
        raise Http404
    limits.spend_plan_request(request)
    target = new_plan(request, saved.programme, shown.label) if "new" in request.POST else saved
    planning.copy_step(shown, target)
    return redirect(target)


def _ask(request: HttpRequest, actions: dict[str, Action], standing: Standing, step: Version) -> HttpResponse:
    limits.spend_plan_request(request)
    try:
        version = perform(actions, standing, request.POST)
    except EditError as error:
        messages.error(request, str(error))
        return redirect(standing.saved)
    except InputError:
        return to_outdated_details(request, standing.saved)
    what_if.ask(step, version)
    return redirect("plans:what_if", standing.saved.pk, version.pk)
