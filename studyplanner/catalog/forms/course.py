from dataclasses import replace
from decimal import Decimal
from typing import Any

from django import forms
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from studyplanner.catalog.browsing.outline import seasons_of
from studyplanner.catalog.drafting import editing
from studyplanner.catalog.drafting.desks import Desk
from studyplanner.catalog.forms.base import EditForm, RemovalForm
from studyplanner.catalog.forms.fields import (
    CountField,
    ListField,
    NumberField,
    RuleField,
    ValueField,
    YearsField,
    offer,
    season_choices,
)
from studyplanner.curriculum.programme import Course, Programme
from studyplanner.curriculum.requisites import named_courses


class AboutCourse(EditForm):
    @classmethod
    def suits(cls, desk: Desk) -> bool:
        return True

    @property
    def inherited(self) -> Course | None:
        return editing.inherited_course(self.rules, self.key)

    def next_url(self, desk: Desk) -> str:
        query = {"q": self.key} if self.key and len(self.rules.courses) > 50 else None
        return reverse("catalog:manage_courses", args=[desk.pk], query=query)


class CourseForm(AboutCourse):
    page = "catalog/edit_course.html"

    code = ValueField(
        label=_("Code"), required=True, help_text=_("Records refer to it, so it never changes.")
    )
    name = ValueField(label=_("Name"), required=True)
    credits = NumberField(label=_("Credits"), required=True)
    description = ValueField(label=_("Description"), rows=3)
    offered = forms.MultipleChoiceField(
        label=_("Offered in"),
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text=_("Tick none for a course that is no longer offered. Passes of it still count."),
    )
    usual_term = CountField(label=_("Usual term"), help_text=_("Its place in the official plan."))
    requires = RuleField(
        label=_("Prerequisites"),
        rows=3,
        help_text=_(
            "Such as: CS101 and (MA101 or concurrent MA102) and 60 credits. Also: from term 3, "
            'average of 65, programme (cs-bsc), permission ("of the lecturer").'
        ),
    )
    together = ListField(label=_("Taken together with"), help_text=_("Codes, separated by commas."))
    excludes = ListField(label=_("Excludes"), help_text=_("Codes. Holds both ways."))
    equivalent = ListField(label=_("Equivalent to"), help_text=_("Codes. Only one of them counts."))
    clashes = ListField(label=_("Clashes with"), help_text=_("Codes. Never in the same term."))
    due_term = CountField(label=_("Due by term"), help_text=_("It must end by this term of study."))
    level = CountField(label=_("Level"), help_text=_("The year of study that it is meant for."))
    popularity = NumberField(label=_("Popularity"), help_text=_("How many take it, in any unit."))
    label = ValueField(label=_("Shown as"), help_text=_("What people see in place of the code."))
    credits_up_to = NumberField(label=_("Credits up to"), help_text=_("For a course of variable size."))
    hours = CountField(label=_("Workload in hours"), blank=0)
    duration = CountField(label=_("Runs over terms"), blank=1, help_text=_("Empty is one term."))
    years = YearsField(label=_("Only in the years"), help_text=_("“odd”, “even”, or such as 2027, 2029."))
    repeat = CountField(label=_("Times it earns credit"), blank=1, help_text=_("Empty is once."))
    max_attempts = CountField(label=_("Attempts allowed"), help_text=_("Empty is the programme's limit."))

    def values(self) -> dict[str, Any]:
        if (course := self.rules.by_code.get(self.key)) is None:
            return {}
        offered = seasons_of(self.rules) if course.offered is None else course.offered
        return self.values_of(course) | {"offered": list(offered)}

    def prepare(self) -> None:
        self.seasons = seasons_of(self.rules)
        offer(self, "offered", season_choices(self.seasons))
        self.fields["offered"].initial = list(self.seasons)
        if self.key:
            self.fields["code"].initial = self.key
            self.fields["code"].disabled = True

    def clean_code(self) -> str:
        code: str = self.cleaned_data["code"]
        if not self.key and code in self.rules.by_code:
            raise forms.ValidationError(
                _("%(course)s has this code.") % {"course": self.rules.by_code[code].title}
            )
        return code

    def clean_offered(self) -> tuple[str, ...] | None:
        ticked = tuple(season for season in self.seasons if season in self.cleaned_data["offered"])
        return None if ticked == self.seasons else ticked

    def overrides(self) -> list[tuple[str, str]]:
        """The label of each field in which the programme departs from the catalogue, and what that says."""
        if (base := self.inherited) is None:
            return []
        own = self.rules.by_code[self.key]
        shown = {name: field.prepare_value(getattr(base, name)) for name, field in self.fields.items()}
        shown["offered"] = ", ".join(self.seasons if base.offered is None else base.offered)
        differing = (name for name in self.fields if getattr(own, name) != getattr(base, name))
        return [(str(self.fields[name].label), shown[name]) for name in differing]

    def apply(self) -> Programme:
        return editing.put_course(self.rules, self.course())

    def course(self) -> Course:
        blank = Course(self.cleaned_data["code"], name="", credits=Decimal(0))
        return replace(self.rules.by_code.get(self.key, blank), **self.changes())

    def place(self) -> str:
        return f"courses.{self.key or self.data['code'].strip()}."

    def summary(self) -> str:
        text = _("Changed %(name)s") if self.initial else _("Added %(name)s")
        return text % {"name": self.course().title}


class RemoveCourseForm(AboutCourse, RemovalForm):
    """A programme cannot remove a course of its catalogue, only what it overrides of it."""

    page = "catalog/remove_course.html"

    def values(self) -> dict[str, Any]:
        return {"name": self.rules.by_code[self.key].title} if self.key in self.rules.by_code else {}

    def clean(self) -> None:
        for course in () if self.inherited else self.rules.courses:
            if course.code != self.key and self.key in (*named_courses(course.requires), *course.together):
                self.add_error(
                    None, _("%(course)s needs it. Change that course first.") % {"course": course.title}
                )

    def apply(self) -> Programme:
        if self.inherited:
            return editing.put_course(self.rules, self.inherited)
        return editing.remove_course(self.rules, self.key)

    def summary(self) -> str:
        return (
            _("Took %(name)s from the catalogue again") % self.initial
            if self.inherited
            else super().summary()
        )
