from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from studyplanner.advising.exceptions import RuleException
from studyplanner.advising.models import LONGEST_COMMENT, Grant
from studyplanner.curriculum.explain.area_names import distinct_names
from studyplanner.plans.forms.fields import CourseField, TextArea
from studyplanner.plans.reading.audited import AuditedVariant


class NoteForm(forms.Form):
    course = forms.ChoiceField(label=_("About"), required=False)
    text = forms.CharField(
        label=_("Comment"), required=False, max_length=LONGEST_COMMENT, widget=TextArea({"rows": 3})
    )

    def __init__(self, audited: AuditedVariant, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        titles = {code: audited.title(code) for codes in audited.without_slots for code in codes}
        self.fields["course"].choices = [("", _("The whole plan")), *titles.items()]  # type: ignore[attr-defined]


class GrantForm(forms.Form):
    prefix = "grant"
    use_required_attribute = False

    course = CourseField(label=_("Course"), help_text=_("Code or full name"))
    kind = forms.ChoiceField(
        label=_("Exception"),
        widget=forms.RadioSelect,
        choices=[
            (Grant.Kind.WAIVED, _("It is open without its prerequisites")),
            (Grant.Kind.SUBSTITUTES, _("Another course replaces it")),
            (Grant.Kind.COUNTED, _("It counts toward a requirement")),
            (Grant.Kind.CLASH, _("It may overlap another course")),
        ],
    )
    substitute = CourseField(label=_("Substitute course"))
    area = forms.ChoiceField(label=_("The requirement"), required=False)
    beside = CourseField(label=_("The other course"))

    def __init__(self, audited: AuditedVariant, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        rules, area, kind = audited.programme, self.fields["area"], self.fields["kind"]
        assert isinstance(kind, forms.ChoiceField)
        if not rules.timetables:
            kind.choices = [each for each in kind.widget.choices if each[0] != Grant.Kind.CLASH]
            del self.fields["beside"]
        for field in self.fields.values():
            if isinstance(field, CourseField):
                field.rules = rules
        assert isinstance(area, forms.ChoiceField)
        names = distinct_names(rules)
        area.choices = [("", ""), *((each.name, names[each.name]) for each in rules.areas() if each.courses)]

    def clean(self) -> None:
        for name in filter(None, ("course", self._other_field())):
            if not self.cleaned_data.get(name) and not self.has_error(name):
                self.add_error(name, forms.Field.default_error_messages["required"])

    def exception(self) -> RuleException:
        values = self.cleaned_data
        named = [values["course"], values.get(self._other_field(), "")]
        named = sorted(named) if values["kind"] == Grant.Kind.CLASH else named
        return RuleException(values["kind"], *named)

    def _other_field(self) -> str:
        fields = {
            Grant.Kind.SUBSTITUTES: "substitute",
            Grant.Kind.COUNTED: "area",
            Grant.Kind.CLASH: "beside",
        }
        return fields.get(self.cleaned_data.get("kind", ""), "")
