"""Search and filters for the lists of courses and of programmes."""

from collections.abc import Mapping
from decimal import Decimal
from operator import attrgetter
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from studyplanner.catalog.browsing.outline import ProgrammeOutline, seasons_of
from studyplanner.catalog.forms.fields import season_choices, set_choices
from studyplanner.catalog.models import Programme
from studyplanner.catalog.search import matches
from studyplanner.curriculum.describe import number, plain_number
from studyplanner.curriculum.programme import Course
from studyplanner.searching import searchable

ORDERS = {"code": "short_name", "name": "name", "credits": "credits"}


class CourseFilter(forms.Form):
    """Filters a list of courses. An unknown value is reported, and the other filters still apply."""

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
    after = forms.CharField(required=False, widget=forms.HiddenInput)
    """If `after` holds a course's code, only the courses that it unlocks are listed."""

    def __init__(self, outline: ProgrammeOutline, data: Mapping[str, Any]) -> None:
        super().__init__(data)
        self.outline, sizes = outline, [(plain_number(size), number(size)) for size in outline.sizes]
        set_choices(self, "area", outline.by_name, blank=_("Any"))
        set_choices(self, "season", season_choices(seasons_of(outline.rules)), blank=_("Any"))
        set_choices(self, "credits", sizes, blank=_("Any"))
        if not outline.by_name:
            del self.fields["area"]

    def courses(self) -> list[Course]:
        self.is_valid()
        chosen = self.cleaned_data
        courses = matches(self.outline.search_texts, chosen.get("q", ""))
        if area := self.outline.by_name.get(chosen.get("area", "")):
            listed = {course.code for course in area.courses}
            courses = [course for course in courses if course.code in listed]
        if code := chosen.get("after"):
            unlocked = {course.code for course in self.outline.unlocks(code)}
            courses = [course for course in courses if course.code in unlocked]
        if season := chosen.get("season"):
            courses = [course for course in courses if course.offered is None or season in course.offered]
        if size := chosen.get("credits"):
            courses = [course for course in courses if course.credits == Decimal(size)]
        if chosen["open"]:
            courses = [course for course in courses if not course.requires]
        return sorted(courses, key=attrgetter(ORDERS[chosen["sort"]])) if chosen.get("sort") else courses


class ProgrammeFilter(forms.Form):
    q = forms.CharField(
        label=_("Search"), required=False, widget=forms.SearchInput({"placeholder": _("Name or code")})
    )
    catalogue = forms.ChoiceField(label=_("Catalogue"), required=False)

    def __init__(self, programmes: QuerySet[Programme], data: Mapping[str, Any]) -> None:
        super().__init__(data)
        self.all = programmes
        used = programmes.exclude(catalogue=None).order_by("catalogue__name").distinct()
        self.catalogues = list(used.values_list("catalogue", "catalogue__name"))
        set_choices(self, "catalogue", [name for _pk, name in self.catalogues], blank=_("Any"))
        if not self.catalogues:
            del self.fields["catalogue"]

    def programmes(self) -> QuerySet[Programme] | list[Programme]:
        self.is_valid()
        name, text = self.cleaned_data.get("catalogue"), self.cleaned_data.get("q", "")
        found = self.all.filter(catalogue__name=name) if name else self.all
        if not text:
            return found
        return matches([(searchable(f"{each} {each.code} {each.description}"), each) for each in found], text)
