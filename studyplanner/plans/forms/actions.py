"""The small forms behind a plan's buttons."""

from collections.abc import Callable, Mapping
from inspect import signature
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from studyplanner.plans.changing.by_hand import EditError
from studyplanner.plans.changing.guard import ChangedMeanwhileError
from studyplanner.plans.forms.fields import CreditsField, TermsField
from studyplanner.plans.models import NAME_LENGTH, Variant
from studyplanner.plans.reading.audited import AuditedVariant

Actions = Mapping[str, Callable[..., Variant]]
"""Each button's function. It takes an audited variant, then parameters named as fields of `ActionForm`."""


class ActionForm(forms.Form):
    course = forms.CharField(required=False, strip=False, empty_value=None)
    term = TermsField()
    to = TermsField()
    other = forms.CharField(required=False, strip=False, empty_value=None)
    name = forms.CharField(required=False, strip=False, empty_value=None)
    credits = CreditsField()
    fix = forms.IntegerField(required=False, min_value=0)


def perform_action(actions: Actions, audited: AuditedVariant, data: QueryDict) -> Variant:
    """Returns the variant that the pressed button asks for. Raises EditError."""
    form, action = ActionForm(data), actions.get(data.get("action", ""))
    fields = list(signature(action).parameters)[1:] if action else []
    if action is None or not form.is_valid() or any(form.cleaned_data[name] is None for name in fields):
        raise EditError(_("That change is incomplete. Choose a value and try again."))
    values: dict[str, Any] = form.cleaned_data
    course, other = values["course"], values["other"]
    if course is not None and not audited.holds(course, values["term"] or 0):
        raise ChangedMeanwhileError  # A running search changes its step's board in place.
    if other is not None and other not in audited.programme.by_code:
        raise EditError(_("The regulations of this plan have no such course."))
    return action(audited, *(values[name] for name in fields))


class NameForm(forms.Form):
    name = forms.CharField(label=_("Name"), max_length=NAME_LENGTH)


class PlanImportForm(forms.Form):
    file = forms.FileField(label=_("A plan that was exported as JSON"))
