"""Lists the courses that a student can tick as passed. The rest of a large catalogue is searched for."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from itertools import groupby
from operator import attrgetter

from django.utils.translation import get_language
from django.utils.translation import gettext as _

from studyplanner.catalog.browsing.outline import ProgrammeOutline
from studyplanner.curriculum.caching import cached_on_argument
from studyplanner.curriculum.explain.area_names import area_names
from studyplanner.curriculum.programme import Course, Programme

MOST_IN_A_GROUP = 90
MOST_IN_ALL = 300


@dataclass(frozen=True)
class Group:
    title: str
    courses: list[Course]
    usual_term: int | None = None


def tick_groups(programme: Programme) -> list[Group]:
    """Returns the groups in the reader's language. They are cached, since a large catalogue takes a while."""
    return _groups_by_language(programme)(get_language())


@cached_on_argument
def _groups_by_language(programme: Programme) -> Callable[[str | None], list[Group]]:
    return cache(lambda _language: _group_courses(programme))


def _group_courses(programme: Programme) -> list[Group]:
    """Groups courses by the official plan's terms, then by area, narrowest first. None comes twice.

    A term holds only its compulsory courses, because nobody passes all the electives that are usual in it.
    """
    outline = ProgrammeOutline(programme)
    named = outline.course_index.named
    required = (leaf.area for leaf in outline.leaves if leaf.compulsory)
    compulsory = {code for area in required for code in named(area.courses, area.excepted)}
    usual_term = attrgetter("usual_term")
    usual = sorted((c for c in programme.courses if c.usual_term and c.code in compulsory), key=usual_term)
    groups = [
        Group(_("Compulsory in term %(number)d") % {"number": term}, list(courses), term)
        for term, courses in groupby(usual, usual_term)
    ]
    leaves = [area for area in programme.areas() if not area.parts]
    listed = [(area, set(named(area.courses, area.excepted))) for area in leaves]
    listed.sort(key=lambda pair: (pair[0].shared, not pair[0].all, len(pair[1])))
    names = area_names(programme)
    groups += [Group(names[a.name], [c for c in programme.courses if c.code in codes]) for a, codes in listed]
    groups.append(Group(_("Other courses"), list(programme.courses)))

    shown: set[str] = set()
    kept: dict[str, Group] = {}
    for group in groups:
        new = [course for course in group.courses if course.code not in shown]
        if 0 < len(new) <= min(MOST_IN_A_GROUP, MOST_IN_ALL - len(shown)):
            kept.setdefault(group.title, Group(group.title, [], group.usual_term)).courses.extend(new)
            shown.update(course.code for course in new)
    return list(kept.values())
