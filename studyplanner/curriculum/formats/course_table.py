"""Shared by spreadsheets and Curricular Analytics: rows become programme data, errors name row and column."""

import re
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import reduce
from operator import getitem
from typing import Any, cast

from studyplanner.curriculum.describe import credits_text
from studyplanner.curriculum.formats.catalogue_data import Catalogues
from studyplanner.curriculum.formats.other_rows import gives_units, is_sum
from studyplanner.curriculum.formats.programme_data import programme_from_document
from studyplanner.curriculum.formats.values import Data, number_within
from studyplanner.curriculum.limits import MAX_AMOUNT, MAX_CODE_LENGTH, MAX_TERMS
from studyplanner.curriculum.programme import Programme
from studyplanner.diagnostics import Diagnostic, InputError, in_row
from studyplanner.files import CellTable, Field, Path, Report, TableHeader, heading, quoted
from studyplanner.translation import gettext as _

USUAL_CREDIT_HOURS = Decimal(18)
CAP_IS_ASSUMED = "cap is assumed"
"""The `kind` of the warning about a guessed credit cap, which does not matter if the student sets a cap."""
_EMPTY_WORDS = ("", "none", "na", "keine")


@dataclass(frozen=True)
class CourseRow:
    number: int
    cells: dict[str, str]
    """The row's cells that are not empty, by the key of their column."""
    headings: Mapping[str, str]


