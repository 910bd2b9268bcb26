"""Deduces without search which courses every plan of a given length has, and when each can start."""

import math
import operator
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import replace
from functools import cache, partial
from itertools import accumulate

from studyplanner.curriculum.encoding.constraints import (
    ALWAYS,
    Condition,
    OptionPool,
    PoolReaches,
    Since,
    SomeOf,
    conjuncts,
)
from studyplanner.curriculum.encoding.instance import Instance, Option


class _NoPlanError(Exception):
    pass


def narrow_to_horizon(instance: Instance, horizon: int) -> Instance | None:
    """Cuts the instance to the horizon and drops runs that no plan has. `None` proves there is no plan."""
    try:
        return _Windows(replace(instance, limits=instance.limits[:horizon])).settle()
    except _NoPlanError:
        return None


def with_only_options(instance: Instance, ids: Collection[int]) -> Instance:
    """Returns the instance with only the given options."""
    options = {number: option for number, option in instance.options.items() if number in ids}
    return replace(instance, options=options, starts={number: instance.starts[number] for number in options})


def with_load_cap(instance: Instance, peak: int) -> Instance:
    limits = tuple(
        replace(term, max_credits=max(0, min(term.max_credits, peak - term.carried)))
        for term in instance.limits
    )
    return replace(instance, limits=limits)


def with_exact_options(instance: Instance, ids: Collection[int]) -> Instance | None:
    """Returns the instance in which exactly these options are planned, or `None` if that is impossible."""
    if not instance.necessary <= set(ids) <= instance.options.keys():
        return None
    return narrow_to_horizon(
        replace(with_only_options(instance, ids), necessary=frozenset(ids)), instance.horizon
    )


