"""Forms for uploading a log, and for correcting how it is read."""

from collections.abc import Iterator, Mapping
from typing import Any

from django import forms
from django.forms import BoundField
from django.http import QueryDict
from django.utils.dates import MONTHS
from django.utils.translation import gettext_lazy as _

from mining.logs.choices import LogChoices
from mining.logs.courses import Courses
from mining.logs.limits import MAX_BYTES
from mining.logs.vocabulary import ROLES, Role
from studyplanner.accounts.limits import check_file_size

_LABELS = {
    "student": _("Student"),
    "course": _("Course"),
    "term": _("Term or date"),
    "outcome": _("Outcome"),
    "grade": _("Grade"),
    "credits": _("Credits"),
    "remark": _("Marks exemptions"),
}
_SECOND_LABELS = {"course": _("Course, second part"), "term": _("Term, second part")}
_MEANINGS = [
    ("", _("Choose…")),
    ("pass", _("Passed")),
    ("fail", _("Failed")),
    ("withdrawn", _("Withdrew")),
    ("open", _("No result yet")),
    ("ignore", _("Not an attempt")),
    ("exempt", _("Exempt or credited")),
]


class UploadForm(forms.Form):
    file = forms.FileField(
        label=_("Log file"),
        help_text=_("CSV, TSV, XLSX, XES or XES.gz, with one row for each attempt at a course."),
        widget=forms.FileInput({"accept": ".csv,.tsv,.txt,.xlsx,.xes,.gz"}),
    )

    def clean_file(self) -> Any:
        file = self.cleaned_data["file"]
        check_file_size(MAX_BYTES, file)
        return file


