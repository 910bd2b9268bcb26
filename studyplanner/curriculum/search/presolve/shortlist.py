"""Shortlists the few courses of a large catalogue that a good plan is likely to have.

A plan on the shortlist is a valid plan, but the shortlist proves nothing about the whole catalogue.
"""

import heapq
import math
from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from itertools import islice
from statistics import median_low

from studyplanner.curriculum.encoding.constraints import Condition, OptionPool, PoolReaches, SomeOf
from studyplanner.curriculum.encoding.instance import SCALE, AreaNeed, Instance, Option
from studyplanner.curriculum.search.presolve.dominance import protected_options
from studyplanner.curriculum.search.presolve.windows import with_only_options

LARGE_CATALOGUE = 100
WIDTHS = (1, 3)
"""The widths of the shortlists that are tried in turn, the narrowest first."""
SPARE = 2
"""For each unit of width, an area gets this many more courses on the shortlist than it needs."""
LONGEST_CHAIN = 50
TERMS_TO_FILL = 12
"""The shortlist has enough courses to meet the minimum credits of this many terms."""
TERMS_SAMPLED = 4
"""The first open terms get courses of their own, since they are hardest to fill and cover every season."""
RANKED_FOR_WIDTH, RANKED_FOR_COURSE = 40, 8
"""The number of candidates that are ranked for each unit of width, and for each course that is needed."""
ODD_SIZES_RANKED = 200
FILLER_SHARE = 0.85
"""The share of a course's penalty that is ignored, since some course must fill the degree's total anyway."""


