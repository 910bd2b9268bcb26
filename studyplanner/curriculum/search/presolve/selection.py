"""Finds the best choice of courses while ignoring terms. It bounds every plan, and drafts the first one."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from planner_core import Status
from planner_core.clock import Clock
from studyplanner.curriculum.encoding.instance import Aim, Instance
from studyplanner.curriculum.encoding.problems import encode_selection
from studyplanner.curriculum.search.presolve.bounds import least_credits


class CourseChoice(NamedTuple):
    runs: Counter[int] | None
    """How often to take each option, or `None` if time or work ran out first."""
    least_credits: int
    least_shortfall: int = 0
    """A lower bound on the shortfall of the plans that have exactly `least_credits`."""


def choose_courses(instance: Instance, clock: Clock, aims: Sequence[Aim]) -> CourseChoice | None:
    """Chooses courses, the likeliest for `typical` or among equals. Returns `None` if there is no plan."""
    least = least_credits(instance)
    if all(option.runs == 1 and option.id in instance.necessary for option in instance.options.values()):
        return CourseChoice(Counter(instance.necessary), least)
    encoding = encode_selection(instance)
    is_typical, with_advice = "oddness" in aims, "shortfall" in aims
    objectives = [encoding.choice_penalties() if is_typical else encoding.objective("credits", least)]
    if is_typical or with_advice:
        objectives.append(encoding.objective("shortfall"))
    if aims and not is_typical:
        objectives.append(encoding.choice_penalties())
    result = encoding.solve(objectives, clock)
    if result is None:
        return CourseChoice(None, least)
    if result.status is Status.UNSOLVABLE:
        return None
    return CourseChoice(
        Counter(number for number, _ in encoding.runs(result)) if result.found else None,
        least if is_typical else max(least, int(result.lower_bound or 0)),
        int(result.values[1]) if with_advice and result.proved >= 2 else 0,
    )
