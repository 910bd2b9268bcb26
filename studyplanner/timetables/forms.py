from collections.abc import Mapping
from functools import partial
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from studyplanner.accounts.limits import check_file_size
from studyplanner.catalog.forms.fields import set_choices
from studyplanner.curriculum.converting.joining import TABLES
from studyplanner.curriculum.formats import MAX_TIMETABLE_BYTES
from studyplanner.timetables.terms import OwnerTerms


class TimetableUploadForm(forms.Form):
    file = forms.FileField(
        label=_("File"),
        widget=forms.FileInput({"accept": ",".join(TABLES)}),
        validators=[partial(check_file_size, MAX_TIMETABLE_BYTES)],
    )


class TermForm(forms.Form):
    term = forms.ChoiceField(
        label=_("Term"),
        required=False,
        help_text=_("A file's year is read as the academic year. Choose the term if it is wrong or missing."),
    )

    def __init__(self, terms: OwnerTerms, data: Mapping[str, Any]) -> None:
        super().__init__(data)
        self._terms = {f"{each.year} {each.season}": each for each in terms.around_today()}
        named = ((key, each.name) for key, each in self._terms.items())
        set_choices(self, "term", named, blank=_("As the file says"))

    @property
    def chosen(self) -> tuple[str, int] | None:
        term = self._terms.get(self.cleaned_data["term"]) if self.is_valid() else None
        return (term.season, term.year) if term else None
