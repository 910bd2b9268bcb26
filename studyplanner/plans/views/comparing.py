"""What-ifs and alternatives: other plans, shown beside the student's own."""

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from studyplanner.accounts import limits
from studyplanner.diagnostics import InputError
from studyplanner.plans.access import new_plan
from studyplanner.plans.asking import searches
from studyplanner.plans.changing.by_hand import EditError
from studyplanner.plans.changing.guard import lock_if_unchanged
from studyplanner.plans.comparing import what_if
from studyplanner.plans.comparing.comparison import compare
from studyplanner.plans.forms.actions import Actions, perform_action
from studyplanner.plans.models import SavedPlan, Variant
from studyplanner.plans.reading.audited import AuditedVariant
from studyplanner.plans.reading.board import PlanBoard
from studyplanner.plans.reading.pace import earlier_finish
from studyplanner.plans.views.changing import to_outdated_details
from studyplanner.plans.views.decorators import plan_button, plan_form

QUESTIONS: Actions = {
    "fail": what_if.fail_planned_course,
    "fail_now": what_if.fail_running_course,
    "with": what_if.with_programme,
    "without": what_if.without_programme,
    "term_off": what_if.term_off,
    "update": what_if.under_current_rules,
}
FOLLOW_UPS: Actions = {"fix": what_if.with_fix, "sooner": what_if.finish_sooner}


@plan_button
def ask_what_if(request: HttpRequest, saved: SavedPlan) -> HttpResponse:
    return _start_what_if_from_post(request, QUESTIONS, saved)


@plan_form
def show_what_if(request: HttpRequest, saved: SavedPlan, variant_id: int) -> HttpResponse:
    variant = get_object_or_404(
        saved.variants.select_related("job", "base"), pk=variant_id, role__in=what_if.ROLES
    )
    assert variant.base is not None
    audited = AuditedVariant(saved, variant)
    if request.method == "POST":
        return _start_what_if_from_post(request, FOLLOW_UPS, saved, variant)
    comparison = compare(AuditedVariant(saved, variant.base), [audited]) if audited.plan else None
    context = {"saved": saved, "audited": audited, "variant": variant, "comparison": comparison}
    if audited.plan and audited.audit:
        context |= {"board": PlanBoard(audited, audited.audit), "sooner": earlier_finish(audited)}
    return render(request, "plans/what_if.html", context)


@plan_form
def alternatives(request: HttpRequest, saved: SavedPlan) -> HttpResponse:
    audited = AuditedVariant.current(saved)
    if audited.plan is None:
        return redirect(saved)
    if request.method == "POST":
        limits.spend_plan_request(request)
        searches.find_alternatives(saved)
        return redirect("plans:alternatives", saved.pk)
    job, stored = saved.current.alternatives_job, saved.current.derived.filter(role=Variant.Role.ALTERNATIVE)
    comparison = compare(audited, [AuditedVariant(saved, each) for each in stored]) if stored else None
    context = {"saved": saved, "audited": audited, "job": job, "comparison": comparison}
    return render(request, "plans/alternatives.html", context)


@plan_button
def adopt(request: HttpRequest, saved: SavedPlan, variant_id: int) -> HttpResponse:
    """Adopts a plan that was shown beside the student's own, in its place or as a new plan."""
    shown = get_object_or_404(saved.variants.exclude(role=Variant.Role.STEP), pk=variant_id)
    if AuditedVariant(saved, shown).plan is None:
        raise Http404
    limits.spend_plan_request(request)
    if "new" in request.POST:
        target = new_plan(request, saved.programme, shown.label)
        searches.copy_step(shown, target)
        return redirect(target)
    try:
        with lock_if_unchanged(saved, shown.base_id):
            searches.copy_step(shown, saved)
    except EditError:
        text = _(
            "Your plan has changed since that one was made, so using it would undo those changes. Ask again."
        )
        messages.error(request, text)
    return redirect(saved)


def _start_what_if_from_post(
    request: HttpRequest, actions: Actions, saved: SavedPlan, asked: Variant | None = None
) -> HttpResponse:
    """Starts a what-if about the plan, or a follow-up to the what-if `asked`."""
    limits.spend_plan_request(request)
    try:
        with lock_if_unchanged(saved, asked.base_id if asked else request.POST.get("step")) as current:
            if asked is None and current.plan is None:
                raise EditError(_("This needs a plan that meets every rule."))
            variant = perform_action(
                actions, AuditedVariant(saved, asked) if asked else current, request.POST
            )
            what_if.start_what_if(current.variant, variant)
    except EditError as error:
        messages.error(request, str(error))
        return redirect(saved)
    except InputError:
        return to_outdated_details(request, saved)
    return redirect("plans:what_if", saved.pk, variant.pk)
