"""Gathers the rows of one course in one term into sections."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from studyplanner.curriculum.describe_times import section_text
from studyplanner.curriculum.formats.timetables.kinds import merge_online_kinds, unify_kind_spellings
from studyplanner.curriculum.formats.timetables.names import normalise_name
from studyplanner.curriculum.formats.timetables.rows import TimetableRow
from studyplanner.curriculum.grouping import grouped
from studyplanner.curriculum.timetable import Meeting, Section, SectionName
from studyplanner.files import quoted
from studyplanner.translation import figure
from studyplanner.translation import gettext as _

MAX_SECTIONS = 500
MAX_KINDS = 12
MAX_MEETINGS = 200
"""`MAX_SECTIONS` and `MAX_KINDS` limit one course, and `MAX_MEETINGS` limits one section."""


def course_sections(rows: Sequence[TimetableRow]) -> list[Section]:
    """Returns a course's sections. Past a limit or without a usable row it has none, and is unlisted."""
    if len({row.kind for row in rows}) <= MAX_KINDS:
        unify_kind_spellings(rows)
        merge_online_kinds(rows)
    if _are_plain(rows):
        return [
            Section(row.course, row.kind, row.section, (_in_room(meeting, row.room),), row.group, *row.seats)
            for row in rows
            if (meeting := row.meeting)
        ]
    _unify_spellings(rows)
    _tie_by_reference(rows)
    kinds = {kind: _rows_by_section(own) for kind, own in grouped(rows, lambda row: row.kind).items()}
    sizes = [len(own) for named in kinds.values() for own in named.values()]
    if len(sizes) > MAX_SECTIONS or len(kinds) > MAX_KINDS or max(sizes) > MAX_MEETINGS:
        cause = _(
            "%(course)s has more than the limit of %(sections)s sections, %(kinds)s kinds or %(rows)s rows "
            "in a section, and is left out"
        )
        limits = {"sections": figure(MAX_SECTIONS), "kinds": MAX_KINDS, "rows": MAX_MEETINGS}
        rows[0].place.fault(cause % {"course": rows[0].course, **limits})
        return []
    sections = [section for named in kinds.values() for section in _sections_of_kind(named)]
    return sections if any(section.meetings for section in sections) else []


def _are_plain(rows: Sequence[TimetableRow]) -> bool:
    """Whether each row is a whole section. That holds for most courses, which then skip the slower steps."""
    if len(rows) == 1:
        return rows[0].meeting is not None and not rows[0].reference
    names = {(row.kind, row.section) for row in rows if row.meeting and not (row.group or row.reference)}
    kinds, sections = {kind for kind, _name in names}, {name for _kind, name in names}
    return (
        len(names) == len(rows) <= MAX_SECTIONS
        and all(map(str.isdecimal, sections))
        and len(kinds) == len(set(map(normalise_name, kinds))) <= MAX_KINDS
    )


def _sections_of_kind(named: dict[str, list[TimetableRow]]) -> Iterable[Section]:
    """Yields a kind's sections. One that lost a row fits too easily, so stays only if none is whole."""
    whole = {name for name, rows in named.items() if all(row.meeting for row in rows)}
    for name, rows in named.items():
        for row in (row for row in rows if row.meeting is None):
            outcome = _("%(cause)s; the row is left out, so the times of %(course)s are not all checked")
            if whole:
                outcome = _("%(cause)s; %(course)s %(section)s is left out")
            values = {"course": row.course, "section": section_text(SectionName("", row.kind, name))}
            row.place.fault(outcome % {"cause": row.fault[0], **values}, row.fault[1])
        if name in whole or not whole:
            yield _build_section(rows, name)


def _unify_spellings(rows: Sequence[TimetableRow]) -> None:
    for field in ("kind", "section", "group"):
        first: dict[str, str] = {}
        for row in rows:
            name = getattr(row, field)
            setattr(row, field, first.setdefault(normalise_name(name), name))


def _tie_by_reference(rows: Sequence[TimetableRow]) -> None:
    """Groups the rows of several kinds that share a registration number, since they are booked together."""
    bundles = [own for number, own in grouped(rows, lambda row: row.reference).items() if number]
    bundles = [own for own in bundles if len({row.kind for row in own}) > 1]
    if len(bundles) < 2 or any(row.group for row in rows):
        return
    # Numbers that cover different kinds are alternatives, so they become sections of one unnamed kind.
    are_alike = len({frozenset(row.kind for row in own) for own in bundles}) == 1
    for row in (row for own in bundles for row in own):
        row.group, row.kind = (row.reference, row.kind) if are_alike else ("", "")


def _rows_by_section(rows: list[TimetableRow]) -> dict[str, list[TimetableRow]]:
    """Groups rows by section. Unnamed rows are one section, unless numbers or groups tell them apart."""
    named: dict[str, list[TimetableRow]] = defaultdict(list)
    for name, own in grouped(rows, lambda row: row.section).items():
        references, groups = {row.reference for row in own} - {""}, {row.group for row in own} - {""}
        if len(references) > 1 or (references and not name):
            reference = next(row.reference for row in own if row.reference)
            for row in own:
                reference = row.reference or reference
                named[reference].append(row)
        elif not name and len(groups) > 1:
            for group in dict.fromkeys(row.group for row in own if row.group):
                named[group] += [row for row in own if row.group in ("", group)]
        else:
            named[name] += own
    if "" in named and len(named) > 1:
        cause = _("names no section while others of its kind do, and is taken for a section of its own")
        named[""][0].place.remark("unnamed", cause)
    return named


def _build_section(rows: Sequence[TimetableRow], name: str) -> Section:
    first = rows[0]
    rooms: dict[Meeting, dict[str, None]] = {}
    group, seats = first.group, first.seats
    for row in rows:
        if row.meeting:
            if row.place.notes is not first.place.notes and row.meeting not in rooms:
                cause = _("adds a meeting to a section of an earlier file, and replaces none")
                row.place.remark("files", cause)
            rooms.setdefault(row.meeting, {})[row.room] = None
        group = group or row.group
        if row.group not in ("", group):
            row.place.fault(_("has another group than its section, which keeps %s") % quoted(group))
        if row.seats not in (seats, (None, None)):
            if seats != (None, None):
                row.place.remark("seating", _("has other seats than its section; the fewest free ones count"))
            seats = min(seats, row.seats, key=_free_seats_key)
    meetings = tuple(_in_room(meeting, ", ".join(filter(None, own))) for meeting, own in rooms.items())
    return Section(first.course, first.kind, name, meetings, group, *seats)


def _in_room(one: Meeting, room: str) -> Meeting:
    """Returns the meeting with its room. `dataclasses.replace` would take a fifth of the reader's time."""
    return Meeting(one.days, one.start, one.end, one.first, one.last, one.weeks, room) if room else one


def _free_seats_key(seats: tuple[int | None, int | None]) -> tuple[bool, int]:
    return seats[0] is None, (seats[0] or 0) - (seats[1] or 0)
