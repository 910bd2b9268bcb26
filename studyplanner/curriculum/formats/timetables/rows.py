"""Reads each row of a timetable by itself."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import islice
from operator import itemgetter

from studyplanner.curriculum.formats.seasons import infer_seasons
from studyplanner.curriculum.formats.timetables.columns import WEEKDAYS
from studyplanner.curriculum.formats.timetables.dates import DateReader, Weeks, date_range
from studyplanner.curriculum.formats.timetables.days import UnreadableError, is_unset
from studyplanner.curriculum.formats.timetables.meetings import FIELDS, CellNote, MeetingReading, read_meeting
from studyplanner.curriculum.formats.timetables.names import normalise_name, one_line
from studyplanner.curriculum.formats.timetables.notes import FileNotes, RowPlace
from studyplanner.curriculum.formats.timetables.patterns import split_patterns
from studyplanner.curriculum.formats.timetables.terms import SeasonYear, parse_season, parse_year, usual_start
from studyplanner.curriculum.formats.timetables.times import has_am_pm
from studyplanner.curriculum.grouping import grouped
from studyplanner.curriculum.limits import MAX_AMOUNT, MAX_CODE_LENGTH
from studyplanner.curriculum.timetable import Meeting
from studyplanner.files import CellTable, TableHeader, heading, parse_number, quoted
from studyplanner.translation import gettext as _

_EXAM = re.compile(r"(?:final|midterm)?exam(?:ination)?s?\d?|final|midterm|klausur|prufung")
_FULL = re.compile(r"\b(?:closed|full|wait ?list\w*|voll|ausgebucht|belegt|geschlossen|warteliste)\b", re.I)
_CANCELLED = re.compile(r"\b(?:cancell?ed|abgesagt|entfällt|fällt aus)\b", re.I)
_NO_LIMIT = ("unlimited", "nolimit", "unbegrenzt")
_NO = ("n", "no", "nein", "0", "00", "false", "falsch")
_PUNCTUATION = re.compile(r"[-–_]")


@dataclass(slots=True)
class TimetableRow:
    place: RowPlace
    term: SeasonYear
    course: str
    is_known: bool
    kind: str
    section: str
    reference: str
    """The registrar's own number of the section."""
    group: str
    meeting: Meeting | None
    """The meeting without its room, or None where the row cannot be used and `fault` says why."""
    room: str
    seats: tuple[int | None, int | None]
    """The number of seats, and the number of students enrolled."""
    fault: tuple[str, str] = ("", "")
    """The cause and the column of the fault that makes the row unusable."""
    has_remarks: bool = False
    calendar_weeks: Weeks = None


def code_key(code: str) -> str:
    """Returns a course code in lower case, without spaces and hyphens, for comparing spellings."""
    return _PUNCTUATION.sub("", normalise_name(code))


class TimetableCodes:
    """Finds a course whose code is spelt with other case, spacing or hyphens, where only one can be meant."""

    def __init__(self, codes: Collection[str]) -> None:
        self._codes = set(codes)
        self._spellings = grouped(self._codes, code_key)
        self.find = cache(self._find)

    def _find(self, code: str, subject: str, number: str) -> tuple[str, bool]:
        """Returns a course's code and whether it is known, from cells with the code or its two halves."""
        whole = [code, subject and number and f"{subject} {number}", subject and code and f"{subject} {code}"]
        texts = list(filter(None, whole)) or [subject or number]
        # The ".0" is dropped, because data frames write the course number 101 as 101.0.
        for text in [*texts, f"{subject} {number.removesuffix('.0')}"]:
            if text in self._codes:
                return text, True
            alike = self._spellings.get(code_key(text), [])
            if (
                len(
                    same := [known for known in alike if normalise_name(known) == normalise_name(text)]
                    or alike
                )
                == 1
            ):
                return same[0], True
        return texts[-1] if code.isdigit() else texts[0], False


