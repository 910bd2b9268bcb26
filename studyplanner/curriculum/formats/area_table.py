"""Turns a spreadsheet's columns about areas into the `requirements` of a programme."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from studyplanner.curriculum.describe import join_words
from studyplanner.curriculum.formats.course_table import CourseRow, CourseTable, is_empty_cell
from studyplanner.curriculum.formats.key_data import file_keys
from studyplanner.curriculum.formats.values import Data
from studyplanner.curriculum.keys import headings_of
from studyplanner.curriculum.programme import Area
from studyplanner.diagnostics import in_row
from studyplanner.files import heading, parse_number, quoted
from studyplanner.translation import gettext as _

AREA_COLUMNS = {
    "area": ("Area", "Category", "Requirement", "Bereich"),
    **headings_of(Area, "area."),
    "compulsory": ("Compulsory", "Required", "Mandatory", "Pflicht"),
    "kind": ("Type", "Course type", "Module type", "Status", "Core/Elective", "Art", "Typ", "Modulart"),
}
NO_ELECTIVE_NEEDED = "no elective is needed"
"""The `kind` of the warning that an area lists electives but requires none of them."""
_CORE = (
    "core",
    "compulsory",
    "required",
    "mandatory",
    "obligatory",
    "pflicht",
    "pflichtmodul",
    "pflichtfach",
)
_ELECTIVE = (
    "elective",
    "optional",
    "option",
    "wahl",
    "wahlpflicht",
    "wahlmodul",
    "wahlpflichtmodul",
    "wahlfach",
)
_YES = ("yes", "y", "x", "true", "1", "ja", "wahr")
_NO = ("", "no", "n", "false", "0", "nein", "falsch")
_MAX_COURSES_NAMED = 20
_ELECTIVE_AREA_KEYS = {"min_credits", "max_credits", "min_courses", "max_courses", "free"}
_KIND_LETTERS = {"c": True, "p": True, "pf": True, "e": False, "w": False, "wp": False}


@dataclass
class _SheetArea:
    name: str
    position: int
    members: dict[bool, list[str]] = field(default_factory=dict)
    """The codes of the area's compulsory courses under True, and of its electives under False."""
    keys: dict[str, str] = field(default_factory=dict)


def read_requirements(source: CourseTable, rows: Sequence[CourseRow]) -> list[Data]:
    """Makes an area of each value of `Area`. One with compulsory and elective courses gets two parts."""
    gathered: dict[str, _SheetArea] = {}
    for row in rows:
        name = row.cells.get("area", "")
        area = gathered.setdefault(name.casefold(), _SheetArea(name, len(gathered)))
        source.places.setdefault(("requirements", area.position), in_row(row.number))
        if "code" in row.cells:
            area.members.setdefault(_is_compulsory(source, row), []).append(row.cells["code"])
        _copy_area_keys(source, row, area)
    _warn_of_rows_without_area(source, rows)
    says_kinds = bool(source.headings.keys() & {"compulsory", "kind"})
    has_total = "total_credits" in source.settings | source.overrides
    areas = []
    for area in gathered.values():
        is_choice = bool(area.keys.keys() & _ELECTIVE_AREA_KEYS)
        areas.append(_area_data(area, compulsory_by_default=not (is_choice or says_kinds)) | area.keys)
        has_purpose = is_choice or has_total or area.keys.keys() & {"check", "shared"}
        if False in area.members and not (areas[-1].get("all") or has_purpose):
            cause = _('no elective is needed; add a column "Area credits" or a title row "Total credits"')
            source.field("requirements", area.position).warn(cause, NO_ELECTIVE_NEEDED)
    return areas


def _warn_of_rows_without_area(source: CourseTable, rows: Sequence[CourseRow]) -> None:
    """Warns of rows without an area. People name an area once for a block of rows, or merge its cells."""
    bare = [row for row in rows if "code" in row.cells and "area" not in row.cells]
    if bare and any("area" in row.cells for row in rows):
        cause = _("is empty for %s; such a course is not in the area above it, so write the area in each row")
        named = [f"{row.cells['code']} ({in_row(row.number)})" for row in bare]
        source.at(bare[0].number, "area").warn(cause % join_words(named, limit=_MAX_COURSES_NAMED))


def _copy_area_keys(source: CourseTable, row: CourseRow, area: _SheetArea) -> None:
    """Copies the row's statements about its area, such as its credits. Any row of an area may make them."""
    for column, cell in row.cells.items():
        if not column.startswith("area.") or is_empty_cell(cell):
            continue
        key = column.removeprefix("area.")
        is_flag = file_keys(Area)[key].type == "flag"
        if is_flag and heading(cell) in _NO:
            continue
        value = "yes" if is_flag and heading(cell) in _YES else cell
        place = in_row(row.number, row.headings[column])
        source.places.setdefault(("requirements", area.position, key), place)
        if _comparable_cell(area.keys.setdefault(key, value)) != _comparable_cell(value):
            source.at(row.number, column).error(_("an earlier row gives this area %s") % area.keys[key][:20])


def varies_within_area(rows: Sequence[Mapping[str, str]], column: str) -> bool:
    """Whether the column has different values within one area."""
    filled = (cells for cells in rows if not is_empty_cell(cells.get(column, "")))
    said = {(cells.get("area", "").casefold(), _comparable_cell(cells[column])) for cells in filled}
    return len(said) > len(dict(said))


def _comparable_cell(cell: str) -> object:
    number = parse_number(cell)
    return cell.casefold() if number is None else number


def _area_data(area: _SheetArea, compulsory_by_default: bool) -> Data:
    name = area.name
    parts = [
        {
            "name": f"{name}: {kind}" if name else f"{kind.capitalize()} courses",
            "courses": area.members[compulsory],
            "all": compulsory or compulsory_by_default,
        }
        for compulsory, kind in ((True, "compulsory"), (False, "elective"))
        if compulsory in area.members
    ]
    if len(parts) == 1:
        return parts[0] | {"name": name or ("Compulsory courses" if parts[0]["all"] else "Elective courses")}
    return {"name": name or "Courses", "parts": parts}


def _is_compulsory(source: CourseTable, row: CourseRow) -> bool:
    if "kind" in row.headings:
        if (kind := means_compulsory(row.cells.get("kind", ""))) is None:
            cause = _("says neither core nor elective, so the course is compulsory")
            source.at(row.number, "kind").warn(cause)
        return kind is not False
    cell = row.cells.get("compulsory", "")
    if heading(cell) not in (*_YES, *_CORE, *_NO, *_ELECTIVE):
        source.at(row.number, "compulsory").error(_("must be yes or no, not %s") % quoted(cell))
    return heading(cell) in (*_YES, *_CORE)


def means_compulsory(cell: str) -> bool | None:
    """Whether a cell such as `Core module` means compulsory. A `Required elective` is still chosen."""
    words = {heading(word) for word in re.split(r"[\W_]+", cell[:100])}
    if not words.isdisjoint(_ELECTIVE):
        return False
    return True if not words.isdisjoint(_CORE) else _KIND_LETTERS.get(heading(cell))
