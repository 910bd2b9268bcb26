"""An admin's overview of their programmes, and what applies to a programme as a whole."""

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from studyplanner.accounts.forms import AppointForm
from studyplanner.accounts.roles import admin_required, signed_in, site_admin_required
from studyplanner.catalog import store
from studyplanner.catalog.access import administered_programme, administered_programmes
from studyplanner.catalog.forms.manage import DeleteForm
from studyplanner.catalog.outline import outline_at
from studyplanner.curriculum.checks import check_programme

REVISIONS_A_PAGE = 10


@admin_required
def home(request: HttpRequest) -> HttpResponse:
    return render(request, "catalog/manage_home.html", {"programmes": administered_programmes(request.user)})


@admin_required
def manage(request: HttpRequest, programme_id: int) -> HttpResponse:
    programme = administered_programme(request, programme_id)
    outline = outline_at(programme.snapshot_id)
    revisions = Paginator(programme.snapshots.select_related("author"), REVISIONS_A_PAGE)
    context = {
        "programme": programme,
        "outline": outline,
        "warnings": [finding.text for finding in check_programme(outline.rules)],
        "versions": programme.versions(),
        "tab": "rules",
        "page": revisions.get_page(request.GET.get("page")),
    }
    return render(request, "catalog/manage.html", context)


@admin_required
@require_POST
def make_current(request: HttpRequest, programme_id: int) -> HttpResponse:
    store.make_current(administered_programme(request, programme_id))
    messages.success(request, _("New students now get this version."))
    return redirect("catalog:manage", programme_id)


@admin_required
@require_POST
def restore(request: HttpRequest, programme_id: int, revision: int) -> HttpResponse:
    programme = administered_programme(request, programme_id)
    rules = store.regulations_at(get_object_or_404(programme.snapshots, revision=revision).pk)
    summary = _("Restored revision %(revision)d") % {"revision": revision}
    store.save_programme(rules, signed_in(request), summary)
    messages.success(
        request, _("The rules are those of revision %(revision)d again.") % {"revision": revision}
    )
    return redirect("catalog:manage", programme_id)


@site_admin_required
def admins(request: HttpRequest, programme_id: int) -> HttpResponse:
    programme = administered_programme(request, programme_id)
    if "remove" in request.POST:
        for user in programme.admins.giving(request.POST.get("email", "").replace("\0", "")):
            store.remove_admin(programme, user)
            messages.success(request, _("%(user)s no longer manages this programme.") % {"user": user})
        return redirect("catalog:admins", programme_id)
    form = AppointForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        user = form.cleaned_data["email"]
        store.add_admin(programme, user)
        messages.success(request, _("%(user)s now manages this programme.") % {"user": user})
        return redirect("catalog:admins", programme_id)
    return render(request, "catalog/admins.html", {"programme": programme, "form": form, "tab": "admins"})


@admin_required
def delete(request: HttpRequest, programme_id: int) -> HttpResponse:
    programme = administered_programme(request, programme_id)
    form = DeleteForm(programme, request.POST if request.method == "POST" else None)
    if form.is_valid():
        store.delete_programme(programme)
        messages.success(request, _("%(programme)s is deleted.") % {"programme": programme})
        return redirect("catalog:manage_home")
    return render(request, "catalog/delete.html", {"programme": programme, "form": form})
