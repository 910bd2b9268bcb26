"""The page on which a programme's admins appoint and remove its advisors."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from studyplanner.accounts.forms import AppointForm
from studyplanner.accounts.roles import admin_required
from studyplanner.advising import hooks
from studyplanner.advising.access import unseen_count
from studyplanner.advising.models import Appointment
from studyplanner.catalog.access import administered_programme
from studyplanner.questions import question_page


@admin_required
def advisors(request: HttpRequest, programme_id: int) -> HttpResponse:
    programme = administered_programme(request, programme_id)
    appointments = Appointment.objects.filter(code=programme.code).select_related("user")
    if removed := request.POST.get("remove"):
        for appointment in (each for each in appointments if str(each.pk) == removed):
            if question := _ask_before_removal(request, appointment):
                return question
            appointment.delete()
            messages.success(request, _("%(user)s is no longer an advisor.") % {"user": appointment.user})
        return redirect("advising:advisors", programme_id)
    form = AppointForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        user = form.cleaned_data["email"]
        appointments.get_or_create(user=user, code=programme.code)
        messages.success(request, _("%(user)s is now an advisor.") % {"user": user})
        return redirect("advising:advisors", programme_id)
    context = {
        "programme": programme,
        "tab": "advisors",
        "form": form,
        "stranded": unseen_count(programme.code),
    }
    context["appointments"] = [(each, unseen_count(programme.code, without=each)) for each in appointments]
    return render(request, "advising/advisors.html", context)


def _ask_before_removal(request: HttpRequest, appointment: Appointment) -> HttpResponse | None:
    """Asks before leaving plans or students unseen, unless `accepted` has their numbers or is left out."""
    left = unseen_count(appointment.code, without=appointment)
    strands_plans = left != unseen_count(appointment.code)
    students = sum(count(appointment) for count in hooks.sole_students)
    numbers = f"{left} {students}" if students else str(left)
    if not (strands_plans or students) or request.POST.get("accepted") in (None, numbers):
        return None
    question = _("Remove %(user)s all the same?") % {"user": appointment.user}
    if strands_plans:
        question = ngettext(
            "%(n)d plan is waiting, and no other advisor can see it. Remove %(user)s all the same?",
            "%(n)d plans are waiting, and no other advisor can see them. Remove %(user)s all the same?",
            left,
        ) % {"n": left, "user": appointment.user}
    if students:
        warning = ngettext(
            "%(n)d student on the roster will be visible to no advisor, until it names an appointed one.",
            "%(n)d students on the roster will be visible to no advisor, until it names an appointed one.",
            students,
        ) % {"n": students}
        question = f"{warning} {question}"
    return question_page(request, question, to=request.path, back=request.path, accepted=numbers)