class _Windows:
    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._options = instance.options
        fitting = cache(self._fitting)
        self._starts = {
            number: terms
            for number, option in instance.options.items()
            if (terms := fitting(instance.starts[number], option.loads, option.hours))
        }
        self._necessary = set(instance.necessary)
        self._profiles: dict[OptionPool, list[int]] = {}
        self._firsts: dict[OptionPool, float] = {}
        self._changed = True
        """Whether the current pass has narrowed anything."""
        self._delayed: set[int] = set()
        """The options whose first start has moved later since the pools that hold them were last checked."""
        self._waiting: dict[OptionPool, list[Option]] = defaultdict(list)
        """For each pool, the options whose prerequisites name it."""

    def settle(self) -> Instance:
        instance = self._instance
        bound = [o for o in self._options.values() if o.requires is not ALWAYS]
        accompanied = [option for option in bound if option.corequisites]
        groups = (group for need in instance.all_needs() if need.certain for group in need.compulsory)
        compulsory = [instance.of_families(group) for group in groups if group.isdisjoint(instance.passes)]
        self._delay_by_prerequisites(bound)
        while self._changed:
            while self._delayed:
                self._delay_by_prerequisites(self._waiting_for_delayed())
            self._changed = False
            for option in accompanied:
                self._keep_with_corequisites(option)
            for ids in compulsory:
                self._demand(ids)
            for demand in instance.demands:
                self._needed(demand.ids, partial(instance.counts, demand))
            for number in sorted(self._necessary, reverse=True):
                self._deduce_from_necessary(self._options[number])
            if not self._changed:
                self._respect_capacity()
        options = {number: self._options[number] for number in self._starts}
        return replace(instance, options=options, starts=self._starts, necessary=frozenset(self._necessary))

    def _fitting(
        self, starts: tuple[int, ...], loads: tuple[int, ...], hours: tuple[int, ...]
    ) -> tuple[int, ...]:
        limits = self._instance.limits

        def has_room(term: int, load: int, work: int) -> bool:
            own = limits[term - 1]
            has_time = own.max_hours is None or work <= own.max_hours
            return load <= own.max_credits and own.max_courses != 0 and has_time

        def fits(start: int) -> bool:
            span = self._instance.span(len(loads), start)
            return span[-1] <= len(limits) and all(map(has_room, span, loads, hours))

        return tuple(filter(fits, starts))

    def _keep(self, number: int, allowed: Callable[[int], bool]) -> None:
        starts = self._starts.get(number, ())
        kept = tuple(filter(allowed, starts))
        if len(kept) < len(starts):
            self._changed = True
            runs = self._options[number].runs
            if kept[:runs] != starts[:runs]:
                self._delayed.add(number)
            self._starts[number] = kept
            if not kept:
                del self._starts[number]

    def _demand(self, ids: Collection[int]) -> Option | None:
        """Records that one of these options must be planned, and returns it if only one is possible."""
        possible = [number for number in ids if number in self._starts]
        if not possible:
            raise _NoPlanError
        if len(possible) > 1:
            return None
        self._changed |= possible[0] not in self._necessary
        self._necessary.add(possible[0])
        return self._options[possible[0]]

    def _needed(self, ids: Iterable[int], is_in_time: Callable[[Option, int], bool]) -> None:
        """Records that one of these options must have a run that passes `is_in_time`."""
        options, starts = self._options, self._starts
        option = self._demand([n for n in ids if any(is_in_time(options[n], at) for at in starts.get(n, ()))])
        if option is not None and option.runs == 1:
            self._keep(option.id, partial(is_in_time, option))

    def _delay_by_prerequisites(self, options: Iterable[Option]) -> None:
        for option in options:
            starts = self._starts.get(option.id)
            if starts and (first := self._earliest(option.requires, option)) > starts[0]:
                self._keep(option.id, partial(operator.le, first))

    def _waiting_for_delayed(self) -> list[Option]:
        """Returns the options that wait for a delayed option, and clears what is cached about their pools."""
        pools = [pool for pool in self._waiting if not pool.weights.keys().isdisjoint(self._delayed)]
        self._delayed.clear()
        for pool in pools:
            self._firsts.pop(pool, None)
            self._profiles.pop(pool, None)
        return list(dict.fromkeys(option for pool in pools for option in self._waiting.pop(pool)))

    def _keep_with_corequisites(self, option: Option) -> None:
        for corequisites in option.corequisites:
            company = {
                term
                for other in corequisites.weights
                for start in self._starts.get(other, ())
                for term in self._instance.span(self._options[other].duration, start)
            }
            self._keep(option.id, company.__contains__)

    def _earliest(self, condition: Condition, option: Option) -> float:
        if isinstance(condition, PoolReaches):
            self._waiting[condition.pool].append(option)
            return self._firsts.get(condition.pool) or self._first(condition)
        if isinstance(condition, SomeOf):
            terms = sorted([self._earliest(part, option) for part in condition.parts])
            return [1, *terms, math.inf][condition.count]
        return condition.term if isinstance(condition, Since) else 1

    def _first(self, condition: PoolReaches) -> float:
        pool, starts = condition.pool, self._starts
        if not pool.is_threshold:
            ends = (
                self._instance.ready(pool, self._options[n], starts[n][0])
                for n in pool.weights
                if n in starts
            )
            return self._firsts.setdefault(pool, min(ends, default=math.inf))
        if pool not in self._profiles:
            self._profiles[pool] = self._profile(pool)
        return bisect_left(self._profiles[pool], condition.amount) + 1

    def _profile(self, pool: OptionPool) -> list[int]:
        """Returns the most that a threshold's pool can hold after 0, 1, 2, ... terms."""
        gains = [0] * (self._instance.horizon + 1)
        for number, weight in pool.weights.items():
            if starts := self._starts.get(number):
                option = self._options[number]
                for start in starts[: option.runs]:
                    gains[self._instance.end(option, start)] += weight
        most = accumulate(gains)
        return list(map(min, most, self._instance.capacity) if pool.kind == "credits" else most)

    def _deduce_from_necessary(self, option: Option) -> None:
        """Rules out what a necessary course excludes, and sets the deadlines of its prerequisites."""
        self._demand([option.id])
        latest = self._starts[option.id][-1]
        for other in option.rivals("courses"):
            if other in self._starts and self._options[other].code != option.code:
                self._keep(other, lambda _: False)
        for part in conjuncts(option.requires):
            if isinstance(part, PoolReaches) and not part.pool.is_threshold:
                self._needed_by(part.pool, latest)

    def _needed_by(self, pool: OptionPool, term: int) -> None:
        self._needed(pool.weights, lambda option, start: self._instance.ready(pool, option, start) <= term)

    def _respect_capacity(self) -> None:
        """Keeps courses out of a range of terms that is filled by necessary courses which cannot leave it."""
        capacity, horizon = self._instance.capacity, self._instance.horizon
        windows = [
            (self._starts[option.id][0], self._instance.end(option, self._starts[option.id][-1]), option)
            for option in map(self._options.__getitem__, self._necessary)
        ]
        largest = max((option.credits for _, _, option in windows), default=0)
        for first in {start for start, _, _ in windows}:
            ending = [0] * (horizon + 1)
            for start, end, option in windows:
                ending[end] += option.credits if start >= first else 0
            for last, used in enumerate(accumulate(ending)):
                room = capacity[last] - capacity[first - 1] - used
                if used and room < largest:
                    self._keep_out(windows, range(first, last + 1), room)

    def _keep_out(self, windows: Sequence[tuple[int, int, Option]], terms: range, room: int) -> None:
        if room < 0:
            raise _NoPlanError
        for start, end, option in windows:
            if option.loads[0] > room and (start not in terms or end not in terms):
                self._keep(option.id, lambda term: term not in terms)
