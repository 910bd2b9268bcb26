"""Whether a student's grades can change what regulations ask of them."""

from dataclasses import replace

from studyplanner.curriculum.keys import stated_keys
from studyplanner.curriculum.programme import Area, Programme
from studyplanner.curriculum.requisites import mentions_grades


def looks_at_grades(rules: Programme) -> bool:
    return degree_needs_grades(rules) or any(mentions_grades(c.requires) for c in rules.courses if c.requires)


def degree_needs_grades(rules: Programme) -> bool:
    """Tells whether a programme or an area has a condition on grades, and not only single courses."""
    holders: list[Area | Programme] = [*rules.members, *rules.areas()]
    return any(map(has_condition_on_grades, holders))


def has_condition_on_grades(holder: Area | Programme) -> bool:
    """Tells whether a key depends on grades, which alone show that a pass is pass/fail or transferred."""
    return any(
        key.type in ("grade", "mean") or key.name in ("max_pass_fail", "own_only")
        for key, _value in stated_keys(holder)
        if key.role == "demand"
    )


def without_graded_ceilings(rules: Programme) -> Programme:
    """Lifts the maximums of shared areas that have conditions on grades.

    With its grade hidden, a pass that such an area rejects would count toward the area's maximum.
    """

    def lifted(area: Area, is_graded: bool = False) -> Area:
        if area.shared and (is_graded or any(map(has_condition_on_grades, area.walk()))):
            area = replace(area, max_credits=None, max_courses=None)
        is_graded = is_graded or has_condition_on_grades(area)
        return replace(area, parts=tuple(lifted(part, is_graded) for part in area.parts))

    added = tuple(map(without_graded_ceilings, rules.added))
    return replace(rules, requirements=tuple(map(lifted, rules.requirements)), added=added)
