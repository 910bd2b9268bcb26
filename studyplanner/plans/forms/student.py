"""The single fields of the form that asks for a plan. All but the start are optional."""

import re
from collections.abc import Iterator
from typing import Any
from uuid import uuid4

from django import forms
from django.utils.functional import cached_property
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from studyplanner.catalog.grading import degree_needs_grades
from studyplanner.curriculum.calendar import optional_seasons
from studyplanner.curriculum.describe import credits_text, number
from studyplanner.curriculum.explain.area_names import area_names
from studyplanner.curriculum.formats.student_data import MAX_INTERESTS
from studyplanner.curriculum.formats.transcript import MAX_TRANSCRIPT_BYTES
from studyplanner.curriculum.keys import Key, NumberType, keys_of
from studyplanner.curriculum.plan import Goal
from studyplanner.curriculum.programme import Area, Programme
from studyplanner.curriculum.student import Student
from studyplanner.plans.asking.dates import Dates, season_name
from studyplanner.plans.forms.fields import (
    CreditsField,
    PositionField,
    StepField,
    TermsField,
    TextArea,
    TicksField,
    clean_value,
)
from studyplanner.plans.forms.reading import ReadingField
from studyplanner.plans.forms.ticks import Group, tick_groups
from studyplanner.plans.forms.wishes import FormWish

YEARS_OFFERED = 4
LONGEST_INTEREST = 60
SEARCHES = ("find_record", "find_wishes")
USUAL_GOAL: Goal = "typical"
GOALS = {
    USUAL_GOAL: _("The usual pace and order, as an advisor would plan it"),
    "recommended": _("As few terms as possible, following what worked for earlier students"),
    "balanced": _("As few terms as possible, with an even load"),
}


_NUMBERS = {name: key for name, key in keys_of(Student).items() if key.label}


def _number_field(key: Key) -> forms.Field:
    assert isinstance(key.type, NumberType)
    texts: dict[str, Any] = {"label": _(key.label), "help_text": key.help and _(key.help)}
    if key.type.places:
        return CreditsField(**texts)
    return forms.IntegerField(
        required=False, min_value=int(key.neutral != 0), max_value=key.type.high, **texts
    )


def _search_field(label: Any) -> forms.CharField:
    attrs = {"placeholder": _("Name or code"), "autocomplete": "off"}
    return forms.CharField(label=label, required=False, max_length=100, widget=forms.SearchInput(attrs))


class TranscriptForm(forms.Form):
    transcript = forms.CharField(
        label=_("Paste your transcript"),
        help_text=_("Copy the whole page from your portal. You see what was read before it is used."),
        required=False,
        strip=False,
        widget=TextArea({"rows": 4}),
    )
    transcript_file = forms.FileField(
        label=_("Or upload it"),
        help_text=_("A PDF, a saved web page, a spreadsheet or text. The file is not kept."),
        required=False,
        widget=forms.FileInput(
            {
                "data-max-bytes": MAX_TRANSCRIPT_BYTES,
                "data-text": format_lazy(
                    _("That file is larger than the limit of {} MB."), MAX_TRANSCRIPT_BYTES // 2**20
                ),
            }
        ),
    )

    def sources(self) -> list[tuple[bytes, str]]:
        """Returns the content and the name of the pasted and of the uploaded transcript."""
        pasted, upload = self.cleaned_data["transcript"], self.cleaned_data["transcript_file"]
        sources = [(pasted.encode(), str(_("Pasted transcript")))] if pasted.strip() else []
        return sources + ([(upload.read(), upload.name)] if upload else [])


class NewerTranscriptForm(TranscriptForm):
    start = PositionField(widget=forms.HiddenInput)
    """The term in which the plan continues, if the transcript names no terms."""

    def clean(self) -> None:
        if not (
            self.errors or self.cleaned_data["transcript"].strip() or self.cleaned_data["transcript_file"]
        ):
            raise forms.ValidationError(_("Paste your transcript, or choose its file."))


