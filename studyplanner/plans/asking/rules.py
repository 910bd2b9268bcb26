"""Combines a degree with its minors and further majors into the one set of rules that a plan must meet."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from uuid import UUID

from django.utils.translation import gettext as _

from studyplanner.catalog.models import Programme, Snapshot
from studyplanner.catalog.store import find_programme, regulations_at
from studyplanner.curriculum.formats import combine
from studyplanner.curriculum.programme import Programme as Regulations
from studyplanner.diagnostics import Diagnostic, InputError
from studyplanner.files import Field, quoted, refusal
from studyplanner.plans.models import Variant
from studyplanner.timetables.store import timetable_ids_in_force, with_timetables


def rules_of(variant: Variant) -> Regulations:
    return combined_rules(variant.snapshot_id, tuple(variant.added), tuple(variant.timetables))


def rules_today(programme: Programme, added: Iterable[Programme] = ()) -> Regulations:
    """Returns today's combined rules. Raises InputError if they conflict or the degree has no seasons."""
    if not programme.stands_alone:
        raise refusal("", no_degree_text(programme))
    added = list(added)
    return combined_rules(
        programme.snapshot_id, tuple(snapshot_ids(added)), tuple(timetable_ids_in_force(programme, added))
    )


def no_degree_text(programme: Programme) -> str:
    text = _("%(name)s no longer has seasons, so it can only be added to another degree.")
    return text % {"name": programme}


def snapshot_ids(programmes: Iterable[Programme]) -> list[str]:
    return [str(programme.snapshot_id) for programme in programmes]


def added_programmes(variant: Variant) -> list[Programme]:
    """Returns today's state of a variant's added programmes, in order. The variant may be unsaved."""
    held = Snapshot.objects.filter(pk__in=variant.added).select_related("programme") if variant.added else ()
    by_snapshot = {str(snapshot.pk): snapshot.programme for snapshot in held}
    return [by_snapshot[each] for each in variant.added]


def read_added(programme: Programme | None, named: Sequence[tuple[Field, str | None]]) -> list[Programme]:
    """Finds the programmes that a file names by code and version, and reports errors at their fields."""
    added: list[Programme] = []
    for field, version in named:
        if (code := field.text()) is None:
            continue
        try:
            other = find_programme(code, version)
            if programme:
                rules_today(programme, [*added, other])
        except Programme.DoesNotExist:
            name = quoted(f"{code} ({version})" if version else code)
            field.error(_("This site has no programme %(name)s.") % {"name": name})
        except InputError as error:
            field.error(error.problems[0].cause)
            break
        else:
            added.append(other)
    return added


def misfit_text(problem: Diagnostic, rules: Regulations) -> str:
    """Says why a student's details do not fit the rules. It quotes no grade, since it may be printed."""
    if not (problem.place.startswith("record") and problem.place.endswith(".grade")):
        return str(problem)
    course = rules.by_code.get(problem.place.removeprefix("record.").removesuffix(".grade"))
    text = _(
        "%(course)s has a grade that is not on the programme's scale, and a rule needs it. "
        "Correct it under “My details”."
    )
    return text % {"course": course.title if course else _("Your record")}


def combined_rules(first: UUID, added: tuple[str, ...], timetables: tuple[str, ...] = ()) -> Regulations:
    return _cached_combined_rules(first, added, timetables) if added or timetables else regulations_at(first)


@lru_cache(maxsize=64)
def _cached_combined_rules(first: UUID, added: tuple[str, ...], timetables: tuple[str, ...]) -> Regulations:
    if timetables:
        return with_timetables(combined_rules(first, added), timetables)
    return combine(regulations_at(first), [regulations_at(UUID(each)) for each in added])
