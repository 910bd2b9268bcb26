"""The form's exceptions and deadlines. Each is a pair of fields, and becomes a wish when filled in."""

from collections.abc import Iterator
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from studyplanner.curriculum.explain.area_names import distinct_names
from studyplanner.curriculum.programme import Programme
from studyplanner.plans.forms.fields import CourseField, PositionField
from studyplanner.plans.forms.wishes import FormWish

KINDS = ("substitutes", "counted", "offered", "due", "allowed_clashes")
"""Each kind is named after the field of `Student` that holds it."""


class ExceptionsForm(forms.Form):
    prefix = "exception"

    substitutes = CourseField(label=_("In place of this course"))
    substitutes_with = CourseField(label=_("I may take"))
    counted = CourseField(label=_("This course may count"))
    counted_with = forms.TypedChoiceField(label=_("Toward"), required=False, empty_value=None)
    offered = CourseField(label=_("This course is confirmed"))
    offered_with = PositionField(label=_("To run also in"))
    due = CourseField(label=_("I need this course done"))
    due_with = PositionField(label=_("By the end of"))
    allowed_clashes = CourseField(label=_("This course may overlap"))
    allowed_clashes_with = CourseField(label=_("With"))

    def __init__(self, *args: Any, rules: Programme, terms: list[tuple[int, str]], **options: Any) -> None:
        super().__init__(*args, **options)
        self.kinds = KINDS if rules.timetables else KINDS[:-1]
        for field in self.fields.values():
            if isinstance(field, CourseField):
                field.rules = rules
                field.widget.attrs["placeholder"] = _("Code or full name")
            elif isinstance(field, PositionField):
                field.widget.choices = [("", ""), *terms]
            elif isinstance(field, forms.ChoiceField):
                names = distinct_names(rules)
                field.choices = [
                    ("", ""),
                    *((area.name, names[area.name]) for area in rules.areas() if area.courses),
                ]

    def clean(self) -> None:
        for kind in KINDS:
            names = (kind, f"{kind}_with")
            blank = [name for name in names if self.cleaned_data.get(name) is None]
            if len(blank) == 1 and not any(map(self.has_error, names)):
                self.add_error(blank[0], _("Fill in both, or neither."))
        asked = self.cleaned_data.get("substitutes")
        if asked and asked == self.cleaned_data.get("substitutes_with"):
            self.add_error("substitutes_with", _("That is the same course."))

    @property
    def pairs(self) -> list[tuple[forms.BoundField, forms.BoundField]]:
        return [(self[kind], self[f"{kind}_with"]) for kind in self.kinds]

    def wishes(self) -> Iterator[FormWish]:
        for kind in KINDS:
            course, value = self.cleaned_data[kind], self.cleaned_data[f"{kind}_with"]
            if course is not None and kind == "allowed_clashes":
                yield FormWish(kind, min(course, value), other=max(course, value))
            elif course is not None and isinstance(value, int):
                yield FormWish(kind, course, value)
            elif course is not None:
                yield FormWish(kind, course, other=value)