class ChoicesForm(forms.Form):
    """Has a field for each thing that the preview guessed or asks, filled in with the guess."""

    def __init__(self, preview: Mapping[str, Any], courses: Courses, data: QueryDict | None = None) -> None:
        super().__init__(data)
        self.preview, self.courses = preview, courses
        self.guessed = LogChoices.model_validate(preview["choices"])
        matched = [{"code": code} for code, course in self.guessed.courses.items() if course in courses]
        self.unknown = [*preview["unknown_courses"], *matched]
        self._add_columns()
        self._add_outcomes()
        self._add_terms()
        for position, course in enumerate(self.unknown):
            match = self.guessed.courses.get(course["code"], "")
            self.fields[f"match_{position}"] = forms.CharField(
                label=course["code"],
                required=False,
                initial=match if match in courses else "",
                widget=forms.TextInput({"list": "course-codes", "autocomplete": "off", "class": "small"}),
            )

    def _add_choice(self, name: str, label: Any, choices: list[tuple[Any, Any]], initial: object) -> None:
        self.fields[name] = forms.ChoiceField(label=label, choices=choices, initial=initial, required=False)

    def _add_columns(self) -> None:
        options = [("", _("None")), *((column["name"], column["name"]) for column in self.preview["columns"])]
        for role in ROLES:
            first, second = (*self.guessed.columns.get(role, ()), "", "")[:2]
            self._add_choice(role, _LABELS[role], options, first)
            if role in _SECOND_LABELS:
                self._add_choice(f"{role}_2", _SECOND_LABELS[role], options, second)

    def _add_outcomes(self) -> None:
        for position, word in enumerate(self.preview["words"]):
            self._add_choice(f"word_{position}", word["text"], _MEANINGS, word["meaning"])
        if self.preview["scale"]:
            self.fields["pass_mark"] = forms.FloatField(
                label=_("Pass mark"),
                help_text=_("The worst grade that passes."),
                initial=self.guessed.pass_mark,
                required=False,
            )
            ends = [("", _("Choose…")), ("high", _("The highest")), ("low", _("The lowest"))]
            self._add_choice("best_grade", _("Best grade"), ends, self.guessed.best_grade)

    def _add_terms(self) -> None:
        topics = self.preview["topics"]
        if "day_first" in topics or (self.guessed.term_starts and self.guessed.day_first is not None):
            orders = [("", _("Choose…")), (True, _("1 February 2024")), (False, _("2 January 2024"))]
            self._add_choice("day_first", _("01/02/2024 means"), orders, self.guessed.day_first)
        if "calendar" in topics:
            kinds = [(False, _("Each student's own semesters")), (True, _("Periods that all students share"))]
            self._add_choice("calendar", _("Term numbers are"), kinds, self.guessed.calendar)
        if "term_starts" in topics:
            self.fields["term_starts"] = forms.TypedMultipleChoiceField(
                label=_("Terms start in"),
                choices=list(MONTHS.items()),
                coerce=int,
                initial=self.guessed.term_starts,
                widget=forms.CheckboxSelectMultiple({"class": "months"}),
            )
        elif self.preview["terms"]:
            self.fields["term_order"] = forms.CharField(
                label=_("Order of terms"),
                help_text=_("One term a line, earliest first. Move a line to correct the order."),
                initial="\n".join(self.preview["terms"]),
                required=False,
                widget=forms.Textarea({"rows": min(12, len(self.preview["terms"]) + 1)}),
            )

    def sample(self) -> dict[str, Any]:
        """Returns the file's first rows, and the role that each column is taken to have."""
        columns = self.preview["columns"]
        cells = ([(cell, column["masked"]) for cell in column["cells"]] for column in columns)
        return {
            "columns": [{"name": column["name"], "role": _LABELS.get(column["role"])} for column in columns],
            "rows": list(zip(*cells, strict=True)),
        }

    def column_fields(self) -> list[BoundField]:
        return [self[role] for role in ROLES]

    def second_fields(self) -> list[BoundField]:
        return [self[f"{role}_2"] for role in _SECOND_LABELS]

    def word_fields(self) -> Iterator[tuple[BoundField, Mapping[str, Any]]]:
        return ((self[f"word_{n}"], word) for n, word in enumerate(self.preview["words"]))

    def match_fields(self) -> Iterator[tuple[BoundField, Mapping[str, Any]]]:
        return ((self[f"match_{n}"], course) for n, course in enumerate(self.unknown))

    def clean(self) -> None:
        names = [name for parts in self._columns().values() for name in parts]
        if len(set(names)) < len(names):
            self.add_error(None, _("Each column can hold only one thing."))
        for field, _course in self.match_fields():
            if (text := self.cleaned_data.get(field.name)) and not self.courses.find(text):
                self.add_error(field.name, _("The programme has no such course."))

    def _columns(self) -> dict[Role, tuple[str, ...]]:
        """Returns each role's columns. An empty role is left out, unless the admin took its column away."""
        data = self.cleaned_data
        columns = {role: tuple(filter(None, (data.get(role), data.get(f"{role}_2")))) for role in ROLES}
        return {role: names for role, names in columns.items() if names or role in self.guessed.columns}

    def columns_changed(self) -> bool:
        return self._columns() != self.guessed.columns

    def choices(self) -> LogChoices:
        """Returns the admin's answers, except those about a column that the admin has just replaced."""
        data, columns = self.cleaned_data, self._columns()

        def kept(*roles: Role) -> bool:
            return all(columns.get(role) == self.guessed.columns.get(role) for role in roles)

        values: dict[str, Any] = {"columns": columns}
        if kept("outcome", "grade"):
            words = {word["text"]: data[field.name] for field, word in self.word_fields() if data[field.name]}
            values |= {
                "outcomes": words,
                "pass_mark": data.get("pass_mark"),
                "best_grade": data.get("best_grade"),
            }
        if kept("term"):
            values |= {name: data.get(name) for name in ("day_first", "calendar", "term_starts")}
            values["term_order"] = [line for line in data.get("term_order", "").splitlines() if line.strip()]
        if kept("course"):
            values["courses"] = self._matches()
        return LogChoices.model_validate(
            {name: value for name, value in values.items() if value not in (None, "")}
        )

    def _matches(self) -> dict[str, str]:
        """Maps the log's codes to courses. A match that the admin emptied maps the code to itself."""
        typed = {course["code"]: self.cleaned_data[field.name] for field, course in self.match_fields()}
        return {
            code: self.courses.find(text) or code
            for code, text in typed.items()
            if text or code in self.guessed.courses
        }
