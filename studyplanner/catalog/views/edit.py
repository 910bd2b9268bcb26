"""Forms that change one course, one requirement or the settings."""

from uuid import UUID

from django.contrib import messages
from django.core.exceptions import BadRequest
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from studyplanner.accounts.roles import admin_required, signed_in
from studyplanner.catalog.access import administered_programme
from studyplanner.catalog.forms.base import EditForm
from studyplanner.catalog.models import Programme
from studyplanner.catalog.review import Review
from studyplanner.catalog.store import regulations, regulations_at, stamp


@admin_required
def edit(request: HttpRequest, programme_id: int, form_class: type[EditForm], key: str = "") -> HttpResponse:
    programme = administered_programme(request, programme_id)
    review = None
    if request.method == "POST":
        form = form_class(regulations_at(_snapshot_seen(request, programme)), key, request.POST)
        form = form.rebased(regulations(programme))
        review = form.review()
        agreed = review and ("confirmed" in request.POST or not review.alarming)
        if review and agreed and form.save(review, signed_in(request), stamp(programme)):
            _announce(request, form, review)
            return redirect(form.next_url(programme))
    else:
        form = form_class(regulations(programme), key)
        if key and not form.initial:
            raise Http404
    return render(request, form.page, {"programme": programme, "form": form, "review": review})


def _snapshot_seen(request: HttpRequest, programme: Programme) -> UUID:
    """The revision that the form was filled in from."""
    try:
        seen = UUID(request.POST.get("seen", ""))
    except ValueError as error:
        raise BadRequest from error
    return get_object_or_404(programme.snapshots, pk=seen).pk


def _announce(request: HttpRequest, form: EditForm, review: Review) -> None:
    if review.rules == form.rules:
        messages.info(request, _("Nothing has changed."))
        return
    messages.success(request, _("Saved: %(summary)s.") % {"summary": form.summary()})
    if review.outlook and review.outlook.tone != "success":
        messages.warning(request, review.outlook.text)
