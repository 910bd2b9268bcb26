"""Reads registrars' tables into timetables."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import reduce
from math import prod
from operator import or_

from studyplanner.curriculum.audit.meetings import minutes_of
from studyplanner.curriculum.audit.section_choice import SectionChoice
from studyplanner.curriculum.describe import join_words
from studyplanner.curriculum.formats.timetables.columns import find_header, other_titles
from studyplanner.curriculum.formats.timetables.notes import FileNotes
from studyplanner.curriculum.formats.timetables.rows import TimetableCodes, TimetableRow, TimetableSheet
from studyplanner.curriculum.formats.timetables.sections import course_sections
from studyplanner.curriculum.formats.timetables.spans import settle_dates
from studyplanner.curriculum.formats.timetables.terms import NO_TERM, SeasonYear, year_note
from studyplanner.curriculum.formats.timetables.unknown import unknown_sections
from studyplanner.curriculum.grouping import grouped
from studyplanner.curriculum.timetable import Section, Timetable
from studyplanner.diagnostics import Diagnostic, InputError
from studyplanner.files import check_size, quoted, read_tables, refusal
from studyplanner.translation import figure, ngettext
from studyplanner.translation import gettext as _

MAX_TIMETABLE_BYTES = 20 * 2**20
MAX_TIMETABLE_ROWS = 100_000
_MAX_UNPACKED = 150 * 2**20
_MOST_NAMED = 8
_MOST_STEPS, _STEPS_TO_BEGIN = 200_000, 50
"""These limit one term's check for unattendable courses. A step is a pair of meetings or one choice."""


def read_timetables(
    content: bytes,
    name: str,
    courses: Collection[str],
    seasons: Sequence[str],
    term: SeasonYear | None = None,
    *,
    keep_unknown: bool = False,
) -> tuple[tuple[Timetable, ...], tuple[Diagnostic, ...]]:
    """Returns a timetable for each term in the file, and warnings. Raises `InputError` if no row is usable.

    Only the sections of `courses` are kept. Without `seasons`, as in a catalogue, they are those that the
    file names, in lower case. `term`, a season and an academic year, is that of a file which names at most
    one, and else of the rows that name none. With `keep_unknown`, other courses are set aside for later.
    """
    timetables, warnings = read_timetable_files({name: content}, courses, seasons, {name: term}, keep_unknown)
    return timetables, warnings[name]


def read_timetable_files(
    files: Mapping[str, bytes],
    courses: Collection[str],
    seasons: Sequence[str],
    given: Mapping[str, SeasonYear | None],
    keep_unknown: bool = False,
) -> tuple[tuple[Timetable, ...], dict[str, tuple[Diagnostic, ...]]]:
    """Reads several files, merging those of one term. `given` terms and the warnings are by file name."""
    codes, notes = TimetableCodes(courses), {name: FileNotes() for name in files}
    rows = []
    for name, content in files.items():
        rows += _file_rows(content, name, notes[name], codes, seasons, given.get(name))
    terms = grouped(rows, lambda row: row.term)
    timetables = tuple(_build_timetable(term, own, seasons, keep_unknown) for term, own in terms.items())
    return timetables, {name: own.diagnostics() for name, own in notes.items()}


def _file_rows(
    content: bytes,
    name: str,
    notes: FileNotes,
    codes: TimetableCodes,
    seasons: Sequence[str],
    term: SeasonYear | None,
) -> list[TimetableRow]:
    rows: list[TimetableRow] = []
    sheets = _read_sheets(content, name, notes)
    no_term = Diagnostic("", _('does not say its term; add the columns "Season" and "Year"'), kind=NO_TERM)
    is_given = term and len({label for sheet in sheets for label in sheet.term_labels()}) < 2
    for sheet in sheets:
        if is_given:
            sheet.ignore_term()
        if not term and "season" not in sheet.titles:
            raise InputError(name, [no_term])
        calendar = seasons or ([term[0]] if term and "season" not in sheet.titles else sheet.seasons())
        own = list(sheet.rows(codes, calendar, term, is_calendar=bool(seasons)))
        _warn_of_years(own, sheet, calendar)
        if len(parts := sheet.undated_parts()) > 1:
            cause = _("the parts %s have no dates, so each is taken to last all term; add From and To")
            sheet.header.remark("parts", cause % _short_quoted_list(parts), sheet.titles["part"])
        rows += own
    if not any(row.meeting for row in rows):
        for row in rows:
            row.place.fault(*row.fault)
        is_termless = not term and all(sheet.lacks_term(seasons or sheet.seasons()) for sheet in sheets)
        first = no_term if is_termless else Diagnostic("", _("has no row that can be used"))
        raise InputError(name, [first, *notes.diagnostics("error")])
    if unknown := list(dict.fromkeys(row.course for row in rows if not row.is_known)):
        cause = ngettext(
            "%(count)s unknown course is left out: %(codes)s",
            "%(count)s unknown courses are left out: %(codes)s",
            len(unknown),
        )
        notes.general.append(cause % {"count": figure(len(unknown)), "codes": _short_quoted_list(unknown)})
    return rows


