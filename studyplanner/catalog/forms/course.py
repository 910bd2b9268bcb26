from dataclasses import replace
from decimal import Decimal
from functools import cached_property
from typing import Any, cast

from django import forms
from django.urls import reverse
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from studyplanner.catalog.browsing.outline import seasons_of
from studyplanner.catalog.drafting import editing
from studyplanner.catalog.drafting.editors import DraftEditor
from studyplanner.catalog.forms.base import EditForm, RemovalForm, find_similar_name
from studyplanner.catalog.forms.fields import (
    RuleField,
    checkboxes_for,
    season_choices,
    set_choices,
    with_keys,
)
from studyplanner.curriculum.keys import keys_of, needed_courses
from studyplanner.curriculum.programme import Course, Programme
from studyplanner.curriculum.requisites import negated_courses

_EVERY_TERM = "every term"


class CourseEditForm(EditForm):
    @classmethod
    def suits(cls, editor: DraftEditor) -> bool:
        return True

    @property
    def inherited(self) -> Course | None:
        return editing.inherited_course(self.rules, self.key)

    def next_url(self, editor: DraftEditor) -> str:
        query = {"q": self.key} if self.key and len(self.rules.courses) > 50 else None
        return reverse("catalog:manage_courses", args=[editor.pk], query=query)


@with_keys(Course)
class CourseForm(CourseEditForm):
    page = "catalog/edit_course.html"

    offered = checkboxes_for(keys_of(Course)["offered"], required=False)

    @cached_property
    def seasons(self) -> tuple[str, ...]:
        """The seasons to tick. Without seasons, a single box says whether the course is offered."""
        return seasons_of(self.rules) or (_EVERY_TERM,)

    def values(self) -> dict[str, Any]:
        if (course := self.rules.by_code.get(self.key)) is None:
            return {}
        offered = self.seasons if course.offered is None else course.offered
        return self.values_of(course) | {"offered": list(offered)}

    def prepare(self) -> None:
        cast(RuleField, self.fields["requires"]).codes = self.rules.by_code
        every_term = [(_EVERY_TERM, str(capfirst(_("every term"))))]
        set_choices(self, "offered", season_choices(seasons_of(self.rules)) or every_term)
        self.fields["offered"].initial = list(self.seasons)
        if self.key:
            self.fields["code"].initial = self.key
            self.fields["code"].disabled = True

    def clean_code(self) -> str:
        code: str = self.cleaned_data["code"]
        if not self.key and (twin := find_similar_name(code, self.rules.by_code)):
            raise forms.ValidationError(
                _("%(course)s has this code.") % {"course": self.rules.by_code[twin].title}
            )
        return code

    def clean_offered(self) -> tuple[str, ...] | None:
        ticked = tuple(season for season in self.seasons if season in self.cleaned_data["offered"])
        return None if ticked == self.seasons else ticked

    def overrides(self) -> list[tuple[str, str]]:
        """Returns the label and the catalogue's value of each field that the programme overrides."""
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


class RemoveCourseForm(CourseEditForm, RemovalForm):
    """Removes a course. For a course from a catalogue, it only removes the programme's overrides."""

    page = "catalog/remove_course.html"

    def values(self) -> dict[str, Any]:
        return {"name": self.rules.by_code[self.key].title} if self.key in self.rules.by_code else {}

    def clean(self) -> None:
        others = (course for course in self.rules.courses if course.code != self.key)
        for course in () if self.inherited else others:
            values = {"course": course.title}
            if self.key in needed_courses(course):
                self.add_error(None, _("%(course)s needs it. Change that course first.") % values)
            elif self.key in negated_courses(course.requires):
                self.add_error(None, _("Passing it closes %(course)s. Change that course first.") % values)

    def apply(self) -> Programme:
        if self.inherited:
            return editing.put_course(self.rules, self.inherited)
        return editing.remove_courses(self.rules, {self.key})

    def summary(self) -> str:
        if self.inherited:
            return _("Took %(name)s from the catalogue again") % self.initial
        return super().summary()
