"""The advisor's pages: the inbox, and the review of one plan."""

from uuid import UUID

from django.contrib.auth.decorators import login_required
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_safe

from studyplanner.accounts.roles import signed_in
from studyplanner.accounts.search import page_of_people
from studyplanner.advising import steps
from studyplanner.advising.access import sent_plan, submissions_sent_to, waiting_submissions
from studyplanner.advising.forms import GrantForm, NoteForm
from studyplanner.advising.guard import lock_if_unchanged
from studyplanner.advising.models import Note
from studyplanner.advising.status import AdvisingStatus
from studyplanner.advising.tasks import queue_note_mail
from studyplanner.plans.changing.by_hand import EditError
from studyplanner.plans.reading.audited import AuditedVariant
from studyplanner.plans.views.reading import plan_context, print_view, render_plan
from studyplanner.plans.views.week import show_week

PLANS_ON_A_PAGE = 20
DECISIONS = ("approve", "return")
WITH_COMMENT = {"comment": steps.comment, "approve": steps.approve, "return": steps.send_back}


@login_required
@require_safe
@never_cache
def inbox(request: HttpRequest) -> HttpResponse:
    advisor, search = signed_in(request), request.GET.get("q", "").replace("\0", "").strip()[:100]
    if not advisor.appointments.exists():
        raise PermissionDenied(_("You are not an advisor."))
    sent, shows_decided = submissions_sent_to(advisor), "decided" in request.GET
    due = waiting_submissions(sent)
    listed = sent.exclude(pk__in=due).order_by("-sent") if shows_decided else due
    page = page_of_people(listed, search, PLANS_ON_A_PAGE, request.GET.get("page"), via="plan__owner__")
    context = {
        "page": page,
        "plans": [AdvisingStatus(AuditedVariant.current(each.plan)) for each in page],
        "waiting": due.count(),
        "shows_decided": shows_decided,
        "search": search,
    }
    return render(request, "advising/inbox.html", context)


@login_required
@require_http_methods(["GET", "HEAD", "POST"])
@never_cache
def review(request: HttpRequest, plan_id: UUID) -> HttpResponse:
    """Shows a sent plan. Every button posts both forms, and what it did not use is shown again."""
    data, refusal = request.POST, ""
    sent = submissions_sent_to(signed_in(request)).filter(plan=plan_id).first()
    if sent is None:
        return render(request, "advising/gone.html", {"text": data.get("text")}, status=404)
    saved, action = sent.plan, data.get("action", "").partition(":")[0]
    audited = AuditedVariant.current(saved)
    note_form = NoteForm(audited, data if action in WITH_COMMENT else None, initial=data.dict())
    entered = {name: data.get(f"{GrantForm.prefix}-{name}") for name in GrantForm.base_fields}
    grant_form = GrantForm(audited, data if action == "grant" else None, initial=entered)
    if action:
        try:
            # A script may leave out `seen`, except for an approval.
            with lock_if_unchanged(saved, data.get("seen", "" if action == "approve" else None)) as status:
                if note := _do_advisor_action(request, status, note_form, grant_form):
                    queue_note_mail(request, note)
        except EditError as error:
            refusal = str(error)
        else:
            note_form = NoteForm(audited) if note_form.is_bound else note_form
            grant_form = GrantForm(audited) if grant_form.is_bound else grant_form
            if not (note_form["text"].value() or grant_form["course"].value()):
                return redirect(
                    "advising:inbox" if action in (*DECISIONS, "read") else request.path + "#desk"
                )
        saved = sent_plan(request, plan_id)
    status = AdvisingStatus(AuditedVariant.current(saved))
    context = plan_context(request, status.audited, editable=False) | {
        "status": status,
        "is_advisor": True,
        "obstacle": steps.approval_obstacle(status),
        "refused": refusal,
        "form": note_form,
        "grant_form": grant_form,
        "ticks": data.getlist("confirmed"),
        "is_unchanged": "has_ticks" in data and data.get("seen") == status.seen,
    }
    return render_plan(request, context, "advising/review.html")


@login_required
@require_safe
@never_cache
def print_sent(request: HttpRequest, plan_id: UUID) -> HttpResponse:
    return print_view(request, AuditedVariant.current(sent_plan(request, plan_id)))


@login_required
@require_safe
@never_cache
def week(request: HttpRequest, plan_id: UUID, position: int) -> HttpResponse:
    return show_week(request, AuditedVariant.current(sent_plan(request, plan_id)), position, is_advisor=True)


def _do_advisor_action(
    request: HttpRequest, status: AdvisingStatus, note_form: NoteForm, grant_form: GrantForm
) -> Note | None:
    """Does what the pressed button asks for, and returns the note that records it. Raises EditError."""
    advisor, data = signed_in(request), request.POST
    action, _colon, key = data["action"].partition(":")
    if note_form.errors or grant_form.errors:
        raise EditError(_("Please correct your entry."))
    if action in DECISIONS and grant_form["course"].value():
        raise EditError(_("The further exception is not granted yet. Grant it, or clear its course."))
    if action == "confirm" or "has_ticks" in data:
        steps.confirm(status, data.getlist("confirmed"))
    if action in WITH_COMMENT:
        return WITH_COMMENT[action](status, advisor, **note_form.cleaned_data)
    by_key = {each.exception.key: each.exception for each in status.exceptions}
    listed = by_key.get(key or data.get("key", ""))
    match action:
        case "read":
            return steps.mark_read(status, advisor)
        case "grant":
            return steps.grant(status, advisor, grant_form.exception())
        case "accept" if listed:
            return steps.grant(status, advisor, listed)
        case "revoke" if listed:
            return steps.revoke(status, advisor, listed)
        case "confirm":
            return None
    raise EditError(_("The plan or its rules have changed since you opened it. This is how it stands now."))
