"""Holds what a statement demands before it becomes rules: courses, choices and conditions in words."""

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, replace


@dataclass(frozen=True)
class CourseDemand:
    code: str
    concurrent: bool = False


@dataclass(frozen=True)
class WordedCondition:
    """A condition that names no course, given by the indexes of its first and last word in the statement."""

    first: int
    last: int
    is_waiver: bool = False
    """Whether the words are like "consent" or "equivalent", which mostly replace what precedes them."""


@dataclass(frozen=True)
class Combination:
    count: int | None
    """How many of the parts must hold. None means all."""
    parts: tuple["Demand", ...]


Demand = CourseDemand | WordedCondition | Combination
NOTHING = Combination(None, ())


def combine_demands(count: int | None, parts: Iterable[Demand]) -> Demand:
    """Combines demands without needless nesting or repeats. Neighbouring conditions become one."""
    kept: list[Demand] = []
    for part in parts:
        is_alike = isinstance(part, Combination) and (part == NOTHING or part.count == count in (None, 1))
        for each in parts_of(part) if is_alike else (part,):
            if kept and isinstance(each, WordedCondition) and isinstance(last := kept[-1], WordedCondition):
                kept[-1] = replace(last, last=max(last.last, each.last))
            elif each not in kept:
                kept.append(each)
    if count == 1:
        # In "A or concurrent enrolment in A", the second alternative includes the first.
        covered = [CourseDemand(one.code) for one in kept if isinstance(one, CourseDemand) and one.concurrent]
        kept = [each for each in kept if each not in covered]
    return NOTHING if not kept else kept[0] if len(kept) == 1 else Combination(count, tuple(kept))


def join_with_operator(operator: str | None, parts: Iterable[Demand]) -> Demand:
    return combine_demands(1 if operator == "or" else None, parts)


def parts_of(demand: Demand) -> tuple[Demand, ...]:
    return demand.parts if isinstance(demand, Combination) else (demand,)


def all_needed(demand: Demand) -> tuple[Demand, ...]:
    """Returns the parts of a demand that must all hold. A choice is one such part."""
    return demand.parts if isinstance(demand, Combination) and demand.count is None else (demand,)


def course_demands(demand: Demand) -> Iterator[CourseDemand]:
    if isinstance(demand, CourseDemand):
        yield demand
    elif isinstance(demand, Combination):
        for part in demand.parts:
            yield from course_demands(part)


def has_course(demand: Demand) -> bool:
    return any(course_demands(demand))


def allow_same_term(demand: Demand, only: frozenset[str] | None = None) -> Demand:
    """Returns the demand with its courses, or `only` the given ones, allowed in the same term."""
    if isinstance(demand, Combination):
        return combine_demands(demand.count, (allow_same_term(part, only) for part in demand.parts))
    if isinstance(demand, CourseDemand) and (only is None or demand.code in only):
        return replace(demand, concurrent=True)
    return demand


def courses_only(demand: Demand) -> Demand:
    """Returns what an ordinary student has to take, without the alternatives that name no course."""
    if isinstance(demand, Combination):
        return combine_demands(demand.count, map(courses_only, demand.parts))
    return demand if isinstance(demand, CourseDemand) else NOTHING


def comparison_key(demand: Demand) -> Hashable:
    """Returns a key that is equal for demands that ask for the same courses, in whatever order."""
    return _order_free_key(courses_only(demand))


def _order_free_key(demand: Demand) -> Hashable:
    if not isinstance(demand, Combination):
        return demand
    # "A, and A or B" asks no more than A.
    nested = (part for part in demand.parts if isinstance(part, Combination))
    opposite = (part for part in nested if {part.count, demand.count} == {None, 1})
    idle = [part for part in opposite if any(inner in demand.parts for inner in part.parts)]
    needed = [part for part in demand.parts if part not in idle]
    return (
        _order_free_key(needed[0])
        if len(needed) == 1
        else (demand.count, frozenset(map(_order_free_key, needed)))
    )
