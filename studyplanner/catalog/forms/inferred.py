from dataclasses import replace
from functools import cached_property
from typing import Any

from django.core.paginator import Page, Paginator
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from studyplanner.catalog.drafting.editors import DraftEditor
from studyplanner.catalog.drafting.inference import Inference, relevant_courses
from studyplanner.catalog.forms.base import EditForm
from studyplanner.catalog.forms.fields import CountField, ListField
from studyplanner.curriculum.programme import Course, Programme
from studyplanner.diagnostics import Diagnostic

COURSES_A_PAGE = 40
_CORRECTABLE = {"level": _("Level of %(course)s"), "usual_term": _("Usual term of %(course)s")}


class InferredForm(EditForm):
    """Lets an admin state what the planner would otherwise infer. `key` is the page number."""

    page = "catalog/inferred.html"

    subjects = ListField(label=_("Own subjects"), help_text=_("Patterns, such as CS*, MATH1*."))
    standard_terms = CountField(label=_("Standard length in terms"))

    @cached_property
    def courses(self) -> Page[Course]:
        return Paginator(relevant_courses(self.rules), COURSES_A_PAGE).get_page(self.key)

    def values(self) -> dict[str, Any]:
        stated = {f"{name}.{c.code}": getattr(c, name) for c in self.courses for name in _CORRECTABLE}
        return super().values() | stated

    def prepare(self) -> None:
        for course in self.courses:
            for name, label in _CORRECTABLE.items():
                field = self.fields[f"{name}.{course.code}"] = CountField()
                field.widget.attrs["aria-label"] = label % {"course": course.title}

    def context(self, editor: DraftEditor) -> dict[str, Any]:
        inference = Inference(self.rules, editor.programme)
        rows = [(inference.of(c), [self[f"{name}.{c.code}"] for name in _CORRECTABLE]) for c in self.courses]
        return {"inference": inference, "rows": rows, "tab": "inferred"}

    def apply(self) -> Programme:
        settings, courses = {}, dict(self.rules.by_code)
        for key, value in self.changes().items():
            name, _dot, code = key.partition(".")
            if code:
                courses[code] = replace(courses[code], **{name: value})
            else:
                settings[name] = value
        return replace(self.rules, courses=tuple(courses.values()), **settings)

    def field_of(self, diagnostic: Diagnostic) -> str | None:
        code, _dot, name = diagnostic.place.removeprefix("courses.").rpartition(".")
        return f"{name}.{code}" if f"{name}.{code}" in self.fields else super().field_of(diagnostic)

    def next_url(self, editor: DraftEditor) -> str:
        return reverse("catalog:inferred_page", args=[editor.pk, self.courses.number])

    def summary(self) -> str:
        return str(_("Corrected what was inferred"))