class TimetableSheet:
    def __init__(
        self, table: CellTable, header: TableHeader, notes: FileNotes, number: int, most: int
    ) -> None:
        """Keeps the table's first `most` meetings. `number` is the sheet's, or 0 for the only sheet."""
        self._notes, self._number = notes, number
        self._columns = dict(header.columns)
        self.header = RowPlace(notes, table.numbers[header.index], number)
        head, below = table.rows[header.index], slice(header.index + 1, None)
        self.titles = {field: " ".join(head[at].split())[:60] for field, at in header.columns.items()}
        """The heading of each field, as the file has it."""
        # An empty cell beyond the last column stands for each column that the table lacks.
        self._width = len(head)
        blanks = ("",) * (self._width + 1)
        if marks := {day: at for day, at in header.columns.items() if day in WEEKDAYS}:
            self._columns["days"] = self._width + 1

        def meetings() -> Iterator[tuple[int, tuple[str, ...], str]]:
            """Yields each meeting's row number, its cells, and any fault of the row as a whole."""
            for at, row in zip(table.numbers[below], table.rows[below], strict=True):
                cells = (row[: self._width] + blanks)[: self._width + 1]
                cells = (*cells, _marked_weekdays(cells, marks)) if marks else cells
                fault = _("has more cells than the header") if any(row[self._width :]) else ""
                try:
                    own = [cells] if fault else split_patterns(cells, self._columns)
                except UnreadableError as error:
                    own, fault = [cells], str(error)
                yield from ((at, one, fault) for one in own if row != head)

        self._rows = list(islice(meetings(), most))
        self.size = len(self._rows)

    def term_labels(self) -> set[tuple[str, ...]]:
        return set(filter(any, self._distinct("season", "year")))

    def ignore_term(self) -> None:
        for field in ("season", "year"):
            self._columns.pop(field, None)
            self.titles.pop(field, None)

    def seasons(self) -> list[str]:
        """Returns the seasons that the sheet names, for a catalogue that has no seasons of its own."""
        names = (season for season, _year in self._distinct("season", "year"))
        return infer_seasons(re.sub(r"\d{4}([/–-]\d+)?|\d\d/\d\d", "", n).lower().strip() for n in names)

    def undated_parts(self) -> list[str]:
        """Returns the parts of the term, such as its halves, that have meetings without dates."""
        cells = self._distinct("part", "start", "first", "dates", "weeks")
        return sorted({part for part, start, *dates in cells if part and not (is_unset(start) or any(dates))})

    def lacks_term(self, seasons: Sequence[str]) -> bool:
        return "season" not in self.titles or (self.size > 0 and not self._terms(seasons, None)[0])

    def rows(
        self, codes: TimetableCodes, seasons: Sequence[str], default: SeasonYear | None, is_calendar: bool
    ) -> Iterator[TimetableRow]:
        """Yields the rows. Dates may omit the year only if `seasons` are a programme's (`is_calendar`)."""
        terms, faults = self._terms(seasons, default)
        dates = self._distinct("first", "last", "dates")
        reader = DateReader({text for *ends, both in dates for text in (*ends, *date_range(both))})
        uses_am_pm = any(has_am_pm(" ".join(cells)) for cells in self._distinct("days", "start", "end"))

        @cache
        def read(cells: tuple[str, ...], kind: str, term: SeasonYear) -> MeetingReading:
            start = usual_start(term, seasons) if is_calendar else None
            return read_meeting(cells, bool(_EXAM.fullmatch(heading(kind))), reader, start, uses_am_pm)

        when, course = self._of("season", "year"), self._of("code", "subject", "number")
        naming, where = self._of("kind", "section", "reference", "group"), self._of("building", "room")
        timing, seating = self._of(*FIELDS), self._of("seats", "enrolled", "free", "status", "state")
        names_of, room_of, seats_of = cache(_read_section_names), cache(_read_room), cache(_read_seats)
        above: tuple[tuple[str, ...], ...] = ()
        for number, cells, fault in self._rows:
            place = RowPlace(self._notes, number, self._number)
            term, code, names = when(cells), course(cells), naming(cells)
            if not any(code) and not any(term) and above and any(timing(cells)):
                term, code, names = *above[:2], _fill_from_row_above(names, above[2])
                place.remark("continued", _("names no course, and is taken to continue the row above"))
            above = (term, code, names) if any(code) else ()
            if not above or term in faults:
                cause, field = faults[term] if above else (_("names no course"), "")
                place.fault(_("%s; the row is left out") % cause, self.titles.get(field, ""))
                continue
            seats, unread = seats_of(seating(cells))
            if seats is None:
                place.remark("cancelled", _("is cancelled, and left out"))
                continue
            meeting, notes, calendar_weeks = read(timing(cells), names[0], terms[term])
            if fault:
                meeting, notes = None, (CellNote("", fault),)
            room = room_of(where(cells))
            row = TimetableRow(place, terms[term], *codes.find(*code), *names_of(names), meeting, room, seats)
            row.has_remarks, row.calendar_weeks = bool(notes or unread), calendar_weeks
            if meeting is None:
                row.fault = notes[0].cause, self.titles.get(notes[0].field, "")
            elif row.is_known:
                for field, cause, topic in (*notes, *unread):
                    place.remark(topic or field, cause, self.titles.get(field, ""))
            yield row

    def _terms(
        self, seasons: Sequence[str], default: SeasonYear | None
    ) -> tuple[dict[tuple[str, ...], SeasonYear], dict[tuple[str, ...], tuple[str, str]]]:
        """Maps each pair of season and year cells to its term, or else to the fault's cause and field."""
        terms: dict[tuple[str, ...], SeasonYear] = {}
        faults: dict[tuple[str, ...], tuple[str, str]] = {}
        for cells in sorted(self._distinct("season", "year"), key=any, reverse=True):
            # Empty cells take the sheet's only term, since merged cells name it just once.
            known = set(terms.values())
            only = default or (known.pop() if len(known) == 1 and not faults else None)
            field = "season"
            try:
                season = only[0] if only and not cells[0] else parse_season(cells[0], seasons)
                field = "year"
                is_left_out = not cells[1] and not re.search(r"\d\d", cells[0])
                year = only[1] if only and is_left_out else parse_year(cells[1], cells[0], seasons)
                terms[cells] = season, year
            except UnreadableError as error:
                faults[cells] = str(error), field
        return terms, faults

    def _of(self, *fields: str) -> "itemgetter[tuple[int, ...]]":
        return itemgetter(*(self._columns.get(field, self._width) for field in fields))

    def _distinct(self, *fields: str) -> list[tuple[str, ...]]:
        return list(dict.fromkeys(map(self._of(*fields), (row[1] for row in self._rows))))


