"""The student's side: sending a plan, answering, and taking it back."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from studyplanner.accounts import limits
from studyplanner.accounts.roles import signed_in
from studyplanner.advising import steps
from studyplanner.advising.access import advisors_for
from studyplanner.advising.forms import NoteForm
from studyplanner.advising.guard import lock_if_unchanged
from studyplanner.advising.models import Note
from studyplanner.advising.status import AdvisingStatus
from studyplanner.advising.tasks import queue_note_mail
from studyplanner.plans.changing.by_hand import EditError
from studyplanner.plans.models import SavedPlan
from studyplanner.plans.reading.audited import AuditedVariant
from studyplanner.plans.views.decorators import plan_form


@plan_form
def send(request: HttpRequest, saved: SavedPlan) -> HttpResponse:
    form = NoteForm(AuditedVariant.current(saved), request.POST if request.method == "POST" else None)
    if form.is_valid():
        if (action := request.POST.get("action")) != "take_back":
            limits.spend_plan_request(request)
        try:
            # Only sending is refused from an outdated page: commenting and taking back overrule nobody.
            with lock_if_unchanged(saved, request.POST.get("seen") if action == "send" else None) as status:
                queue_note_mail(request, _do_student_action(request, status, form))
        except EditError as error:
            form.add_error(None, str(error))
        else:
            return redirect("advising:send", saved.pk)
    status = AdvisingStatus(AuditedVariant.current(saved))
    context = {"saved": saved, "status": status, "advisors": advisors_for(saved), "form": form}
    return render(request, "advising/send.html", context)


def _do_student_action(request: HttpRequest, status: AdvisingStatus, form: NoteForm) -> Note:
    text, course = form.cleaned_data["text"], form.cleaned_data["course"]
    match request.POST.get("action"):
        case "send":
            note = steps.send(status, text, course)
            messages.success(request, _("Your plan is with the advisors."))
        case "take_back":
            note = steps.take_back(status, text, course)
            messages.success(request, _("The advisors no longer see this plan."))
            if text:
                kept = _("Your comment is kept below. They see it only if you send the plan again.")
                messages.info(request, kept)
        case _:
            note = steps.comment(status, signed_in(request), text, course)
    return note
