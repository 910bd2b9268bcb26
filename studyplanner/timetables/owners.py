"""The owner of a timetable is a catalogue, or a degree with all its versions."""

from collections import Counter
from typing import Any

from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from studyplanner.catalog.models import Catalogue, Course, Programme
from studyplanner.timetables.models import TimetableSnapshot

Owner = Programme | Catalogue


def own_timetables(owner: Owner) -> QuerySet[TimetableSnapshot]:
    """Returns the owner's own timetables that are in force."""
    return TimetableSnapshot.objects.filter(in_force=True, **owner_filter(owner))


def owner_filter(owner: Owner) -> dict[str, Any]:
    return {"degree": owner.code} if isinstance(owner, Programme) else {"catalogue": owner}


def programmes_of(owner: Owner) -> QuerySet[Programme]:
    """Returns the programmes whose plans must fit the owner's timetables."""
    return owner.versions() if isinstance(owner, Programme) else owner.programmes.all()


def course_codes(owner: Owner) -> set[str]:
    programmes = programmes_of(owner)
    catalogues = programmes.values("catalogue") if isinstance(owner, Programme) else [owner]
    courses = Course.objects.filter(Q(programme__in=programmes) | Q(catalogue__in=catalogues))
    return set(courses.values_list("code", flat=True))


def calendars_of(owner: Owner) -> list[tuple[str, ...]]:
    """Returns the owner's lists of seasons, the commonest first. A minor uses those of its catalogue."""
    degrees = programmes_of(owner).filter(stands_alone=True)
    if isinstance(owner, Programme) and owner.catalogue and not degrees.exists():
        return calendars_of(owner.catalogue)
    counts = Counter(map(tuple, degrees.values_list("snapshot__data__seasons", flat=True)))
    return [seasons for seasons, _count in counts.most_common()]


def count_lost_timetables(owner: Owner) -> dict[str, int]:
    """Counts the timetables that deleting the owner would withdraw, for the confirmation page."""
    has_heir = isinstance(owner, Programme) and owner.versions().count() > 1
    return {} if has_heir else {_("Timetables"): own_timetables(owner).count()}


def withdraw_with_owner(instance: Owner, **kwargs: Any) -> None:
    """Withdraws a deleted owner's timetables, so that a later programme with its code inherits none."""
    if isinstance(instance, Catalogue) or not instance.versions().exists():
        own_timetables(instance).update(in_force=False, content=b"")
