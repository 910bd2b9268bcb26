"""Reads a roster. Each upload replaces the last, so a file with a doubtful row is refused whole."""

import re
from dataclasses import dataclass
from functools import cache

from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.utils.translation import gettext as _

from mining.logs.names import rank_header
from mining.logs.sheet import clean_cell
from mining.logs.students import student_key
from studyplanner.accounts.models import LONGEST_ADDRESS, User
from studyplanner.catalog.models import Programme
from studyplanner.catalog.store import addable_to
from studyplanner.curriculum.describe import join_words
from studyplanner.diagnostics import Diagnostic, InputError, in_row
from studyplanner.files import CellTable, TableHeader, check_size, heading, quoted, read_table, refusal
from studyplanner.history.models import NAME_LENGTH
from studyplanner.plans.asking.rules import rules_today

MAX_ROSTER_BYTES = 20 * 2**20
MAX_STUDENTS = 100_000
MOST_DIAGNOSTICS = 20
HEADINGS = {
    "Student": (
        "student",
        "student id",
        "student number",
        "student no",
        "matrikelnummer",
        "matrikelnr",
        "id",
    ),
    "Email": ("email", "email address", "student email", "mail", "e-mail-adresse"),
    "Name": ("name", "full name", "student name", "nome", "nom", "nombre"),
    "First name": ("first name", "given name", "vorname"),
    "Last name": ("last name", "family name", "surname", "nachname"),
    "Version": ("version", "catalog year", "catalogue year", "prüfungsordnung"),
    "With": ("with", "minor", "minors", "nebenfach"),
}
_ADVISOR = re.compile("advis[eo]r|tutor(?!ial|ium)|mentor|berat|betreu")
_EMAIL = re.compile("mail(?!ing)")
_TITLE_ROWS = 20
_IN_ANGLE_BRACKETS = re.compile(r"[^<>@]*<([^<>]+)>")


@dataclass(frozen=True)
class RosterRow:
    student_id: str
    email: str
    name: str
    version: str
    added: tuple[str, ...]
    advisor: str


def id_key(student_id: str) -> str:
    """Returns a student's id in the form in which the log reader compares ids."""
    return student_key(clean_cell(student_id))


def read_roster(content: bytes, name: str, programme: Programme) -> tuple[list[RosterRow], list[Diagnostic]]:
    """Returns the students and warnings, or raises InputError. `programme` is any version of the degree."""
    check_size(content, name, MAX_ROSTER_BYTES)
    table = read_table(content, name, MAX_STUDENTS, 10 * MAX_ROSTER_BYTES)
    header = _find_header_row(table, name)
    _refuse_unread_addresses(table, header, name)
    reader, titles = _RosterRowReader(programme), table.rows[header.index]
    for row, number in zip(table.rows[header.index + 1 :], table.numbers[header.index + 1 :], strict=True):
        if row != titles:
            reader.read(
                {key: text for key, cell in header.cells(row).items() if (text := clean_cell(cell))}, number
            )
    if reader.errors:
        raise InputError(name, _limit_diagnostics(reader.errors))
    if not reader.rows:
        raise refusal(name, _("has no student with an email address"))
    unread = [quoted(each) for at, each in enumerate(titles) if each and at not in header.columns.values()]
    ignored = [Diagnostic("", _("These columns are not read: %s") % join_words(unread, limit=10), "warning")]
    warnings = (ignored if unread else []) + _limit_diagnostics(reader.warnings)
    return [row for row, _number in reader.rows.values()], warnings


def _find_header_row(table: CellTable, name: str) -> TableHeader:
    """Finds the header row. A heading may merely contain a known word, as `Academic advisor` does."""
    cells = [cell for row in table.rows[:_TITLE_ROWS] for cell in row if "@" not in cell and len(cell) < 60]
    advisors = [cell for cell in cells if _ADVISOR.search(heading(cell))]
    mails = [cell for cell in cells if _EMAIL.search(heading(cell))]
    ranks = {cell: rank for cell in cells if (rank := rank_header(cell, "student")) is not None}
    further = {
        "Student": [cell for cell in sorted(ranks, key=ranks.__getitem__) if cell not in mails],
        "Email": [cell for cell in mails if cell not in advisors],
    }
    headings = {key: [*names, *further.get(key, ())] for key, names in HEADINGS.items()}
    headings["Advisor"] = sorted(advisors, key=lambda cell: cell not in mails)
    header = table.header(headings, required=("Student", "Email"))
    if header is None:
        widest = max(table.rows[:_TITLE_ROWS], key=len)
        found = join_words([quoted(cell) for cell in widest if cell], limit=10)
        cause = _("has no header with the columns Student and Email; its columns are %s") % found
        raise refusal(name, cause)
    return header


def _refuse_unread_addresses(table: CellTable, header: TableHeader, name: str) -> None:
    """Refuses to guess between columns of addresses, since they decide who sees whose record."""
    rows, email = table.rows[header.index + 1 :], header.cells(table.rows[header.index])["Email"]
    is_plain = heading(email) in map(heading, HEADINGS["Email"])
    for row in () if is_plain and any("Advisor" in header.cells(row) for row in rows) else rows:
        for at in (at for at, cell in enumerate(row) if "@" in cell and at not in header.columns.values()):
            cause = _("holds further addresses; keep only the columns Email and, for advisors, Advisor")
            raise refusal(name, cause, _("column %s") % (at + 1))