class StudentForm(TranscriptForm):
    use_required_attribute = False

    token = forms.UUIDField(required=False, initial=uuid4, widget=forms.HiddenInput)
    """A random id, by which a form that is sent twice is told from two different forms."""
    step = StepField()
    shown = forms.RegexField(r"^\d{1,7}(,\d{0,3}){3}$", required=False, widget=forms.HiddenInput)
    """The start and the `FROM_START` fields as last shown, so that unchanged ones move with the start."""

    start = PositionField(label=_("First term to plan"))
    term_number = TermsField(
        label=_("Which term of your studies is that?"),
        widget=forms.NumberInput({"placeholder": _("Estimated from your record")}),
    )

    passed = TicksField()
    passed_terms = TicksField(coerce=int)
    find_record = _search_field(_("Add a course that you passed, failed or are taking now"))
    reading = ReadingField(required=False)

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
    needed_seasons = TicksField(widget=forms.MultipleHiddenInput)
    """The seasons that were ticked automatically when the form was last shown."""
    terms_off = TicksField(label=_("Terms off"), coerce=int)
    find_wishes = _search_field(_("Courses that you want, or want to avoid"))
    wishes = TicksField(label=_("Your wishes"), coerce=FormWish.parse)

    goal = forms.ChoiceField(
        label=_("The kind of plan"), choices=GOALS, initial=USUAL_GOAL, widget=forms.RadioSelect
    )
    limited_term = PositionField(label=_("A term with its own limit"))
    limited_credits = CreditsField(label=_("Most credits in that term"))

    LIMITS = tuple(
        sorted(
            (name for name in _NUMBERS if name != "max_credits"), key=lambda n: ("terms" in n, "courses" in n)
        )
    )
    """The limit fields, named as in `Student`. All but the yearly cap are shown only on demand."""

    FROM_START = ("term_number", "terms", "max_terms")

    def __init__(self, *args: Any, rules: Programme, **options: Any) -> None:
        super().__init__(*args, **options)
        self.rules = rules
        self.choices = dict(_areas_with_choice(rules))
        names = area_names(rules)
        for name, area in self.choices.items():
            self.fields[name] = _choice_field(area, names)
        load = self.fields["max_credits"]
        load.widget.attrs["placeholder"] = number(rules.max_credits)
        load.help_text = _("The programme allows %(credits)s.") % {"credits": credits_text(rules.max_credits)}
        self.fields["extra_seasons"].choices = [  # type: ignore[attr-defined]
            (season, season_name(season)) for season in optional_seasons(rules)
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

    @cached_property
    def retakes(self) -> set[str]:
        return {wish.subject for wish in clean_value(self, "wishes") or () if wish.kind == "retake"}

    @property
    def needs_grades(self) -> bool:
        return degree_needs_grades(self.rules)

    @property
    def ticked_groups(self) -> list[tuple[Group, int]]:
        return [(group, sum(course.code in self.ticked for course in group.courses)) for group in self.groups]

    @property
    def choice_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self.choices]

    @property
    def limit_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self.LIMITS if name != "max_year_credits"]

    @property
    def has_limits(self) -> bool:
        shown = [*self.limit_fields, self["limited_credits"]]
        return self["goal"].value() != USUAL_GOAL or any(field.value() or field.errors for field in shown)

    @cached_property
    def starts(self) -> dict[str, str]:
        """The names of the default first term, for a new student and for one with a record."""
        is_running = any(row["status"] == "in_progress" for row in self.initial.get("record", ()))
        later = Dates.following(self.rules) if is_running else self.upcoming
        return {"new": Dates.intake(self.rules).name(1), "later": later.name(1)}

    @property
    def unchosen_start(self) -> str:
        """The label of the blank start. If it depends on the ticks, a script shows the one that applies."""
        if self.initial.get("record") or self.starts["new"] == self.starts["later"]:
            return self.starts["later"]
        return _("%(new)s if you are just starting, else %(later)s") % self.starts

    def terms_ahead(self, *chosen: int) -> list[tuple[int, str]]:
        """Returns choices for the terms from the start on, with optional terms and any `chosen` ones."""
        start = clean_value(self, "start") or self.upcoming.first
        count = (YEARS_OFFERED + 1) * len(self.rules.seasons)
        return self.upcoming.choices(*range(start, start + count), *chosen)

    def _offer_terms(self) -> None:
        """Sets the choices of the term fields: terms near today and the start, and those already chosen."""
        upcoming, per_year = self.upcoming, len(self.rules.seasons)
        start = clean_value(self, "start") or upcoming.first
        off = [each for each in clean_value(self, "terms_off") or [] if each >= start]
        around_today = range(upcoming.first - 2 * per_year, upcoming.first + 2 * per_year)
        if start < upcoming.first:
            text = _("This term has begun. Once its courses are in your record, start with the next term.")
            self["start"].help_text = text
        wishes = clean_value(self, "wishes") or []
        for name, choices in {
            "start": [("", self.unchosen_start), *upcoming.choices(*around_today, start)],
            "terms_off": upcoming.choices(*upcoming.regular(start, YEARS_OFFERED), *off),
            "limited_term": [("", _("None")), *self.terms_ahead()],
            "wishes": [(str(wish), wish.text(self.rules, upcoming)) for wish in wishes],
        }.items():
            self.fields[name].widget.choices = choices


StudentForm.base_fields.update({name: _number_field(key) for name, key in _NUMBERS.items()})


def _areas_with_choice(rules: Programme) -> Iterator[tuple[str, Area]]:
    """Yields each area with a choice, under a field name that adding another programme does not change."""
    for member in rules.members:
        prefix = "choice" if member is rules else f"choice_{member.code.encode().hex()}"
        areas = (area for top in member.requirements for area in top.walk())
        yield from ((f"{prefix}_{index}", area) for index, area in enumerate(areas) if area.choose)


def _choice_field(area: Area, names: dict[str, str]) -> forms.MultipleChoiceField:
    return forms.MultipleChoiceField(
        label=names[area.name],
        choices=[(part.name, names[part.name]) for part in area.parts],
        required=False,
        help_text=_("The degree takes %(count)d of these. Leave it open to decide later.")
        % {"count": area.choose},
        widget=forms.CheckboxSelectMultiple,
    )
