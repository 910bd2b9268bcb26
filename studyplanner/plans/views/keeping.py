"""A student's list of plans: naming, copying, sharing and deleting them."""

import uuid

from django.conf import settings
from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from studyplanner.accounts import limits
from studyplanner.plans.access import new_plan, own_plans
from studyplanner.plans.asking.searches import copy_step
from studyplanner.plans.asking.variants import delete_plans
from studyplanner.plans.forms.actions import NameForm
from studyplanner.plans.models import SavedPlan
from studyplanner.plans.reading.audited import AuditedVariant
from studyplanner.plans.views.decorators import plan_button, plan_form

PLANS_ON_A_PAGE = 12


@require_safe
@never_cache
def plan_list(request: HttpRequest) -> HttpResponse:
    page = Paginator(own_plans(request), PLANS_ON_A_PAGE).get_page(request.GET.get("page"))
    plans = [AuditedVariant.current(saved) for saved in page]
    context = {"page": page, "plans": plans, "days": settings.ANONYMOUS_PLAN_DAYS}
    return render(request, "plans/list.html", context)


@plan_form
def rename(request: HttpRequest, saved: SavedPlan) -> HttpResponse:
    form = NameForm(request.POST if request.method == "POST" else None, initial={"name": saved.name})
    if form.is_valid():
        saved.name = form.cleaned_data["name"]
        saved.save(update_fields=["name", "updated"])
        return redirect(saved)
    return render(request, "plans/rename.html", {"saved": saved, "form": form})


@plan_button
def duplicate(request: HttpRequest, saved: SavedPlan) -> HttpResponse:
    limits.spend_plan_request(request)
    copy = new_plan(request, saved.programme, saved.name)
    copy.confirmed = saved.confirmed
    copy_step(saved.current, copy)
    messages.success(request, _("This is the copy. Changes here leave the first plan as it is."))
    return redirect(copy)


@plan_form
def delete(request: HttpRequest, saved: SavedPlan) -> HttpResponse:
    if request.method != "POST":
        return render(request, "plans/delete.html", {"saved": saved})
    delete_plans(own_plans(request).filter(pk=saved.pk))
    messages.success(request, _("“%(name)s” is deleted.") % {"name": saved.name})
    return redirect("plans:list")


@plan_form
def share(request: HttpRequest, saved: SavedPlan) -> HttpResponse:
    if request.method == "POST":
        revoked = "revoke" in request.POST
        saved.share_token = None if revoked else saved.share_token or uuid.uuid4()
        saved.save(update_fields=["share_token", "updated"])
        if revoked:
            messages.success(request, _("The link no longer works."))
        return redirect("plans:share", saved.pk)
    link = saved.share_token and request.build_absolute_uri(reverse("plans:shared", args=[saved.share_token]))
    return render(request, "plans/share.html", {"saved": saved, "link": link})
