"""Reads the CSV format of curricularanalytics.org, for curricula and for degree plans."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator

from studyplanner.curriculum.formats.course_table import (
    USUAL_CREDIT_HOURS,
    CourseRow,
    CourseTable,
    slug,
    split_list,
)
from studyplanner.curriculum.formats.values import Data
from studyplanner.curriculum.limits import MAX_AMOUNT, MAX_TERMS
from studyplanner.curriculum.plan import Schedule
from studyplanner.curriculum.programme import Course, Programme
from studyplanner.curriculum.sizes import Sized
from studyplanner.diagnostics import Diagnostic, in_row
from studyplanner.files import CellTable, TableHeader, heading, parse_number, quoted, refusal
from studyplanner.translation import gettext as _

_COLUMNS = {
    "code": ("Course ID",),
    "name": ("Course Name",),
    "prefix": ("Prefix",),
    "number": ("Number",),
    "requires": ("Prerequisites",),
    "concurrent": ("Corequisites",),
    "together": ("Strict-Corequisites",),
    "credits": ("Credit Hours",),
    "usual_term": ("Term",),
}
_SETTINGS = {
    "name": ("Curriculum",),
    "plan": ("Degree Plan",),
    "institution": ("Institution",),
    "system": ("System Type",),
    "max_credits": ("Max Credits",),
}
_IGNORED_COLUMNS = ("institution", "canonicalname", "complexity", "blocking", "delay", "centrality")
_LAST_SECTIONS = ("courselearningoutcomes", "curriculumlearningoutcomes")
_SEMESTERS = ("fall", "spring")
_QUARTERS = ("fall", "winter", "spring")
_ROUNDED_ID = re.compile(r"\d([.,]\d+)?E\+\d+", re.IGNORECASE)
_TERMS_USED = re.compile(r"\(in terms((?: [0-9]{1,3})+)\)$")
"""Matches the end of a plan's name that lists its terms, if the plan was exported without empty terms."""
_WHOLE_ID = re.compile(r"^(\d+)\.0+\Z")


def find_header(table: CellTable) -> TableHeader | None:
    """Returns the header, or None for another format. A plain spreadsheet may have a `Course ID` too."""
    header = table.header(_COLUMNS, required=("code",))
    if header is None:
        return None
    above = {heading(next(filter(None, row))) for row in table.rows[: header.index]}
    typical = {"prefix", "number", "together"} <= header.columns.keys()
    return header if typical or {"curriculum", "courses"} <= above else None


def read_curriculum(
    source: CourseTable, header: TableHeader, known: Programme | None = None
) -> tuple[Programme, tuple[Diagnostic, ...]]:
    """Reads a programme. A course that the `known` programme has gets its code from there, not its id."""
    _collect_course_rows(source, header, needed="credits")
    courses = [_course_data(source, at) for at in range(len(source.rows))]
    if known:
        _replace_ids_with_codes(courses, _matching_codes(source.rows, known), known)
    source.warn_of_other_columns(header, _IGNORED_COLUMNS)
    settings = source.settings
    in_quarters = heading(settings.get("system", "")).startswith("quarter")
    data: Data = {"seasons": _QUARTERS if in_quarters else _SEMESTERS, "courses": courses}
    # Some exporters call every curriculum "Curriculum", and name the plan after its file.
    titles = [settings.get(key, "") for key in ("name", "plan")]
    if telling := [title for title in titles if heading(title) not in ("", "curriculum")]:
        data["name"] = telling[0].removesuffix(".csv")
        data["code"] = slug(f"{settings.get('institution', '')} {data['name']}")
    if "max_credits" in settings:
        data["max_credits"] = settings["max_credits"]
    return source.finish(data, USUAL_CREDIT_HOURS)


def read_degree_plan(source: CourseTable, header: TableHeader, programme: Programme) -> Schedule:
    """Reads the `Term` column as a schedule for a programme that is already known."""
    _collect_course_rows(source, header, needed="usual_term")
    terms: dict[int, list[str]] = defaultdict(list)
    for at, (row, codes) in enumerate(zip(source.rows, _matching_codes(source.rows, programme), strict=True)):
        if len(codes) != 1:
            label = quoted(_course_label(row) or row.cells.get("code", ""))
            source.field("courses", at).error(_("%s is not one course of the programme") % label)
        term = source.field("courses", at, "usual_term").holding(row.cells.get("usual_term", ""))
        terms[term.integer(1, MAX_TERMS) or 0] += [
            _planned_course_code(programme.by_code[c], row) for c in codes
        ]
    source.field().finish()
    return tuple(tuple(terms[term]) for term in range(1, max(terms, default=0) + 1))


