"""What all edits share: merging with others' edits, the import's checks, and saving to the draft."""

from collections.abc import Iterable, Mapping
from typing import Any, ClassVar, Self

from django import forms
from django.utils.translation import gettext as _

from studyplanner.accounts.models import User
from studyplanner.catalog.drafting import drafts
from studyplanner.catalog.drafting.desks import Desk
from studyplanner.catalog.problems import add_problem
from studyplanner.catalog.store import StaleRevisionError
from studyplanner.curriculum.formats.values import folded
from studyplanner.curriculum.programme import Programme
from studyplanner.diagnostics import Diagnostic, InputError


class EditForm(forms.Form):
    """Changes one thing in the regulations, named by `key`. Fields bear the names of its attributes."""

    page: ClassVar[str]
    """The template that shows it."""
    file_keys: ClassVar[Mapping[str, str]] = {}
    """The fields that a programme file, and so a diagnostic's place, calls otherwise."""

    def __init__(self, rules: Programme, key: str = "", data: Mapping[str, Any] | None = None) -> None:
        self.rules, self.key = rules, key
        super().__init__(data, initial=self.values())
        self.prepare()

    @classmethod
    def suits(cls, desk: Desk) -> bool:
        return not desk.is_catalogue

    def context(self, desk: Desk) -> dict[str, Any]:
        """What its page shows beside the fields."""
        return {}

    def values(self) -> dict[str, Any]:
        """What the regulations say now. Empty for a thing that is not in them."""
        raise NotImplementedError

    def prepare(self) -> None:
        """Fits the fields to the regulations."""

    def apply(self) -> Programme:
        raise NotImplementedError

    def summary(self) -> str:
        """The edit in a few words, for the list of revisions."""
        raise NotImplementedError

    def place(self) -> str:
        """How the places of this thing's diagnostics start."""
        return ""

    def next_url(self, desk: Desk) -> str:
        return desk.get_absolute_url()

    def values_of(self, thing: object) -> dict[str, Any]:
        return {name: getattr(thing, name) for name in self.base_fields if hasattr(thing, name)}

    def changes(self) -> dict[str, Any]:
        return {name: self.cleaned_data[name] for name in self.changed_data}

    def rebased(self, rules: Programme) -> Self:
        """The same edit on later regulations. Fields that it left alone take their new values."""
        latest = type(self)(rules, self.key)
        removed = bool(self.initial) and not latest.initial
        mine = self.fields if removed else self.changed_data
        data = {field.name: field.value() for field in latest} | {name: self[name].data for name in mine}
        form = type(self)(rules, self.key, data)
        if removed:
            form.add_error(None, _("Someone removed this while you were editing. Save again to add it back."))
            return form
        for name in set(self.changed_data) & set(form.changed_data):
            if latest.initial.get(name) != self.initial.get(name):
                message = _(
                    "Someone changed this to “%(value)s” while you were editing. Save again to replace it."
                )
                form.add_error(name, message % {"value": _as_text(latest[name].value())})
        return form

    def save(self, desk: Desk, user: User) -> Programme | None:
        """The new rules. None where the edit is refused, which the form's errors then explain."""
        if not self.is_valid():
            return None
        try:
            rules = desk.checked(self.apply())
            if rules != self.rules:
                drafts.save(desk, rules, user, self.summary())
            return rules
        except InputError as error:
            for diagnostic in (each for each in error.problems if each.severity == "error"):
                add_problem(self, self.field_of(diagnostic), diagnostic, self.rules)
        except StaleRevisionError:
            self.add_error(None, _("Someone else saved at the same moment. Save again to keep both changes."))
        return None

    def field_of(self, diagnostic: Diagnostic) -> str | None:
        key = diagnostic.place.removeprefix(self.place()).partition(".")[0].partition("[")[0]
        name = self.file_keys.get(key, key)
        return name if diagnostic.place.startswith(self.place()) and name in self.fields else None


class RemovalForm(EditForm):
    """Has no fields. Its values hold the `name` of what it removes."""

    def rebased(self, rules: Programme) -> Self:
        return type(self)(rules, self.key, self.data)

    def summary(self) -> str:
        return _("Removed %(name)s") % {"name": self.initial.get("name", self.key)}


def alike(name: str, names: Iterable[str]) -> str | None:
    """The one that people would take for the same."""
    return next((other for other in names if folded(other) == folded(name)), None)


def _as_text(value: object) -> str:
    if isinstance(value, bool):
        return _("yes") if value else _("no")
    return ", ".join(value) if isinstance(value, list | tuple) else str(value)
