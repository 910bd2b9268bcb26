"""Functions that change regulations. Each returns a new value, which `DraftEditor.checked` validates."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import replace

from studyplanner.curriculum.formats.catalogue_data import CourseAdapter
from studyplanner.curriculum.keys import without_courses
from studyplanner.curriculum.programme import Area, Course, Programme

Areas = tuple[Area, ...]


def put_course(rules: Programme, *courses: Course) -> Programme:
    """Puts each course in place of the one with its code, or else adds it at the end."""
    return replace(rules, courses=tuple({**rules.by_code, **{each.code: each for each in courses}}.values()))


def remove_courses(rules: Programme, codes: Collection[str]) -> Programme:
    """Removes the courses from every list. Prerequisites keep them, since only an admin can fix those."""
    if not codes:
        return rules
    courses = tuple(without_courses(course, codes) for course in rules.courses if course.code not in codes)
    areas = _rewrite_areas(rules.requirements, lambda area: (without_courses(area, codes),))
    return replace(without_courses(rules, codes), courses=courses, requirements=areas)


def inherited_course(rules: Programme, code: str) -> Course | None:
    """Returns a catalogue's course without the programme's overrides, or None if the catalogue lacks it."""
    course = rules.catalogue.by_code.get(code) if rules.catalogue else None
    adapter = CourseAdapter(rules.seasons, rules.grades, lambda _: None, rules.grade_points)
    return course and adapter.course(course)


def with_calendar_of(rules: Programme, before: Programme) -> Programme:
    """After a change of seasons, re-reads the offerings of the courses that followed the catalogue."""
    old, new = (CourseAdapter(each.seasons, None, complain=lambda _: None) for each in (before, rules))
    known = rules.catalogue.by_code if rules.catalogue else {}
    courses = tuple(
        replace(course, offered=new.course(base).offered)
        if (base := known.get(course.code)) and course.offered == old.course(base).offered
        else course
        for course in rules.courses
    )
    return replace(rules, courses=courses)


def rename_seasons(rules: Programme, names: Mapping[str, str]) -> Programme:
    """Carries the courses' offerings over to seasons that got a new name."""
    courses = tuple(
        replace(course, offered=course.offered and tuple(names.get(old, old) for old in course.offered))
        for course in rules.courses
    )
    optional = {names.get(old, old): cap for old, cap in rules.optional_seasons.items()}
    return replace(rules, courses=courses, optional_seasons=optional)


def find_area(rules: Programme, name: str) -> Area | None:
    return next((area for area in rules.areas() if area.name == name), None)


def parent_of(rules: Programme, name: str) -> str:
    """Returns the name of the area that has this part, or "" for an area at the top level."""
    return next((area.name for area in rules.areas() for part in area.parts if part.name == name), "")


def put_area(rules: Programme, area: Area, old_name: str, parent_name: str) -> Programme:
    """Puts `area` in place of the one called `old_name`, if any, and under the parent ("" is the top level).

    Areas that become its parts leave their old places. Parts that it gives up stay where it stood.
    """
    old = find_area(rules, old_name)
    if old and old.shared and not area.shared:
        area = _rewrite_areas((area,), lambda each: (replace(each, shared=False),))[0]
    if old and old.free and not area.free:
        area = _rewrite_areas((area,), lambda each: (replace(each, free=False),))[0]
    taken = {part.name for part in area.parts}
    area = replace(
        area, parts=tuple(replace(part, parts=_without_areas(part.parts, taken)) for part in area.parts)
    )
    stays = old is not None and parent_of(rules, old_name) == parent_name

    def place(each: Area) -> Areas:
        if each.name == old_name:
            return (area, *each.parts) if stays else each.parts
        if each.name == parent_name and not stays:
            return (replace(each, parts=(*each.parts, area)),)
        return (each,)

    areas = _rewrite_areas(_without_areas(rules.requirements, taken), place)
    return replace(rules, requirements=areas if stays or parent_name else (*areas, area))


def set_area(rules: Programme, area: Area) -> Programme:
    """Replaces the area of this name where it stands."""
    areas = _rewrite_areas(rules.requirements, lambda each: (area if each.name == area.name else each,))
    return replace(rules, requirements=areas)


def remove_area(rules: Programme, name: str) -> Programme:
    """Removes the area with all its parts."""
    return replace(rules, requirements=_without_areas(rules.requirements, {name}))


def _without_areas(areas: Areas, names: Collection[str]) -> Areas:
    return _rewrite_areas(areas, lambda area: () if area.name in names else (area,))


def _rewrite_areas(areas: Areas, change: Callable[[Area], Areas]) -> Areas:
    """Applies the change at every depth, parts first."""
    return tuple(
        new for area in areas for new in change(replace(area, parts=_rewrite_areas(area.parts, change)))
    )
