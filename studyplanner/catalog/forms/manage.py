from collections import Counter
from collections.abc import Mapping
from functools import cached_property
from typing import Any, cast

from django import forms
from django.db import models
from django.utils import translation
from django.utils.translation import gettext_lazy as _

from studyplanner.catalog import hooks
from studyplanner.catalog.drafting.drafts import updates_of
from studyplanner.catalog.drafting.editors import BundledEditor
from studyplanner.catalog.models import Catalogue, Programme, Snapshot


class DeleteForm(forms.Form):
    code = forms.CharField(widget=forms.TextInput({"autocomplete": "off"}))

    def __init__(self, owner: Programme | Catalogue, data: Mapping[str, Any] | None) -> None:
        super().__init__(data)
        self.owner, self.expected = owner, owner.code if isinstance(owner, Programme) else owner.name
        self.fields["code"].label = _("Type “%(code)s” to confirm") % {"code": self.expected}

    def clean_code(self) -> None:
        if self.cleaned_data["code"] != self.expected:
            raise forms.ValidationError(_("That is not “%(code)s”.") % {"code": self.expected})

    def clean(self) -> None:
        if self.data.get("seen", self.state) != self.state:
            raise forms.ValidationError(
                _("What goes with it has changed since you opened this page. Check the list again.")
            )

    @property
    def state(self) -> str:
        """A text that changes when the list of what would be deleted does, but not with the language."""
        with translation.override(None):
            warnings = self.warnings()
        return ascii([list(self.losses.values()), [each.pk for each in self.updates], warnings])

    def warnings(self) -> list[str]:
        if not isinstance(self.owner, Programme):
            return []
        return [text for warn in hooks.deletion_warnings for text in warn(self.owner)]

    @cached_property
    def updates(self) -> list[BundledEditor]:
        return updates_of(self.owner) if isinstance(self.owner, Programme) else []

    @cached_property
    def losses(self) -> dict[str, int]:
        """Counts what would be deleted too. Only models that set `verbose_name_plural` are listed."""
        owner = self.owner
        own = (
            {str(_("courses")): owner.course_count}
            if isinstance(owner, Catalogue)
            else _count_deleted_with(owner)
        )
        for further in hooks.losses:
            own |= further(owner)
        return {name: count for name, count in own.items() if count}


def _count_deleted_with(programme: Programme) -> dict[str, int]:
    losses: Counter[str] = Counter()
    for owner, path in ((Snapshot, "__programme"), (Programme, "")):
        for relation in owner._meta.related_objects:
            model = cast(type[models.Model], relation.related_model)
            if name := model._meta.original_attrs.get("verbose_name_plural"):
                rows = model._base_manager.filter(**{relation.field.name + path: programme})
                losses[str(name)] += rows.count()
    return dict(losses)
