from decimal import Decimal
from functools import partial
from typing import Any

from django import forms
from django.utils.translation import gettext as _

from studyplanner.curriculum.formats import MAX_TERMS
from studyplanner.curriculum.formats.values import normalise_code
from studyplanner.curriculum.programme import Programme

MOST_CREDITS = 10_000
MOST_NAMED = 6


class TextArea(forms.Textarea):
    """A text area that reads a line break as one character, as the browser's length limit counts it."""

    def value_from_datadict(self, *args: Any) -> Any:
        text = super().value_from_datadict(*args)
        return text and text.replace("\r\n", "\n")


CreditsField = partial(
    forms.DecimalField,
    required=False,
    min_value=Decimal(0),
    max_value=MOST_CREDITS,
    decimal_places=3,
    widget=forms.NumberInput({"step": "any"}),
)
TermsField = partial(forms.IntegerField, required=False, min_value=1, max_value=MAX_TERMS)
StepField = partial(
    forms.IntegerField, required=False, min_value=0, max_value=2**62, widget=forms.HiddenInput
)
"""Holds the id of the plan's step that the page showed."""


class PositionField(forms.IntegerField):
    """A choice of term, whose value is the term's position as `Dates` counts it."""

    widget = forms.Select

    def __init__(self, **options: Any) -> None:
        super().__init__(required=False, min_value=1, max_value=10**6, **options)


class CourseField(forms.CharField):
    """Takes a course's code or its whole name, and gives its code."""

    rules: Programme

    def __init__(self, **options: Any) -> None:
        super().__init__(required=False, max_length=300, empty_value=None, **options)

    def clean(self, value: Any) -> str | None:
        typed: str | None = super().clean(value)
        if typed is None or typed in self.rules.by_code:
            return typed
        sought = normalise_code(typed)
        found = [
            c for c in self.rules.courses if sought in map(normalise_code, (c.code, c.label, c.name, c.title))
        ]
        if len(found) == 1:
            return found[0].code
        if found:
            codes = ", ".join(course.code for course in found[:MOST_NAMED])
            raise forms.ValidationError(
                _("Several courses are called so. Give its code: %(codes)s.") % {"codes": codes}
            )
        raise forms.ValidationError(_("No course has this code or name."))


def clean_value(form: forms.BaseForm, name: str) -> Any:
    """Returns a field's cleaned value before the whole form is cleaned, or None if it is not valid."""
    try:
        return form.fields[name].clean(form[name].value())
    except forms.ValidationError:
        return None


def valid_values(form: forms.BaseForm) -> dict[str, Any]:
    """Returns the form's cleaned values, or none at all if one of them is not valid."""
    return form.cleaned_data if form.is_valid() else {}


class TicksField(forms.TypedMultipleChoiceField):
    """Checkboxes whose choices depend on what is ticked, so that only `coerce` validates them."""

    widget = forms.CheckboxSelectMultiple

    def __init__(self, **options: Any) -> None:
        super().__init__(required=False, **options)

    def clean(self, value: Any) -> list[Any]:
        """Returns a new list, since with nothing ticked Django gives every request the same one."""
        return list(super().clean(value))

    def valid_value(self, value: Any) -> bool:
        return "\0" not in value
