"""Fields that turn text into the values of regulations and back. The import's checks judge the ranges."""

import csv
import io
import re
from collections.abc import Callable, Container, Iterable, Sequence
from typing import Any, TypeVar, cast

from django import forms
from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from studyplanner.curriculum.describe import number, plain_number, season_text, with_full_stop
from studyplanner.curriculum.formats import parse_rule, rule_to_text
from studyplanner.curriculum.formats.typed_lists import typed_grades, typed_pairs
from studyplanner.curriculum.keys import PROSE, REQUIRED, Key, Many, MappingType, NumberType, OneOf, keys_of
from studyplanner.diagnostics import InputError
from studyplanner.files import parse_number


class ValueField(forms.Field):
    """A field that is typed as text, and counts as changed only if the parsed value differs."""

    def __init__(self, *, required: bool = False, rows: int = 0, blank: object = "", **options: Any) -> None:
        self.blank = blank
        if rows:
            options["widget"] = forms.Textarea({"rows": rows})
        super().__init__(required=required, **options)

    def parse(self, text: str) -> Any:
        return text

    def show(self, value: Any) -> str:
        return str(value)

    def prepare_value(self, value: Any) -> str:
        return value if isinstance(value, str) else "" if value in (None, self.blank) else self.show(value)

    def to_python(self, value: Any) -> Any:
        text = self.prepare_value(value).replace("\r\n", "\n").strip()
        return self.parse(text) if text else self.blank

    def has_changed(self, initial: Any, data: Any) -> bool:
        try:
            return not self.disabled and bool(self.to_python(initial) != self.to_python(data))
        except forms.ValidationError:
            return True


class NumberField(ValueField):
    widget = forms.TextInput({"inputmode": "decimal"})

    def parse(self, text: str) -> Any:
        if (value := parse_number(text)) is None:
            raise forms.ValidationError(_("Enter a number."))
        return value

    def show(self, value: Any) -> str:
        return number(value)


class CountField(NumberField):
    widget = forms.TextInput({"inputmode": "numeric"})

    def parse(self, text: str) -> Any:
        return _whole_number(text)


class ListField(ValueField):
    """A field for items separated by commas or lines. An item with a comma goes in double quotes."""

    def parse(self, text: str) -> Any:
        try:
            rows = list(csv.reader(text.splitlines(), skipinitialspace=True))
        except csv.Error as error:
            raise forms.ValidationError(_("Separate the items with commas.")) from error
        return tuple(item.strip() for row in rows for item in row if item.strip())

    def show(self, value: Any) -> str:
        return ", ".join(_csv_quoted(str(item)) for item in value)


class YearsField(ListField):
    def parse(self, text: str) -> Any:
        if text.lower() in ("odd", "even"):
            return text.lower()
        return tuple(_whole_number(year) for year in super().parse(text)) or None


class TableField(ValueField):
    """A field for names with numbers, such as `summer: 12, winter: 6`."""

    advice = gettext_lazy("Give each name once, with its number, such as A: 4.")

    def parse(self, text: str) -> Any:
        table = {name: parse_number(amount) for name, amount in typed_pairs(text) or ()}
        if not table or None in table.values():
            raise forms.ValidationError(self.advice)
        return table

    def show(self, value: Any) -> str:
        return _join_items([f"{name}: {plain_number(amount)}" for name, amount in value.items()])


class CapsField(TableField):
    advice = gettext_lazy("Give each season once, with its cap, such as summer: 12.")


class GradesField(ListField):
    def parse(self, text: str) -> Any:
        direction = "_".join(text.lower().split())
        if direction in ("higher_is_better", "lower_is_better"):
            return direction
        return super().parse(text) if '"' in text else tuple(typed_grades(text))

    def show(self, value: Any) -> str:
        text = _join_items(value)
        return text if self.parse(text) == tuple(value) else super().show(value)


class RuleField(ValueField):
    codes: Container[str] = ()

    def parse(self, text: str) -> Any:
        try:
            return parse_rule(text, self.codes)
        except InputError as error:
            raise forms.ValidationError(
                [with_full_stop(capfirst(str(each))) for each in error.problems]
            ) from error

    def show(self, value: Any) -> str:
        return rule_to_text(value)


Form = TypeVar("Form", bound=type[forms.Form])
_OWN_FIELDS = {"years": YearsField, "grades": GradesField, "seasons": ListField}


def field_for(key: Key, **options: Any) -> forms.Field:
    options = {"label": gettext_lazy(key.label), "help_text": key.help and gettext_lazy(key.help)} | options
    if key.type == "flag":
        return forms.BooleanField(required=False, **options)
    if isinstance(key.type, OneOf):
        choices = [(word, gettext_lazy(label)) for word, label in key.type.labels.items()]
        return forms.TypedChoiceField(choices=choices, required=False, empty_value=key.neutral, **options)
    options = {"required": True} | options if key.neutral is REQUIRED else {"blank": key.neutral} | options
    match key.type:
        case NumberType(places=places):
            return (NumberField if places else CountField)(**options)
        case Many():
            return ListField(**options)
        case MappingType(names):
            return CapsField(**options) if names == "season" else TableField(rows=3, **options)
        case "rule":
            return RuleField(rows=3, **options)
        case "own":
            return _OWN_FIELDS[key.name](**options)
    return ValueField(rows=3 if key.type == PROSE else 0, **options)


def with_keys(holder: type, *left_out: str) -> Callable[[Form], Form]:
    """Gives a form a field for each key of the class `holder`, except those left out or declared."""

    def add_fields(form: Form) -> Form:
        for name, key in keys_of(holder).items():
            if name not in (*left_out, *form.base_fields):
                form.base_fields[name] = field_for(key)
        return form

    return add_fields


def checkboxes_for(key: Key, *, required: bool) -> forms.Field:
    texts: dict[str, Any] = {"label": gettext_lazy(key.label), "help_text": gettext_lazy(key.help)}
    return forms.MultipleChoiceField(required=required, widget=forms.CheckboxSelectMultiple, **texts)


def set_choices(form: forms.Form, name: str, choices: Iterable[Any], blank: object = None) -> None:
    """Sets a field's choices. A plain text is its own label, and `blank` labels an empty first choice."""
    pairs = [(each, each) if isinstance(each, str) else each for each in choices]
    cast(forms.ChoiceField, form.fields[name]).choices = [("", blank), *pairs] if blank else pairs


def season_choices(seasons: Sequence[str]) -> list[tuple[str, str]]:
    return [(season, str(capfirst(season_text(season)))) for season in seasons]


def _whole_number(text: str) -> int:
    if not re.fullmatch(r"[0-9]{1,9}", text):
        raise forms.ValidationError(_("Enter a whole number, 0 or more."))
    return int(text)


def _join_items(items: Sequence[str]) -> str:
    return ("; " if any("," in item for item in items) else ", ").join(items)


def _csv_quoted(item: str) -> str:
    line = io.StringIO()
    csv.writer(line, lineterminator="").writerow([item])
    return line.getvalue()
