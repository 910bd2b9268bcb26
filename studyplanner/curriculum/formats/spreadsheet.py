"""A plain spreadsheet with one course a row."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal

from studyplanner.curriculum.formats.course_table import (
    USUAL_CREDIT_HOURS,
    CourseTable,
    is_nothing,
    split_list,
)
from studyplanner.curriculum.formats.other_rows import period_heading
from studyplanner.curriculum.formats.rule_data import rule_to_data
from studyplanner.curriculum.formats.rule_text import parse_rule
from studyplanner.curriculum.formats.seasons import infer_seasons, read_offered
from studyplanner.curriculum.formats.usual_terms import number_terms, seasons_of_terms
from studyplanner.curriculum.formats.values import Data
from studyplanner.curriculum.programme import Programme
from studyplanner.curriculum.rules import AtLeast, Concurrent, CoursesPassed, CreditsPassed, Passed, Rule
from studyplanner.problems import InputError, Problem
from studyplanner.tables import Header, Table, heading, quoted

CODE_HEADINGS = (
    "Code",
    "Course code",
    "Module code",
    "Course ID",
    "ID",
    "Modulnummer",
    "Kürzel",
    "Course number",
    "Course no",
    "Module number",
    "Module no",
    "Module ID",
    "Unit code",
    "Modul-Nr",
    "Modulcode",
    "Modulkürzel",
    "Kursnummer",
    "Course",
    "Module",
    "Modul",
)
NAME_HEADINGS = (
    "Name",
    "Course name",
    "Title",
    "Course title",
    "Module name",
    "Modulname",
    "Titel",
    "Bezeichnung",
    "Course",
    "Module",
    "Modul",
)
_ECTS_HEADINGS = ("ECTS", "ECTS credits", "Credits (ECTS)", "CP", "LP", "Credit points", "Leistungspunkte")
CREDIT_HEADINGS = ("Credits", "Credit", "Credit hours", "Units", *_ECTS_HEADINGS)
_COLUMNS = {
    "code": CODE_HEADINGS,
    "name": NAME_HEADINGS,
    "credits": CREDIT_HEADINGS,
    "offered": ("Offered", "Offered in", "Season", "Seasons", "Terms offered", "Turnus", "Angebot"),
    "requires": ("Requires", "Prerequisites", "Prerequisite", "Prereqs", "Voraussetzungen"),
    "concurrent": ("Corequisites", "Corequisite", "Coreqs", "Concurrent"),
    "together": ("Together", "Strict corequisites"),
    "excludes": ("Excludes", "Exclusions", "Antirequisites"),
    "equivalent": ("Equivalent", "Equivalents"),
    "usual_term": ("Usual term", "Term", "Semester", "Fachsemester"),
    "study_year": ("Year", "Year of study", "Study year", "Academic year", "Jahr", "Studienjahr"),
    "repeat": ("Repeat",),
    "duration": ("Duration", "Dauer"),
    "hours": ("Hours", "Workload", "Arbeitsaufwand"),
    "years": ("Years",),
    "max_attempts": ("Max attempts",),
    "label": ("Label",),
    "description": ("Description", "Beschreibung"),
    "area": ("Area", "Category", "Requirement", "Bereich"),
    "area_credits": ("Area credits",),
    "compulsory": ("Compulsory", "Required", "Mandatory", "Pflicht"),
    "kind": ("Type", "Course type", "Module type", "Status", "Core/Elective", "Art", "Typ", "Modulart"),
}
_SETTINGS = {
    "name": ("Programme", "Program", "Name", "Studiengang"),
    "code": ("Code",),
    "version": ("Version",),
    "seasons": ("Seasons",),
    "standard_terms": ("Standard terms", "Regelstudienzeit"),
    "max_credits": ("Max credits",),
    "total_credits": ("Total credits",),
    "max_hours": ("Max hours",),
    "max_attempts": ("Max attempts",),
    "grades": ("Grades",),
}
_COPIED = (
    "code",
    "name",
    "credits",
    "usual_term",
    "repeat",
    "duration",
    "hours",
    "max_attempts",
    "label",
    "description",
)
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
_CHOSEN = (
    "elective",
    "optional",
    "option",
    "wahl",
    "wahlpflicht",
    "wahlmodul",
    "wahlpflichtmodul",
    "wahlfach",
)
_COMPULSORY = ("yes", "y", "x", "true", "1", "ja", *_CORE)
_ELECTIVE = ("", "no", "n", "false", "0", "nein", *_CHOSEN)
_KIND_LETTERS = {"c": True, "p": True, "pf": True, "e": False, "w": False, "wp": False}
_USUAL_ECTS = Decimal(30)


def find_header(table: Table) -> Header | None:
    return table.header(_COLUMNS, required=("code", "credits"))


def read_spreadsheet(source: CourseTable, header: Header) -> tuple[Programme, tuple[Problem, ...]]:
    table = source.table
    source.read_settings(header, _SETTINGS)
    header = _without_idle_columns(table, header)
    source.warn_of_other_columns(header)
    _collect(source, header)
    data: Data = dict(source.settings)
    offered = [row.cells.get("offered", "") for row in source.rows] + seasons_of_terms(source)
    stated = source.overrides.get("seasons") or split_list(data.get("seasons", ""))
    data["seasons"] = stated or infer_seasons(offered)
    if len(grades := split_list(data.get("grades", ""))) > 1:
        data["grades"] = grades
    codes = _Codes(row.cells["code"] for row in source.rows if "code" in row.cells)
    data["courses"] = [_course(source, at, codes, data["seasons"]) for at in range(len(source.rows))]
    number_terms(source, data)
    if header.columns.keys() & {"area", "compulsory", "kind"}:
        data["requirements"] = _requirements(source)
    title = table.rows[header.index][header.columns["credits"]]
    units = {heading(text) for text in (title, *re.split(r"[(\[]", title), source.units.get("credits", ""))}
    in_ects = not units.isdisjoint(map(heading, _ECTS_HEADINGS))
    return source.finish(data, _USUAL_ECTS if in_ects else USUAL_CREDIT_HOURS)


def _without_idle_columns(table: Table, header: Header) -> Header:
    """`Type` may as well tell lectures from seminars, and a year places no course without a term."""
    columns = dict(header.columns)
    kinds = [_kind(header.cells(row).get("kind", "")) for row in table.rows[header.index + 1 :]]
    if "compulsory" in columns or not (False in kinds and 2 * kinds.count(None) <= len(kinds)):
        columns.pop("kind", None)
    if "usual_term" not in columns:
        columns.pop("study_year", None)
    return Header(header.index, columns)


def _collect(source: CourseTable, header: Header) -> None:
    """A row such as `Year 2` or `Semester 1` heads the courses below it."""
    rows = source.table.rows
    above = period_heading(rows[header.index - 1]) if header.index else {}
    for index in range(header.index + 1, len(rows)):
        if period := period_heading(rows[index]):
            above = period if "study_year" in period else above | period
        elif rows[index] != rows[header.index]:
            source.add_row(index, header, above)


class _Codes:
    """Finds a code that was typed in another letter case or spacing, where only one can be meant."""

    def __init__(self, codes: Iterable[str]) -> None:
        self.spellings: dict[str, set[str]] = defaultdict(set)
        for code in codes:
            self.spellings[self._fold(code)].add(code)

    @staticmethod
    def _fold(code: str) -> str:
        return re.sub(r"\s", "", code).casefold()

    def __contains__(self, text: str) -> bool:
        return self._fold(text) in self.spellings

    def spell(self, text: str) -> str:
        found = self.spellings.get(self._fold(text), set())
        return next(iter(found)) if len(found) == 1 else text

    def respell(self, rule: Rule) -> Rule:
        if isinstance(rule, AtLeast):
            return replace(rule, rules=tuple(map(self.respell, rule.rules)))
        if isinstance(rule, Passed | Concurrent):
            return replace(rule, course=self.spell(rule.course))
        if isinstance(rule, CreditsPassed | CoursesPassed) and rule.among:
            return replace(rule, among=tuple(map(self.spell, rule.among)))
        return rule


def _course(source: CourseTable, at: int, codes: _Codes, seasons: Sequence[str]) -> Data:
    row = source.rows[at]
    cells = {key: cell for key, cell in row.cells.items() if key in ("code", "name") or not is_nothing(cell)}
    course: Data = {key: cells[key] for key in _COPIED if key in cells}
    for key in ("together", "excludes", "equivalent"):
        course[key] = [codes.spell(code) for code in split_list(cells.get(key, ""))]
    course["offered"] = read_offered(row.cells.get("offered", ""), seasons)
    if years := split_list(cells.get("years", "")):
        course["years"] = years if len(years) > 1 else years[0]
    rules = [_rule(cells["requires"], codes)] if "requires" in cells else []
    for code in split_list(cells.get("concurrent", "")):
        source.places["courses", at, "requires", len(rules)] = row.headings["concurrent"]
        rules.append({"concurrent": codes.spell(code)})
    return course | {"requires": rules}


def _rule(text: str, codes: _Codes) -> object:
    """Text that does not parse is passed on, for the programme's reader to report in its place."""
    if text not in codes:
        with suppress(InputError):
            if rule := parse_rule(text):
                return rule_to_data(codes.respell(rule))
    return codes.spell(text)


