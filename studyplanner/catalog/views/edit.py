"""Forms that change one thing in a draft."""

from django.contrib import messages
from django.core.exceptions import BadRequest
from django.http import Http404, HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext as _

from studyplanner.accounts.roles import admin_required, signed_in
from studyplanner.catalog.drafting.desks import Desk
from studyplanner.catalog.forms.base import EditForm
from studyplanner.catalog.reviewing.warnings import new_warnings, season_notes
from studyplanner.catalog.views.common import administered_desk, render_for
from studyplanner.curriculum.programme import Programme

WARNINGS_SHOWN = 3


@admin_required
def edit(request: HttpRequest, desk_id: str, form_class: type[EditForm], key: str = "") -> HttpResponse:
    desk = administered_desk(request, desk_id)
    if not form_class.suits(desk):
        raise Http404
    back = _review_page(request, desk)
    if request.method == "POST":
        form = form_class(_rules_seen(request, desk), key, request.POST).rebased(desk.rules)
        if rules := form.save(desk, signed_in(request)):
            _announce(request, desk, form, rules)
            return redirect(back or form.next_url(desk))
    else:
        form = form_class(desk.rules, key)
        if key and not form.initial:
            raise Http404
    return render_for(request, desk, form.page, form=form, back=back, **form.context(desk))


def _review_page(request: HttpRequest, desk: Desk) -> str:
    """Whoever came from the review returns to the same page of it. `review` holds its query."""
    if "review" not in request.GET:
        return ""
    return reverse("catalog:readings", args=[desk.pk], query=QueryDict(request.GET["review"][:1000]))


def _rules_seen(request: HttpRequest, desk: Desk) -> Programme:
    try:
        return desk.rules_seen(request.POST.get("seen", ""))
    except ValueError as error:
        raise BadRequest from error


def _announce(request: HttpRequest, desk: Desk, form: EditForm, rules: Programme) -> None:
    if rules == form.rules:
        messages.info(request, _("Nothing has changed."))
        return
    messages.success(request, _("Saved in the draft: %(summary)s.") % {"summary": form.summary()})
    found = [] if desk.is_catalogue else [*season_notes(form.rules, rules), *new_warnings(form.rules, rules)]
    for warning in found[:WARNINGS_SHOWN]:
        messages.warning(request, warning)