def _matching_codes(rows: Iterable[CourseRow], programme: Programme) -> Iterator[list[str]]:
    """Yields for each row the codes of the programme's courses that the row could mean."""
    by_label = defaultdict(list)
    for course in programme.courses:
        by_label[heading(course.short_name)].append(course.code)
    for row in rows:
        own_id = _course_id(row.cells.get("code", ""))
        labelled = by_label.get(heading(_course_label(row)), [])
        candidates = [own_id] if own_id in (labelled or programme.by_code) else labelled
        spelled = _course_label(row).replace(" ", "")
        yield [code for code in candidates if code.replace(" ", "") == spelled] or candidates


def _replace_ids_with_codes(courses: list[Data], meant: Iterable[list[str]], known: Programme) -> None:
    codes: dict[str, str] = {}
    taken: set[str] = set()
    for course, found in zip(courses, meant, strict=True):
        if "code" in course and len(found) == 1 and found[0] not in taken:
            taken.add(code := found[0])
            codes[course["code"]], course["code"] = code, code
            if heading(course["label"]) == heading(known.by_code[code].short_name):
                del course["label"]
    for course in courses:
        course["together"] = [codes.get(each, each) for each in course["together"]]
        course["requires"] = [{k: codes.get(v, v) for k, v in rule.items()} for rule in course["requires"]]


def _planned_course_code(course: Course, row: CourseRow) -> str:
    size = parse_number(row.cells.get("credits", ""))
    is_larger = course.credits_up_to and size and course.credits < size <= MAX_AMOUNT
    return Sized(course.code, round(size, 3)) if size and is_larger else course.code


def _collect_course_rows(source: CourseTable, header: TableHeader, needed: str) -> None:
    """Collects the rows of the sections `Courses` and `Additional Courses`, which repeats the header."""
    table = source.table
    if needed not in header.columns:
        cause = _("the header has no column %s") % quoted(_COLUMNS[needed][0])
        raise refusal(source.name, cause, in_row(table.numbers[header.index]))
    source.read_settings(header, _SETTINGS)
    for index in range(header.index + 1, len(table.rows)):
        above, first = (next(filter(None, row)) for row in table.rows[index - 1 : index + 1])
        if heading(first) in _LAST_SECTIONS:
            break
        alone = CellTable([table.rows[index]], [0])
        if heading(above) == "additionalcourses" and (repeated := alone.header(_COLUMNS, required=("code",))):
            header = TableHeader(index, repeated.columns)
        elif heading(first) not in ("additionalcourses", "courseid") and not first.startswith("#"):
            source.add_row(index, header)
    _restore_empty_terms(source)


def _restore_empty_terms(source: CourseTable) -> None:
    """Restores term numbers from the plan's name, if it lists them. Further terms follow the last listed."""
    if listed := _TERMS_USED.search(source.settings.get("plan", "")):
        source.settings["plan"] = source.settings["plan"][: listed.start()].strip()
        used = sorted(set(map(int, listed[1].split())))
        terms = dict(enumerate([*used, *range(used[-1] + 1, MAX_TERMS + 1)], 1))
        for row in source.rows:
            if (written := parse_number(row.cells.get("usual_term", ""))) and written in terms:
                row.cells["usual_term"] = str(terms[int(written)])


def _course_data(source: CourseTable, at: int) -> Data:
    row = source.rows[at]
    course: Data = {key: row.cells[key] for key in ("name", "credits", "usual_term") if key in row.cells}
    course["label"] = _course_label(row)
    if "code" in row.cells:
        course["code"] = _course_id(row.cells["code"])
        if _ROUNDED_ID.fullmatch(course["code"]):
            cause = _("a spreadsheet has rounded this id to %s")
            source.field("courses", at, "code").warn(cause % course["code"])
    before = _ids_in_cell(row, "requires")
    rules = [{"course": code} for code in before]
    for code in _ids_in_cell(row, "concurrent"):
        if code in before:
            cause = _("%s is a prerequisite too, so it must be passed earlier") % quoted(code)
            source.field("courses", at, "concurrent").warn(cause)
        else:
            source.places["courses", at, "requires", len(rules)] = row.headings["concurrent"]
            rules.append({"concurrent": code})
    return course | {"requires": rules, "together": list(_ids_in_cell(row, "together"))}


def _course_label(row: CourseRow) -> str:
    """Returns a course's prefix and number, or else its name, so that people never see a bare id."""
    label = " ".join(row.cells[key] for key in ("prefix", "number") if key in row.cells)
    return label or row.cells.get("name", "")


def _ids_in_cell(row: CourseRow, key: str) -> dict[str, None]:
    return dict.fromkeys(map(_course_id, split_list(row.cells.get(key, ""))))


def _course_id(text: str) -> str:
    """Reads the id `3.0` as `3`. Data frames export a column with gaps in that way."""
    return _WHOLE_ID.sub(r"\1", text)
