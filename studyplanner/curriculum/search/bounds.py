"""Bounds that take only arithmetic."""

import math
from bisect import bisect_left
from collections.abc import Iterable, Iterator
from dataclasses import replace

from studyplanner.curriculum.encoding.task import Task


def roomy_horizons(task: Task, horizons: Iterable[int]) -> Iterator[int]:
    """The horizons whose terms can hold what every plan has, and can be filled to their minimums."""
    options, step = task.options.values(), load_step(task)
    necessary = [task.options[number] for number in task.necessary]
    seats, hours = sum(o.duration for o in necessary), sum(sum(o.hours) for o in necessary)
    most_credits, most_seats = (
        sum(o.credits * o.runs for o in options),
        sum(o.duration * o.runs for o in options),
    )
    for horizon in horizons:
        terms = task.limits[:horizon]
        if (
            sum(term.max_credits // step * step for term in terms) >= task.least_credits
            and _room(term.max_courses for term in terms) >= seats
            and _room(term.max_hours for term in terms) >= hours
            and sum(term.min_credits for term in terms) <= most_credits
            and sum(term.min_courses for term in terms) <= most_seats
            and all(term.min_credits <= term.max_credits // step * step for term in terms)
        ):
            yield horizon


def least_credits(task: Task) -> int:
    """What the necessary courses bring, or what the total lacks even if all of the record counts."""
    earned = sum(map(sum, task.passes.values()))
    lacking = (d.total_credits - earned - sum(need.transfer for need in d.walk()) for d in task.degrees)
    return max(*lacking, sum(task.options[number].credits for number in task.necessary))


def least_peak(task: Task, credits: int) -> int:
    """No plan with so many credits has a lighter heaviest term."""
    step, caps = load_step(task), [term.max_credits for term in task.limits]
    peaks = range(0, max(caps, default=0) + step, step)
    level = bisect_left(peaks, credits, key=lambda peak: sum(min(peak, cap // step * step) for cap in caps))
    fixed = [0] * task.horizon
    necessary = [task.options[number] for number in task.necessary]
    for option in (option for option in necessary if len(task.starts[option.id]) == 1):
        for term, load in zip(
            task.span(option.duration, task.starts[option.id][0]), option.loads, strict=True
        ):
            fixed[term - 1] += load
    return max([level * step, *fixed, *(max(option.loads) for option in necessary)])


def least_charges(task: Task) -> dict[int, int]:
    """The shortfall that each necessary course pays even in its best term."""
    return {n: min(map(task.options[n].own_shortfall, task.starts[n])) for n in task.necessary}


def within_shortfall(task: Task, shortfall: int) -> Task:
    """The task without the runs that alone would take a plan past this shortfall."""
    charges = least_charges(task)
    spare = shortfall - sum(charges.values())
    starts = {
        number: tuple(
            t for t in task.starts[number] if option.own_shortfall(t) <= spare + charges.get(number, 0)
        )
        for number, option in task.options.items()
    }
    return replace(task, starts=starts)


def load_step(task: Task) -> int:
    """The load of a term is always a multiple of this."""
    return math.gcd(*{load for option in task.options.values() for load in option.loads}) or 1


def _room(limits: Iterable[int | None]) -> float:
    return sum(math.inf if limit is None else limit for limit in limits)
