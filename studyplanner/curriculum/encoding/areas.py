"""Encodes the requirement areas as goal bounds. Actions choose an area's parts and pass credit upward."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from studyplanner.curriculum.encoding.builder import ONE, Sum
from studyplanner.curriculum.encoding.constraints import EVERY_TERM
from studyplanner.curriculum.encoding.counting import PassCounting, Passes
from studyplanner.curriculum.encoding.instance import AreaNeed
from studyplanner.curriculum.encoding.run_table import RunTable


class BoundedSum(NamedTuple):
    value: Sum
    most: int


class Areas:
    def __init__(self, table: RunTable) -> None:
        self._table, self._instance, self._builder = table, table.instance, table.builder
        self._counted = PassCounting(table).counted
        self._chosen: dict[AreaNeed, Sum] = {}
        self._amounts: dict[tuple[AreaNeed, bool, int], BoundedSum] = {}

    def require_all(self) -> None:
        for degree in self._instance.degrees:
            for need in degree.needs:
                self._choose(need, ONE)
            for need in degree.walk():
                self._meet(need)
            if degree.total_credits:
                handed = [
                    self._handed_up(n, True, EVERY_TERM[-1]).value for n in degree.needs if not n.shared
                ]
                self._builder.bound("total credits", Sum.total(handed), lower=degree.total_credits)

    def _choose(self, need: AreaNeed, chosen: Sum) -> None:
        self._chosen[need] = chosen
        if need.barred:
            self._builder.bound(f"unconfirmed {need.name}", chosen, upper=0)
        for part in need.parts:
            if part.certain or need.choose is None:
                self._choose(part, ONE if part.certain else chosen)
                continue
            self._choose(part, self._builder.switch(f"choose {part.name}").times(1))
        if need.choose is not None:
            parts = Sum.total(self._chosen[part] for part in need.parts)
            self._builder.bound(f"parts of {need.name}", parts - chosen.times(need.choose), lower=0, upper=0)

    def _meet(self, need: AreaNeed) -> None:
        chosen, bound = self._chosen[need], self._builder.bound
        for in_credits, least in ((True, need.min_credits), (False, need.min_courses)):
            if least:
                bound(
                    need.name,
                    self._amount(need, in_credits, need.deadline).value - chosen.times(least),
                    lower=0,
                )
        counts: dict[str | None, list[Sum]] = defaultdict(list)
        for passes in self._counted[need] if need.compulsory else ():
            counts[passes.family] += [passes.number] * (passes.standing.term <= need.deadline)
        for accepted in map(sorted, need.compulsory):
            counted = Sum.total(number for family in accepted for number in counts[family])
            bound(f"{accepted[0]} in {need.name}", counted - chosen, lower=0)
        if need.ceiling is not None:
            self._stay_below(need, need.ceiling, in_credits=True)
        if need.max_courses is not None and need.shared:
            self._stay_below(need, need.max_courses, in_credits=False)
        elif need.max_courses is not None:
            self._count_at_most(need, need.max_courses)
        if need.max_pass_fail is not None:
            self._count_at_most(need, need.max_pass_fail, of_pass_fail=True)
        if need.further is not None:
            bound(f"further course in {need.name}", self._table.runs(need.further) - chosen, lower=0)

    def _count_at_most(self, need: AreaNeed, most: int, *, of_pass_fail: bool = False) -> None:
        counted = (passes for leaf in need.walk() if not leaf.shared for passes in self._counted[leaf])
        numbers = (passes.number for passes in counted if passes.standing.is_pass_fail or not of_pass_fail)
        self._builder.bound(f"passes in {need.name}", Sum.total(numbers), upper=most)

    def _stay_below(self, need: AreaNeed, ceiling: int, *, in_credits: bool) -> None:
        """Keeps an area below its ceiling. If the record alone exceeds it, nothing more may be planned."""
        leaves, bound = [leaf for leaf in need.walk() if not leaf.parts], self._builder.bound
        planned = _add_bounded_sums([self._seen_in(leaf, in_credits, is_planned=True) for leaf in leaves])
        passed = _add_bounded_sums([self._seen_in(leaf, in_credits, is_planned=False) for leaf in leaves])
        level = planned.value + passed.value
        if passed.most > ceiling:
            full = self._builder.switch(f"plan nothing in {need.name}")
            bound(f"planned in {need.name}", planned.value + full.times(planned.most), upper=planned.most)
            level -= full.times(passed.most)
        bound(f"ceiling of {need.name}", level, upper=ceiling)

    def _seen_in(self, leaf: AreaNeed, in_credits: bool, *, is_planned: bool) -> BoundedSum:
        """Returns at least the planned, or the recorded, credits or courses in the area, if it is chosen."""
        value, most = _sum_of(
            (one for one in self._counted[leaf] if one.is_planned == is_planned), in_credits
        )
        if leaf.certain:
            return BoundedSum(value, most)
        if not value.effects:
            return BoundedSum(self._chosen[leaf].times(value.initial), most)
        seen = self._builder.action(f"see a pass in {leaf.name}").times(value.step)
        excused = (ONE - self._chosen[leaf]).times(most)
        self._builder.bound(f"unseen in {leaf.name}", value - seen - excused, upper=0)
        return BoundedSum(seen, most)

    def _amount(self, need: AreaNeed, in_credits: bool, deadline: int) -> BoundedSum:
        """Returns the area's credits or courses by the end of term `deadline`, before any `max_credits`."""
        if (key := (need, in_credits, deadline)) not in self._amounts:
            parts = [
                self._handed_up(one, in_credits, deadline) for one in need.parts if one.shared == need.shared
            ]
            counted = _sum_of(
                (one for one in self._counted[need] if one.standing.term <= deadline), in_credits
            )
            transfer = sum(credits for credits, term in need.transfers if in_credits and term <= deadline)
            self._amounts[key] = _add_bounded_sums(
                [*parts, counted, BoundedSum(Sum(initial=transfer), transfer)]
            )
        return self._amounts[key]

    def _handed_up(self, need: AreaNeed, in_credits: bool, deadline: int) -> BoundedSum:
        value, most = self._amount(need, in_credits, deadline)
        cut = need.max_credits if in_credits and need.max_credits is not None else most
        if need.certain and cut >= most:
            return BoundedSum(value, most)
        most = min(most, cut)
        handed = self._builder.action(f"hand up from {need.name}").times(math.gcd(value.step, most))
        self._builder.bound(f"kept in {need.name}", value - handed, lower=0)
        self._builder.bound(f"room above {need.name}", self._chosen[need].times(most) - handed, lower=0)
        return BoundedSum(handed, most)


def _sum_of(counted: Iterable[Passes], in_credits: bool) -> BoundedSum:
    sized = ((passes, passes.credits if in_credits else 1) for passes in counted)
    return _add_bounded_sums(
        [BoundedSum(passes.number.times(size), passes.most * size) for passes, size in sized]
    )


def _add_bounded_sums(amounts: Sequence[BoundedSum]) -> BoundedSum:
    return BoundedSum(Sum.total(amount.value for amount in amounts), sum(amount.most for amount in amounts))