def _read_sheets(content: bytes, name: str, notes: FileNotes) -> list[TimetableSheet]:
    check_size(content, name, MAX_TIMETABLE_BYTES)
    tables = read_tables(content, name, MAX_TIMETABLE_ROWS, _MAX_UNPACKED)
    too_long = refusal(name, _("has more than the limit of %s rows") % figure(MAX_TIMETABLE_ROWS))
    if sum(len(table.rows) for table in tables) > MAX_TIMETABLE_ROWS:
        raise too_long
    sheets, room = [], MAX_TIMETABLE_ROWS
    for number, table in enumerate(tables, 1):
        if header := find_header(table):
            sheets.append(TimetableSheet(table, header, notes, number if len(tables) > 1 else 0, room + 1))
            if (room := room - sheets[-1].size) < 0:
                raise too_long
            if others := other_titles(table, header):
                cause = ngettext("the column %s is not read", "the columns %s are not read", len(others))
                notes.general.append(cause % _short_quoted_list(others))
        else:
            notes.general.append(_("sheet %s is not a timetable, and is not read") % number)
    if not sheets:
        raise refusal(name, _('is not a timetable: it needs a header row with "Course", "Days" and "Start"'))
    return sheets


def _warn_of_years(rows: Sequence[TimetableRow], sheet: TimetableSheet, seasons: Sequence[str]) -> None:
    """Warns where a year may be meant as a calendar year. `settle_dates` checks terms that have dates."""
    if "academic_year" in sheet.titles or "year" not in sheet.titles:
        return
    for term, own in grouped(rows, lambda row: row.term).items():
        if not any(row.meeting and row.meeting.first for row in own) and (cause := year_note(term, seasons)):
            own[0].place.remark(str(term), cause, sheet.titles["year"])


def _build_timetable(
    term: SeasonYear, rows: list[TimetableRow], seasons: Sequence[str], keep: bool
) -> Timetable:
    """Builds one term's timetable. With `keep`, it has the sections of unknown courses too."""
    first_date = settle_dates(rows, term, seasons)
    courses = grouped((row for row in rows if row.is_known), lambda row: row.course)
    sections = tuple(section for own in courses.values() for section in course_sections(own))
    timetable = Timetable(*term, sections, first_date, unknown_sections(rows) if keep else ())
    _warn_of_open_ends([row for own in courses.values() for row in own])
    for code in _unattendable_courses(timetable):
        cause = _(
            "%(course)s cannot be attended: no sections of %(kinds)s go together; it is planned in this term "
            "only for students who are allowed that overlap"
        )
        kinds = join_words(list(map(quoted, timetable.by_course[code])))
        courses[code][0].place.fault(cause % {"course": code, "kinds": kinds})
    return timetable


def _warn_of_open_ends(rows: Sequence[TimetableRow]) -> None:
    """Warns of classes without a last date, which run on through the exams and may rule out good plans."""
    if single := minutes_of({row.meeting for row in rows if row.meeting and row.meeting.is_once}):
        cause = _("has no last date, so it overlaps exams and single meetings at its hour; add From and To")
        for row in rows:
            if row.meeting and not row.meeting.last and minutes_of([row.meeting]) & single:
                row.place.remark("open", cause)


def _unattendable_courses(timetable: Timetable) -> Iterator[str]:
    """Yields courses whose own sections always overlap, within a limit on steps. Audits find the rest."""
    steps = _MOST_STEPS
    for code, kinds in timetable.by_course.items():
        if len(kinds) == 1 or _sections_never_overlap([own[0] for own in kinds.values()]):
            continue
        rows = sum(len(section.meetings) for section in timetable.sections_of(code))
        if (needed := _STEPS_TO_BEGIN + rows**2 + prod(map(len, kinds.values()))) <= steps:
            steps -= needed
            if not SectionChoice(timetable, [code], ()).exists():
                yield code


def _sections_never_overlap(sections: Sequence[Section]) -> bool:
    """Whether the sections have no groups and share no minute, which quickly shows that they fit."""
    minutes = [minutes_of(section.meetings) for section in sections]
    return not any(section.group for section in sections) and sum(minutes) == reduce(or_, minutes)


def _short_quoted_list(items: Sequence[str]) -> str:
    return join_words(list(map(quoted, items)), limit=_MOST_NAMED)
