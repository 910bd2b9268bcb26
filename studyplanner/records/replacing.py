"""Compares a new roster with the stored one: who stays on it, and what changes for them."""

from collections.abc import Collection, Sequence
from typing import Any

from studyplanner.records.models import RosterEntry
from studyplanner.records.roster_file import RosterRow, id_key

ROWS_SHOWN = 5


def stored_entries(code: str) -> list[RosterEntry]:
    listed = ("student_id", "email", "name", "version", "added", "advisor")
    return list(RosterEntry.objects.filter(roster__code=code).order_by().only(*listed))


def same_students(rows: Sequence[RosterRow], stored: Sequence[RosterEntry]) -> dict[int, RosterEntry]:
    """Maps a row's index to the entry with its id, or else to one with its address whose id has left."""
    by_id = {id_key(entry.student_id): entry for entry in stored}
    found = {at: entry for at, row in enumerate(rows) if (entry := by_id.pop(id_key(row.student_id), None))}
    left = {entry.email: entry for entry in by_id.values()}
    return {at: left[row.email] for at, row in enumerate(rows) if row.email in left} | found


def changes(code: str, rows: Sequence[RosterRow], with_results: Collection[int]) -> dict[str, Any]:
    """Counts what the rows change, with the first few cases. `with_results` holds indexes of rows."""
    stored = stored_entries(code)
    same = same_students(rows, stored)
    pairs = [(old, rows[at]) for at, old in sorted(same.items())]
    former_id = {entry.email: entry.student_id for entry in stored}
    readdressed = [
        {"id": new.student_id, "old": old.email, "new": new.email, "had": former_id.get(new.email)}
        for old, new in pairs
        if old.email != new.email
    ]
    renumbered = [
        {
            "email": old.email,
            "old": old.student_id,
            "new": rows[at].student_id,
            "empty": at not in with_results,
        }
        for at, old in sorted(same.items())
        if id_key(old.student_id) != id_key(rows[at].student_id)
    ]
    emptied = [each["new"] for each in renumbered if each["empty"]]
    staying = {entry.pk for entry in same.values()}
    removed = sorted(f"{old.student_id}: {old}" for old in stored if old.pk not in staying)
    return {
        "replaces": len(stored),
        "removed": len(removed),
        "removed_names": removed[:ROWS_SHOWN],
        "readdressed": len(readdressed),
        # An address that belonged to another student comes first, as the likeliest mistake.
        "new_addresses": sorted(readdressed, key=lambda each: not each["had"])[:ROWS_SHOWN],
        "renumbered": len(renumbered),
        "new_ids": renumbered[:ROWS_SHOWN],
        "emptied": len(emptied),
        "emptied_ids": emptied[:ROWS_SHOWN],
        "other_advisor": sum(old.advisor != new.advisor for old, new in pairs),
        "lost_advisor": sum(bool(old.advisor) and not new.advisor for old, new in pairs),
        "other_version": sum(old.version != new.version for old, new in pairs),
        "other_added": sum(set(old.added) != set(new.added) for old, new in pairs),
    }