def shortlist(instance: Instance, keep: Iterable[int], width: int = 1) -> Instance | None:
    """Returns the instance cut to likely courses, or `None` unless that is much smaller than the whole."""
    if len(instance.options) <= LARGE_CATALOGUE:
        return None
    picker = _Shortlister(instance, width)
    picker.keep({*protected_options(instance), *keep})
    for degree in instance.degrees:
        for need in degree.needs:
            picker.serve(need, 0)
        open_ended = [leaf for leaf in degree.walk() if not (leaf.parts or leaf.shared or leaf.compulsory)]
        if degree.total_credits and open_ended:
            uncut = (leaf.families for leaf in open_ended if leaf.max_credits is None)
            listed = frozenset[str]().union(*uncut)
            picker.fill(instance.of_families(listed), picker.still_lacking(degree.total_credits))
    if instance.has_minimums:
        minimums = sum(limits.min_credits for limits in instance.limits[:TERMS_TO_FILL])
        picker.fill(instance.options, picker.still_lacking(minimums))
    for preference in (preference for preference in instance.preferences if preference.direction > 0):
        picker.fill(preference.weights, preference.target // SCALE * SCALE)
    return (
        with_only_options(instance, picker.kept) if 3 * len(picker.kept) < 2 * len(instance.options) else None
    )


class _Shortlister:
    def __init__(self, instance: Instance, width: int) -> None:
        self._instance, self._options, self._width = instance, instance.options, width
        options = instance.options.values()
        self._unit = median_low(
            [option.credits for option in options if option.credits and not option.added] or [SCALE]
        )
        ordinary = (o for o in options if o.credits == self._unit and o.id not in instance.necessary)
        self._usual = min((option.choice_penalty for option in ordinary), default=0)
        """The penalty for choosing the likeliest elective of ordinary size."""
        self._penalties: dict[int, float] = dict.fromkeys(instance.necessary, 0)
        self._cheapest: dict[OptionPool, float] = {}
        self._served: set[tuple[OptionPool, int]] = set()
        ceilings = (need for need in instance.all_needs() if need.has_ceiling)
        self._ceilings = [
            {n for leaf in need.walk() for n in instance.of_families(leaf.families)} for need in ceilings
        ]
        self._second_best: set[int] = set()
        """The options that rank below the few of their kind that a plan should have at most."""
        for ids, direction, target, _ in instance.preferences:
            if direction < 0:
                ranked = sorted(
                    self._options.keys() & ids, key=lambda n: (self._options[n].choice_penalty, n)
                )
                self._second_best.update(ranked[target:])
        self._open_terms = [term for term, limits in enumerate(instance.limits, 1) if limits.max_credits]
        self.kept: set[int] = set()

    def keep(self, ids: Iterable[int]) -> None:
        """Shortlists these options, with the easiest ways to meet their prerequisites and their advice."""
        for number in sorted(self._options.keys() & set(ids)):
            if number not in self.kept:
                self.kept.add(number)
                option = self._options[number]
                self._meet(option.requires)
                self.keep(other for corequisites in option.corequisites for other in corequisites.weights)
                self.keep(
                    other for advice in option.advice if advice.direction > 0 for other in advice.others
                )

    def _meet(self, condition: Condition) -> None:
        if isinstance(condition, SomeOf):
            for part in sorted(condition.parts, key=self._effort)[: condition.count + self._width - 1]:
                self._meet(part)
        elif isinstance(condition, PoolReaches) and (condition.pool, condition.amount) not in self._served:
            self._served.add((condition.pool, condition.amount))
            pool = condition.pool
            if pool.is_threshold:
                certain = sum(pool.weights.get(number, 0) for number in self._instance.necessary)
                lacking = condition.amount - certain
                if lacking > 0 and 2 * len(pool.weights) < len(self._options):
                    self.fill(pool.weights, lacking * (self._unit if pool.kind == "courses" else 1))
            elif self._instance.necessary.isdisjoint(pool.weights):
                self.keep(self._best(self._options.keys() & pool.weights.keys(), self._width))

    def serve(self, need: AreaNeed, from_above: int) -> None:
        amount = max(need.min_credits, max(need.min_courses, bool(need.further)) * self._unit, from_above)
        for part in need.parts:
            self.serve(part, min(amount, part.max_credits or amount))
        if amount and not need.parts:
            self.fill(self._instance.of_families(need.families), amount)

    def still_lacking(self, total: int) -> int:
        earned = sum(map(sum, self._instance.passes.values()))
        certain = sum(self._options[number].credits for number in self._instance.necessary)
        return max(0, total - earned - certain)

    def fill(self, ids: Collection[int], credits: int) -> None:
        """Keeps the best options for these credits, and a few more for each size, first term and ceiling."""
        self._fill(ids, credits)
        for barred in self._ceilings:
            if not barred.isdisjoint(ids) and (others := [number for number in ids if number not in barred]):
                self._fill(others, credits // 2)

    def _fill(self, ids: Collection[int], credits: int) -> None:
        count, spare = math.ceil(credits / self._unit), SPARE * self._width
        present = [number for number in ids if number in self._options]
        if len(present) > LARGE_CATALOGUE:
            present = [number for number in present if not self._options[number].added]
        electives = (number for number in present if number not in self._instance.necessary)
        ranked = self._best(electives, RANKED_FOR_WIDTH * self._width + RANKED_FOR_COURSE * count)
        picked = ranked[: count + spare]
        each = math.ceil(count / 3) + self._width
        for term in self._open_terms[:TERMS_SAMPLED]:
            fitting = (number for number in ranked if self._suits(number, term))
            picked += islice(fitting, each)
        if count > 1:
            odd_sized = (number for number in present if self._options[number].credits != self._unit)
            others = self._best(odd_sized, ODD_SIZES_RANKED)
            picked += self._first_of_each_size(others, sizes=2 + spare)
        self.keep(picked)

    def _first_of_each_size(self, ranked: Iterable[int], sizes: int) -> Iterator[int]:
        """Yields the best options of each of the first `sizes` course sizes, as many of each as the width."""
        seen: Counter[int] = Counter()
        for number in ranked:
            size = self._options[number].credits
            if size in seen or len(seen) < sizes:
                seen[size] += 1
                if seen[size] <= self._width:
                    yield number

    def _suits(self, number: int, term: int) -> bool:
        if term not in self._instance.starts[number]:
            return False
        if (scorer := self._instance.scorer) is None:
            return True
        costs = scorer.oddness(self._options[number].code)
        return costs[term - 1] == min(costs)

    def _best(self, ids: Iterable[int], count: int) -> list[int]:
        return heapq.nsmallest(count, ids, key=lambda number: (self._penalty(number), number))

    def _penalty(self, number: int, steps: int = 0) -> float:
        """Returns how much worse an option is than the likeliest elective, including its prerequisites."""
        if number not in self._penalties:
            option = self._options[number]
            self._penalties[number] = self._own_penalty(option)
            if steps < LONGEST_CHAIN:
                self._penalties[number] += self._effort(option.requires, steps + 1)
        return self._penalties[number]

    def _own_penalty(self, option: Option) -> float:
        ties = (option.credits != self._unit) + (option.duration > 1)
        if not self._usual:
            return 0.2 + ties + 1 / len(self._instance.starts[option.id])
        relative = option.choice_penalty * self._unit / max(option.credits, 1) / self._usual
        return relative - FILLER_SHARE + ties / 100 + (option.id in self._second_best) / 3

    def _effort(self, condition: Condition, steps: int = 0) -> float:
        if isinstance(condition, SomeOf):
            return sum(sorted(self._effort(part, steps) for part in condition.parts)[: condition.count])
        if not isinstance(condition, PoolReaches) or condition.pool.is_threshold:
            return 0.02 if self._usual else 0.5
        pool = condition.pool
        if pool not in self._cheapest:
            penalties = (self._penalty(number, steps) for number in pool.weights if number in self._options)
            self._cheapest[pool] = max(0, min(penalties, default=math.inf)) / 2
        return self._cheapest[pool]
