"""Reads and writes the kinds of value that several file formats share."""

from collections.abc import Collection, Mapping
from dataclasses import asdict, is_dataclass
from decimal import Decimal
from typing import Any

from studyplanner.curriculum.limits import MAX_AMOUNT
from studyplanner.curriculum.sizes import Sized
from studyplanner.curriculum.ungraded import UNGRADED
from studyplanner.files import MAX_DOCUMENT_BYTES, Field, Noun, parse_number
from studyplanner.translation import figure
from studyplanner.translation import gettext as _

FORMAT = 1
MAX_BYTES = MAX_DOCUMENT_BYTES

Data = dict[str, Any]
Points = Mapping[str, Decimal]
Scale = tuple[str, ...] | str
"""A programme's grades, best first, or the direction in which its numeric grades improve."""


def check_format(document: Field) -> None:
    """Refuses a file of a later format at once, since each of its new keys would be another error."""
    field = document["format"]
    if (field.integer(1, MAX_AMOUNT) or FORMAT) > FORMAT:
        cause = _("is %(given)s, but this version of Study Planner reads format %(format)s")
        field.error(cause % {"given": field.value, "format": FORMAT})
        field.finish()


def main_list(document: Field, key: str, known: Collection[str]) -> Field:
    """Returns the list under `key`, or the whole document if the file holds only that list."""
    if isinstance(document.value, list | tuple):
        return document
    check_format(document)
    document.mapping(known, required=(key,))
    return document[key]


def normalise_code(code: str) -> str:
    """Returns the code in lower case and without spaces, so that spellings of one code compare equal."""
    return "".join(code.split()).casefold()


def number_within(value: object, low: int, high: int) -> Decimal | None:
    """Returns the number that the value spells, if it lies within the bounds. Nothing is reported."""
    number = parse_number(str(value))
    return number if number is not None and low <= number <= high else None


def read_line(field: Field, max_length: int = 300) -> str | None:
    text = field.text(max_length)
    return text and " ".join(text.split())


def read_name(field: Field, max_length: int = 300) -> str | None:
    """Reads text that must not be blank, and joins it into one line."""
    if (text := read_line(field, max_length)) == "":
        field.error(_("is empty"))
    return text or None


def read_known(field: Field, known: Collection[str], what: Noun = "course") -> str | None:
    name = read_name(field)
    if name is None or name in known:
        return name
    field.unknown(what, known)
    return None


def spell_grade(text: str, scale: Scale) -> str | None:
    """Returns the grade as the scale spells it, or None if the grade is not on the scale."""
    value = parse_number(text)
    if isinstance(scale, str):
        return None if value is None else f"{value:f}"
    typed = text.casefold().replace("−", "-").replace("–", "-")
    same = (g for g in scale if g.casefold() == typed or (value is not None and parse_number(g) == value))
    return text if text in scale else next(same, None)


def spell_result(text: str, scale: Scale) -> str | None:
    """Returns the scale's spelling of a grade, or an ungraded pass such as `P`, or else None."""
    return spell_grade(text, scale) or (text.upper() if text.upper() in UNGRADED else None)


def spell_average(text: str, scale: Scale, points: Points | None = None) -> str | None:
    """Spells a required average. It may lie between numeric grades; with `points`, a number means points."""
    if points:
        if (value := parse_number(text)) is None:
            return spell_grade(text, tuple(points))
        return f"{value:f}" if min(points.values()) <= value <= max(points.values()) else None
    numeric = not isinstance(scale, str) and all(parse_number(grade) is not None for grade in scale)
    return spell_grade(text, "numbers" if numeric else scale)


def scale_text(scale: Scale) -> str:
    return _("numbers") if isinstance(scale, str) else ", ".join(scale)


def points_text(points: Points) -> str:
    """Says which values a required average may have, for an error message."""
    low, high = (figure(json_number(end(points.values()))) for end in (min, max))
    values = {"low": low, "high": high, "grades": ", ".join(points)}
    return _("points from %(low)s to %(high)s, or one of %(grades)s") % values


def json_number(value: Decimal) -> int | float:
    return int(value) if value == int(value) else float(value)


def to_json(value: Any) -> Any:
    if isinstance(value, Decimal):
        return json_number(value)
    if isinstance(value, Sized):
        return str(value)
    if is_dataclass(value) and not isinstance(value, type):
        value = asdict(value)
    if isinstance(value, tuple | list):
        return [to_json(item) for item in value]
    if isinstance(value, Mapping):
        return {str(key): to_json(item) for key, item in value.items()}
    return value


def changed_fields(instance: Any, blank: Any, names: Collection[str]) -> Data:
    """Returns the named attributes in which `instance` differs from `blank`, ready for JSON."""
    return {
        name: to_json(value) for name in names if (value := getattr(instance, name)) != getattr(blank, name)
    }
