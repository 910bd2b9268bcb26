"""A cursor over parsed data that checks each value as it is read, and collects every diagnostic."""

import difflib
import json
import math
import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, Literal, TypeVar

from studyplanner.diagnostics import Diagnostic, InputError
from studyplanner.files.text import parse_number, quoted
from studyplanner.translation import figure, gettext_noop
from studyplanner.translation import gettext as _

Path = tuple[str | int, ...]
Option = TypeVar("Option", bound=str)
Noun = Literal["key", "course", "area"]

MAX_ERRORS = 200
MAX_WARNINGS = 25
_SUGGESTION_BUDGET = 100_000
_UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\ud800-\udfff\ufffe\uffff]")
_JSON_LITERAL = re.compile(r"true|false|-?(0|[1-9]\d{0,50})(\.\d+)?([eE][+-]?\d+)?", re.ASCII)
_THOUSANDS = re.compile(r"[1-9]\d{0,2}[.,]000")
_SCALARS = (str, int, float, Decimal)
_FLAGS = {"true": True, "yes": True, "false": False, "no": False}
_FLOAT_NOISE = Decimal("1e-9")
_UNKNOWN: dict[Noun, str] = {
    "key": gettext_noop("unknown key %s"),
    "course": gettext_noop("unknown course %s"),
    "area": gettext_noop("unknown area %s"),
}


class Unquoted(str):
    """A scalar written without quotes. Whether `6.100` is a number or a name depends on who reads it."""

    __slots__ = ()


class Report:
    """The errors and warnings of one input, each as path, cause and kind. `locate` names a path's place."""

    def __init__(self, source: str, locate: Callable[[Path], str]) -> None:
        self.source = source
        self.locate = locate
        self.errors: dict[tuple[Path, str, str], None] = {}
        self.warnings: dict[tuple[Path, str, str], None] = {}
        self.suggestion_budget = _SUGGESTION_BUDGET
        """How many more names may be compared. Thousands of typos among as many names would take minutes."""


