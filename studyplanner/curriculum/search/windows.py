"""What reasoning alone says about a horizon: which courses every plan has, and when each can start."""

import math
from bisect import bisect_left
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import accumulate

from studyplanner.curriculum.encoding.task import (
    ALWAYS,
    Condition,
    Option,
    Pool,
    Reach,
    Several,
    Since,
    Task,
    conjuncts,
)


class _NoPlanError(Exception):
    pass


def narrowed(task: Task, horizon: int) -> Task | None:
    """The task cut to the horizon, less the runs that no plan has. `None` proves that there is no plan."""
    try:
        return _Windows(replace(task, limits=task.limits[:horizon])).settle()
    except _NoPlanError:
        return None


def only(task: Task, ids: Collection[int]) -> Task:
    """The task with no other options than these."""
    options = {number: option for number, option in task.options.items() if number in ids}
    return replace(task, options=options, starts={number: task.starts[number] for number in options})


def capped(task: Task, peak: int) -> Task:
    limits = tuple(replace(term, max_credits=min(term.max_credits, peak)) for term in task.limits)
    return replace(task, limits=limits)


def with_exactly(task: Task, ids: Collection[int]) -> Task | None:
    """The task of planning all these options and no others."""
    if not task.necessary <= set(ids) <= task.options.keys():
        return None
    return narrowed(replace(only(task, ids), necessary=frozenset(ids)), task.horizon)


class _Windows:
    def __init__(self, task: Task) -> None:
        self._task = task
        self._options = task.options
        fitting = cache(self._fitting)
        self._starts = {
            number: terms
            for number, option in task.options.items()
            if (terms := fitting(task.starts[number], option.loads, option.hours))
        }
        self._necessary = set(task.necessary)
        self._profiles: dict[Pool, list[int]] = {}
        self._firsts: dict[Pool, float] = {}
        self._changed = True

    def settle(self) -> Task:
        task = self._task
        bound = [o for o in self._options.values() if o.requires is not ALWAYS or o.together]
        demands = list(self._demands())
        while self._changed:
            self._changed = False
            self._profiles.clear()
            self._firsts.clear()
            for option in bound:
                if option.id in self._starts:
                    self._push_forward(option)
            for ids in demands:
                self._demand(ids)
            for ids, due in task.wishes:
                self._needed_by(Pool("passed", dict.fromkeys(ids, 1)), due + 1)
            for ids, term in task.pins:
                self._pin(ids, term)
            for number in sorted(self._necessary, reverse=True):
                self._pull_back(self._options[number])
            if not self._changed:
                self._respect_capacity()
        options = {number: self._options[number] for number in self._starts}
        return replace(task, options=options, starts=self._starts, necessary=frozenset(self._necessary))

    def _fitting(
        self, starts: tuple[int, ...], loads: tuple[int, ...], hours: tuple[int, ...]
    ) -> tuple[int, ...]:
        limits = self._task.limits
        return tuple(
            start
            for start in starts
            if start <= len(limits)
            and (span := self._task.span(len(loads), start))[-1] <= len(limits)
            and all(
                load <= own.max_credits
                and own.max_courses != 0
                and (own.max_hours is None or work <= own.max_hours)
                for own, load, work in zip((limits[t - 1] for t in span), loads, hours, strict=True)
            )
        )

    def _demands(self) -> Iterator[Collection[int]]:
        """Groups of options of which every plan has one."""
        task = self._task
        for need in task.all_needs():
            if need.certain:
                yield from (
                    task.of_families(group) for group in need.compulsory if group.isdisjoint(task.passes)
                )

    def _keep(self, number: int, allowed: Callable[[int], bool]) -> None:
        starts = self._starts.get(number, ())
        kept = tuple(filter(allowed, starts))
        if len(kept) < len(starts):
            self._changed = True
            self._starts[number] = kept
            if not kept:
                del self._starts[number]

    def _demand(self, ids: Collection[int]) -> Option | None:
        """One of these is planned. Returns it if only one can be."""
        possible = [number for number in ids if number in self._starts]
        if not possible:
            raise _NoPlanError
        if len(possible) > 1:
            return None
        self._changed |= possible[0] not in self._necessary
        self._necessary.add(possible[0])
        return self._options[possible[0]]

    def _pin(self, ids: Collection[int], term: int) -> None:
        option = self._demand([number for number in ids if term in self._starts.get(number, ())])
        if option is not None and option.runs == 1:
            self._keep(option.id, lambda start: start == term)

    def _push_forward(self, option: Option) -> None:
        earliest = self._earliest(option.requires)
        if earliest > self._starts[option.id][0]:
            self._keep(option.id, lambda start: start >= earliest)
        for companions in option.together:
            company = {
                term
                for other in companions
                for start in self._starts.get(other, ())
                for term in self._task.span(self._options[other].duration, start)
            }
            self._keep(option.id, company.__contains__)

    def _earliest(self, condition: Condition) -> float:
        if isinstance(condition, Several):
            return [1, *sorted(map(self._earliest, condition.parts)), math.inf][condition.count]
        if isinstance(condition, Since):
            return condition.term
        pool, starts = condition.pool, self._starts
        if pool in self._firsts:
            return self._firsts[pool]
        if not pool.is_threshold:
            ends = (
                self._task.ready(pool, self._options[n], starts[n][0]) for n in pool.weights if n in starts
            )
            return self._firsts.setdefault(pool, min(ends, default=math.inf))
        if pool not in self._profiles:
            self._profiles[pool] = self._profile(pool)
        return bisect_left(self._profiles[pool], condition.amount) + 1

    def _profile(self, pool: Pool) -> list[int]:
        """The most that a threshold's pool can hold after 0, 1, 2, ... terms."""
        gains = [0] * (self._task.horizon + 1)
        for number, weight in pool.weights.items():
            if starts := self._starts.get(number):
                option = self._options[number]
                for start in starts[: option.runs]:
                    gains[self._task.end(option, start)] += weight
        most = accumulate(gains)
        return list(map(min, most, self._task.capacity) if pool.kind == "credits" else most)

    def _pull_back(self, option: Option) -> None:
        """What follows from a course that every plan has."""
        self._demand([option.id])
        latest = self._starts[option.id][-1]
        rivals = self._task.families[option.family] if option.earns else ()
        for other in option.excludes.union(rival.id for rival in rivals if rival is not option):
            self._keep(other, lambda _: False)
        for part in conjuncts(option.requires):
            if isinstance(part, Reach) and not part.pool.is_threshold:
                self._needed_by(part.pool, latest)
        for companions in option.together:
            self._needed_by(Pool("started", dict.fromkeys(companions, 1)), latest)

    def _needed_by(self, pool: Pool, term: int) -> None:
        ready, starts = self._task.ready, self._starts
        option = self._demand(
            [n for n in pool.weights if n in starts and ready(pool, self._options[n], starts[n][0]) <= term]
        )
        if option is not None and option.runs == 1 and ready(pool, option, starts[option.id][-1]) > term:
            self._keep(option.id, lambda start: ready(pool, option, start) <= term)

    def _respect_capacity(self) -> None:
        """Necessary courses that cannot leave a stretch of terms use up its room."""
        capacity, horizon = self._task.capacity, self._task.horizon
        windows = [
            (self._starts[option.id][0], self._task.end(option, self._starts[option.id][-1]), option)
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