class _RosterRowReader:
    def __init__(self, programme: Programme) -> None:
        self.rows: dict[str, tuple[RosterRow, int]] = {}
        self.errors: list[Diagnostic] = []
        self.warnings: list[Diagnostic] = []
        self._versions = list(programme.versions())
        self._row_of_address: dict[str, int] = {}
        self._programmes = cache(self._find_programmes)

    def read(self, cells: dict[str, str], number: int) -> None:
        student_id, key = cells.get("Student", ""), id_key(cells.get("Student", ""))
        if "Email" not in cells:
            cause = _("has no email address, so it is left out")
            self.warnings.append(Diagnostic(in_row(number), cause, "warning"))
            return
        try:
            if not key or len(student_id) > NAME_LENGTH:
                raise _CellError("Student", _("must be the student's id in the logs"))
            version, added = self._programmes(cells.get("Version", ""), cells.get("With", ""))
            email, advisor = _read_email_address(cells, "Email"), _read_email_address(cells, "Advisor")
            self._add(key, RosterRow(student_id, email, _full_name(cells), version, added, advisor), number)
        except _CellError as error:
            self.errors.append(Diagnostic(in_row(number, error.args[0]), error.args[1]))

    def _add(self, key: str, row: RosterRow, number: int) -> None:
        earlier, first = self.rows.setdefault(key, (row, number))
        if earlier != row:
            cause = _("%(id)s is also in row %(row)d, with other details")
            raise _CellError("Student", cause % {"id": quoted(row.student_id), "row": first})
        if (other := self._row_of_address.setdefault(row.email, first)) != first:
            cause = _("%(address)s belongs to another student, in row %(row)d")
            raise _CellError("Email", cause % {"address": quoted(row.email), "row": other})

    def _find_programmes(self, version: str, added: str) -> tuple[str, tuple[str, ...]]:
        """Returns the version and the added programmes' codes, as the site spells them."""
        named = [each for each in self._versions if each.version == version] or [
            each for each in self._versions if heading(each.version) == heading(version)
        ]
        if version and len(named) != 1:
            versions = join_words([quoted(each.version) for each in self._versions if each.version], limit=10)
            cause = _("%(version)s is not a version of this programme, which has %(versions)s")
            raise _CellError(
                "Version", cause % {"version": quoted(version), "versions": versions or _("none")}
            )
        programme = named[0] if version else self._versions[0]
        others = _added_programmes(added, list(addable_to(programme))) if added else []
        try:
            rules_today(programme, others)
        except InputError as error:
            raise _CellError("With" if others else "Version", error.problems[0].cause) from None
        return version and programme.version, tuple(each.code for each in others)


class _CellError(Exception):
    """Raised for a bad cell of the roster, with its column and the cause as arguments."""


def _full_name(cells: dict[str, str]) -> str:
    """Returns the full name. The column `Name` is the last name in German files, and else the full one."""
    first, rest = cells.get("First name", ""), cells.get("Name") or cells.get("Last name", "")
    is_full = set(first.split()) <= set(rest.replace(",", " ").split())
    return (rest if is_full else f"{first} {rest}").strip()[:NAME_LENGTH]


def _added_programmes(cell: str, addable: list[Programme]) -> list[Programme]:
    """Finds the programmes that a cell names by code or by name. A name may itself hold a separator."""

    def matching(text: str) -> list[Programme]:
        by_code = [each for each in addable if each.code.casefold() == text.casefold()]
        return by_code or [each for each in addable if each.name.casefold() == text.casefold()]

    texts = [cell] if matching(cell) else [part.strip() for part in re.split("[;,+|]", cell) if part.strip()]
    for text in (text for text in texts if len(matching(text)) != 1):
        raise _CellError("With", _("%s is not the code of a programme that can be added") % quoted(text))
    return list(dict.fromkeys(matching(text)[0] for text in texts))


def _read_email_address(cells: dict[str, str], column: str) -> str:
    if not (cell := cells.get(column, "")):
        return ""
    bracketed = _IN_ANGLE_BRACKETS.fullmatch(cell)
    address: str = User.normalize_username(bracketed[1] if bracketed else cell).removeprefix("mailto:")
    try:
        validate_email(address if len(address) <= LONGEST_ADDRESS else "")
    except ValidationError:
        raise _CellError(column, _("%s is not an email address") % quoted(cell)) from None
    return address


def _limit_diagnostics(diagnostics: list[Diagnostic]) -> list[Diagnostic]:
    if len(diagnostics) <= MOST_DIAGNOSTICS:
        return diagnostics
    rest = _("and %s more") % (len(diagnostics) - MOST_DIAGNOSTICS)
    return [*diagnostics[:MOST_DIAGNOSTICS], Diagnostic("", rest, diagnostics[0].severity)]
