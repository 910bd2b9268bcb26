from decimal import Decimal
from typing import Any

from django import forms

from studyplanner.curriculum.formats import MAX_TERMS

MOST_CREDITS = 10_000


class CreditsField(forms.DecimalField):
    def __init__(self, *, required: bool = False, **options: Any) -> None:
        options.setdefault("widget", forms.NumberInput({"step": "any"}))
        super().__init__(
            required=required, min_value=Decimal(0), max_value=MOST_CREDITS, decimal_places=3, **options
        )


class TermsField(forms.IntegerField):
    def __init__(self, **options: Any) -> None:
        super().__init__(required=False, min_value=1, max_value=MAX_TERMS, **options)


class TicksField(forms.TypedMultipleChoiceField):
    """Checkboxes whose choices follow from what is ticked, so that `coerce` is all that checks them."""

    widget = forms.CheckboxSelectMultiple

    def __init__(self, **options: Any) -> None:
        super().__init__(required=False, **options)

    def clean(self, value: Any) -> list[Any]:
        """A list of its own. With nothing ticked, Django gives every request the same empty list."""
        return list(super().clean(value))

    def valid_value(self, value: Any) -> bool:
        return "\0" not in value
