"""The page on which admins review a conversion, with the published words beside our reading of them."""

from collections import defaultdict

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from studyplanner.accounts.roles import admin_required, signed_in
from studyplanner.catalog.access import administered_programmes, administers
from studyplanner.catalog.drafting import drafts
from studyplanner.catalog.drafting.conversions import StoredDoubt, doubts_of
from studyplanner.catalog.drafting.editors import CatalogueEditor, DraftEditor, editor_for
from studyplanner.catalog.reviewing import cards
from studyplanner.catalog.reviewing.doubts import GivenAnswers, open_doubts, save_answers
from studyplanner.catalog.store import StaleRevisionError
from studyplanner.catalog.views.common import administered_editor, render_for
from studyplanner.catalog.views.drafting import show_error_message
from studyplanner.curriculum.describe import join_words
from studyplanner.diagnostics import InputError

CARDS_A_PAGE = 20


@admin_required
def readings(request: HttpRequest, manage_path: str) -> HttpResponse:
    try:
        editor = administered_editor(request, manage_path)
    except Http404:
        messages.info(request, _("What you were reviewing has been published, discarded or deleted."))
        return redirect("catalog:manage_home")
    if request.method == "POST":
        return _handle_post(request, editor)
    doubts = shown = open_doubts(editor)
    known = doubts_of(editor.review, editor.part)
    if like := next((doubt for doubt in known if doubt.id == request.GET.get("like")), None):
        shown = [doubt for doubt in doubts if cards.grouping_key(doubt) == cards.grouping_key(like)]
    if text := request.GET.get("q", ""):
        shown = cards.search_doubts(editor, shown, text)
    ordered = cards.cards_of(editor, shown, _same_doubts_elsewhere(request, editor), grouped=not like)
    return render_for(
        request,
        editor,
        "catalog/readings.html",
        tab="readings",
        page=Paginator(ordered, CARDS_A_PAGE).get_page(request.GET.get("page")),
        like=like,
        open=len(doubts),
        settled=len(known) - len(doubts),
        needed=sum(card.rank < cards.OTHER for card in ordered),
        elsewhere=[
            (each, count) for each in _related_editors(request, editor) if (count := len(open_doubts(each)))
        ],
        can_undo=drafts.can_undo(editor.top_level),
    )


def _handle_post(request: HttpRequest, editor: DraftEditor) -> HttpResponse:
    here = request.get_full_path()
    try:
        if "undo" in request.POST:
            drafts.undo(editor.top_level, request.POST.get("seen", ""))
            messages.success(request, _("Undone: %(summary)s.") % {"summary": editor.edit})
            return redirect(here)
        if _save_posted_answer(request, editor):
            # The next card takes the answered card's place, so the browser scrolls there.
            at = request.POST.get("at", "")
            return redirect(f"{here}#card-{at}" if at.isdecimal() else here)
        messages.info(request, _("That was settled already, or has been converted anew."))
    except (StaleRevisionError, InputError) as error:
        show_error_message(request, error)
    return redirect(here)


def _save_posted_answer(request: HttpRequest, editor: DraftEditor) -> bool:
    """Saves the answer for shown doubts that are still open, so that a second tab overwrites nothing."""
    if not editor.review or request.POST.get("conversion") != str(editor.review.conversion_id):
        return False
    waiting = {doubt.id: doubt for doubt in open_doubts(editor)}
    ids = dict.fromkeys([request.POST.get("doubt", ""), *request.POST.get("alike", "").split()])
    choice = request.POST.get("choice", "")
    if not (answers := _answers_to([waiting[key] for key in ids if key in waiting], choice)):
        return False
    ticked, others = request.POST.get("elsewhere", "").split(), defaultdict(list)
    for other, doubt in _same_doubts_elsewhere(request, editor) if ticked else ():
        if f"{other.pk}:{doubt.id}" in ticked:
            others[other].append(doubt)
    elsewhere = [(other, given) for other, doubts in others.items() if (given := _answers_to(doubts, choice))]
    save_answers(editor, answers, signed_in(request), elsewhere)
    if elsewhere and editor.top_level is editor:
        names = join_words([str(other) for other, _given in elsewhere], limit=5)
        messages.info(request, _("The answer is also in the draft of %s. Publish each to finish.") % names)
    return True


def _answers_to(doubts: list[StoredDoubt], choice: str) -> GivenAnswers:
    return [(doubt, answer) for doubt in doubts if (answer := cards.answer_to(doubt, choice)) is not None]


def _same_doubts_elsewhere(
    request: HttpRequest, editor: DraftEditor
) -> list[tuple[DraftEditor, StoredDoubt]]:
    """Finds open doubts with the same words in the user's other degrees in this draft or catalogue."""
    if editor.top_level is not editor:
        others = [
            each for each in _related_editors(request, editor.top_level) if each.top_level is editor.top_level
        ]
    elif editor.programme and editor.programme.catalogue_id:
        own = administered_programmes(request.user).filter(current=True, review__isnull=False)
        others = list(map(editor_for, own.filter(catalogue=editor.programme.catalogue_id)))
    else:
        return []
    words = {doubt.text for doubt in open_doubts(editor) if doubt.area and doubt.is_check}
    return [
        (other, doubt)
        for other in others
        # Reading a degree's rules takes longer than reading its doubts.
        if other.pk != editor.pk and any(each.text in words for each in doubts_of(other.review, other.part))
        for doubt in open_doubts(other)
        if doubt.area and doubt.text in words
    ]


def _related_editors(request: HttpRequest, editor: DraftEditor) -> list[DraftEditor]:
    """Returns the editors of a catalogue's programmes, or of a programme's catalogue, open to the user."""
    if isinstance(editor, CatalogueEditor):
        own = administered_programmes(request.user)
        stored = own.filter(pk__in=editor.programmes, current=True)
        foreign = set(editor.programmes.exclude(pk__in=own).values_list("code", flat=True))
        bundled = [each for each in editor.bundled_editors if each.rules.code not in foreign]
        others = stored.exclude(review=None).exclude(code__in=[rules.code for rules in editor.bundled])
        return [*bundled, *map(editor_for, others)]
    if editor.top_level is not editor:
        return [editor.top_level]
    catalogue = editor.programme.catalogue if editor.programme else None
    return [editor_for(catalogue)] if catalogue and administers(request.user, catalogue) else []
