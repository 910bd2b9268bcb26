"""The advisor's side: the inbox, and one plan with all that can be done about it."""

from uuid import UUID

from django.contrib.auth.decorators import login_required
from django.core.exceptions import PermissionDenied
from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_safe
from django_htmx.middleware import HtmxDetails

from studyplanner.accounts.roles import signed_in
from studyplanner.accounts.search import page_of_people
from studyplanner.advising import steps
from studyplanner.advising.access import sent_plan, sent_to
from studyplanner.advising.forms import GrantForm, NoteForm
from studyplanner.advising.models import Note, Submission
from studyplanner.advising.status import Status
from studyplanner.advising.tasks import announce
from studyplanner.plans.asking.variants import changing
from studyplanner.plans.changing.by_hand import EditError
from studyplanner.plans.reading.audited import AuditedVariant
from studyplanner.plans.views.reading import plan_context, print_view
from studyplanner.plans.views.week import show_week

PLANS_ON_A_PAGE = 20


@login_required
@require_safe
@never_cache
def inbox(request: HttpRequest) -> HttpResponse:
    advisor, search = signed_in(request), request.GET.get("q", "").replace("\0", "").strip()[:100]
    if not advisor.appointments.exists():
        raise PermissionDenied(_("You are not an advisor."))
    sent, is_waiting = sent_to(advisor), Q(state=Submission.State.WAITING)
    shows_decided = "decided" in request.GET
    listed = sent.exclude(is_waiting).order_by("-sent") if shows_decided else sent.filter(is_waiting)
    page = page_of_people(listed, search, PLANS_ON_A_PAGE, request.GET.get("page"), via="plan__owner__")
    context = {
        "page": page,
        "plans": [Status(AuditedVariant(each.plan, each.plan.current)) for each in page],
        "waiting": sent.filter(is_waiting).count(),
        "shows_decided": shows_decided,
        "search": search,
    }
    return render(request, "advising/inbox.html", context)


@login_required
@require_http_methods(["GET", "HEAD", "POST"])
@never_cache
def review(request: HttpRequest, plan_id: UUID) -> HttpResponse:
    saved, action, refusal = sent_plan(request, plan_id).plan, request.POST.get("action"), ""
    audited = AuditedVariant(saved, saved.current)
    note_form = NoteForm(audited, request.POST if action in ("comment", "approve", "return") else None)
    grant_form = GrantForm(audited, request.POST if action == "grant" else None)
    if action and not note_form.errors and not grant_form.errors:
        try:
            with changing(saved) as current:
                saved.submission.refresh_from_db()
                if note := _step(request, Status(AuditedVariant(saved, current)), note_form, grant_form):
                    announce(request, note)
        except EditError as error:
            refusal = str(error)
        else:
            return redirect("advising:inbox" if action in ("approve", "return") else request.path + "#desk")
    status = Status(AuditedVariant(saved, saved.current))
    context = plan_context(request, status.audited, editable=False) | {
        "status": status,
        "is_advisor": True,
        "obstacle": steps.obstacle(status),
        "refused": refusal,
        "form": note_form,
        "grant_form": grant_form,
    }
    template = "plans/plan/_workspace.html" if HtmxDetails(request) else "advising/review.html"
    return render(request, template, context)


@login_required
@require_safe
@never_cache
def print_sent(request: HttpRequest, plan_id: UUID) -> HttpResponse:
    saved = sent_plan(request, plan_id).plan
    return print_view(request, AuditedVariant(saved, saved.current))


@login_required
@require_safe
@never_cache
def week(request: HttpRequest, plan_id: UUID, position: int) -> HttpResponse:
    saved = sent_plan(request, plan_id).plan
    return show_week(request, AuditedVariant(saved, saved.current), position, is_advisor=True)


def _step(request: HttpRequest, status: Status, note_form: NoteForm, grant_form: GrantForm) -> Note | None:
    advisor, data = signed_in(request), request.POST
    listed = {each.exception.key: each.exception for each in status.exceptions}.get(data.get("key", ""))
    match data["action"]:
        case "comment":
            return steps.comment(status, advisor, **note_form.cleaned_data)
        case "approve" if data.get("seen") == status.seen:
            return steps.approve(status, advisor, note_form.cleaned_data["text"])
        case "return":
            return steps.send_back(status, advisor, note_form.cleaned_data["text"])
        case "grant":
            return steps.grant(status, advisor, grant_form.exception())
        case "accept" if listed:
            return steps.grant(status, advisor, listed)
        case "revoke" if listed:
            return steps.revoke(status, advisor, listed)
        case "confirm":
            steps.confirm(status, data.getlist("confirmed"))
            return None
    raise EditError(_("The plan or its rules have changed since you opened it. This is how it stands now."))