@dataclass(slots=True, eq=False)
class Field:
    """One value and its place. Its readers return None or nothing for a value that is absent or wrong."""

    value: object
    report: Report
    path: Path = ()

    def __getitem__(self, key: str) -> "Field":
        value = self.value.get(key) if isinstance(self.value, dict) else None
        return Field(value, self.report, self.path + (key,))  # noqa: RUF005 (twice as fast as unpacking)

    @property
    def sound(self) -> bool:
        """Whether the whole input is free of errors so far."""
        return not self.report.errors

    @property
    def given(self) -> bool:
        return self.value is not None

    def holding(self, value: object) -> "Field":
        """Returns a field with another value at the same place, such as one word of this field's text."""
        return Field(value, self.report, self.path)

    def error(self, cause: str, kind: str = "") -> None:
        self.report.errors[self.path, cause, kind] = None

    def warn(self, cause: str, kind: str = "") -> None:
        self.report.warnings[self.path, cause, kind] = None

    def unknown(self, what: Noun, known: Collection[str], cutoff: float = 0.7) -> None:
        cause = _(_UNKNOWN[what]) % quoted(self.value)
        self.report.suggestion_budget -= len(known) + 100
        folded = {name.casefold(): name for name in known} if self.report.suggestion_budget >= 0 else {}
        if nearest := difflib.get_close_matches(str(self.value)[:100].casefold(), folded, 1, cutoff):
            cause += "; " + _("did you mean %s?") % quoted(folded[nearest[0]])
        self.error(cause)

    def finish(self) -> tuple[Diagnostic, ...]:
        """Raises `InputError` if the input has errors, and otherwise gives its warnings."""
        found, locate = list(self.report.errors or self.report.warnings), self.report.locate
        limit = MAX_WARNINGS if self.sound else MAX_ERRORS
        severity: Literal["error", "warning"] = "warning" if self.sound else "error"
        shown = [Diagnostic(locate(path), cause, severity, kind) for path, cause, kind in found[:limit]]
        if len(found) > limit:
            shown.append(Diagnostic("", _("and %s more") % figure(len(found) - limit), severity))
        if not self.sound:
            raise InputError(self.report.source, shown)
        return tuple(shown)

    def mapping(self, known: Collection[str], required: Collection[str] = ()) -> bool:
        """Returns whether the value is a mapping. Unknown and missing keys are errors."""
        if not isinstance(self.value, dict):
            examples = ", ".join(list(required or known)[:3])
            self._expected(_("keys with values (such as %s)") % examples, required=True)
            return False
        for key in self.value:
            if key not in known:
                self[str(key)].holding(key).unknown("key", known, cutoff=0)
        for key in required:
            if self.value.get(key) is None:
                self[key].error(_("is missing"))
        return True

    def items(self) -> list["Field"]:
        """Returns the items of a list. A single value stands for a list of one."""
        if not isinstance(self.value, (list, tuple)):
            return [self] if self.given else []
        members = (Field(value, self.report, (*self.path, at)) for at, value in enumerate(self.value))
        return list(filter(Field._filled, members))

    def entries(self) -> list[tuple["Field", "Field"]]:
        """Returns the keys and values of a mapping whose keys the user chooses."""
        if not isinstance(self.value, dict):
            self._expected(_("keys with values"))
            return []
        values = [(key, self[str(key)].holding(value)) for key, value in self.value.items()]
        return [(value.holding(key), value) for key, value in values if value._filled()]

    def text(self, max_length: int = 300) -> str | None:
        value = self.value
        if isinstance(value, bool) or not isinstance(value, _SCALARS):
            self._expected(_("text"))
            return None
        text = str(value).strip()
        if len(text) > max_length:
            self.error(_("is longer than the limit of %s characters") % figure(max_length))
        elif not text.isprintable() and (found := _UNPRINTABLE.search(text)):
            self.error(_("holds the character %s, which is not text") % f"U+{ord(found[0]):04X}")
        else:
            return text
        return None

    def decimal(self, low: int, high: int, places: int = 3) -> Decimal | None:
        number = parse_number(str(self.value)) if isinstance(self.value, _SCALARS) else None
        if number is None:
            self._expected(_("a number") if places else _("a whole number"))
        elif not low <= number <= high:
            ends = {"low": figure(low), "high": figure(high)}
            self._expected(_("a number from %(low)s to %(high)s") % ends)
        elif abs(number - round(number, places)) > _FLOAT_NOISE:
            self._expected(_("a number with at most %s decimals") % places if places else _("a whole number"))
        else:
            number = round(number, places)
            return Decimal(int(number)) if number == int(number) else number.normalize()
        return None

    def integer(self, low: int, high: int) -> int | None:
        if isinstance(self.value, str) and _THOUSANDS.fullmatch(self.value):
            self._expected(_("a whole number without separators"))
            return None
        number = self.decimal(low, high, places=0)
        return None if number is None else int(number)

    def flag(self) -> bool:
        answer = _FLAGS.get(str(self.value).casefold()) if isinstance(self.value, str | bool) else None
        if answer is None:
            self._expected(_("true or false"))
        return bool(answer)

    def choice(self, options: Collection[Option]) -> Option | None:
        """Returns the option that the value spells, in any letter case."""
        if (text := self.text()) is None:
            return None
        matches = [option for option in options if option.casefold() == text.casefold()]
        if not matches:
            self._expected(_("one of %s") % ", ".join(options))
        return min(matches, key=lambda option: option != text, default=None)

    def plain(self) -> Any:
        """Returns the value with the types of JSON, for data that is stored or passed on unchecked."""
        value = self.value
        if isinstance(value, Mapping):
            return {self.holding(key).text(): self[key].plain() for key in value}
        if isinstance(value, list | tuple):
            return [Field(item, self.report, (*self.path, at)).plain() for at, item in enumerate(value)]
        if isinstance(value, Unquoted) and _JSON_LITERAL.fullmatch(value):
            value = json.loads(value)
        if isinstance(value, float) and not math.isfinite(value):
            self._expected(_("a finite number"))
        return value if isinstance(value, int | float) else self.text(max_length=10_000)

    def _filled(self) -> bool:
        if not self.given:
            self.error(_("is empty"))
        return self.given

    def _expected(self, what: str, *, required: bool = False) -> None:
        if not self.given and not required:
            return
        if isinstance(self.value, dict | list | tuple):
            found = _("keys with values") if isinstance(self.value, dict) else _("a list")
        else:
            found = quoted(self.value) if self.given else _("empty")
        self.error(_("must be %(expected)s, not %(found)s") % {"expected": what, "found": found})
