"""The form that chooses whose paths the process map shows, and in how much detail."""

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from studyplanner.history.review.wording import Data, cohort_name

_FATES = {"finished": _("Finished"), "left": _("Left"), "enrolled": _("Still enrolled")}
_FREQUENCIES = [
    (50, _("At least 1 in 2")),
    (25, _("At least 1 in 4")),
    (10, _("At least 1 in 10")),
    (0, _("Any number")),
]
_USUAL_FREQUENCY = 10


class MapForm(forms.Form):
    """Filters the process map. An invalid choice is ignored."""

    cohort = forms.TypedChoiceField(label=_("Began in"), coerce=int, empty_value=None, required=False)
    fate = forms.TypedChoiceField(label=_("Students"), empty_value=None, required=False)
    courses = forms.TypedChoiceField(label=_("Courses taken by"), coerce=int, choices=_FREQUENCIES)
    steps = forms.TypedChoiceField(label=_("Steps taken by"), coerce=int, choices=_FREQUENCIES)

    def __init__(self, paths: Data, query: QueryDict) -> None:
        super().__init__({"courses": _USUAL_FREQUENCY, "steps": _USUAL_FREQUENCY} | query.dict())
        self.maps = {(graph["cohort"], graph["fate"]): graph for graph in paths["maps"]}
        cohorts = [
            (n, cohort_name(each)) for n, each in enumerate(paths["cohorts"]) if (n, None) in self.maps
        ]
        fates = [(fate, name) for fate, name in _FATES.items() if any(fate in key for key in self.maps)]
        for name, choices in (("cohort", cohorts), ("fate", fates)):
            field = self.fields[name]
            assert isinstance(field, forms.ChoiceField)
            field.choices = [("", _("Any term") if name == "cohort" else _("All")), *choices]
            if not choices:
                del self.fields[name]
        self.is_valid()
        self.errors.clear()

    @property
    def group(self) -> tuple[int | None, str | None]:
        return self.cleaned_data.get("cohort"), self.cleaned_data.get("fate")

    @property
    def graph(self) -> Data | None:
        """Returns the chosen group's map, or None if it is so small that it would identify students."""
        return self.maps.get(self.group)

    def least(self, name: str, students: int) -> float:
        """Returns how many of `students` must have taken a course or a step for the map to show it."""
        return float(students * self.cleaned_data.get(name, _USUAL_FREQUENCY) / 100)
