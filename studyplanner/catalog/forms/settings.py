from dataclasses import replace
from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from studyplanner.catalog import models, store
from studyplanner.catalog.documents import on_catalogue
from studyplanner.catalog.drafting import editing
from studyplanner.catalog.drafting.desks import Desk
from studyplanner.catalog.forms.base import EditForm
from studyplanner.catalog.forms.fields import (
    CapsField,
    CountField,
    GradesField,
    ListField,
    NumberField,
    ValueField,
    offer,
)
from studyplanner.curriculum.formats.values import spell_grade
from studyplanner.curriculum.programme import Catalogue, Overlap, Programme


class SettingsForm(EditForm):
    page = "catalog/edit_settings.html"

    name = ValueField(label=_("Name"), required=True)
    description = ValueField(label=_("Description"), rows=3)
    catalogue = forms.ChoiceField(
        label=_("Catalogue"), required=False, help_text=_("Where its courses come from.")
    )
    seasons = ListField(
        label=_("Seasons"),
        help_text=_(
            "The terms of one year, in order, separated by commas. A minor on a catalogue needs none."
        ),
    )
    optional_seasons = CapsField(
        label=_("Optional seasons"),
        help_text=_("Used only on request. Each with its cap, such as summer: 12."),
    )
    standard_terms = CountField(label=_("Standard length in terms"))
    total_credits = NumberField(label=_("Credits for the degree"))
    max_credits = NumberField(
        label=_("Most credits in a term"), blank=Decimal(0), help_text=_("Students can set their own.")
    )
    max_hours = CountField(label=_("Most hours in a term"))
    max_attempts = CountField(label=_("Attempts per course"), help_text=_("Empty is no limit."))
    max_transfer = NumberField(label=_("Most transfer credit"), help_text=_("Empty is no limit."))
    grades = GradesField(
        label=_("Grades"), help_text=_("“higher is better”, “lower is better”, or a list, best first.")
    )
    pass_grade = ValueField(
        label=_("Pass grade"),
        help_text=_("The weakest grade that passes. Empty tells it from each transcript."),
    )
    subjects = ListField(
        label=_("Own subjects"), help_text=_("Patterns such as CS*. Empty tells them from the requirements.")
    )
    overlap_courses = CountField(label=_("Most courses that count twice"), help_text=_("Empty is no limit."))
    overlap_credits = NumberField(label=_("Most credits that count twice"), help_text=_("Empty is no limit."))

    def values(self) -> dict[str, Any]:
        grades, overlap = self.rules.grades, self.rules.overlap or Overlap()
        return self.values_of(self.rules) | {
            "grades": grades.replace("_", " ") if isinstance(grades, str) else grades,
            "catalogue": self.rules.catalogue.name if self.rules.catalogue else "",
            "overlap_courses": overlap.max_courses,
            "overlap_credits": overlap.max_credits,
        }

    def prepare(self) -> None:
        offer_catalogues(self)

    def clean(self) -> None:
        check_calendar(self)

    def clean_pass_grade(self) -> str | None:
        text, grades = self.cleaned_data["pass_grade"], self.cleaned_data.get("grades", self.rules.grades)
        grade = spell_grade(text, grades) if text else None
        if text and grade is None:
            raise forms.ValidationError(_("This is not one of the programme's grades."))
        return grade

    def apply(self) -> Programme:
        changes = {name: value for name, value in self.changes().items() if name in vars(self.rules)}
        moved = changes.pop("catalogue", None)
        overlap = Overlap(self.cleaned_data["overlap_courses"], self.cleaned_data["overlap_credits"])
        rules = replace(self.rules, overlap=None if overlap == Overlap() else overlap, **changes)
        gone = [season for season in self.rules.seasons if season not in rules.seasons]
        new = [season for season in rules.seasons if season not in self.rules.seasons]
        if rules.catalogue and rules.seasons != self.rules.seasons:
            rules = editing.with_calendar_of(rules, self.rules)
        if gone and len(gone) == len(new) and not rules.catalogue:
            rules = editing.rename_seasons(rules, dict(zip(gone, new, strict=True)))
        if moved is not None:
            courses = catalogue_named(moved)
            rules = on_catalogue(rules, courses) if courses else replace(rules, catalogue=None)
        return rules

    def summary(self) -> str:
        return str(_("Changed the settings"))


class IdentityForm(EditForm):
    """Records and plans refer to code and version, so they are fixed once students see the programme."""

    page = "catalog/edit_identity.html"

    code = ValueField(label=_("Code"), required=True, help_text=_("Short and unique, such as cs-bsc."))
    version = ValueField(
        label=_("Version"), help_text=_("Optional, such as the year that the rules took effect.")
    )

    @classmethod
    def suits(cls, desk: Desk) -> bool:
        return desk.owner is None

    def values(self) -> dict[str, Any]:
        return self.values_of(self.rules)

    def apply(self) -> Programme:
        return replace(self.rules, **self.changes())

    def summary(self) -> str:
        return str(_("Changed the code or version"))


def offer_catalogues(form: forms.Form) -> None:
    names = models.Catalogue.objects.values_list("name", flat=True)
    offer(
        form, "catalogue", [("", str(_("None: it has its own courses"))), *((name, name) for name in names)]
    )


def catalogue_named(name: str) -> Catalogue | None:
    stored = models.Catalogue.objects.filter(name=name).first()
    return store.catalogue_at(stored.snapshot_id) if stored else None


def check_calendar(form: forms.Form) -> None:
    values = form.cleaned_data
    if values.get("seasons") == () and not values.get("catalogue"):
        form.add_error("seasons", _("A programme with its own courses needs seasons."))
    elif values.get("seasons") and values.get("max_credits") == 0:
        form.add_error("max_credits", _("A programme with seasons needs a cap."))
