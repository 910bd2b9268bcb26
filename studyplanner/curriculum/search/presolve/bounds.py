"""Lower bounds on terms, credits, load and shortfall that need only arithmetic."""

import math
from bisect import bisect_left
from collections.abc import Iterable, Iterator
from dataclasses import replace

from studyplanner.curriculum.encoding.instance import Instance


def horizons_with_room(instance: Instance, horizons: Iterable[int]) -> Iterator[int]:
    """Yields the numbers of terms that can hold the necessary courses, and be filled to their minimums."""
    options, step = instance.options.values(), load_step(instance)
    necessary = [instance.options[number] for number in instance.necessary]
    seats, hours = sum(o.duration for o in necessary), sum(sum(o.hours) for o in necessary)
    most_credits = sum(option.credits * option.runs for option in options)
    most_seats = sum(option.duration * option.runs for option in options)
    for horizon in horizons:
        terms = instance.limits[:horizon]
        if (
            instance.room(horizon, step) >= instance.least_credits
            and _sum_of_limits(term.max_courses for term in terms) >= seats
            and _sum_of_limits(term.max_hours for term in terms) >= hours
            and sum(term.min_credits for term in terms) <= most_credits
            and sum(term.min_courses for term in terms) <= most_seats
            and all(term.min_credits <= term.max_credits // step * step for term in terms)
        ):
            yield horizon


def least_credits(instance: Instance) -> int:
    """Returns a lower bound on planned credits, from the necessary courses and from the degree's total."""
    earned = sum(map(sum, instance.passes.values()))
    lacking = (d.total_credits - earned - sum(need.transfer for need in d.walk()) for d in instance.degrees)
    return max(*lacking, sum(instance.options[number].credits for number in instance.necessary))


def least_peak_load(instance: Instance, credits: int) -> int:
    """Returns a lower bound on the heaviest term's load, for plans with this many credits."""
    step, limits = load_step(instance), instance.limits
    fixed = [term.carried for term in limits]
    grain = math.gcd(step, *fixed)
    peaks = range(0, max((term.max_credits + term.carried for term in limits), default=0) + grain, grain)
    level = bisect_left(peaks, credits, key=lambda peak: instance.room(instance.horizon, step, peak))
    necessary = [instance.options[number] for number in instance.necessary]
    for option in (option for option in necessary if len(instance.starts[option.id]) == 1):
        span = instance.span(option.duration, instance.starts[option.id][0])
        for term, load in zip(span, option.loads, strict=True):
            fixed[term - 1] += load
    return max([level * grain, *fixed, *(max(option.loads) for option in necessary)])


def least_shortfalls(instance: Instance) -> dict[int, int]:
    """Returns the shortfall that each necessary course has even in its best term."""
    return {n: min(map(instance.options[n].own_shortfall, instance.starts[n])) for n in instance.necessary}


def within_shortfall(instance: Instance, shortfall: int) -> Instance:
    """Returns the instance without the runs that alone would take a plan above this shortfall."""
    charges = least_shortfalls(instance)
    spare = shortfall - sum(charges.values())
    starts = {}
    for number, option in instance.options.items():
        most = spare + charges.get(number, 0)
        starts[number] = tuple(term for term in instance.starts[number] if option.own_shortfall(term) <= most)
    return replace(instance, starts=starts)


def load_step(instance: Instance) -> int:
    """Returns the largest number of which every term's planned load is a multiple."""
    return math.gcd(*{load for option in instance.options.values() for load in option.loads}) or 1


def _sum_of_limits(limits: Iterable[int | None]) -> float:
    return sum(math.inf if limit is None else limit for limit in limits)
