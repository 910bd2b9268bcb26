"""The catalogue's search and filters."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from studyplanner.catalog.forms.fields import offer, season_choices
from studyplanner.catalog.models import Programme
from studyplanner.catalog.outline import outline_at
from studyplanner.catalog.search import matching_courses
from studyplanner.curriculum.describe import number
from studyplanner.curriculum.programme import Course

ORDERS = {"code": "label", "name": "name", "credits": "credits"}


class CourseFilter(forms.Form):
    """A filter with a value that the programme does not know is reported, and the others still apply."""

    q = forms.CharField(
        label=_("Search"), required=False, widget=forms.SearchInput({"placeholder": _("Code, name or topic")})
    )
    area = forms.ChoiceField(label=_("Counts toward"), required=False)
    season = forms.ChoiceField(label=_("Offered in"), required=False)
    credits = forms.ChoiceField(label=_("Credits"), required=False)
    sort = forms.ChoiceField(
        label=_("Sort by"),
        required=False,
        choices=[("", _("Relevance")), ("code", _("Code")), ("name", _("Name")), ("credits", _("Credits"))],
    )
    open = forms.BooleanField(label=_("Without prerequisites"), required=False)

    def __init__(self, programme: Programme, data: Mapping[str, Any]) -> None:
        super().__init__(data)
        self.programme, self.outline = programme, outline_at(programme.snapshot_id)
        rules, anything = self.outline.rules, ("", str(_("Any")))
        sizes = [number(size) for size in sorted({course.credits for course in rules.courses})]
        offer(self, "area", [anything, *((name, name) for name in self.outline.by_name)])
        offer(self, "season", [anything, *season_choices(rules.seasons)])
        offer(self, "credits", [anything, *((size, size) for size in sizes)])

    def courses(self) -> list[Course]:
        self.is_valid()
        area = self.outline.by_name.get(self.cleaned_data.get("area", ""))
        listed = {course.code for course in (area or self.outline.rules).courses}
        # An edit that lands between two queries may list a course that this revision lacks.
        found = (self.outline.rules.by_code[code] for code in self._codes() if code in listed)
        return [course for course in found if self._fits(course)]

    def _codes(self) -> list[str]:
        text = self.cleaned_data.get("q", "")
        courses = matching_courses(self.programme, text)
        if size := self.cleaned_data.get("credits"):
            courses = courses.filter(credits=Decimal(size))
        if order := self.cleaned_data.get("sort"):
            courses = courses.order_by(ORDERS[order], "pk")
        return list(courses.values_list("code", flat=True))

    def _fits(self, course: Course) -> bool:
        season = self.cleaned_data.get("season")
        if season and course.offered is not None and season not in course.offered:
            return False
        return not (self.cleaned_data["open"] and course.requires)
