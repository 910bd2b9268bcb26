from collections.abc import Sequence
from functools import partial
from typing import Any

from django import forms
from django.db.models import Q, QuerySet
from django.utils.translation import gettext_lazy as _

from studyplanner.accounts.limits import check_file_size
from studyplanner.records.models import Roster, RosterEntry
from studyplanner.records.roster_file import MAX_ROSTER_BYTES
from studyplanner.searching import typed_words

State = RosterEntry.State
_STUDYING = ~Q(state=State.FINISHED)
FILTERS = {
    "stuck": (State.STUCK.label, Q(state=State.STUCK)),
    "off_plan": (_("Off their approved plan"), _STUDYING & Q(left_plan__isnull=False)),
    "failed": (_("Failed in their last term"), _STUDYING & Q(has_failed=True)),
    "late": (_("Will finish late"), Q(is_late=True)),
    "absent": (_("No attempt in the last term"), _STUDYING & Q(is_absent=True)),
    "next_term": (State.NEXT_TERM.label, Q(state=State.NEXT_TERM)),
    "finished": (State.FINISHED.label, Q(state=State.FINISHED)),
    "open": (_("No audit result yet"), Q(state__in=(State.PENDING, State.UNREADABLE, State.UNDECIDED))),
}


class RosterForm(forms.Form):
    file = forms.FileField(
        label=_("Roster file"),
        help_text=_(
            "CSV or XLSX, with the columns Student and Email. Name, Version, With and Advisor are optional."
        ),
        widget=forms.FileInput({"accept": ".csv,.tsv,.txt,.xlsx"}),
        validators=[partial(check_file_size, MAX_ROSTER_BYTES)],
    )


class StudentFilterForm(forms.Form):
    q = forms.CharField(label=_("Name, address or id"), required=False, widget=forms.SearchInput)
    show = forms.ChoiceField(label=_("Show"), required=False)
    degree = forms.ChoiceField(label=_("Programme"), required=False)
    own = forms.BooleanField(label=_("Only those assigned to me"), required=False)

    def __init__(self, data: Any, rosters: Sequence[Roster], *, is_advisor: bool) -> None:
        """Offers the filters on plans and on assigned students only to advisors."""
        super().__init__(data)
        filters = ((key, label) for key, (label, _q) in FILTERS.items() if is_advisor or key != "off_plan")
        self.fields["show"].choices = [("", _("Everyone")), *filters]  # type: ignore[attr-defined]
        if len(rosters) > 1:
            degrees = sorted(((each.code, each.degree_name) for each in rosters), key=lambda each: each[1])
            self.fields["degree"].choices = [("", _("All programmes")), *degrees]  # type: ignore[attr-defined]
        else:
            del self.fields["degree"]
        if not is_advisor:
            del self.fields["own"]

    def applied(self, entries: QuerySet[RosterEntry]) -> QuerySet[RosterEntry]:
        """Returns the entries that pass the filters. An invalid filter is ignored."""
        self.is_valid()
        for word in typed_words(self.cleaned_data.get("q", "")):
            entries = entries.filter(search_text__contains=word)
        if show := self.cleaned_data.get("show"):
            entries = entries.filter(FILTERS[show][1])
        if degree := self.cleaned_data.get("degree"):
            entries = entries.filter(roster__code=degree)
        return entries.exclude(advisor="") if self.cleaned_data.get("own") else entries
