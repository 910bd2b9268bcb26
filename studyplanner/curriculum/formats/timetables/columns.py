"""Finds out which column of a timetable holds what."""

import re
from collections.abc import Iterator
from itertools import islice

from studyplanner.curriculum.formats.timetables.dates import is_date
from studyplanner.curriculum.formats.timetables.days import DAY_NAMES
from studyplanner.curriculum.keys import headings_of
from studyplanner.curriculum.programme import Course
from studyplanner.files import CellTable, TableHeader

_LISTED = {
    "season": "Season, Term, Semester, Trimester, Quarter, Term name, Term code, Academic period, Jahreszeit",
    "academic_year": "Academic year, Acad year, Studienjahr, Akademisches Jahr",
    "year": "Year, Jahr",
    "subject": "Subject, Subject code, Subj, Subj code, Prefix, Department, Dept, Fach",
    "number": "Number, Catalog number, Catalogue number, Catalog nbr, Catalog, Crse, Crse numb, Num, No, "
    "Nummer, Nr",
    "kind": "Kind, Type, Component, Activity, Activity type, Schedule type, Section type, Class type, "
    "Schd code, Instructional format, Art, Typ, Veranstaltungsart, Veranstaltungstyp, LV-Art, Lehrform",
    "section": "Section, Sec, Sect, Section number, Section no, Class section, "
    "Seq numb, Parallelgruppe, Sektion, Gruppe",
    "reference": "CRN, Course reference number, Class number, Class nbr, Class no, Call number, Section ID",
    "days": "Days, Day, Days of week, Day of week, Weekday, Weekdays, Meeting days, Tag, Tage, Wochentag, "
    "Wochentage, Pat, Pattern, Meeting pattern",
    "start": "Start time, Begin time, Time start, Time from, Mtg start, Meeting start, Startzeit, "
    "Anfangszeit, Uhrzeit von, Zeit von",
    "end": "End time, Finish time, Time end, Time to, Mtg end, Meeting end, Endzeit, Uhrzeit bis, Zeit bis",
    "length": "Duration, Length",
    "times": "Time, Times, Meeting time, Meeting times, Days & times, Zeit, Uhrzeit",
    "first": "Start date, Begin date, First date, From date, Date from, Startdatum, Anfangsdatum, Datum von, "
    "Erster Termin",
    "last": "End date, Last date, To date, Date to, Enddatum, Datum bis, Letzter Termin",
    "dates": "Date, Dates, Meeting dates, Exam date, Datum, Zeitraum",
    "begin": "Start, Begin, Starts, Beginn, Anfang",
    "finish": "End, Ends, Finish, Ende",
    "von": "Von, Ab",
    "bis": "Bis",
    "from": "From",
    "to": "To, Until",
    "room": "Room, Room number, Location, Venue, Facil ID, Raum, Hörsaal, Ort",
    "building": "Building, Bldg, Gebäude",
    "group": "Group, Link, Link group, Gruppe",
    "weeks": "Weeks, Week, Teaching weeks, Wochen, Woche, Rhythmus, Turnus",
    "part": "Part of term, Session, Half, Semesterhälfte",
    "seats": "Seats, Capacity, Cap, Limit, Max enrollment, Max enrolment, Enrollment cap, Places, Plätze, "
    "Cap enrl, Max enrl, Kapazität, Max Teilnehmer",
    "enrolled": "Enrolled, Enrollment, Enrolment, Registered, Taken, Act, Actual, Tot enrl, "
    "Belegt, Angemeldet, Anmeldungen, Teilnehmer",
    "free": "Seats available, Available seats, Open seats, Available, Remaining, Rem, Seats avail, "
    "Freie Plätze",
    "status": "Enrollment status, Enrolment status, Availability, Belegungsstatus",
    "state": "Status, Section status, Class status",
}
# `ID` is tried last, since in a timetable it more often numbers the row than the course.
_CODE = sorted(
    [*headings_of(Course)["code"], "LV-Nr", "Veranstaltungsnummer", "Kurs", "Veranstaltung"],
    key="ID".__eq__,
)
WEEKDAYS = {names.split()[1]: names.split() for names in DAY_NAMES}
"""These are the headings of systems that have a column for each weekday."""
_HEADINGS = {"code": _CODE} | {field: names.split(", ") for field, names in _LISTED.items()} | WEEKDAYS
_TIMES_OR_DATES = {("begin", "finish"): True, ("von", "bis"): True, ("from", "to"): False}
"""These headings stand over times or dates. True means times, where the cells do not tell."""
_HAS_CLOCK = re.compile(r"\d:\d\d")
_SAMPLE = 50


def find_header(table: CellTable) -> TableHeader | None:
    header = table.header(_HEADINGS, ())
    if header is None:
        return None
    columns = dict(header.columns)
    for (one, other), usual in _TIMES_OR_DATES.items():
        cells = list(islice(_cells_with_digits(table, header, one, other), _SAMPLE))
        dated = sum(is_date(cell) and ("start" in columns or not _HAS_CLOCK.search(cell)) for cell in cells)
        are_times = 2 * dated < len(cells) if cells else usual
        # If the times have a column already, these columns are dates, even if every cell is mistyped.
        has_times = {"start", "times"} & columns.keys()
        fields = ("start", "end") if are_times and not has_times else ("first", "last")
        for old, new in zip((one, other), fields, strict=True):
            if old in columns:
                columns.setdefault(new, columns.pop(old))
    for old, new in (("times", "start"), ("academic_year", "year")):
        if old in columns:
            columns.setdefault(new, columns[old])
    if "days" in columns or not columns.keys() >= set(list(WEEKDAYS)[:5]):
        columns = {field: at for field, at in columns.items() if field not in WEEKDAYS}
    has_course = not columns.keys().isdisjoint({"code", "subject", "number"})
    return TableHeader(header.index, columns) if has_course and {"start", "days"} & columns.keys() else None


def other_titles(table: CellTable, header: TableHeader) -> list[str]:
    read = set(header.columns.values())
    return [title for at, title in enumerate(table.rows[header.index]) if title and at not in read]


def _cells_with_digits(table: CellTable, header: TableHeader, *fields: str) -> Iterator[str]:
    """Yields the cells of these columns that hold a digit."""
    places = [header.columns[field] for field in fields if field in header.columns]
    for row in table.rows[header.index + 1 :] if places else ():
        yield from (row[at] for at in places if at < len(row) and any(map(str.isdigit, row[at])))
