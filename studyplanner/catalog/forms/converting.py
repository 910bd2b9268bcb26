from collections.abc import Mapping
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from studyplanner.catalog.forms.fields import set_choices
from studyplanner.catalog.forms.upload import ImportSettingsForm

COLUMNS = {
    "code": _("Code"),
    "name": _("Name"),
    "credits": _("Credits"),
    "description": _("Description"),
    "prerequisites": _("Prerequisites"),
    "corequisites": _("Corequisites"),
    "exclusions": _("Exclusions"),
    "equivalents": _("Counts the same as"),
    "restrictions": _("Restrictions"),
    "offered": _("Offered in"),
}
SETTINGS = ("name", "code", "version")


class ConversionForm(forms.Form):
    """The admin's choices for a conversion of published files. The page shows the fields that apply."""

    into = forms.ChoiceField(
        label=_("Catalogue"),
        required=False,
        error_messages={
            "invalid_choice": _("That catalogue is deleted or has been published meanwhile. Choose again.")
        },
    )
    catalogue_name = ImportSettingsForm.base_fields["catalogue_name"]
    name = ImportSettingsForm.base_fields["name"]
    code = ImportSettingsForm.base_fields["code"]
    version = ImportSettingsForm.base_fields["version"]
    retire = forms.TypedChoiceField(
        label=_("Courses that these files lack"),
        choices=[("no", _("Stay as they are")), ("yes", _("Are no longer offered"))],
        coerce=lambda word: word == "yes",
        empty_value=None,
        required=False,
    )

    def __init__(self, data: Mapping[str, Any], catalogues: Mapping[str, str]) -> None:
        super().__init__(data)
        set_choices(self, "into", catalogues.items(), blank=_("None of these"))
        for key, label in COLUMNS.items():
            self.fields[f"column_{key}"] = forms.CharField(label=label, required=False)

    def columns(self) -> list[forms.BoundField]:
        return [self[f"column_{key}"] for key in COLUMNS]

    def options(self) -> dict[str, Any]:
        """Returns the choices that need a new conversion when they change."""
        typed = {key: self.cleaned_data[f"column_{key}"] for key in COLUMNS}
        return {
            "into": self.cleaned_data["into"],
            "columns": {key: text for key, text in typed.items() if text},
        }

    def settings(self) -> dict[str, str]:
        return {name: self.cleaned_data[name] for name in SETTINGS if self.cleaned_data[name]}