def _requirements(source: CourseTable) -> list[Data]:
    """An area for each value of `Area`; where it has both kinds of course, a part for each kind."""
    members: dict[str, dict[bool, list[str]]] = {}
    names: dict[str, str] = {}
    minimums: dict[str, str] = {}
    for at, row in enumerate(source.rows):
        typed = row.cells.get("area", "")
        name = names.setdefault(typed.casefold(), typed)
        if name not in members:
            source.places["requirements", len(members)] = f"row {row.number}"
        kinds = members.setdefault(name, {})
        if "code" in row.cells:
            kinds.setdefault(_is_compulsory(source, at), []).append(row.cells["code"])
        if (credits := row.cells.get("area_credits")) and minimums.setdefault(name, credits) != credits:
            source.field("courses", at, "area_credits").error(
                f"an earlier row gives this area {minimums[name][:20]}"
            )
    areas = []
    for name, kinds in members.items():
        area = _area(
            name,
            kinds,
            compulsory_by_default=name not in minimums
            and source.rows[0].headings.keys().isdisjoint({"compulsory", "kind"}),
        )
        areas.append(area | {"min_credits": minimums.get(name)})
        if False in kinds and not (
            area.get("all") or name in minimums or "total_credits" in source.settings | source.overrides
        ):
            cause = 'no elective is needed; add a column "Area credits" or a title row "Total credits"'
            source.field("requirements", len(areas) - 1).warn(cause)
    return areas


