"""Checks whether a reading of prerequisites would make a course depend on itself."""

from collections.abc import Sequence
from contextlib import suppress

from studyplanner.curriculum.converting.planning import planned_index, rule_as_planned
from studyplanner.curriculum.programme import Course, Programme
from studyplanner.curriculum.reachability import ReachableCourses, TooIntricateError
from studyplanner.curriculum.requisites import conjuncts, named_courses, reached_from
from studyplanner.curriculum.rules import Permission, Rule


def enforced_prerequisites(course: Course) -> set[Rule]:
    """Returns the prerequisites that plans obey. Checks and permissions, which they assume, are left out."""
    return {rule_as_planned(rule) for rule in conjuncts(course.requires) if not isinstance(rule, Permission)}


def courses_in_new_cycle(rules: Programme, changed: Sequence[Course]) -> list[str]:
    """Returns the changed courses that would become their own prerequisite, with no alternative."""
    stricter = {
        each.code: each
        for each in changed
        if not enforced_prerequisites(each) <= enforced_prerequisites(rules.by_code[each.code])
    }
    after = {**rules.by_code, **{each.code: each for each in changed}}
    if looping := [code for code in stricter if _requires_itself(after, code)]:
        with suppress(TooIntricateError):
            reached = ReachableCourses(planned_index(after.values()), barred=()).codes
            return [code for code in looping if code not in reached]
    return []


def _requires_itself(courses: dict[str, Course], code: str) -> bool:
    """Tells whether a course's prerequisites lead back to it. A full reachability test costs far more."""
    own = {code, *courses[code].equivalent}

    def needs(each: str) -> tuple[str, ...]:
        return (*named_courses(courses[each].requires), *courses[each].together) if each in courses else ()

    found = filter(courses.__contains__, reached_from(named_courses(courses[code].requires), needs))
    return any(each in own or code in courses[each].equivalent for each in found)
