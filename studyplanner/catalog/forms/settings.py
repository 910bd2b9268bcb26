from dataclasses import replace
from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from studyplanner.catalog import models, store
from studyplanner.catalog.documents import on_catalogue
from studyplanner.catalog.drafting import editing
from studyplanner.catalog.drafting.editors import DraftEditor
from studyplanner.catalog.forms.base import EditForm
from studyplanner.catalog.forms.fields import field_for, set_choices, with_keys
from studyplanner.curriculum.fitting import renamed_seasons
from studyplanner.curriculum.keys import keys_of
from studyplanner.curriculum.programme import Overlap, Programme


@with_keys(Programme, "code", "version", "courses", "requirements", "overlap")
class SettingsForm(EditForm):
    page = "catalog/edit_settings.html"

    catalogue = forms.ChoiceField(
        label=_("Catalogue"), required=False, help_text=_("Where its courses come from.")
    )
    seasons = field_for(keys_of(Programme)["seasons"], required=False, blank=())
    max_credits = field_for(keys_of(Programme)["max_credits"], required=False, blank=Decimal(0))
    overlap_courses = field_for(keys_of(Overlap)["max_courses"])
    overlap_credits = field_for(keys_of(Overlap)["max_credits"])

    def values(self) -> dict[str, Any]:
        grades, overlap = self.rules.grades, self.rules.overlap or Overlap()
        return super().values() | {
            "grades": grades.replace("_", " ") if isinstance(grades, str) else grades,
            "catalogue": self.rules.catalogue.name if self.rules.catalogue else "",
            "overlap_courses": overlap.max_courses,
            "overlap_credits": overlap.max_credits,
        }

    def prepare(self) -> None:
        offer_catalogues(self, self.initial["catalogue"])

    def clean(self) -> None:
        check_calendar(self)

    def apply(self) -> Programme:
        changes = {name: value for name, value in self.changes().items() if name in vars(self.rules)}
        moved = changes.pop("catalogue", None)
        overlap = Overlap(self.cleaned_data["overlap_courses"], self.cleaned_data["overlap_credits"])
        rules = replace(self.rules, overlap=None if overlap == Overlap() else overlap, **changes)
        if rules.catalogue and rules.seasons != self.rules.seasons:
            rules = editing.with_calendar_of(rules, self.rules)
        if names := renamed_seasons(self.rules.seasons, rules.seasons):
            rules = editing.rename_seasons(rules, names)
        if moved is not None:
            courses = store.find_catalogue(moved)
            rules = on_catalogue(rules, courses) if courses else replace(rules, catalogue=None)
        return rules

    def summary(self) -> str:
        return str(_("Changed the settings"))


class IdentityForm(EditForm):
    """Changes code and version. Records and plans refer to both, so only an unpublished programme can."""

    page = "catalog/edit_identity.html"

    code = field_for(keys_of(Programme)["code"])
    version = field_for(keys_of(Programme)["version"])

    @classmethod
    def suits(cls, editor: DraftEditor) -> bool:
        return editor.owner is None and not editor.is_catalogue and editor.top_level is editor

    def summary(self) -> str:
        return str(_("Changed the code or version"))


def offer_catalogues(form: forms.Form, own: str = "") -> None:
    """Offers the stored catalogues and the programme's `own`, which may not be published yet."""
    names = dict.fromkeys(filter(None, (*models.Catalogue.objects.values_list("name", flat=True), own)))
    set_choices(form, "catalogue", names, blank=_("None: it has its own courses"))


def check_calendar(form: forms.Form) -> None:
    values = form.cleaned_data
    if values.get("seasons") == () and not values.get("catalogue"):
        form.add_error("seasons", _("A programme with its own courses needs seasons."))
    elif values.get("seasons") and values.get("max_credits") == 0:
        form.add_error("max_credits", _("A programme with seasons needs a cap."))