def _area(name: str, kinds: dict[bool, list[str]], compulsory_by_default: bool) -> Data:
    parts = [
        {
            "name": f"{name}: {kind}" if name else f"{kind.capitalize()} courses",
            "courses": kinds[compulsory],
            "all": compulsory or compulsory_by_default,
        }
        for compulsory, kind in ((True, "compulsory"), (False, "elective"))
        if compulsory in kinds
    ]
    if len(parts) == 1:
        return parts[0] | {"name": name or ("Compulsory courses" if parts[0]["all"] else "Elective courses")}
    return {"name": name or "Courses", "parts": parts}


def _is_compulsory(source: CourseTable, at: int) -> bool:
    row = source.rows[at]
    if "kind" in row.headings:
        if (kind := _kind(row.cells.get("kind", ""))) is None:
            source.field("courses", at, "kind").warn(
                "says neither core nor elective, so the course is compulsory"
            )
        return kind is not False
    cell = row.cells.get("compulsory", "")
    if heading(cell) not in (*_COMPULSORY, *_ELECTIVE):
        source.field("courses", at, "compulsory").error(f"must be yes or no, not {quoted(cell)}")
    return heading(cell) in _COMPULSORY


def _kind(cell: str) -> bool | None:
    """Whether a cell such as `Core module` means compulsory. A `Required elective` is still chosen."""
    words = {heading(word) for word in re.split(r"[\W_]+", cell[:100])}
    if not words.isdisjoint(_CHOSEN):
        return False
    return True if not words.isdisjoint(_CORE) else _KIND_LETTERS.get(heading(cell))
