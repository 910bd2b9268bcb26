"""Reads the courses, as published, from the bytes of a table or a JSON file."""

import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from studyplanner.curriculum.converting.limits import MAX_FILE_BYTES, MAX_RECORDS
from studyplanner.curriculum.converting.prose.codes import ABBREVIATION
from studyplanner.curriculum.converting.records.codes import (
    code_and_name,
    credits_in,
    listed_codes,
    name_and_credits,
    subject_of,
    unusable_codes,
)
from studyplanner.curriculum.converting.records.columns import (
    YES,
    ColumnFinder,
    Columns,
    is_grade_list,
    seasons_of,
)
from studyplanner.curriculum.converting.records.flattening import put_structures_in_words
from studyplanner.curriculum.converting.records.grid import RecordTable, markup_free, plain_text, rule_text
from studyplanner.curriculum.converting.records.headings import RULE_KEYS, heading_fit
from studyplanner.curriculum.converting.records.nested import nested_grids, parse_json
from studyplanner.curriculum.converting.records.references import join_split_codes, replace_ids
from studyplanner.curriculum.converting.records.sheets import table_grid
from studyplanner.curriculum.converting.result import PublishedCourse
from studyplanner.curriculum.formats.values import normalise_code
from studyplanner.curriculum.limits import MAX_CODE_LENGTH
from studyplanner.diagnostics import Diagnostic
from studyplanner.files import CellTable, decode, is_workbook, quoted, read_tables, refusal
from studyplanner.translation import gettext as _

_JSON = re.compile(rb"[\xef\xbb\xbf\xff\xfe\0\s]{0,1000}(?:\{|\[[\0\s]{0,1000}[\[{\]\"])")


@dataclass
class FileCourses:
    courses: list[PublishedCourse] = field(default_factory=list)
    """The courses found. A code is repeated for each row that says something different about it."""
    columns: list[Mapping[str, str]] = field(default_factory=list)
    """For each table that was read, the heading that was taken for each key."""
    named: set[str] = field(default_factory=set)
    """The keys whose column was found as the user named it."""
    diagnostics: list[Diagnostic] = field(default_factory=list)

    def warn(self, place: str, cause: str) -> None:
        self.diagnostics.append(Diagnostic(place, cause, "warning"))


def read_records(name: str, content: bytes, named: Mapping[str, str]) -> FileCourses:
    """Reads a file's courses. `named` gives headings by key, which override the guessed columns."""
    headings = [part for text in named.values() for part in (text, *text.split("+"))]
    is_json = bool(_JSON.match(content)) and not is_workbook(content)
    values = parse_json(decode(content, name), name) if is_json else []
    if is_json and not (tables := _rows_of_lists(values)):
        grids = nested_grids(values, name)
    else:
        tables = tables if is_json else read_tables(content, name, MAX_RECORDS, 5 * MAX_FILE_BYTES)
        grids, is_json = [table_grid(table, name, headings) for table in tables], False
        for grid in grids:
            put_structures_in_words(grid)
            join_split_codes(grid)
    if "code" not in named and any(map(is_grade_list, grids)):
        cause = _("has columns of students and grades, so it is a list of results and no catalogue")
        raise refusal(name, cause)
    finders = [ColumnFinder(grid, named) for grid in grids if grid.rows]
    records = FileCourses()
    if found := [finder for finder in finders if finder.find()]:
        best = max(found, key=_course_list_score)
        for finder in found:
            if finder is best or (
                _has_similar_headings(finder.grid, best.grid) if is_json else len(finder.columns) > 1
            ):
                _read_grid(name, finder, records)
                records.named.update(finder.named)
    if not is_json and len(records.columns) < len(grids):
        records.warn(name, _("has a sheet without a column of course codes, which is left out"))
    if not is_json and not finders:
        raise refusal(name, _("a catalogue needs at least one course"))
    if not records.courses:
        if not is_json and name.lower().endswith(".json"):
            # Parsing raises an error that points to what stands before the data, such as a comment.
            parse_json(decode(content, name), name)
        cause = _("has no column of course codes that could be found; name it, as in code=Subject+Number")
        if grids and grids[0].rows:
            cause += ". " + _("Its columns are %s") % ", ".join(map(quoted, grids[0].headings[:30]))
        raise refusal(name, cause)
    return records


def _rows_of_lists(values: list[object]) -> list[CellTable]:
    """Returns the table of a JSON file that has a list for each row, and otherwise nothing."""
    rows = values[0] if len(values) == 1 and isinstance(values[0], list) else values
    lists = [row for row in rows if isinstance(row, list)]
    if not 1 < len(lists) == len(rows) <= MAX_RECORDS or any(map(_holds_objects, lists[0])):
        return []
    cells = [tuple(cell.strip() if isinstance(cell, str) else "" for cell in row) for row in lists]
    return [CellTable(cells, range(1, len(cells) + 1))] if any(cells[0]) else []


def _holds_objects(cell: object) -> bool:
    return isinstance(cell, dict) or (isinstance(cell, list) and any(isinstance(each, dict) for each in cell))


def _course_list_score(finder: ColumnFinder) -> int:
    """Scores a table as the list of courses. Tables of sections have codes too, but fewer own columns."""
    own = [key for key, titles in finder.columns.items() if titles[-1] not in finder.grid.inherited]
    return finder.grid.distinct(*finder.columns["code"]) * (1 + len(own)) ** 3


def _has_similar_headings(one: RecordTable, other: RecordTable) -> bool:
    ours, theirs = ({*grid.headings} - grid.inherited for grid in (one, other))
    return len(ours & theirs) >= max(3, 0.7 * len(ours))


