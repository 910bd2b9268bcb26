"""Combines several programmes into one to plan: a degree with its minors and further majors."""

from collections.abc import Sequence
from dataclasses import replace

from studyplanner.curriculum.audit.course_index import CourseIndex
from studyplanner.curriculum.formats.catalogue_data import CourseAdapter
from studyplanner.curriculum.programme import Area, Programme
from studyplanner.curriculum.requisites import is_pattern
from studyplanner.diagnostics import Diagnostic, InputError
from studyplanner.files import quoted
from studyplanner.translation import gettext as _

MAX_ADDED = 5


def combine(first: Programme, added: Sequence[Programme]) -> Programme:
    """Combines programmes. `first` sets the calendar, caps and grades, and its version of a course wins.

    Raises `InputError`.
    """
    if not added:
        return first
    codes = [programme.code for programme in (*first.members, *added)]
    causes = [_("%s is given twice") % quoted(code) for code in dict.fromkeys(codes) if codes.count(code) > 1]
    if len(codes) > MAX_ADDED + 1:
        causes.append(_("at most %s programmes can be added") % MAX_ADDED)
    adapter = CourseAdapter(first.seasons, first.grades, causes.append, first.grade_points)
    courses = dict(first.by_code)
    for programme in added:
        courses |= {c.code: adapter.course(c) for c in programme.courses if c.code not in courses}
    members = list(first.added)
    for programme in added:
        areas, fitted = (
            _adapt_areas(programme, adapter, len(courses)),
            adapter.demands(programme, programme.code),
        )
        members.append(replace(fitted, courses=(), catalogue=None, requirements=areas))
    listed = first.courses if len(courses) == len(first.courses) else tuple(courses.values())
    own = _adapt_areas(first, None, len(courses))
    combined = replace(first, courses=listed, requirements=own, added=tuple(members))
    names = [area.name for area in combined.areas()]
    if not causes and len(set(names)) < len(names):
        causes.append(_("two areas would be named %s") % quoted(max(names, key=names.count)))
    if causes:
        raise InputError("with", [Diagnostic("", cause) for cause in causes])
    return combined


def _adapt_areas(programme: Programme, adapter: CourseAdapter | None, all_courses: int) -> tuple[Area, ...]:
    """Adapts a programme's areas. Compulsory patterns become lists, so as not to cover others' courses."""
    index = CourseIndex(programme) if len(programme.courses) < all_courses else None

    def fitted(area: Area) -> Area:
        if index and area.all and any(map(is_pattern, area.courses)):
            area = replace(area, courses=index.listed(area.courses, area.excepted), excepted=())
        if adapter:
            name = f"{programme.code}: {area.name}"
            area = replace(adapter.demands(area, name), name=name)
        return replace(area, parts=tuple(map(fitted, area.parts)))

    return tuple(map(fitted, programme.requirements))
