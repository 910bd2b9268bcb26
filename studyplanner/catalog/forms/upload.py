from collections.abc import Mapping
from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.utils.translation import gettext_lazy as _

from studyplanner.catalog.forms.fields import ListField, NumberField, ValueField
from studyplanner.catalog.forms.settings import SettingsForm
from studyplanner.catalog.models import Upload
from studyplanner.catalog.store import regulations
from studyplanner.curriculum.formats import MAX_BYTES
from studyplanner.curriculum.programme import Programme

PROGRAMME_FILES = (".yaml", ".yml", ".json")
TABLES = (".csv", ".tsv", ".txt", ".xlsx")


class UploadForm(forms.Form):
    file = forms.FileField(
        label=_("File"), widget=forms.FileInput({"accept": ",".join(PROGRAMME_FILES + TABLES)})
    )

    def clean_file(self) -> UploadedFile:
        file: UploadedFile = self.cleaned_data["file"]
        if (file.size or 0) > MAX_BYTES:
            raise forms.ValidationError(
                _("The file is larger than the limit of %d MB.") % (MAX_BYTES // 2**20)
            )
        return file


class ImportForm(forms.Form):
    """What the admin says in the file's place."""

    code = ValueField(label=_("Code"), help_text=_("Short and unique, such as cs-bsc."))
    name = ValueField(label=_("Name"))
    seasons = ListField(label=_("Seasons"), help_text=SettingsForm.base_fields["seasons"].help_text)
    max_credits = NumberField(label=_("Most credits in a term"))
    version = ValueField(
        label=_("Version"), help_text=_("Optional, such as the year that the rules took effect.")
    )

    def __init__(self, upload: Upload, data: Mapping[str, Any] | None) -> None:
        """A table rarely states its settings, so as an update it starts from those of its programme."""
        super().__init__(data or {})
        if data is None and upload.programme and not upload.name.lower().endswith(PROGRAMME_FILES):
            self.show(regulations(upload.programme))

    def settings(self) -> dict[str, Any]:
        """An empty field leaves the matter to the file."""
        return {name: value for name, value in self.cleaned_data.items() if value not in (None, "", ())}

    def show(self, rules: Programme) -> None:
        self.data = {name: field.prepare_value(getattr(rules, name)) for name, field in self.fields.items()}
