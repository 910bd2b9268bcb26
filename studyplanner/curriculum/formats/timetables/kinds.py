"""Merges kinds of section that mean the same: `Lec` with `Lecture`, and `Online Lab` with `Lab`."""

import re
from collections.abc import Sequence
from itertools import combinations

from studyplanner.curriculum.formats.timetables.rows import TimetableRow
from studyplanner.curriculum.grouping import grouped
from studyplanner.files import heading, quoted
from studyplanner.translation import gettext as _

_MODE = re.compile(r"online|hybrid|remote|inperson|prasenz")
_LECTURE = ("lecture", "vorlesung")
_PLURAL_ENDINGS = ("s", "es", "e", "en", "n")
_OFTEN_SHORTENED = re.compile(
    r"lecture|laboratory|discussion|recitation|tutorial|seminar|practical|examination"
    r"|vorlesung|ubung|praktikum|tutorium"
)


def unify_kind_spellings(rows: Sequence[TimetableRow]) -> None:
    """Gives the plurals and abbreviations of a kind the spelling that the course's rows use first."""
    kinds = dict.fromkeys(row.kind for row in rows if row.kind.rstrip(".").isalpha())
    meant: dict[str, str] = {}
    for one, other in combinations(kinds, 2):
        short, long = sorted((heading(one), heading(other)), key=len)
        ending = long.removeprefix(short)
        is_form = ending in _PLURAL_ENDINGS or _OFTEN_SHORTENED.fullmatch(long.removesuffix("s"))
        if is_form and len(short) > 2 and ending not in ("", long):
            meant.setdefault(other, meant.get(one, one))
    for row in (row for row in rows if row.kind in meant):
        cause = _("%(course)s: the kind %(kind)s is taken to be the same as %(other)s")
        values = {"course": row.course, "kind": quoted(row.kind), "other": quoted(meant[row.kind])}
        row.place.remark("form", cause % values)
        row.kind = meant[row.kind]


def merge_online_kinds(rows: Sequence[TimetableRow]) -> None:
    """Gives an online or hybrid row the kind that it replaces, if students register for it by itself.

    `Online Lab` replaces the only kind that begins with `Lab`, and plain `Online` the only kind of lecture.
    """
    kinds = {row.kind for row in rows}
    plain = [kind for kind in kinds if _kind_after_mode(kind) is None]
    if len(plain) in (0, len(kinds)):
        return
    booked = grouped(rows, lambda row: row.reference)
    bundles = {number for number, own in booked.items() if number and len({row.kind for row in own}) > 1}
    replaced = {kind: _replaced_kind(kind, plain) for kind in kinds.difference(plain)}
    for row in (row for row in rows if row.reference not in bundles):
        values = {"course": row.course, "kind": quoted(row.kind)}
        if row.reference and (other := replaced.get(row.kind)):
            cause = _("%(course)s: a section of the kind %(kind)s is taken to replace one of %(other)s")
            row.place.remark("replacing", cause % (values | {"other": quoted(other)}))
            row.kind, row.room = other, row.room or row.kind
        elif _kind_after_mode(row.kind) == "":
            cause = _(
                "%(course)s is taken to need a section of the kind %(kind)s beside its others; "
                "give sections that replace each other one kind"
            )
            row.place.remark("mode", cause % values)


def _kind_after_mode(kind: str) -> str | None:
    """Returns what follows a mode such as `Online` in a kind, or None if it begins with no mode."""
    found = _MODE.match(text := heading(kind))
    return text[found.end() :] if found else None


def _replaced_kind(kind: str, plain: Sequence[str]) -> str | None:
    alike = [other for other in plain if heading(other).startswith(_kind_after_mode(kind) or _LECTURE)]
    return alike[0] if len(alike) == 1 else None