def _marked_weekdays(row: tuple[str, ...], days: Mapping[str, int]) -> str:
    return " ".join(day for day, at in days.items() if not (is_unset(row[at]) or heading(row[at]) in _NO))


def _fill_from_row_above(names: tuple[str, ...], above: tuple[str, ...]) -> tuple[str, ...]:
    return (names[0] or above[0], *names[1:]) if any(names) else above


def _short_one_line(text: str) -> str:
    return one_line(text[:MAX_CODE_LENGTH])


def _read_section_names(cells: tuple[str, ...]) -> tuple[str, str, str, str]:
    kind, section, reference, group = (_short_one_line(cell) if cell.strip("-–") else "" for cell in cells)
    return kind, section, reference, group


def _read_room(cells: tuple[str, ...]) -> str:
    building, room = (_short_one_line(c) if heading(c) == "online" or not is_unset(c) else "" for c in cells)
    return room if building in room else f"{building} {room}".strip()


def _read_seats(cells: tuple[str, ...]) -> tuple[tuple[int | None, int | None] | None, list[CellNote]]:
    """Returns the seats and the number enrolled (None if cancelled), and notes on unreadable cells."""
    counts: list[int | None] = []
    unread = []
    for field, cell in zip(("seats", "enrolled", "free"), cells, strict=False):
        number = parse_number(re.sub(r"^(\d{1,3})[.,](?=\d{3}$)", r"\1", cell))
        is_count = number is not None and number <= MAX_AMOUNT and (number >= 0 or field == "free")
        counts.append(int(number or 0) if is_count else None)
        if not is_count and not is_unset(cell) and heading(cell) not in _NO_LIMIT:
            cause = _("%s is not a number of students, and is not read")
            unread.append(CellNote(field, cause % quoted(cell)))
    (seats, enrolled, free), status = counts, " ".join(cells[3:])
    if _CANCELLED.search(status):
        return None, []
    if _FULL.search(status) or (free is not None and free <= 0):
        seats = (enrolled or 0) if seats is None else seats
        enrolled = max(seats, enrolled or 0)
    return (seats, enrolled), unread
