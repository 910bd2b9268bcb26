"""Reads and writes the `requirements` of a programme file."""

from dataclasses import replace
from decimal import Decimal

from studyplanner.curriculum.describe import courses_text, credits_text, join_words
from studyplanner.curriculum.formats.key_data import KeyReader, file_keys, keys_to_data
from studyplanner.curriculum.formats.values import Data, read_name
from studyplanner.curriculum.limits import MAX_AREAS, MAX_NESTING
from studyplanner.curriculum.programme import Area
from studyplanner.files import Field, quoted
from studyplanner.translation import gettext as _
from studyplanner.translation import in_english

EVERY_COURSE = Area("Compulsory courses", courses=("*",), all=True)


class AreaReader:
    def __init__(self, reader: KeyReader, *, on_catalogue: bool = False) -> None:
        self._reader, self._on_catalogue = reader, on_catalogue
        self.fields: dict[str, Field] = {}
        """Each area's place in the file, by the area's name."""

    def requirements(self, field: Field) -> tuple[Area, ...]:
        if not field.given:
            return (EVERY_COURSE,)
        return tuple(self._area(item, depth=1, shared=False, free=False) for item in field.items())

    def _area(self, field: Field, depth: int, shared: bool, free: bool) -> Area:
        if not field.mapping(file_keys(Area), required=("name",)):
            return Area("")
        if depth > MAX_NESTING or len(self.fields) >= MAX_AREAS:
            limits = {"areas": MAX_AREAS, "depth": MAX_NESTING}
            field.error(_("there may be at most %(areas)s areas, nested at most %(depth)s deep") % limits)
            field.finish()
        name = read_name(field["name"]) or ""
        if name and self.fields.setdefault(name, field) is not field:
            field["name"].error(_("%s is already the name of another area") % quoted(name))
        shared, free = field["shared"].flag() or shared, field["free"].flag() or free
        parts = tuple(self._area(item, depth + 1, shared, free) for item in field["parts"].items())
        # On an area with parts, `all` is ignored, since every part must be met anyway.
        every = field["all"].flag() and not parts
        area = self._reader.read(Area, field, name=name, parts=parts, all=every, shared=shared, free=free)
        _check_consistency(area, field)
        return _left_to_an_advisor(area, field) if self._on_catalogue else area


def _left_to_an_advisor(area: Area, field: Field) -> Area:
    """Turns a minimum without courses into a check by an advisor. Universities' exports often have gaps."""
    if area.parts or area.courses or not (area.min_credits or area.min_courses):
        return area
    # The check's text becomes part of the regulations, which must not depend on the user's language.
    with in_english():
        amounts = [credits_text(area.min_credits)] * bool(area.min_credits)
        amounts += [courses_text(area.min_courses)] * bool(area.min_courses)
        asked = f"It needs {join_words(amounts)}, from courses that the programme does not list."
    field.warn(_("has a minimum but lists no course, so plans leave it to an advisor, like a check"))
    return replace(area, min_credits=Decimal(0), min_courses=0, check=f"{asked} {area.check}".strip())


def _check_consistency(area: Area, field: Field) -> None:
    if area.parts and (area.courses or area.excepted):
        field.error(_("an area has either courses or parts; move the courses into a part of their own"))
    if not area.parts and not field["courses"].given and not area.check:
        field.error(_("an area needs courses or parts, or a check"))
    if area.choose and not area.parts:
        field["choose"].error(_("chooses among parts; to ask for so many courses, use min_courses"))
    elif area.choose and area.choose > len(area.parts):
        field["choose"].error(_("is more than the number of parts, %s") % len(area.parts))
    elif area.choose and field["all"].flag():
        field["all"].error(_("contradicts choose"))
    if area.max_credits is not None and area.max_credits < area.min_credits:
        field["max_credits"].error(_("is below min_credits"))
    if area.max_courses is not None and area.max_courses < area.min_courses:
        field["max_courses"].error(_("is below min_courses"))


def area_to_data(area: Area) -> Data:
    data = keys_to_data(area, "parts")
    if area.parts:
        return data | {"parts": [area_to_data(part) for part in area.parts]}
    return data if area.only_checks else data | {"courses": list(area.courses)}
