"""Reads and writes the declared keys of a course, an area, a programme or a student."""

from collections.abc import Callable, Collection
from functools import cache, partial
from typing import Any, TypeVar, cast

from studyplanner.curriculum.formats.rule_data import RuleReader, rule_to_data
from studyplanner.curriculum.formats.timetables.days import UnreadableError
from studyplanner.curriculum.formats.timetables.names import read_section, section_to_data
from studyplanner.curriculum.formats.timetables.times import busy_to_text, parse_busy
from studyplanner.curriculum.formats.values import Data, read_known, read_line, read_name, to_json
from studyplanner.curriculum.keys import (
    Holder,
    Key,
    Many,
    MappingType,
    NumberType,
    OneOf,
    Text,
    Type,
    keys_of,
    stated_keys,
)
from studyplanner.curriculum.limits import MAX_CODE_LENGTH
from studyplanner.curriculum.programme import Area
from studyplanner.curriculum.timetable import BusyTime
from studyplanner.files import Field, quoted
from studyplanner.translation import gettext as _

Value = TypeVar("Value")


@cache
def file_keys(holder: type) -> dict[str, Key]:
    return {key.in_files: key for key in keys_of(holder).values()}


class KeyReader:
    def __init__(
        self, rules: RuleReader, seasons: Collection[str] = (), areas: Collection[Area] = ()
    ) -> None:
        """Without `seasons`, as in a catalogue, names of seasons are not checked or respelled."""
        self.rules, self._seasons = rules, seasons
        self.areas = {area.name: area for area in areas}
        self._readings: dict[tuple[object, str], Any] = {}

    def read(self, holder: type[Holder], field: Field, **own: Any) -> Holder:
        """Builds a `holder` from the field's keys. `own` has the values that the caller has read itself."""
        keys = file_keys(cast(type, holder))
        for name, written in field.value.items() if isinstance(field.value, dict) else ():
            if (key := keys.get(name)) and key.name not in own:
                value = self.once((holder, name), written, partial(self.value, key.type), field[name])
                if value is not None:
                    own[key.name] = value
        return holder(**own)

    def once(self, what: object, written: object, read: Callable[[Field], Value], field: Field) -> Value:
        """Calls `read` once for each distinct written value, since a catalogue repeats most values."""
        seen = what, repr(written)
        value: Value | None = self._readings.get(seen)
        if value is None:
            value = read(field)
            # Nothing is cached after an error, so that a fault is reported at every place that has it.
            self._readings[seen] = value if field.sound else None
        return value

    def value(self, kind: Type, field: Field) -> Any:
        """Reads a value of the given type. Returns None if the value is absent or wrong."""
        match kind:
            case "flag":
                return field.flag()
            case "rule":
                return self.rules.requires(field)
            case str():
                return self._name(kind, field)
            case NumberType(low, high, places):
                return field.decimal(low, high, places) if places else field.integer(low, high)
            case Text(length, "name"):
                return read_name(field, length)
            case Text(length, shape):
                return read_line(field, length) if shape == "line" else field.text(length)
            case Many("busy"):
                return tuple(dict.fromkeys(busy for each in field.items() for busy in _read_busy_times(each)))
            case Many(item):
                values = [self.value(item, each) for each in field.items()]
                distinct = dict.fromkeys(value for value in values if value is not None)
                return tuple(sorted(distinct) if isinstance(item, NumberType) else distinct)
            case MappingType(key, value):
                pairs = [(self.value(key, one), self.value(value, other)) for one, other in field.entries()]
                return dict(pair for pair in pairs if None not in pair)
            case OneOf(labels):
                return field.choice(labels)

    def _name(self, kind: Type, field: Field) -> str | tuple[str, ...] | None:
        match kind:
            case "section":
                return read_section(field, self.rules.codes)
            case "pair":
                return self._pair(field)
            case "course" | "pattern" | "grade" | "mean":
                return self.rules.name(kind, field) or None
            case "season":
                return field.choice(self._seasons) if self._seasons else read_name(field, MAX_CODE_LENGTH)
            case "area" | "leaf":
                name = read_known(field, self.areas, "area")
                if name and kind == "leaf" and self.areas[name].parts:
                    field.error(_("%s has parts; name an area in which courses count") % quoted(name))
                return name
        raise TypeError(f"{field.path} has no reader")

    def _pair(self, field: Field) -> tuple[str, ...] | None:
        codes = tuple(self.rules.name("course", item) for item in field.items())
        if len(codes) != 2:
            field.error(_("must be a pair of courses, as in [[A, B]]"))
        return codes if len(codes) == 2 and all(codes) else None


def _read_busy_times(field: Field) -> tuple[BusyTime, ...]:
    try:
        return () if (text := field.text()) is None else parse_busy(text)
    except UnreadableError as error:
        field.error(str(error))
        return ()


def keys_to_data(holder: object, *own: str) -> Data:
    """Returns the holder's stated keys as file data, except the keys in `own`, which the caller writes."""
    return {
        key.in_files: _value_to_data(key.type, value)
        for key, value in stated_keys(holder)
        if key.name not in own
    }


def _value_to_data(kind: Type, value: Any) -> Any:
    match kind:
        case "rule":
            return rule_to_data(value)
        case Many("busy"):
            return list(map(busy_to_text, value))
        case Many("section"):
            return list(map(section_to_data, value))
    return to_json(value)
