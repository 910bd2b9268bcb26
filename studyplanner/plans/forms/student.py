"""The single fields of the form that asks for a plan. All but the start are optional."""

import re
from collections.abc import Iterator
from typing import Any

from django import forms
from django.utils.functional import cached_property
from django.utils.translation import gettext_lazy as _

from studyplanner.curriculum.describe import credits_text, number
from studyplanner.curriculum.formats.student_data import MAX_INTERESTS
from studyplanner.curriculum.plan import Goal
from studyplanner.curriculum.programme import Area, Programme
from studyplanner.plans.asking.dates import Dates, season_name
from studyplanner.plans.forms.fields import CreditsField, PositionField, TermsField, TicksField
from studyplanner.plans.forms.ticks import Group, tick_groups
from studyplanner.plans.forms.wishes import Wish

YEARS_OFFERED = 4
LONGEST_INTEREST = 60
USUAL_GOAL: Goal = "typical"
GOALS = {
    USUAL_GOAL: _("The usual pace and order, as an advisor would plan it"),
    "recommended": _("As few terms as possible, following what worked for earlier students"),
    "balanced": _("As few terms as possible, with an even load"),
}


def _search_field(label: Any) -> forms.CharField:
    attrs = {"placeholder": _("Name or code"), "autocomplete": "off"}
    return forms.CharField(label=label, required=False, max_length=100, widget=forms.SearchInput(attrs))


