from dataclasses import replace
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from studyplanner.catalog.drafting import editing
from studyplanner.catalog.forms.base import EditForm, RemovalForm, find_similar_name
from studyplanner.catalog.forms.fields import checkboxes_for, field_for, set_choices, with_keys
from studyplanner.curriculum.keys import keys_of
from studyplanner.curriculum.programme import Area, Programme


class AreaForm(EditForm):
    """The base of the forms for a requirement that lists courses and for a group of requirements."""

    page = "catalog/edit_area.html"

    parent = forms.ChoiceField(label=_("Part of"), required=False)

    @property
    def old(self) -> Area | None:
        return editing.find_area(self.rules, self.key)

    def values(self) -> dict[str, Any]:
        if (area := self.old) is None:
            return {}
        parent = editing.parent_of(self.rules, area.name)
        parts = [part.name for part in area.parts]
        return self.values_of(area) | {"parent": parent, "parts": parts}

    def prepare(self) -> None:
        within = {area.name for area in self.old.walk()} if self.old else set()
        groups = [area.name for area in self.rules.areas() if area.parts and area.name not in within]
        set_choices(self, "parent", groups, blank=_("The degree itself"))

    def clean_name(self) -> str:
        name: str = self.cleaned_data["name"]
        if name != self.key and find_similar_name(
            name, (a.name for a in self.rules.areas() if a.name != self.key)
        ):
            raise forms.ValidationError(_("Another requirement has this name."))
        return name

    def apply(self) -> Programme:
        changes = {name: value for name, value in self.changes().items() if name != "parent"}
        area = replace(self.old or Area(name=""), **changes)
        return editing.put_area(self.rules, area, self.key, self.cleaned_data["parent"])

    def place(self) -> str:
        return f"requirements.{self.data['name'].strip()}."

    def summary(self) -> str:
        text = _("Changed %(name)s") if self.initial else _("Added %(name)s")
        return text % {"name": self.cleaned_data["name"]}


@with_keys(Area, "parts", "choose")
class ListingForm(AreaForm):
    file_keys = {key.in_files: name for name, key in keys_of(Area).items()}

    courses = field_for(keys_of(Area)["courses"], rows=3)

    def clean(self) -> None:
        if self.cleaned_data.get("courses") == () and not self.cleaned_data.get("check"):
            self.add_error("courses", _("List courses, or say what an advisor must confirm."))


@with_keys(Area, "courses", "excepted", "all")
class GroupForm(AreaForm):
    parts = checkboxes_for(keys_of(Area)["parts"], required=True)

    def prepare(self) -> None:
        super().prepare()
        names = [area.name for area in self.rules.areas() if all(a.name != self.key for a in area.walk())]
        set_choices(self, "parts", names)

    def clean_parts(self) -> tuple[Area, ...]:
        parts = tuple(area for area in self.rules.areas() if area.name in self.cleaned_data["parts"])
        for part in parts:
            if any(area.name == self.cleaned_data.get("parent") for area in part.walk()):
                raise forms.ValidationError(
                    _("%(name)s cannot be both above and below it.") % {"name": part.name}
                )
        return parts


class RemoveAreaForm(RemovalForm):
    page = "catalog/remove_area.html"

    def values(self) -> dict[str, Any]:
        area = editing.find_area(self.rules, self.key)
        return {"name": area.name, "parts": area.parts} if area else {}

    def clean(self) -> None:
        if not self.apply().requirements:
            raise forms.ValidationError(_("A degree needs at least one requirement."))

    def apply(self) -> Programme:
        return editing.remove_area(self.rules, self.key)
