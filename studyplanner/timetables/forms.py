from collections.abc import Mapping
from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.utils.translation import gettext_lazy as _

from studyplanner.curriculum.converting.joining import TABLES
from studyplanner.curriculum.formats import MAX_TIMETABLE_BYTES
from studyplanner.timetables.terms import OwnerTerms


class TimetableUploadForm(forms.Form):
    file = forms.FileField(label=_("File"), widget=forms.FileInput({"accept": ",".join(TABLES)}))

    def clean_file(self) -> UploadedFile:
        file: UploadedFile = self.cleaned_data["file"]
        if (file.size or 0) > MAX_TIMETABLE_BYTES:
            limit = MAX_TIMETABLE_BYTES // 2**20
            raise forms.ValidationError(_("The file is larger than the limit of %d MB.") % limit)
        return file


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
        self.fields["term"].choices = [("", _("As the file says")), *named]  # type: ignore[attr-defined]

    @property
    def chosen(self) -> tuple[str, int] | None:
        term = self._terms.get(self.cleaned_data["term"]) if self.is_valid() else None
        return (term.season, term.year) if term else None
