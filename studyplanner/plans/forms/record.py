"""The rows of a student's record: attempts with their details, and transfer credit."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from studyplanner.curriculum.describe import credits_text
from studyplanner.curriculum.explain.area_names import distinct_names
from studyplanner.curriculum.formats.marks import grade_outcome
from studyplanner.curriculum.formats.student_data import Status
from studyplanner.curriculum.programme import Programme
from studyplanner.plans.asking.dates import Dates
from studyplanner.plans.forms.fields import CourseField, CreditsField, PositionField, clean_value

MOST_ATTEMPTS = 500
MOST_TRANSFERS = 50
STATUSES: dict[Status, Any] = {
    "passed": _("Passed"),
    "in_progress": _("Taking it now"),
    "failed": _("Failed"),
}


class ResultForm(forms.Form):
    """A result with its grade. A pass with a failing grade must be confirmed."""

    status = forms.ChoiceField(label=_("Result"), choices=STATUSES)
    grade = forms.CharField(label=_("Grade"), required=False, max_length=20, empty_value=None)
    all_the_same = forms.BooleanField(label=_("It counts as passed all the same"), required=False)

    def __init__(self, *args: Any, rules: Programme, **options: Any) -> None:
        super().__init__(*args, **options)
        self.rules = rules
        # An existing pass with a failing grade was confirmed before, or its transcript said "passed".
        self.fields["all_the_same"].initial = not self.is_bound and self.has_failing_pass

    @property
    def has_failing_pass(self) -> bool:
        grade = (self["grade"].value() or "").strip()
        return (
            self["status"].value() == "passed"
            and bool(grade)
            and grade_outcome(grade, self.rules) == "failed"
        )

    def clean(self) -> None:
        if not self.cleaned_data.pop("all_the_same") and self.has_failing_pass:
            text = _("%(grade)s is a failing grade. Change the result or the grade, or tick that it counts.")
            self.add_error(None, text % {"grade": self["grade"].value().strip()})


class AttemptForm(ResultForm):
    course = forms.CharField(widget=forms.HiddenInput)
    credits = CreditsField(label=_("Credits"))
    term = forms.CharField(label=_("When"), required=False, max_length=100, empty_value=None)
    ends = PositionField(label=_("If in progress, it ends"))

    def __init__(self, *args: Any, dates: Dates, **options: Any) -> None:
        """`dates` must start at the plan's first term."""
        super().__init__(*args, **options)
        code = self["course"].value()
        self.listed = self.rules.by_code.get(code)
        self.title = self.listed.title if self.listed else code
        duration, chosen = self.listed.duration if self.listed else 1, clean_value(self, "ends") or 0
        ends = dates.possible_ends(duration) + [chosen] * (chosen >= dates.first)
        self.may_run_on = bool(ends)
        self.fields["ends"].widget.choices = [
            ("", _("Before the plan starts")),
            *((at, _("With %(term)s") % {"term": name}) for at, name in dates.choices(*ends)),
        ]
        if self.listed:
            self.fields["credits"].widget.attrs["placeholder"] = f"{self.listed.credits.normalize():f}"

    def clean_course(self) -> str:
        if self.listed is None:
            raise forms.ValidationError(
                _("These regulations have no such course. Remove it, or enter it as transfer credit.")
            )
        return self.listed.code


class TransferForm(forms.Form):
    name = forms.CharField(label=_("What for"), required=False, max_length=200)
    credits = CreditsField(label=_("Credits"))
    area = forms.TypedChoiceField(label=_("Counts toward"), required=False, empty_value=None)
    course = CourseField(label=_("Or as this course"))
    term = PositionField(label=_("Earned"))
    away = forms.BooleanField(label=_("I am away that term"), required=False)

    def __init__(self, *args: Any, rules: Programme, terms: list[tuple[int, str]], **options: Any) -> None:
        super().__init__(*args, **options)
        self.rules = self.fields["course"].rules = rules  # type: ignore[attr-defined]
        names = distinct_names(rules)
        areas = [(area.name, names[area.name]) for area in rules.areas() if not (area.parts or area.shared)]
        self.fields["area"].choices = [("", _("The total only")), *areas]  # type: ignore[attr-defined]
        self.fields["term"].widget.choices = [("", _("Already")), *terms]

    @property
    def amount(self) -> str:
        credits = clean_value(self, "credits")
        return "" if credits is None else credits_text(credits)

    def clean(self) -> None:
        cleaned = self.cleaned_data
        course = self.rules.by_code.get(cleaned.get("course") or "")
        if course and cleaned.get("area"):
            self.add_error("area", _("A recognised course counts where it is listed. Give one of the two."))
        if cleaned.get("credits") is None and not self.has_error("credits"):
            if course:
                cleaned["credits"] = course.credits
            else:
                self.add_error("credits", self.fields["credits"].error_messages["required"])
        if cleaned.get("away") and cleaned.get("term") is None:
            self.add_error("term", _("Choose the term in which you are away."))


def _formset(row: type[forms.Form], most: int, **options: Any) -> "type[forms.BaseFormSet[Any]]":
    limits: dict[str, Any] = {"max_num": most, "absolute_max": most + 1, "validate_max": True}
    return forms.formset_factory(row, can_delete=True, **limits, **options)


AttemptRows = _formset(AttemptForm, MOST_ATTEMPTS, extra=0)
TransferRows = _formset(TransferForm, MOST_TRANSFERS, can_delete_extra=False)


def kept_rows(rows: "forms.BaseFormSet[Any]") -> list[dict[str, Any]]:
    """The rows of a valid formset that are filled in and not marked for removal."""
    filled = (dict(row.cleaned_data) for row in rows if row.cleaned_data)
    return [row for row in filled if not row.pop("DELETE", False)]
