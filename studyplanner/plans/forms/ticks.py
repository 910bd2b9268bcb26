"""The courses that a student can tick as passed. The rest of a large catalogue is found by search."""

from dataclasses import dataclass
from itertools import groupby

from django.utils.translation import gettext as _

from studyplanner.curriculum.audit import Catalogue
from studyplanner.curriculum.programme import Course, Programme

MOST_IN_A_GROUP = 90
MOST_IN_ALL = 300


@dataclass(frozen=True)
class Group:
    title: str
    courses: list[Course]
    usual_term: int | None = None


def tick_groups(programme: Programme) -> list[Group]:
    """The terms of the official plan, then the areas, the narrowest first. No course comes twice."""
    usual = sorted((course for course in programme.courses if course.usual_term), key=_usual_term)
    groups = [
        Group(_("Term %(number)d") % {"number": term}, list(courses), term)
        for term, courses in groupby(usual, _usual_term)
    ]
    catalogue = Catalogue(programme)
    leaves = [area for area in programme.areas() if not area.parts]
    listed = [(area, set(catalogue.listed(area.courses, area.excepted))) for area in leaves]
    listed.sort(key=lambda pair: (not pair[0].all, len(pair[1])))
    groups += [Group(area.name, [c for c in programme.courses if c.code in codes]) for area, codes in listed]
    groups.append(Group(_("Other courses"), list(programme.courses)))

    shown: set[str] = set()
    kept = []
    for group in groups:
        new = [course for course in group.courses if course.code not in shown]
        if 0 < len(new) <= min(MOST_IN_A_GROUP, MOST_IN_ALL - len(shown)):
            kept.append(Group(group.title, new, group.usual_term))
            shown.update(course.code for course in new)
    return kept


def _usual_term(course: Course) -> int:
    return course.usual_term or 0
