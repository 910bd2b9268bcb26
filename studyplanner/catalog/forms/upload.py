from collections.abc import Mapping
from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.utils.translation import gettext_lazy as _

from studyplanner.accounts.limits import check_file_size
from studyplanner.accounts.models import User
from studyplanner.catalog import models
from studyplanner.catalog.forms.fields import ListField, NumberField, ValueField
from studyplanner.catalog.forms.settings import IdentityForm
from studyplanner.catalog.models import Upload
from studyplanner.catalog.store import regulations
from studyplanner.curriculum.converting.joining import JSON_LINES
from studyplanner.curriculum.converting.limits import MAX_FILE_BYTES, MAX_TOTAL_BYTES
from studyplanner.curriculum.describe import join_words
from studyplanner.curriculum.formats.archive import ENDINGS, ArchiveLimits, check_totals, is_archive
from studyplanner.curriculum.formats.bundle import Bundle, BundleOptions
from studyplanner.curriculum.programme import Programme
from studyplanner.diagnostics import InputError

PROGRAMME_FILES = (".yaml", ".yml", ".json")
PUBLISHED_LIMITS = ArchiveLimits(
    (*ENDINGS, *JSON_LINES, ".html", ".htm", ".mhtml", ".mht"), MAX_FILE_BYTES, MAX_TOTAL_BYTES
)
"""The upload limits, equal to the `convert` command's. Readers of our own formats apply lower ones."""
_SETTINGS = ("code", "name", "seasons", "max_credits", "version", "catalogue")


class SeveralFilesInput(forms.FileInput):
    allow_multiple_selected = True


class SeveralFilesField(forms.FileField):
    def clean(self, data: Any, initial: Any = None) -> list[UploadedFile]:
        return [forms.FileField.clean(self, file, initial) for file in data or [None]]


class RulesUploadForm(forms.Form):
    file = SeveralFilesField(
        label=_("Files"),
        help_text=_("One or several, such as a list of courses and the saved pages of your degrees."),
        widget=SeveralFilesInput({"accept": ",".join((*PUBLISHED_LIMITS.endings, ".txt", ".zip"))}),
    )

    def clean_file(self) -> list[UploadedFile]:
        files: list[UploadedFile] = self.cleaned_data["file"]
        sizes = {file.name or "": file.size or 0 for file in files}
        if len(files) == 1:
            check_file_size(MAX_FILE_BYTES, files[0])
        if len(sizes) < len(files):
            raise forms.ValidationError(_("Two of the files have the same name. Rename one."))
        try:
            check_totals(sizes, str(_("The upload")), PUBLISHED_LIMITS)
        except InputError as error:
            raise forms.ValidationError(str(error)) from error
        return files

    @transaction.atomic
    def keep(self, user: User, owner: models.Programme | models.Catalogue | None) -> Upload:
        first, *others = files = self.cleaned_data["file"]
        upload = Upload.objects.create(
            user=user,
            programme=owner if isinstance(owner, models.Programme) else None,
            catalogue=owner if isinstance(owner, models.Catalogue) else None,
            name=join_words([file.name for file in files], limit=1),
            content=b"" if others else first.read(),
        )
        for file in files if others else ():
            upload.files.create(name=file.name, content=file.read())
        return upload


class ImportSettingsForm(forms.Form):
    """The settings that an admin enters in place of the files' own. The preview decides which show."""

    code = ValueField(label=_("Code"), help_text=IdentityForm.base_fields["code"].help_text)
    name = ValueField(label=_("Name"))
    seasons = ListField(
        label=_("Seasons"), help_text=_("The terms of one year, in order, separated by commas.")
    )
    max_credits = NumberField(label=_("Most credits in a term"))
    version = ValueField(label=_("Version"), help_text=IdentityForm.base_fields["version"].help_text)
    catalogue = ValueField(label=_("Catalogue"), help_text=_("The stored one that has its courses, if any."))
    catalogue_name = ValueField(
        label=_("Name of the catalogue"),
        help_text=_("Short and unique on this site, such as the university's."),
    )
    is_catalogue = forms.BooleanField(label=_("This table is a catalogue, not a programme"), required=False)

    def __init__(self, upload: Upload, data: Mapping[str, Any] | None) -> None:
        """Prefills an uploaded table with the programme that it is to update, since tables rarely say."""
        super().__init__(data or {})
        self.is_archive = not upload.content or is_archive(bytes(upload.content), upload.name)
        self.is_table = not self.is_archive and not upload.name.lower().endswith(PROGRAMME_FILES)
        if data is None and upload.programme and self.is_table:
            self._show_rules(regulations(upload.programme))
            self.data = {**self.data, "name": "", "seasons": "", "max_credits": ""}
        if data is None and upload.catalogue:
            self.data = {"catalogue_name": upload.catalogue.name, "is_catalogue": self.is_table}

    def reading(self, *, warn: bool) -> BundleOptions:
        """Returns the options for reading the files. For an empty field, the file's own value is used."""
        typed = self.cleaned_data
        given = {name: typed[name] for name in _SETTINGS if typed[name] not in (None, "", ())}
        return BundleOptions(given, typed["catalogue_name"], typed["is_catalogue"], warn)

    def show(self, bundle: Bundle | None) -> None:
        """Fills in what was read, if anything, and drops the fields that do not apply to it."""
        shown = ["catalogue_name"] if self.is_archive else [*_SETTINGS, "catalogue_name"]
        if bundle and bundle.catalogue:
            self.data = {"catalogue_name": bundle.catalogue.name, "is_catalogue": True}
            shown = ["catalogue_name"]
        elif bundle and len(bundle.programmes) == 1:
            self._show_rules(*bundle.programmes.values())
            shown = list(_SETTINGS)
        elif bundle:
            shown = []
        self.fields = {name: self.fields[name] for name in (*shown, *["is_catalogue"] * self.is_table)}

    def _show_rules(self, rules: Programme) -> None:
        values = {name: getattr(rules, name) or None for name in _SETTINGS}
        values["catalogue"] = rules.catalogue and rules.catalogue.name
        self.data = {name: self.fields[name].prepare_value(value) for name, value in values.items()}