def _read_grid(name: str, finder: ColumnFinder, records: FileCourses) -> None:
    grid, columns = finder.grid, finder.columns
    shown = {key: "+".join(titles) for key, titles in columns.items() if key not in ("date", "credits_up_to")}
    records.columns.append(shown)
    for key in ("credits", "prerequisites"):
        if key in shown and key not in finder.named and not heading_fit(key, columns[key][0]):
            values = {"column": quoted(shown[key]), "key": key}
            records.warn(name, _("the column %(column)s is taken for %(key)s, by its cells alone") % values)
    for key, titles in finder.spare.items():
        values = {"spare": ", ".join(map(quoted, titles)), "column": quoted(shown[key])}
        records.warn(name, _("%(spare)s is read only where %(column)s is empty") % values)
    rows = list(_row_codes(grid, columns["code"]))
    unusable = unusable_codes({code for code, _name, _at in rows})
    # Some handbooks have abbreviations among their numbered codes.
    described = (code for code, _name, at in rows if len(grid.rows[at].keys() - grid.inherited) > 2)
    if len(abbreviated := set(filter(ABBREVIATION.fullmatch, described))) > 2:
        unusable -= abbreviated - unusable_codes(abbreviated)
    newest: dict[str, str] = {}
    for code, _name, at in rows:
        newest[code] = max(newest.get(code, ""), _row_year(grid.rows[at], columns))
    rules = [title for key in RULE_KEYS for title in (*columns.get(key, ()), *finder.spare.get(key, ()))]
    replace_ids(grid, [code for code, _name, _at in rows], rules)
    seen: set[tuple[str | None, ...]] = set()
    read = [title for titles in (*columns.values(), *finder.spare.values()) for title in titles]
    for code, title, at in rows:
        row, place = grid.rows[at], f"{name}, {grid.places[at]}"
        if not code or code in unusable or len(code) > MAX_CODE_LENGTH:
            if len(row.keys() - grid.inherited) > 1:
                cause = _("is left out: %s is not a whole course code") % quoted(code)
                names = (f" ({quoted(row[each])})" for each in columns.get("name", ()) if each in row)
                records.warn(place + next(names, ""), cause if code else _("is left out: it has no code"))
        elif _row_year(row, columns) == newest[code] and (cells := (code, *map(row.get, read))) not in seen:
            seen.add(cells)
            course = _course_from_row(row, finder, PublishedCourse(code, title, place=place))
            codes = listed_codes(code)
            for one in codes or [code]:
                others = filter(None, (*(other for other in codes if other != one), course.equivalents))
                records.courses.append(replace(course, code=one, equivalents=", ".join(others)))


def _row_codes(grid: RecordTable, titles: Sequence[str]) -> Iterator[tuple[str, str, int]]:
    """Yields each row's code, the course's name if it shares the code's cell, and the row's index."""
    subject = ""
    for at, row in enumerate(grid.rows):
        *first, number = (_code_text(row.get(title, "")) for title in titles)
        # A spreadsheet may have saved the course number 101 as 101.0.
        number = number.removesuffix(".0") if first else number
        # A spreadsheet has a merged subject only in its first row.
        subject = " ".join(map(subject_of, first)).strip(". ") or subject
        has_subject = subject[1:].isalpha() and normalise_code(number).startswith(normalise_code(subject))
        whole = number if has_subject or not number else f"{subject} {number}".strip()
        code, name = code_and_name(whole)
        yield " ".join(re.sub(r"[*?†‡]", " ", code).split()).rstrip(".:"), name, at


def _code_text(cell: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", markup_free(cell[:400])).split())


def _row_year(row: Mapping[str, str], columns: Columns) -> str:
    found = re.search(r"\d{4}", row.get(columns["date"][0], "")) if "date" in columns else None
    return found[0] if found else ""


def _offered_cell_text(title: str, row: Mapping[str, str]) -> str:
    cell, seasons = plain_text(row.get(title, "")), seasons_of(title)
    return (seasons[0] if YES.fullmatch(cell) else "") if len(seasons) == 1 and len(cell) < 6 else cell


def _course_from_row(
    row: Mapping[str, str], finder: ColumnFinder, course: PublishedCourse
) -> PublishedCourse:
    columns = finder.columns

    def texts(key: str, among: Columns) -> Iterator[str]:
        clean = rule_text if key in RULE_KEYS else plain_text
        return filter(None, (clean(row[title]) for title in among.get(key, ()) if title in row))

    def text(key: str, between: str = " ") -> str:
        return between.join(dict.fromkeys(texts(key, columns))) or next(texts(key, finder.spare), "")

    name = " ".join((text("name") or course.name).split())
    if (parts := code_and_name(name))[1] and normalise_code(parts[0]) == normalise_code(course.code):
        name = parts[1]
    name = name.removeprefix(f"{course.code} ").lstrip("-–: ") if course.code.isdecimal() else name
    name, in_name = name_and_credits(name, is_only="credits" not in columns)
    credits = "-".join(dict.fromkeys(filter(None, (text("credits", "-"), text("credits_up_to")))))
    description, restrictions = text("description", "\n"), text("restrictions", "\n")
    return replace(
        course,
        name=name,
        credits=credits or in_name or ("" if "credits" in columns else credits_in(description)),
        description=description if restrictions in description else f"{description}\n{restrictions}".strip(),
        offered=", ".join(
            filter(None, (_offered_cell_text(title, row) for title in columns.get("offered", ())))
        ),
        **{key: text(key, "; ") for key in RULE_KEYS},
    )
