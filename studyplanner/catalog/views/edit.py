"""Forms that change one thing in a draft."""

from django.contrib import messages
from django.core.exceptions import BadRequest
from django.http import Http404, HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext as _

from studyplanner.accounts.roles import admin_required, signed_in
from studyplanner.catalog.drafting.editors import DraftEditor
from studyplanner.catalog.forms.base import EditForm
from studyplanner.catalog.reviewing.warnings import new_warnings, season_notes
from studyplanner.catalog.views.common import administered_editor, render_for
from studyplanner.curriculum.programme import Programme

WARNINGS_SHOWN = 3


@admin_required
def edit(request: HttpRequest, manage_path: str, form_class: type[EditForm], key: str = "") -> HttpResponse:
    editor = administered_editor(request, manage_path)
    if not form_class.suits(editor):
        raise Http404
    back = _review_page_url(request, editor)
    if request.method == "POST":
        form = form_class(_rules_seen(request, editor), key, request.POST).rebased(editor.rules)
        if rules := form.save(editor, signed_in(request)):
            _announce_saved_edit(request, editor, form, rules)
            return redirect(back or form.next_url(editor))
    else:
        form = form_class(editor.rules, key)
        if key and not form.initial:
            raise Http404
    return render_for(request, editor, form.page, form=form, back=back, **form.context(editor))


def _review_page_url(request: HttpRequest, editor: DraftEditor) -> str:
    """Returns the URL of the review page that the admin came from, whose query is in `review`, or ""."""
    if "review" not in request.GET:
        return ""
    return reverse("catalog:readings", args=[editor.pk], query=QueryDict(request.GET["review"][:1000]))


def _rules_seen(request: HttpRequest, editor: DraftEditor) -> Programme:
    try:
        return editor.rules_seen(request.POST.get("seen", ""))
    except ValueError as error:
        raise BadRequest from error


def _announce_saved_edit(request: HttpRequest, editor: DraftEditor, form: EditForm, rules: Programme) -> None:
    if rules == form.rules:
        messages.info(request, _("Nothing has changed."))
        return
    messages.success(request, _("Saved in the draft: %(summary)s.") % {"summary": form.summary()})
    found = (
        [] if editor.is_catalogue else [*season_notes(form.rules, rules), *new_warnings(form.rules, rules)]
    )
    for warning in found[:WARNINGS_SHOWN]:
        messages.warning(request, warning)
