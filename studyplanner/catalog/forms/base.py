"""The base of all editing forms: it merges concurrent edits, validates like an import, and saves."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any, ClassVar, Self

from django import forms
from django.utils.translation import gettext as _

from studyplanner.accounts.models import User
from studyplanner.catalog.drafting import drafts
from studyplanner.catalog.drafting.editors import DraftEditor
from studyplanner.catalog.problems import add_problem
from studyplanner.catalog.store import StaleRevisionError
from studyplanner.curriculum.formats.values import normalise_code
from studyplanner.curriculum.programme import Programme
from studyplanner.diagnostics import Diagnostic, InputError


class EditForm(forms.Form):
    """Changes one thing in the regulations, named by `key`. Fields bear the names of its attributes."""

    page: ClassVar[str]
    """The name of the template that shows the form."""
    file_keys: ClassVar[Mapping[str, str]] = {}
    """Maps a key of programme files to the form's field, where their names differ."""

    def __init__(self, rules: Programme, key: str = "", data: Mapping[str, Any] | None = None) -> None:
        self.rules, self.key = rules, key
        super().__init__(data, initial=self.values())
        self.prepare()

    @classmethod
    def suits(cls, editor: DraftEditor) -> bool:
        return not editor.is_catalogue

    def context(self, editor: DraftEditor) -> dict[str, Any]:
        """Returns what the form's page shows beside the fields."""
        return {}

    def values(self) -> dict[str, Any]:
        """Returns the fields' present values, or nothing if the regulations lack the edited thing."""
        return self.values_of(self.rules)

    def prepare(self) -> None:
        """Fits the fields to the regulations."""

    def apply(self) -> Programme:
        return replace(self.rules, **self.changes())

    def summary(self) -> str:
        """Describes the edit in a few words, for the list of revisions."""
        raise NotImplementedError

    def place(self) -> str:
        """Returns the prefix of `Diagnostic.place` for faults in the edited thing."""
        return ""

    def next_url(self, editor: DraftEditor) -> str:
        return editor.get_absolute_url()

    def values_of(self, thing: object) -> dict[str, Any]:
        return {name: getattr(thing, name) for name in self.base_fields if hasattr(thing, name)}

    def changes(self) -> dict[str, Any]:
        return {name: self.cleaned_data[name] for name in self.changed_data}

    def rebased(self, rules: Programme) -> Self:
        """Returns this edit on later regulations. Fields that the admin left alone take the new values."""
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

    def save(self, editor: DraftEditor, user: User) -> Programme | None:
        """Saves the edit and returns the new rules. On a refusal, it adds errors and returns None."""
        if not self.is_valid():
            return None
        try:
            rules = editor.checked(self.apply())
            if rules != self.rules:
                drafts.save(editor, rules, user, self.summary())
            return rules
        except InputError as error:
            for diagnostic in error.errors:
                add_problem(self, self.field_of(diagnostic), diagnostic, self.rules)
        except StaleRevisionError:
            self.add_error(None, _("Someone else saved at the same moment. Save again to keep both changes."))
        return None

    def field_of(self, diagnostic: Diagnostic) -> str | None:
        key = diagnostic.place.removeprefix(self.place()).partition(".")[0].partition("[")[0]
        name = self.file_keys.get(key, key)
        return name if diagnostic.place.startswith(self.place()) and name in self.fields else None


class RemovalForm(EditForm):
    """A form without fields that removes one thing, whose `name` is among its initial values."""

    def rebased(self, rules: Programme) -> Self:
        return type(self)(rules, self.key, self.data)

    def summary(self) -> str:
        return _("Removed %(name)s") % {"name": self.initial.get("name", self.key)}


def find_similar_name(name: str, names: Iterable[str]) -> str | None:
    """Finds the name among `names` that people would take for the same as `name`, if there is one."""
    return next((other for other in names if normalise_code(other) == normalise_code(name)), None)


def _as_text(value: object) -> str:
    if isinstance(value, bool):
        return _("yes") if value else _("no")
    return ", ".join(value) if isinstance(value, list | tuple) else str(value)