@dataclass
class CourseTable:
    """Collects a table's title rows and course rows, and reads the data made of them as a programme."""

    table: CellTable
    name: str
    overrides: Data
    catalogues: Catalogues | None = None
    addable: bool | None = False
    warn: bool = True

    def __post_init__(self) -> None:
        self.rows: list[CourseRow] = []
        self.headings: Mapping[str, str] = {}
        self.identity: tuple[str, str] | None = None
        """The programme's code and version, known once all rows are read."""
        self.units: Mapping[str, str] = {}
        self._rows_summed = 0
        self.settings: dict[str, str] = {}
        self.places: dict[Path, str] = {}
        self.report = Report(self.name, self._locate)
        self.skippable: Sequence[Sequence[Path]] = ()
        """Groups of keys that are skipped if unreadable, being perhaps remarks. Earlier groups go first."""

    def read_settings(self, header: TableHeader, names: Mapping[str, Sequence[str]]) -> None:
        """Reads settings such as `Total credits, 180` from the rows above the header."""
        keys = {heading(name): key for key, headings in names.items() for name in headings}
        for number, row in zip(self.table.numbers, self.table.rows[: header.index], strict=False):
            label, *values = filter(None, row)
            if (key := keys.get(heading(label))) and values and key not in self.settings | self.overrides:
                self.settings[key] = ", ".join(values)
                self.places[(key,)] = in_row(number, label[:60])

    def add_row(self, index: int, header: TableHeader, implied: Mapping[str, str] | None = None) -> None:
        """Adds the row as a course, unless it gives the columns' units, is a sum or is a remark."""
        row, titles, number = self.table.rows[index], self.table.rows[header.index], self.table.numbers[index]
        cells, typed = header.cells(row), self.table.as_typed(index)
        if index == header.index + 1 and gives_units(cells):
            self.units = cells
            return
        if is_sum(typed) or self._adds_up(header.cells(typed), number):
            self._rows_summed = len(self.rows)
            return
        if not header.cells(typed) and not any(row[len(titles) :]):
            if not cells:
                self.at(number).warn(_("has nothing in the columns that are read, and is left out"))
            return
        headings = self.headings = {key: " ".join(titles[at].split()) for key, at in header.columns.items()}
        self.rows.append(CourseRow(number, {**(implied or {}), **cells}, headings))
        if any(row[len(titles) :]):
            cause = _(
                "has more cells than the header; put a cell that holds the separator in quotation marks"
            )
            self.field("courses", len(self.rows) - 1).error(cause)

    def _adds_up(self, cells: Mapping[str, str], number: int) -> bool:
        """Whether the row is an unlabelled sum: it lacks a code or name, and totals the credits above."""
        lacking = {"code", "name"} - cells.keys()
        if not lacking or cells.keys() - {"code", "name", "credits", "hours"} or "credits" not in cells:
            return False
        total = _number_or_zero(cells["credits"])
        for above in (self.rows[self._rows_summed :], self.rows):
            if (
                len(above) > (1 if "code" in lacking else 2)
                and all(lacking <= row.cells.keys() for row in above)
                and sum(_number_or_zero(row.cells.get("credits")) for row in above) == total > 0
            ):
                self.at(number).warn(_("is taken for the sum of the courses above it, and left out"))
                return True
        return False

    def warn_of_other_columns(self, header: TableHeader, harmless: Collection[str] = ()) -> None:
        below = self.table.rows[header.index + 1 :]
        for at, title in enumerate(self.table.rows[header.index][:100]):
            is_unread = title and at not in header.columns.values() and heading(title) not in harmless
            if is_unread and any(any(row[at : at + 1]) for row in below):
                self.at(self.table.numbers[header.index]).warn(_("the column %s is not read") % quoted(title))

    def field(self, *path: str | int) -> Field:
        return Field(None, self.report, path)

    def at(self, number: int, column: str = "") -> Field:
        """Returns a field for diagnostics about the row with this number, or about one of its cells."""
        self.places["rows", number, column] = in_row(number, self.headings.get(column, ""))
        return self.field("rows", number, column)

    def finish(self, data: Data, usual_cap: Decimal) -> tuple[Programme, tuple[Diagnostic, ...]]:
        """Reads the data as a programme, after guessing a missing code, number of terms and credit cap."""
        data = data | self.overrides
        data.setdefault("name", file_title(self.name))
        data.setdefault("code", slug(str(data["name"])))
        self.identity = " ".join(str(data["code"]).split()), " ".join(str(data.get("version", "")).split())
        if "catalogue" in data:
            # A table on a catalogue has too few rows to guess from, and a minor needs no calendar.
            return self._read_skipping_remarks(data | {"seasons": data["seasons"] or None})
        courses = data["courses"]
        loads: dict[Decimal, Decimal] = defaultdict(Decimal)
        sizes = [Decimal(0)]
        for course in courses:
            credits = _number_or_zero(course.get("credits")) / (_number_or_zero(course.get("duration")) or 1)
            sizes.append(min(credits, Decimal(MAX_AMOUNT)))
            if term := _number_or_zero(course.get("usual_term")):
                loads[term] += credits
        placed = sum("usual_term" in course for course in courses)
        if placed * 2 > len(courses) and loads:
            data.setdefault("standard_terms", min(int(max(loads)), MAX_TERMS) or 1)
        if "max_credits" not in data:
            official = placed == len(courses) and "requirements" not in data and any(loads.values())
            cap = max(loads.values()) if official else max(usual_cap, *sizes)
            data["max_credits"] = min(round(cap, 3), MAX_AMOUNT)
            if not official:
                cause = _("there is no cap per term and no full plan, so a cap of %s is assumed")
                self.field().warn(cause % credits_text(cap), CAP_IS_ASSUMED)
        return self._read_skipping_remarks(data)

    def skip(self, path: Path, cause: str) -> None:
        self.field(*path).warn(_("is not read: %s") % cause)

    def _read_skipping_remarks(self, data: Data) -> tuple[Programme, tuple[Diagnostic, ...]]:
        report = self.report
        errors, warnings = dict(report.errors), dict(report.warnings)
        document = Field(data, report)
        try:
            return programme_from_document(document, self.catalogues, addable=self.addable, warn=self.warn)
        except InputError:
            causes = {path[:length]: cause for path, cause, _kind in report.errors for length in (1, 3)}
            groups = ([path for path in group if path in causes] for group in self.skippable)
            if errors or not (unfit := next(filter(None, groups), None)):
                raise
        report.errors, report.warnings = errors, warnings
        for path in unfit:
            del reduce(getitem, path[:-1], cast(Any, data))[path[-1]]
            self.skip(path, causes[path])
        return self._read_skipping_remarks(data)

    def _locate(self, path: Path) -> str:
        if len(path) > 1 and path[0] == "courses":
            row = self.rows[int(path[1])]
            column = self.places.get(path[:4]) or (row.headings.get(str(path[2])) if path[2:] else None)
            return in_row(row.number, column or "")
        return self.places.get(path[:3]) or self.places.get(path[:2]) or self.places.get(path[:1], "")


def _number_or_zero(text: object) -> Decimal:
    """Reads a number for an estimate only. The programme's reader reports text that is no number."""
    return round(number_within(text, 0, MAX_AMOUNT) or Decimal(0), 3)


def is_empty_cell(cell: str) -> bool:
    """Whether the cell is a way of leaving it empty, such as `-` or `none`."""
    return heading(cell) in _EMPTY_WORDS and "*" not in cell and "?" not in cell


def split_list(cell: str) -> list[str]:
    return [item for part in re.split(r"[;,|\n]", cell) if not is_empty_cell(item := part.strip())]


def file_title(name: str) -> str:
    stem = re.split(r"[/\\]", name)[-1].rsplit(".", 1)[0]
    return "".join(filter(str.isprintable, stem)).strip()[:MAX_CODE_LENGTH] or "Programme"


def slug(text: str) -> str:
    words = filter(None, map(heading, re.split(r"[\W_]+", text[:300])))
    return "-".join(words)[:MAX_CODE_LENGTH].strip("-") or "programme"
