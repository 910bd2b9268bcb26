"""Forms for finding, weighing and adding defaults."""

from decimal import Decimal
from typing import Any

from django import forms
from django.db.models import Q, QuerySet
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from studyplanner.catalog.models import Programme
from studyplanner.catalog.search import matching_courses
from studyplanner.curriculum import defaults as curriculum
from studyplanner.curriculum import programme as regulations
from studyplanner.history.importing.course_names import course_names
from studyplanner.history.models import MAX_RHO, Default

_COURSE_INPUT = {"list": "course-codes", "autocomplete": "off"}


class FilterForm(forms.Form):
    q = forms.CharField(label=_("Course"), required=False, widget=forms.SearchInput)
    kind = forms.ChoiceField(label=_("Kind"), choices=[("", _("All")), *Default.Kind.choices], required=False)
    decision = forms.ChoiceField(
        label=_("Decision"),
        choices=[("", _("All")), *Default.Decision.choices, ("lapsed", _("No longer found"))],
        required=False,
    )

    @property
    def in_use(self) -> bool:
        return any(name in self.data for name in self.fields)

    def matching(self, programme: Programme) -> QuerySet[Default]:
        """Returns the programme's defaults that pass the filters. An invalid filter is ignored."""
        self.is_valid()
        defaults, data = programme.defaults.all(), self.cleaned_data
        if text := data.get("q"):
            defaults = defaults.filter(course__in=matching_courses(programme, text).values("code"))
        if kind := data.get("kind"):
            defaults = defaults.filter(kind=kind)
        if decision := data.get("decision"):
            defaults = defaults.filter(Q(lapsed=True) if decision == "lapsed" else Q(decision=decision))
        return defaults


class HabitsForm(forms.Form):
    action = forms.ChoiceField(choices=Default.Decision.choices)
    course = forms.CharField(required=False, strip=False)
    then = forms.CharField(required=False, strip=False)
    """The code of the course that the page shows after this decision."""


class DecisionForm(forms.Form):
    action = forms.ChoiceField(choices=[(name, name) for name in (*Default.Decision.values, "remove")])
    rho = forms.IntegerField(
        min_value=1,
        max_value=MAX_RHO,
        required=False,
        error_messages=dict.fromkeys(
            ("invalid", "min_value", "max_value"), _("The weight must be a whole number from 1 to 1,000.")
        ),
    )

    def __init__(self, data: QueryDict) -> None:
        super().__init__(data)
        # Every button sends the weight, but only accepting uses it.
        self.fields["rho"].disabled = data.get("action") != Default.Decision.ACCEPTED


class DefaultForm(forms.Form):
    course = forms.CharField(label=_("Course"), widget=forms.TextInput(_COURSE_INPUT))
    advice = forms.ChoiceField(
        label=_("Advice"),
        choices=[
            ("passed +", _("Take it after another course")),
            ("passed -", _("Take it no later than another course")),
            ("alongside +", _("Take it in the same term as another course")),
            ("alongside -", _("Keep it out of the same term as another course")),
            ("load -", _("Take it in a term of at most so many credits")),
            ("load +", _("Take it in a term of at least so many credits")),
            ("credits +", _("Take it once so many credits are passed")),
            ("credits -", _("Take it while at most so many credits are passed")),
        ],
    )
    other = forms.CharField(
        label=_("The other course"), required=False, widget=forms.TextInput(_COURSE_INPUT)
    )
    credits = forms.DecimalField(
        label=_("Credits"), required=False, min_value=0, max_value=1000, decimal_places=3
    )
    rho = forms.IntegerField(
        label=_("Weight"),
        initial=10,
        min_value=1,
        max_value=MAX_RHO,
        help_text=_(
            "Habits weigh 1 to 10; 100 stands for ten points of pass chance. On credits, it is per credit."
        ),
    )

    def __init__(self, rules: regulations.Programme, data: QueryDict | None = None) -> None:
        super().__init__(data)
        self.courses = course_names(rules)

    def clean(self) -> None:
        data = self.cleaned_data
        self._find_course("course")
        if data.get("advice", "").startswith(("passed", "alongside")):
            self._find_course("other")
            if "other" in data and data["other"] == data.get("course"):
                self.add_error("other", _("Name two different courses."))
        elif "advice" in data and "credits" in data and data["credits"] is None:
            self.add_error("credits", _("This advice needs a number of credits."))

    def _find_course(self, name: str) -> None:
        if name not in self.cleaned_data:
            return
        text = self.cleaned_data[name]
        if code := self.courses.find(text):
            self.cleaned_data[name] = code
        else:
            self.add_error(name, _("The programme has no such course.") if text else _("Name a course."))

    def default(self) -> curriculum.Default:
        data: dict[str, Any] = self.cleaned_data
        register, sign = data["advice"].split()
        about_course = register in ("passed", "alongside")
        return curriculum.Default(
            course=data["course"],
            register=register,
            other=data["other"] if about_course else None,
            delta=1 if sign == "+" else -1,
            rho=data["rho"],
            target=Decimal(sign == "+") if about_course else data["credits"],
        )


class DefaultsFileForm(forms.Form):
    file = forms.FileField(
        label=_("File of advice"),
        help_text=_("JSON or YAML, as exported here. Its advice counts as added by hand."),
        widget=forms.FileInput({"accept": ".json,.yaml,.yml"}),
    )
