from dataclasses import replace
from typing import Any

from django.utils.translation import gettext_lazy as _

from studyplanner.catalog import editing
from studyplanner.catalog.forms.base import EditForm
from studyplanner.catalog.forms.fields import CountField, GradesField, ListField, NumberField, ValueField
from studyplanner.curriculum.programme import Programme


class SettingsForm(EditForm):
    page = "catalog/edit_settings.html"

    name = ValueField(label=_("Name"), required=True)
    description = ValueField(label=_("Description"), rows=3)
    seasons = ListField(
        label=_("Seasons"),
        required=True,
        help_text=_("The terms of one year, in order, separated by commas."),
    )
    standard_terms = CountField(label=_("Standard length in terms"))
    total_credits = NumberField(label=_("Credits for the degree"))
    max_credits = NumberField(
        label=_("Most credits in a term"), required=True, help_text=_("Students can set their own.")
    )
    max_hours = CountField(label=_("Most hours in a term"))
    max_attempts = CountField(label=_("Attempts per course"), help_text=_("Empty is no limit."))
    grades = GradesField(
        label=_("Grades"), help_text=_("“higher is better”, “lower is better”, or a list, best first.")
    )

    def values(self) -> dict[str, Any]:
        grades = self.rules.grades
        return self.values_of(self.rules) | {
            "grades": grades.replace("_", " ") if isinstance(grades, str) else grades
        }

    def apply(self) -> Programme:
        rules = replace(self.rules, **self.changes())
        gone = [season for season in self.rules.seasons if season not in rules.seasons]
        new = [season for season in rules.seasons if season not in self.rules.seasons]
        return (
            editing.rename_seasons(rules, dict(zip(gone, new, strict=True)))
            if len(gone) == len(new)
            else rules
        )

    def summary(self) -> str:
        return str(_("Changed the settings"))
