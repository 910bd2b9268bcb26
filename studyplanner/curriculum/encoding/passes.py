"""The rules on how a course was passed: what areas admit, too low averages, and the retakes they allow."""

import math
from collections.abc import Callable, Collection, Iterator, Sequence
from functools import cache

from studyplanner.curriculum.encoding.constraints import EVERY_TERM
from studyplanner.curriculum.encoding.facts import RequestFacts
from studyplanner.curriculum.encoding.instance import Standing, scaled
from studyplanner.curriculum.encoding.record import Earned, RecordedPass
from studyplanner.curriculum.programme import Area
from studyplanner.curriculum.requisites import minimum_grades

Path = Sequence[Area]
"""The path to an area: the areas that contain it, from the outermost, and then the area itself."""


def area_paths(areas: Sequence[Area], above: Path = ()) -> Iterator[Path]:
    for area in areas:
        yield (*above, area)
        yield from area_paths(area.parts, (*above, area))


def deadline(facts: RequestFacts, path: Path) -> int:
    """Returns the last planned term whose passes still meet the `due_term` of every area on the path."""
    own = (facts.calendar.last_term_of(area.due_term) for area in path if area.due_term)
    return min(filter(None, own), default=EVERY_TERM[-1])


def _meets_area_conditions(facts: RequestFacts, area: Area, outcome: RecordedPass) -> bool:
    """Whether a pass meets the area's own conditions on grade, transfer and size."""
    if outcome.credits < scaled(area.min_course_credits) or (area.own_only and outcome.is_transfer):
        return False
    return facts.record.scale.meets(outcome.grade, area.min_grade)


def _admitted_passes(facts: RequestFacts, path: Path, earned: Earned) -> list[RecordedPass]:
    outcomes = (outcome._replace(credits=earned.credits) for outcome in earned.outcomes)
    return [
        outcome for outcome in outcomes if all(_meets_area_conditions(facts, area, outcome) for area in path)
    ]


def admits_planned(facts: RequestFacts, path: Path) -> Callable[[int], bool]:
    """Returns a test of whether a planned pass with a given number of credits counts in the area."""
    return cache(
        lambda credits: all(_meets_area_conditions(facts, area, RecordedPass(credits, 1)) for area in path)
    )


def _passes_listed_by_area(facts: RequestFacts, leaf: Area) -> Iterator[tuple[str, int, Earned]]:
    listed = facts.listed(leaf) if facts.record.passes and not leaf.parts else frozenset()
    for family, own in facts.record.passes.items():
        yield from ((family, at, earned) for at, earned in enumerate(own) if family in listed)


def _ways_passes_may_count(facts: RequestFacts, path: Path) -> dict[tuple[str, int], list[Standing]]:
    """Returns, for each pass that the innermost area lists, the ways in which it may count, best first."""
    last = deadline(facts, path)
    return {
        (family, at): sorted(
            (
                Standing(max(one.since, earned.since) - 1, one.is_pass_fail)
                for one in _admitted_passes(facts, path, earned)
            ),
            key=lambda standing: standing.rank(last),
        )
        for family, at, earned in _passes_listed_by_area(facts, path[-1])
    }


def ways_passes_count(facts: RequestFacts, path: Path) -> dict[tuple[str, int], Standing]:
    """Returns how the record's passes count in the innermost area, leaving out those it does not admit."""
    picks = [
        _pass_fail_in_order(facts, path[: depth + 1])[: area.max_pass_fail]
        for depth, area in enumerate(path)
        if area.shared and area.max_pass_fail is not None
    ]
    return {
        key: standing
        for key, ways in _ways_passes_may_count(facts, path).items()
        for standing in reversed(ways)
        if not standing.is_pass_fail or all(key in picked for picked in picks)
    }


def _pass_fail_in_order(facts: RequestFacts, path: Path) -> list[tuple[str, int]]:
    """Returns the record's pass/fail passes in the order in which a shared area counts them."""
    record, families = facts.record, facts.families
    leaves = [own for own in area_paths(path[-1:], path[:-1]) if not own[-1].parts]
    found = {
        key
        for own in leaves
        for key, ways in _ways_passes_may_count(facts, own).items()
        if ways and ways[0].is_pass_fail
    }
    compulsory = families.accepted(
        frozenset[str]().union(*(families.listed(a.courses, a.excepted) for a in path[-1].walk() if a.all))
    )
    retaken = {(family, record.weakest(family)) for family in wished_retakes(facts)}
    codes = list(facts.programme.by_code)

    def place(key: tuple[str, int]) -> tuple[int, ...]:
        family, at = key
        size = record.passes[family][at].credits
        return key in retaken, family not in compulsory, -size, codes.index(record.earner[family]), at

    return sorted(found, key=place)


def is_average_too_low(facts: RequestFacts, minimum: str | None, families: Collection[str]) -> bool:
    return minimum is not None and facts.record.averages.reaches(minimum, families) is False


def wished_retakes(facts: RequestFacts) -> set[str]:
    return facts.record.passes.keys() & {facts.families.family[code] for code in facts.student.retake}


def retakable_families(facts: RequestFacts) -> set[str]:
    """Returns the families that are already passed, but may be planned once more."""
    record, family = facts.record, facts.families.family
    if not record.passes:
        return set()
    found = wished_retakes(facts).union(family[code] for code in facts.student.retakable)
    for rule in (rule for course in facts.programme.courses for rule in minimum_grades(course.requires)):
        if record.since(family[rule.course], rule.min_grade) == math.inf:
            found.add(family[rule.course])
    for member in facts.programme.members:
        found.update(_families_lowering_mean(facts, member.min_average, facts.families.members))
        for path in area_paths(member.requirements):
            found.update(_families_below_grade(facts, path))
            if path[-1].min_average:
                found.update(_families_lowering_mean(facts, path[-1].min_average, facts.listed(path[-1])))
    return found & record.passes.keys()


def _families_below_grade(facts: RequestFacts, path: Path) -> Iterator[str]:
    minimums = [area.min_grade for area in path if area.min_grade]
    for family, _at, earned in _passes_listed_by_area(facts, path[-1]) if minimums else ():
        meets = (facts.record.scale.meets(one.grade, least) for one in earned.outcomes for least in minimums)
        if not all(meets) and not _admitted_passes(facts, path, earned):
            yield family


def _families_lowering_mean(facts: RequestFacts, minimum: str | None, families: Collection[str]) -> list[str]:
    """If an average is too low, returns the families with a pass below it, or else all those with a grade."""
    if minimum is None or not is_average_too_low(facts, minimum, families):
        return []
    scale, weak, graded = facts.record.scale, [], []
    for family in (family for family in facts.record.passes if family in families):
        for earned in facts.record.passes[family]:
            values = [value for one in earned.outcomes if (value := scale.value(one.grade)) is not None]
            graded += [family] * bool(values)
            if len(values) == len(earned.outcomes) and max(values) < scale.least_mean(minimum):
                weak.append(family)
    return weak or graded
