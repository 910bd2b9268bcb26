"""Reads a programme or a catalogue from a plain spreadsheet with one course a row."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from decimal import Decimal
from typing import cast

from studyplanner.curriculum.formats.area_table import (
    AREA_COLUMNS,
    means_compulsory,
    read_requirements,
    varies_within_area,
)
from studyplanner.curriculum.formats.catalogue_data import catalogue_from_document
from studyplanner.curriculum.formats.course_table import (
    USUAL_CREDIT_HOURS,
    CourseRow,
    CourseTable,
    is_empty_cell,
    split_list,
)
from studyplanner.curriculum.formats.key_data import file_keys
from studyplanner.curriculum.formats.other_rows import period_heading
from studyplanner.curriculum.formats.rule_data import rule_to_data
from studyplanner.curriculum.formats.rule_text import parse_rule
from studyplanner.curriculum.formats.seasons import infer_seasons, read_offered
from studyplanner.curriculum.formats.typed_lists import NUMBER, typed_grades, typed_pairs
from studyplanner.curriculum.formats.usual_terms import number_terms, seasons_of_terms
from studyplanner.curriculum.formats.values import Data, normalise_code
from studyplanner.curriculum.keys import CODES, NumberType, headings_of
from studyplanner.curriculum.programme import ECTS_HEADINGS, Catalogue, Course, Programme
from studyplanner.curriculum.requisites import is_pattern, respell_rule
from studyplanner.diagnostics import Diagnostic, InputError, in_row
from studyplanner.files import CellTable, Field, Path, TableHeader, heading, parse_number
from studyplanner.translation import gettext as _

_COLUMNS = {
    "concurrent": ("Corequisites", "Corequisite", "Coreqs", "Concurrent"),
    "study_year": ("Year", "Year of study", "Study year", "Academic year", "Jahr", "Studienjahr"),
    **headings_of(Course),
    **AREA_COLUMNS,
}
_SETTINGS = {"catalogue": ("Catalogue", "Catalog"), **headings_of(Programme)}
_KEYS = file_keys(Course)
_AREA_GRADES = ("min_grade", "min_average")
_THOUSANDS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
CONVERT_COMMAND = "studyplanner convert"
"""The command that an error in the column `Requires` suggests. The site replaces it with its own advice."""
_USUAL_ECTS = Decimal(30)


def find_header(table: CellTable) -> TableHeader | None:
    """Finds the header. A table that names a catalogue needs no credits, as it may only fill areas."""
    if header := table.header(_COLUMNS, required=("code", "credits")):
        return header
    header = table.header(_COLUMNS, required=("code",))
    labels = {heading(next(filter(None, row))) for row in table.rows[: header.index if header else 0]}
    return header if labels & set(map(heading, _SETTINGS["catalogue"])) else None


def read_spreadsheet(source: CourseTable, header: TableHeader) -> tuple[Programme, tuple[Diagnostic, ...]]:
    source.read_settings(header, _SETTINGS)
    header = _read_rows(source, header)
    data = _settings_from_title_rows(source)
    named = (data | source.overrides).get("catalogue")
    catalogue = source.catalogues(named) if named and source.catalogues else None
    known = catalogue.by_code if catalogue else {}
    codes = _CodeRespeller(known)
    rows = source.rows
    for cells in (row.cells for row in rows if "code" in row.cells):
        cells["code"] = codes.spell(cells["code"])
    source.rows = _course_rows(rows, known)
    codes.add(row.cells["code"] for row in source.rows if "code" in row.cells)
    stated = source.overrides.get("seasons") or split_list(data.get("seasons", ""))
    seasons = stated or ([] if catalogue else _named_seasons(source))
    data["seasons"] = seasons
    data["courses"] = [_course_data(source, at, codes, seasons) for at in range(len(source.rows))]
    number_terms(source, data)
    if catalogue or header.columns.keys() & {"area", "compulsory", "kind"}:
        data["requirements"] = read_requirements(source, rows)
    areas = range(len(data.get("requirements", ())))
    area_grades: list[Path] = [("requirements", at, key) for at in areas for key in _AREA_GRADES]
    source.skippable = [[("grade_points",)], [("min_average",), ("retakes",)], area_grades]
    title = source.table.rows[header.index][header.columns.get("credits", 0)]
    units = {heading(text) for text in (title, *re.split(r"[(\[]", title), source.units.get("credits", ""))}
    in_ects = not units.isdisjoint(map(heading, ECTS_HEADINGS.split(", ")))
    with _suggesting_conversion(source):
        return source.finish(data, _USUAL_ECTS if in_ects else USUAL_CREDIT_HOURS)


def read_catalogue_sheet(
    source: CourseTable, header: TableHeader, name: str
) -> tuple[Catalogue, tuple[Diagnostic, ...]]:
    """Reads a spreadsheet as a catalogue, ignoring areas. A title row `Seasons` spells the seasons."""
    source.read_settings(header, {"seasons": _SETTINGS["seasons"]})
    columns = {key: at for key, at in header.columns.items() if key not in AREA_COLUMNS}
    _read_rows(source, TableHeader(header.index, columns))
    codes = _CodeRespeller(row.cells["code"] for row in source.rows if "code" in row.cells)
    seasons = split_list(source.settings.get("seasons", "")) or _named_seasons(source)
    courses = [_course_data(source, at, codes, seasons) for at in range(len(source.rows))]
    number_terms(source, {"courses": courses, "seasons": seasons})
    with _suggesting_conversion(source):
        return catalogue_from_document(Field({"courses": courses}, source.report), name)


@contextmanager
def _suggesting_conversion(source: CourseTable) -> Iterator[None]:
    """Suggests `convert` in the first error about a `Requires` cell that holds several words."""
    try:
        yield
    except InputError as error:
        worded = (row for row in source.rows if " " in row.cells.get("requires", "").strip())
        cells = {in_row(row.number, row.headings["requires"]) for row in worded}
        problems = list(error.problems)
        if (at := next((at for at, each in enumerate(problems) if each.place in cells), None)) is None:
            raise
        hint = _("for prerequisites in ordinary words, convert the file as it is published")
        problems[at] = replace(problems[at], cause=f"{problems[at].cause} ({hint}: {CONVERT_COMMAND})")
        raise InputError(error.source, problems) from None


def _read_rows(source: CourseTable, header: TableHeader) -> TableHeader:
    """Collects the course rows. A row such as `Year 2` or `Semester 1` applies to the courses below it."""
    header = _without_unusable_columns(source.table, header)
    source.warn_of_other_columns(header)
    rows = source.table.rows
    above = period_heading(rows[header.index - 1]) if header.index else {}
    for index in range(header.index + 1, len(rows)):
        if period := period_heading(source.table.as_typed(index)):
            above = period if "study_year" in period else above | period
        elif rows[index] != rows[header.index]:
            source.add_row(index, header, above)
    return header


def _named_seasons(source: CourseTable) -> list[str]:
    optional = dict(typed_pairs(source.settings.get("optional_seasons", "")) or ())
    offered = [row.cells.get("offered", "") for row in source.rows]
    return infer_seasons([*offered, *seasons_of_terms(source), *optional])


def _settings_from_title_rows(source: CourseTable) -> Data:
    """Turns the title rows above the header into keys of a programme file."""
    data: Data = dict(source.settings)
    if len(grades := typed_grades(data.get("grades", ""))) > 1:
        data["grades"] = grades
    if "subjects" in data:
        data["subjects"] = split_list(data["subjects"])
    if text := data.pop("optional_seasons", None):
        data["optional_seasons"] = dict(typed_pairs(text) or ())
        if not data["optional_seasons"]:
            source.field("optional_seasons").error(_('give each season with its cap, such as "summer: 12"'))
    if (text := data.pop("grade_points", None)) and not is_empty_cell(text):
        # A single pair is a remark, such as "see page 4".
        if len(points := _grade_points(text, grades)) > 1:
            data["grade_points"] = points
        else:
            cause = _('give each grade once, with its points, such as "A: 4; A-: 3.7"')
            source.skip(("grade_points",), cause)
    if (text := data.pop("overlap", None)) and not is_empty_cell(text):
        limits = re.findall(rf"({NUMBER}) ?(course|module|credit|ects|unit|cp|lp)", text[:300].lower())
        data["overlap"] = {
            f"max_{'courses' if unit in ('course', 'module') else 'credits'}": n for n, unit in limits
        }
        if len(data["overlap"]) != max(1, len(re.findall(NUMBER, text[:300]))):
            cause = _('give a number with its unit, such as "2 courses" or "12 credits"')
            source.field("overlap").error(cause)
    elif text and heading(text) in ("none", "keine"):
        data["overlap"] = {"max_courses": 0}
    return data


def _grade_points(text: str, grades: Sequence[str]) -> dict[str, str]:
    """Reads grade points as pairs of grade and number, or as one number for each of the listed `grades`."""
    numbers = re.split(r"[,;]?\s+|;", text)
    if len(numbers) == len(grades) and None not in map(parse_number, numbers):
        return dict(zip(grades, numbers, strict=True))
    return dict(typed_pairs(text) or ())


def _course_rows(rows: Sequence[CourseRow], known: Collection[str]) -> list[CourseRow]:
    """Drops rows that only describe an area: they have no code, a pattern, or a code defined elsewhere."""
    defined, courses = set(known), []
    for row in rows:
        code = row.cells.get("code", "")
        says = {key for key, cell in row.cells.items() if not is_empty_cell(cell)} - {"code", *AREA_COLUMNS}
        elsewhere = bool(known) or not code or code in defined or is_pattern(code)
        only_lists = elsewhere and says <= ({"name"} if code in defined else set())
        if not (only_lists and (known or "area" in row.cells)):
            courses.append(row)
            defined.add(code)
    return courses


def _without_unusable_columns(table: CellTable, header: TableHeader) -> TableHeader:
    """Drops columns that mean something else, such as a `Type` of seminar, or a year without terms.

    `Level` may hold 300 or `Master`, `Due` a date, and `Min grade` a grade for each course. A table is not
    refused for such a column.
    """
    columns = dict(header.columns)
    below = [header.cells(row) for row in table.rows[header.index + 1 :]]
    kinds = [means_compulsory(cells.get("kind", "")) for cells in below]
    if "compulsory" in columns or not (False in kinds and 2 * kinds.count(None) <= len(kinds)):
        columns.pop("kind", None)
    if columns.keys().isdisjoint({"area", "compulsory", "kind"}):
        columns = {key: at for key, at in columns.items() if not key.startswith("area.")}
    for key in columns.keys() & {f"area.{key}" for key in _AREA_GRADES}:
        if not heading(table.rows[header.index][columns[key]]).startswith("area") and varies_within_area(
            below, key
        ):
            del columns[key]
    if "usual_term" not in columns:
        columns.pop("study_year", None)
    for key in ("level", "due_term", "popularity"):
        most = cast(NumberType, _KEYS[key].type).high
        values = [parse_number(cells[key]) for cells in below if not is_empty_cell(cells.get(key, ""))]
        if 2 * sum(value is not None and value <= most for value in values) < len(values):
            del columns[key]
    return TableHeader(header.index, columns)


class _CodeRespeller:
    """Finds a code that was typed in another letter case or spacing, where only one can be meant."""

    def __init__(self, codes: Iterable[str]) -> None:
        self.spellings: dict[str, set[str]] = defaultdict(set)
        self.add(codes)

    def add(self, codes: Iterable[str]) -> None:
        for code in codes:
            self.spellings[normalise_code(code)].add(code)

    def __contains__(self, text: object) -> bool:
        return normalise_code(str(text)) in self.spellings

    def spell(self, text: str) -> str:
        found = self.spellings.get(normalise_code(text), set())
        return next(iter(found)) if len(found) == 1 else text


def _course_data(source: CourseTable, at: int, codes: _CodeRespeller, seasons: Sequence[str]) -> Data:
    row = source.rows[at]
    cells = {
        key: cell for key, cell in row.cells.items() if key in ("code", "name") or not is_empty_cell(cell)
    }
    course: Data = {key: cell for key, cell in cells.items() if key in _KEYS and key != "years"}
    if _THOUSANDS.fullmatch(course.get("popularity", "")):
        course["popularity"] = re.sub(r"[.,]", "", course["popularity"])
        cause = _("is read as %s, not as a fraction")
        source.field("courses", at, "popularity").warn(cause % course["popularity"])
    for key in [key for key in course if _KEYS[key].type == CODES]:
        course[key] = [codes.spell(code) for code in split_list(cells[key])]
    course["offered"] = read_offered(row.cells.get("offered", ""), seasons)
    if years := split_list(cells.get("years", "")):
        course["years"] = years if len(years) > 1 else years[0]
    rules = [_parse_requires_cell(cells["requires"], codes)] if "requires" in cells else []
    for code in split_list(cells.get("concurrent", "")):
        source.places["courses", at, "requires", len(rules)] = row.headings["concurrent"]
        rules.append({"concurrent": codes.spell(code)})
    # An empty cell must leave what a catalogue says, but `never` is an empty list of seasons.
    course["requires"] = rules
    return {key: value for key, value in course.items() if value or (key == "offered" and value is not None)}


def _parse_requires_cell(text: str, codes: _CodeRespeller) -> object:
    """Parses a `Requires` cell. Unreadable text is passed on for the programme's reader to report."""
    if text not in codes:
        with suppress(InputError):
            if rule := parse_rule(text, codes):
                return rule_to_data(respell_rule(rule, lambda kind, name: codes.spell(name)))
    return codes.spell(text)