class StudentForm(forms.Form):
    use_required_attribute = False

    start = PositionField(label=_("First term to plan"))
    term_number = TermsField(
        label=_("Which term of your studies is that?"),
        widget=forms.NumberInput({"placeholder": _("Estimated from your credits")}),
    )

    passed = TicksField()
    passed_terms = TicksField(coerce=int)
    find_record = _search_field(_("Add a course that you passed, failed or are taking now"))
    transcript = forms.CharField(
        label=_("Paste your transcript"),
        help_text=_("One course on each line. Grades and terms are read where they are there."),
        required=False,
        strip=False,
        widget=forms.Textarea({"rows": 4}),
    )
    transcript_file = forms.FileField(label=_("Or upload it, as CSV, XLSX or text"), required=False)

    interests = forms.CharField(
        label=_("What interests you?"),
        help_text=_("Words or codes, with commas between them. Electives that match come first."),
        required=False,
        max_length=2000,
        widget=forms.TextInput({"placeholder": _("Such as security, music, PHIL*")}),
    )
    extra_seasons = forms.MultipleChoiceField(
        label=_("Optional terms that I would study in"), required=False, widget=forms.CheckboxSelectMultiple
    )
    max_credits = CreditsField(label=_("Most credits in a term"))
    terms_off = TicksField(label=_("Terms off"), coerce=int)
    find_wishes = _search_field(_("Courses that you want, or want to avoid"))
    wishes = TicksField(label=_("Your wishes"), coerce=Wish.parse)

    goal = forms.ChoiceField(
        label=_("The kind of plan"), choices=GOALS, initial=USUAL_GOAL, widget=forms.RadioSelect
    )
    min_credits = CreditsField(label=_("Fewest credits in a term"))
    max_courses = forms.IntegerField(
        label=_("Most courses in a term"), required=False, min_value=1, max_value=100
    )
    min_courses = forms.IntegerField(
        label=_("Fewest courses in a term"), required=False, min_value=0, max_value=100
    )
    max_hours = forms.IntegerField(
        label=_("Most hours of work in a term"), required=False, min_value=1, max_value=10**5
    )
    terms = TermsField(label=_("Exactly this many terms"))
    max_terms = TermsField(label=_("At most this many terms"))
    limited_term = PositionField(label=_("A term with its own limit"))
    limited_credits = CreditsField(label=_("Most credits in that term"))

    LIMITS = ("min_credits", "min_courses", "max_courses", "max_hours", "terms", "max_terms")
    """Named as the student's own fields, and shown only on demand."""

    def __init__(self, *args: Any, rules: Programme, **options: Any) -> None:
        super().__init__(*args, **options)
        self.rules = rules
        self.choices = dict(_choices(rules))
        for name, area in self.choices.items():
            self.fields[name] = _choice_field(area)
        load = self.fields["max_credits"]
        load.widget.attrs["placeholder"] = number(rules.max_credits)
        load.help_text = _("The programme allows %(credits)s.") % {"credits": credits_text(rules.max_credits)}
        self.fields["extra_seasons"].choices = [  # type: ignore[attr-defined]
            (season, season_name(season)) for season in rules.optional_seasons
        ]
        for name in ("terms", "max_terms") if rules.optional_seasons else ():
            self.fields[name].help_text = _("Optional terms count too, used or not.")
        self.upcoming = Dates.upcoming(rules)
        self._offer_terms()

    def clean_interests(self) -> list[str]:
        words = (each.strip() for each in re.split("[,;]", self.cleaned_data["interests"]))
        interests = list(dict.fromkeys(filter(None, words)))
        if len(interests) > MAX_INTERESTS:
            raise forms.ValidationError(_("Name at most %(most)d interests.") % {"most": MAX_INTERESTS})
        if any(len(each) > LONGEST_INTEREST for each in interests):
            raise forms.ValidationError(_("Name each interest in a word or two, with commas between them."))
        return interests

    def clean(self) -> None:
        cleaned = self.cleaned_data
        if (cleaned.get("limited_term") is None) != (cleaned.get("limited_credits") is None):
            self.add_error("limited_credits", _("Give both the term and its limit, or neither."))

    @cached_property
    def groups(self) -> list[Group]:
        return tick_groups(self.rules)

    @cached_property
    def ticked(self) -> set[str]:
        return set(self["passed"].value() or ())

    @property
    def ticked_groups(self) -> list[tuple[Group, int]]:
        return [(group, sum(course.code in self.ticked for course in group.courses)) for group in self.groups]

    @property
    def choice_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self.choices]

    @property
    def limit_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self.LIMITS]

    @property
    def has_limits(self) -> bool:
        shown = [*self.limit_fields, self["limited_credits"]]
        return self["goal"].value() != USUAL_GOAL or any(field.value() or field.errors for field in shown)

    def terms_ahead(self, *chosen: int) -> list[tuple[int, str]]:
        """The terms from the start on, optional ones included."""
        start = self._readable("start") or self.upcoming.first
        count = (YEARS_OFFERED + 1) * len(self.rules.seasons)
        return self.upcoming.choices(*range(start, start + count), *chosen)

    def _offer_terms(self) -> None:
        """Terms around today and after the chosen start, and whatever is chosen already."""
        upcoming, per_year = self.upcoming, len(self.rules.seasons)
        start = self._readable("start") or upcoming.first
        off = [each for each in self._readable("terms_off") or [] if each >= start]
        around_today = range(upcoming.first - 2 * per_year, upcoming.first + 2 * per_year)
        next_term, intake = upcoming.name(1), Dates.intake(self.rules).name(1)
        if start < upcoming.first:
            text = _("This term has begun. Once its courses are in your record, start with the next term.")
            self["start"].help_text = text
        elif intake != next_term:
            text = _("If you are just starting, “next term” is the start of the academic year, %(term)s.")
            self["start"].help_text = text % {"term": intake}
        wishes = self._readable("wishes") or []
        for name, choices in {
            "start": [
                ("", _("Next term: %(term)s") % {"term": next_term}),
                *upcoming.choices(*around_today, start),
            ],
            "terms_off": upcoming.choices(*upcoming.regular(start, YEARS_OFFERED), *off),
            "limited_term": [("", _("None")), *self.terms_ahead()],
            "wishes": [(str(wish), wish.text(self.rules, upcoming)) for wish in wishes],
        }.items():
            self.fields[name].widget.choices = choices

    def _readable(self, name: str) -> Any:
        try:
            return self.fields[name].clean(self[name].value())
        except forms.ValidationError:
            return None


def _choices(rules: Programme) -> Iterator[tuple[str, Area]]:
    """By field name, which stays the same when another programme is added or removed."""
    for member in rules.members:
        prefix = "choice" if member is rules else f"choice_{member.code.encode().hex()}"
        areas = (area for top in member.requirements for area in top.walk())
        yield from ((f"{prefix}_{index}", area) for index, area in enumerate(areas) if area.choose)


def _choice_field(area: Area) -> forms.MultipleChoiceField:
    return forms.MultipleChoiceField(
        label=area.name,
        choices=[(part.name, part.name) for part in area.parts],
        required=False,
        help_text=_("The degree takes %(count)d of these. Leave it open to decide later.")
        % {"count": area.choose},
        widget=forms.CheckboxSelectMultiple,
    )
