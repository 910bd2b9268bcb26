"""Writes timetables. A replaced or withdrawn one stays for the plans that were made with it."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.db import transaction

from studyplanner.accounts.models import User
from studyplanner.catalog.models import Catalogue, Programme
from studyplanner.catalog.store import StaleRevisionError
from studyplanner.curriculum.formats import timetable_to_data
from studyplanner.curriculum.timetable import Timetable
from studyplanner.timetables.models import TimetableSnapshot
from studyplanner.timetables.owners import Owner, own_timetables, owner_filter
from studyplanner.timetables.store import timetable_at


@dataclass(frozen=True)
class TimetableFile:
    name: str
    content: bytes
    timetables: Sequence[Timetable]


@dataclass(frozen=True)
class SavedTimetable:
    snapshot: TimetableSnapshot
    created: bool
    """Whether the term had no timetable before."""
    changed: bool


def timetable_of_term(owner: Owner, season: str, year: int) -> TimetableSnapshot | None:
    return own_timetables(owner).filter(season=season.casefold(), year=year).first()


def stamp(owner: Owner, timetables: Sequence[Timetable]) -> str:
    """Returns a text that changes when a timetable that these would replace does."""
    before = ((each, timetable_of_term(owner, each.season, each.year)) for each in timetables)
    return " ".join(f"{each.season}/{each.year}/{old.pk if old else ''}" for each, old in before)


@transaction.atomic
def save_timetables(
    owner: Owner,
    file: TimetableFile,
    user: User | None,
    *,
    based_on: str | None = None,
    simulated: bool = False,
) -> list[SavedTimetable]:
    """Puts the timetables in force. Raises `StaleRevisionError` if `based_on` is an outdated `stamp`."""
    _lock_owner(owner)
    if based_on is not None and based_on != stamp(owner, file.timetables):
        raise StaleRevisionError
    saved = []
    for timetable in file.timetables:
        old = timetable_of_term(owner, timetable.season, timetable.year)
        if old and timetable_at(str(old.pk)) == timetable:
            saved.append(SavedTimetable(old, created=False, changed=False))
            continue
        if old:
            withdraw(old)
        new = TimetableSnapshot.objects.create(
            **owner_filter(owner),
            season=timetable.season.casefold(),
            year=timetable.year,
            data=timetable_to_data(timetable),
            content=file.content,
            summary=file.name,
            author=user,
            simulated=simulated,
            course_count=len(timetable.by_course),
            section_count=len(timetable.sections),
        )
        saved.append(SavedTimetable(new, created=old is None, changed=True))
    return saved


def withdraw(snapshot: TimetableSnapshot) -> bool:
    """Withdraws the timetable and drops its file, which plans do not need. Returns False if it was gone."""
    still = TimetableSnapshot.objects.filter(pk=snapshot.pk, in_force=True)
    return bool(still.update(in_force=False, content=b""))


def _lock_owner(owner: Owner) -> None:
    rows = owner.versions() if isinstance(owner, Programme) else Catalogue.objects.filter(pk=owner.pk)
    if not list(rows.select_for_update().order_by("pk").values_list("pk")):
        raise StaleRevisionError
