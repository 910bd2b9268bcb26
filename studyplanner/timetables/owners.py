"""Whose a timetable is: a catalogue's, or a degree's in all its versions."""

from collections import Counter
from typing import Any

from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from studyplanner.catalog.models import Catalogue, Course, Programme
from studyplanner.timetables.models import TimetableSnapshot

Owner = Programme | Catalogue


def own(owner: Owner) -> QuerySet[TimetableSnapshot]:
    """Those in force that were given to it."""
    return TimetableSnapshot.objects.filter(in_force=True, **owned_by(owner))


def owned_by(owner: Owner) -> dict[str, Any]:
    return {"degree": owner.code} if isinstance(owner, Programme) else {"catalogue": owner}


def programmes_of(owner: Owner) -> QuerySet[Programme]:
    """Those whose plans its timetables bind."""
    return owner.versions() if isinstance(owner, Programme) else owner.programmes.all()


def course_codes(owner: Owner) -> set[str]:
    programmes = programmes_of(owner)
    catalogues = programmes.values("catalogue") if isinstance(owner, Programme) else [owner]
    courses = Course.objects.filter(Q(programme__in=programmes) | Q(catalogue__in=catalogues))
    return set(courses.values_list("code", flat=True))


def calendars_of(owner: Owner) -> list[tuple[str, ...]]:
    """Its programmes' seasons, the commonest first. A minor has those of the degrees on its catalogue."""
    degrees = programmes_of(owner).filter(stands_alone=True)
    if isinstance(owner, Programme) and owner.catalogue and not degrees.exists():
        return calendars_of(owner.catalogue)
    counts = Counter(map(tuple, degrees.values_list("snapshot__data__seasons", flat=True)))
    return [seasons for seasons, _count in counts.most_common()]


def losses(owner: Owner) -> dict[str, int]:
    """If it were deleted."""
    has_heir = isinstance(owner, Programme) and owner.versions().count() > 1
    return {} if has_heir else {_("Timetables"): own(owner).count()}


def withdraw_with_owner(instance: Owner, **kwargs: Any) -> None:
    """Whoever takes the code next must not inherit them."""
    if isinstance(instance, Catalogue) or not instance.versions().exists():
        own(instance).update(in_force=False, content=b"")
