"""The pages on which site admins give and remove roles."""

from django.contrib import messages
from django.db.models.functions import Coalesce
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from studyplanner.accounts.forms import RoleForm
from studyplanner.accounts.models import LONGEST_ADDRESS, User
from studyplanner.accounts.roles import site_admin_required
from studyplanner.accounts.search import page_of_people

PAGE_SIZE = 50


@site_admin_required
@require_safe
def people(request: HttpRequest) -> HttpResponse:
    text = request.GET.get("q", "").replace("\0", "").strip()[:LONGEST_ADDRESS]
    order = "-is_superuser", "-is_staff", Coalesce("email", "claimed_email"), "pk"
    page = page_of_people(User.objects.order_by(*order), text, PAGE_SIZE, request.GET.get("page"))
    return render(request, "accounts/people.html", {"page": page, "q": text})


@site_admin_required
def person(request: HttpRequest, user_id: int) -> HttpResponse:
    account = get_object_or_404(User, pk=user_id)
    form = RoleForm(request.POST if request.method == "POST" else None, instance=account)
    if account == request.user:  # Admins cannot demote themselves, so one always remains.
        form.fields["is_active"].disabled = form.fields["is_superuser"].disabled = True
    if account.is_appointed:
        form.fields["is_staff"].help_text = _(
            "They got this role as the admin of a programme or catalogue. It ends once they manage none."
        )
    if form.is_valid():
        account.is_appointed &= "is_staff" not in form.changed_data
        account.save(update_fields=[*form.fields, "is_appointed"])
        messages.success(request, _("The roles of %s are saved.") % account.address)
        return redirect("accounts:people")
    return render(request, "accounts/person.html", {"form": form, "account": account})
