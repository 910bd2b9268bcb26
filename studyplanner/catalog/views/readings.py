"""The review of a conversion: published words beside our reading."""

from collections import defaultdict

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from studyplanner.accounts.roles import admin_required, signed_in
from studyplanner.catalog.access import administered_programmes, administers
from studyplanner.catalog.drafting import drafts
from studyplanner.catalog.drafting.conversions import Doubt, doubts_of
from studyplanner.catalog.drafting.desks import CatalogueDesk, Desk, desk_of
from studyplanner.catalog.reviewing import agenda
from studyplanner.catalog.reviewing.doubts import Given, open_doubts, settle
from studyplanner.catalog.store import StaleRevisionError
from studyplanner.catalog.views.common import administered_desk, render_for
from studyplanner.catalog.views.drafting import explain
from studyplanner.curriculum.describe import join_words
from studyplanner.diagnostics import InputError

CARDS_A_PAGE = 20


@admin_required
def readings(request: HttpRequest, desk_id: str) -> HttpResponse:
    try:
        desk = administered_desk(request, desk_id)
    except Http404:
        messages.info(request, _("What you were reviewing has been published, discarded or deleted."))
        return redirect("catalog:manage_home")
    if request.method == "POST":
        return _act(request, desk)
    doubts = shown = open_doubts(desk)
    known = doubts_of(desk.review, desk.part)
    if like := next((doubt for doubt in known if doubt.id == request.GET.get("like")), None):
        shown = [doubt for doubt in doubts if agenda.likeness(doubt) == agenda.likeness(like)]
    if text := request.GET.get("q", ""):
        shown = agenda.found(desk, shown, text)
    cards = agenda.cards_of(desk, shown, _in_other_degrees(request, desk), grouped=not like)
    return render_for(
        request,
        desk,
        "catalog/readings.html",
        tab="readings",
        page=Paginator(cards, CARDS_A_PAGE).get_page(request.GET.get("page")),
        like=like,
        open=len(doubts),
        settled=len(known) - len(doubts),
        needed=sum(card.rank < agenda.OTHER for card in cards),
        elsewhere=[(each, count) for each in _related(request, desk) if (count := len(open_doubts(each)))],
        can_undo=drafts.can_undo(desk.holder),
    )


def _act(request: HttpRequest, desk: Desk) -> HttpResponse:
    here = request.get_full_path()
    try:
        if "undo" in request.POST:
            drafts.undo(desk.holder, request.POST.get("seen", ""))
            messages.success(request, _("Undone: %(summary)s.") % {"summary": desk.edit})
            return redirect(here)
        if _answer(request, desk):
            # The next card has moved into this one's place.
            return redirect(
                f"{here}#card-{request.POST['at']}" if request.POST.get("at", "").isdecimal() else here
            )
        messages.info(request, _("That was settled already, or has been converted anew."))
    except (StaleRevisionError, InputError) as error:
        explain(request, error)
    return redirect(here)


def _answer(request: HttpRequest, desk: Desk) -> bool:
    """Only what the page showed and is still open, so that a second tab or click overwrites nothing."""
    if not desk.review or request.POST.get("conversion") != str(desk.review.conversion_id):
        return False
    waiting = {doubt.id: doubt for doubt in open_doubts(desk)}
    ids = dict.fromkeys([request.POST.get("doubt", ""), *request.POST.get("alike", "").split()])
    choice = request.POST.get("choice", "")
    if not (answers := _given([waiting[key] for key in ids if key in waiting], choice)):
        return False
    ticked, others = request.POST.get("elsewhere", "").split(), defaultdict(list)
    for other, doubt in _in_other_degrees(request, desk) if ticked else ():
        if f"{other.pk}:{doubt.id}" in ticked:
            others[other].append(doubt)
    elsewhere = [(other, given) for other, doubts in others.items() if (given := _given(doubts, choice))]
    settle(desk, answers, signed_in(request), elsewhere)
    if elsewhere and desk.holder is desk:
        names = join_words([str(other) for other, _given in elsewhere], limit=5)
        messages.info(request, _("The answer is also in the draft of %s. Publish each to finish.") % names)
    return True


def _given(doubts: list[Doubt], choice: str) -> Given:
    return [(doubt, answer) for doubt in doubts if (answer := agenda.answer_to(doubt, choice)) is not None]


def _in_other_degrees(request: HttpRequest, desk: Desk) -> list[tuple[Desk, Doubt]]:
    """The open checks of the user's other degrees in the same draft, or else on the same catalogue."""
    others: list[Desk] = []
    if desk.holder is not desk:
        others = [each for each in _related(request, desk.holder) if each.holder is desk.holder]
    elif desk.programme and desk.programme.catalogue_id:
        own = administered_programmes(request.user).filter(current=True, review__isnull=False)
        others = list(map(desk_of, own.filter(catalogue=desk.programme.catalogue_id)))
    words = {doubt.text for doubt in open_doubts(desk) if doubt.area and doubt.is_check} if others else set()
    return [
        (other, doubt)
        for other in others
        # Reading a degree's rules takes longer than reading its doubts.
        if other.pk != desk.pk and any(each.text in words for each in doubts_of(other.review, other.part))
        for doubt in open_doubts(other)
        if doubt.area and doubt.text in words
    ]


def _related(request: HttpRequest, desk: Desk) -> list[Desk]:
    """A catalogue's programmes, or a programme's catalogue, where the user may review them."""
    if isinstance(desk, CatalogueDesk):
        own = administered_programmes(request.user)
        stored = own.filter(pk__in=desk.programmes, current=True)
        foreign = set(desk.programmes.exclude(pk__in=own).values_list("code", flat=True))
        carried = [each for each in desk.carried_desks if each.rules.code not in foreign]
        others = stored.exclude(review=None).exclude(code__in=[rules.code for rules in desk.carried])
        return [*carried, *map(desk_of, others)]
    if desk.holder is not desk:
        return [desk.holder]
    catalogue = desk.programme.catalogue if desk.programme else None
    return [desk_of(catalogue)] if catalogue and administers(request.user, catalogue) else []
