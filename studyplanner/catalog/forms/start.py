"""Forms that begin a draft of a programme or of a version."""

import re
from collections.abc import Mapping
from copy import deepcopy
from dataclasses import replace
from typing import Any

from django import forms
from django.core.exceptions import PermissionDenied
from django.utils.translation import gettext_lazy as _

from studyplanner.accounts.models import User
from studyplanner.catalog import store
from studyplanner.catalog.drafting import drafts
from studyplanner.catalog.drafting.editors import DraftEditor
from studyplanner.catalog.forms.fields import ValueField
from studyplanner.catalog.forms.settings import IdentityForm, SettingsForm, check_calendar, offer_catalogues
from studyplanner.catalog.models import Programme
from studyplanner.catalog.problems import add_problem
from studyplanner.curriculum.programme import Programme as Regulations
from studyplanner.diagnostics import InputError

_FIRST_SETTINGS = (
    "name",
    "code",
    "version",
    "catalogue",
    "seasons",
    "max_credits",
    "standard_terms",
    "total_credits",
)


class StartDraftForm(forms.Form):
    predecessor: Programme | None = None

    def rules(self) -> Regulations:
        raise NotImplementedError

    def begin(self, user: User) -> DraftEditor | None:
        """Starts the draft and returns its editor. On a refusal, it adds errors and returns None."""
        if not self.is_valid():
            return None
        try:
            rules = DraftEditor(None, None).checked(self.rules())
            summary = _("Began from %s") % self.predecessor if self.predecessor else _("Began the programme")
            return drafts.start(rules, user, str(summary), self.predecessor)
        except InputError as error:
            for diagnostic in error.problems:
                add_problem(self, diagnostic.place if diagnostic.place in self.fields else None, diagnostic)
        except PermissionDenied as error:
            self.add_error(None, str(error))
        return None


class NewProgrammeForm(StartDraftForm):
    def __init__(self, data: Mapping[str, Any] | None) -> None:
        super().__init__(data)
        known = SettingsForm.base_fields | IdentityForm.base_fields
        self.fields = {name: deepcopy(known[name]) for name in _FIRST_SETTINGS}
        offer_catalogues(self)

    def clean(self) -> None:
        check_calendar(self)

    def rules(self) -> Regulations:
        catalogue = store.find_catalogue(self.cleaned_data["catalogue"])
        return Regulations(**self.cleaned_data | {"catalogue": catalogue}, courses=(), requirements=())


class NextVersionForm(StartDraftForm):
    version = ValueField(
        label=_("Name of the new version"),
        required=True,
        help_text=_("Such as the year that it takes effect."),
    )

    def __init__(self, predecessor: Programme, data: Mapping[str, Any] | None) -> None:
        following = re.sub(r"[0-9]{1,9}", lambda n: f"{int(n[0]) + 1:0{len(n[0])}}", predecessor.version)
        super().__init__(data, initial={"version": following if following != predecessor.version else ""})
        self.predecessor: Programme = predecessor

    def rules(self) -> Regulations:
        return replace(store.regulations(self.predecessor), version=self.cleaned_data["version"])
