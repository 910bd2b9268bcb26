"""Reads timetables. A plan keeps its `timetable_ids_in_force`, and reads them with `with_timetables`."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import lru_cache

from django.db.models import Q

from studyplanner.catalog.models import Programme
from studyplanner.curriculum.formats import timetable_from_data
from studyplanner.curriculum.formats.timetables.unknown import with_new_courses
from studyplanner.curriculum.programme import Programme as Regulations
from studyplanner.curriculum.timetable import Timetable
from studyplanner.timetables.merging import merge_timetables
from studyplanner.timetables.models import TimetableSnapshot


def timetable_ids_in_force(programme: Programme, added: Iterable[Programme] = ()) -> list[str]:
    """Returns a plan's timetable ids by precedence: the degree's, added programmes', the catalogue's."""
    members = [programme, *added]
    ranks = {code: rank for rank, code in enumerate(dict.fromkeys(each.code for each in members))}
    catalogues = {each.catalogue_id for each in members} - {None}
    rows = TimetableSnapshot.objects.filter(Q(degree__in=ranks) | Q(catalogue__in=catalogues), in_force=True)
    found = rows.values_list("degree", "year", "season", "pk")
    return [str(row[3]) for row in sorted(found, key=lambda row: (ranks.get(row[0], len(ranks)), *row[1:]))]


def with_timetables(rules: Regulations, ids: Sequence[str]) -> Regulations:
    """Adds timetables to already combined rules. Each call makes a new object, so callers may cache it."""
    return replace(rules, timetables=merge_by_term(map(timetable_at, ids), rules)) if ids else rules


@lru_cache(maxsize=32)
def timetable_at(snapshot_id: str) -> Timetable:
    return timetable_from_data(TimetableSnapshot.objects.values_list("data", flat=True).get(pk=snapshot_id))


def merge_by_term(timetables: Iterable[Timetable], rules: Regulations) -> tuple[Timetable, ...]:
    """Merges timetables, given by precedence, into one per term. Seasons that the rules lack are left out."""
    spelled = {season.casefold(): season for season in rules.seasons}
    terms: dict[tuple[int, str], list[Timetable]] = {}
    for each in timetables:
        if season := spelled.get(each.season.casefold()):
            own = each if each.season == season else replace(each, season=season)
            terms.setdefault((each.year, season), []).append(with_new_courses(own, rules.by_code))
    return tuple(merge_timetables(terms[term]) for term in sorted(terms))


def are_simulated(ids: Sequence[str]) -> bool:
    """Tells whether any of the timetables is the demo's simulated one, which pages must point out."""
    return bool(ids) and TimetableSnapshot.objects.filter(pk__in=ids, simulated=True).exists()
