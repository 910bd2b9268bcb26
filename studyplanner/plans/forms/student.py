"""The single fields of the form that asks for a plan. All but the start are optional."""

from typing import Any

from django import forms
from django.utils.functional import cached_property
from django.utils.translation import gettext_lazy as _

from studyplanner.curriculum.describe import credits_text, number
from studyplanner.curriculum.programme import Area, Programme
from studyplanner.curriculum.student import Student
from studyplanner.plans.forms.fields import CreditsField, TermsField, TicksField
from studyplanner.plans.forms.ticks import Group, tick_groups
from studyplanner.plans.forms.wishes import Wish
from studyplanner.plans.terms import Calendar

YEARS_OFFERED = 4
GOALS = {"recommended": _("Follow what worked for earlier students"), "balanced": _("Keep the load even")}


def _search_field(label: Any) -> forms.CharField:
    attrs = {"placeholder": _("Name or code"), "autocomplete": "off"}
    return forms.CharField(label=label, required=False, max_length=100, widget=forms.SearchInput(attrs))


class StudentForm(forms.Form):
    use_required_attribute = False

    start = forms.IntegerField(
        label=_("First term to plan"), widget=forms.Select, min_value=1, max_value=10**6
    )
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

    max_credits = CreditsField(label=_("Most credits in a term"))
    terms_off = TicksField(label=_("Terms off"), coerce=int)
    find_wishes = _search_field(_("Courses that you want, or want to avoid"))
    wishes = TicksField(label=_("Your wishes"), coerce=Wish.parse)

    goal = forms.ChoiceField(
        label=_("Among the shortest plans"), choices=GOALS, initial="recommended", widget=forms.RadioSelect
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
    limited_term = forms.IntegerField(
        label=_("A term with its own limit"), required=False, widget=forms.Select
    )
    limited_credits = CreditsField(label=_("Most credits in that term"))

    LIMITS = ("min_credits", "min_courses", "max_courses", "max_hours", "terms", "max_terms")
    """Named as the student's own fields, and shown only on demand."""

    def __init__(self, *args: Any, rules: Programme, **options: Any) -> None:
        super().__init__(*args, **options)
        self.rules = rules
        self.choices = {f"choice_{index}": area for index, area in enumerate(rules.areas()) if area.choose}
        for name, area in self.choices.items():
            self.fields[name] = _choice_field(area)
        load = self.fields["max_credits"]
        load.widget.attrs["placeholder"] = number(rules.max_credits)
        load.help_text = _("The programme allows %(credits)s.") % {"credits": credits_text(rules.max_credits)}
        self._offer_terms()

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
        return self["goal"].value() != "recommended" or any(field.value() or field.errors for field in shown)

    def _offer_terms(self) -> None:
        """Terms around today and after the chosen start, and whatever is chosen already."""
        upcoming, per_year = Calendar.of(self.rules, Student()), len(self.rules.seasons)
        start = self._readable("start") or upcoming.first
        off = self._readable("terms_off") or []
        following = range(start, start + YEARS_OFFERED * per_year)

        def named(*positions: int) -> list[tuple[Any, Any]]:
            return [(each, upcoming.name(upcoming.term(each))) for each in sorted(set(positions))]

        around_today = range(upcoming.first - 2 * per_year, upcoming.first + 2 * per_year)
        wishes = self._readable("wishes") or []
        for name, choices in {
            "start": named(*around_today, start),
            "terms_off": named(*following, *(each for each in off if each >= start)),
            "limited_term": [("", _("None")), *named(*following)],
            "wishes": [(str(wish), wish.text(self.rules, upcoming)) for wish in wishes],
        }.items():
            self.fields[name].widget.choices = choices

    def _readable(self, name: str) -> Any:
        try:
            return self.fields[name].clean(self[name].value())
        except forms.ValidationError:
            return None


def _choice_field(area: Area) -> forms.MultipleChoiceField:
    return forms.MultipleChoiceField(
        label=area.name,
        choices=[(part.name, part.name) for part in area.parts],
        required=False,
        help_text=_("The degree takes %(count)d of these. Leave it open, and the planner picks.")
        % {"count": area.choose},
        widget=forms.CheckboxSelectMultiple,
    )
