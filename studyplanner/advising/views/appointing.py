"""A programme's admins say who advises on it."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from studyplanner.accounts.forms import AppointForm
from studyplanner.accounts.roles import admin_required
from studyplanner.advising.access import stranded
from studyplanner.advising.models import Appointment
from studyplanner.catalog.access import administered_programme


@admin_required
def advisors(request: HttpRequest, programme_id: int) -> HttpResponse:
    programme = administered_programme(request, programme_id)
    appointments = Appointment.objects.filter(code=programme.code).select_related("user")
    if removed := request.POST.get("remove"):
        for appointment in (each for each in appointments if str(each.pk) == removed):
            appointment.delete()
            messages.success(request, _("%(user)s is no longer an advisor.") % {"user": appointment.user})
        return redirect("advising:advisors", programme_id)
    form = AppointForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        user = form.cleaned_data["email"]
        appointments.get_or_create(user=user, code=programme.code)
        messages.success(request, _("%(user)s is now an advisor.") % {"user": user})
        return redirect("advising:advisors", programme_id)
    context = {"programme": programme, "tab": "advisors", "form": form, "stranded": stranded(programme.code)}
    context["appointments"] = [(each, stranded(programme.code, without=each)) for each in appointments]
    return render(request, "advising/advisors.html", context)
