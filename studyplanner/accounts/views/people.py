"""Site admins give and take roles."""

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import Q
from django.db.models.functions import Coalesce
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from studyplanner.accounts.forms import RoleForm
from studyplanner.accounts.models import LONGEST_ADDRESS, User
from studyplanner.accounts.roles import site_admin_required

PAGE_SIZE = 50


@site_admin_required
@require_safe
def people(request: HttpRequest) -> HttpResponse:
    text = request.GET.get("q", "").replace("\0", "").strip()[:LONGEST_ADDRESS]
    found = User.objects.filter(
        Q(email__icontains=text) | Q(claimed_email__icontains=text) | Q(name__icontains=text)
    )
    pages = Paginator(
        found.order_by("-is_superuser", "-is_staff", Coalesce("email", "claimed_email"), "pk"), PAGE_SIZE
    )
    return render(
        request, "accounts/people.html", {"page": pages.get_page(request.GET.get("page")), "q": text}
    )


@site_admin_required
def person(request: HttpRequest, user_id: int) -> HttpResponse:
    account = get_object_or_404(User, pk=user_id)
    form = RoleForm(request.POST if request.method == "POST" else None, instance=account)
    if account == request.user:  # So the site always keeps one admin.
        form.fields["is_active"].disabled = form.fields["is_superuser"].disabled = True
    if form.is_valid():
        account.save(update_fields=form.fields)
        messages.success(request, _("The roles of %s are saved.") % account.address)
        return redirect("accounts:people")
    return render(request, "accounts/person.html", {"form": form, "account": account})
