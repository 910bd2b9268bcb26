"""Areas as registers of the goal. Choosing a part and handing up credit are actions."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from studyplanner.curriculum.encoding.builder import ONE, Sum
from studyplanner.curriculum.encoding.counting import Counting
from studyplanner.curriculum.encoding.instance import Need
from studyplanner.curriculum.encoding.run_table import RunTable


class Amount(NamedTuple):
    value: Sum
    most: int


class Areas:
    def __init__(self, table: RunTable) -> None:
        self._table, self._instance, self._builder = table, table.instance, table.builder
        self._counted = Counting(table).counted
        self._chosen: dict[Need, Sum] = {}
        self._amounts: dict[tuple[Need, bool], Amount] = {}

    def require_all(self) -> None:
        for degree in self._instance.degrees:
            for need in degree.needs:
                self._choose(need, ONE)
            for need in degree.walk():
                self._meet(need)
            if degree.total_credits:
                handed = [self._handed_up(need, True).value for need in degree.needs if not need.shared]
                self._builder.bound("total credits", Sum.total(handed), lower=degree.total_credits)

    def _choose(self, need: Need, chosen: Sum) -> None:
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

    def _meet(self, need: Need) -> None:
        chosen, bound = self._chosen[need], self._builder.bound
        for in_credits, least in ((True, need.min_credits), (False, need.min_courses)):
            if least:
                bound(need.name, self._amount(need, in_credits).value - chosen.times(least), lower=0)
        counts: dict[str | None, list[Sum]] = defaultdict(list)
        for passes in self._counted[need] if need.compulsory else ():
            counts[passes.family].append(passes.number)
        for accepted in map(sorted, need.compulsory):
            counted = Sum.total(number for family in accepted for number in counts[family])
            bound(f"{accepted[0]} in {need.name}", counted - chosen, lower=0)
        if need.ceiling is not None:
            self._stay_below(need, need.ceiling, in_credits=True)
        if need.max_courses is not None and need.shared:
            self._stay_below(need, need.max_courses, in_credits=False)
        elif need.max_courses is not None:
            self._count_at_most(need, need.max_courses)

    def _count_at_most(self, need: Need, most: int) -> None:
        counted = (passes.number for leaf in need.walk() if not leaf.shared for passes in self._counted[leaf])
        self._builder.bound(f"passes in {need.name}", Sum.total(counted), upper=most)

    def _stay_below(self, need: Need, ceiling: int, *, in_credits: bool) -> None:
        """Where the record alone is past the ceiling, nothing more may be planned."""
        leaves, bound = [leaf for leaf in need.walk() if not leaf.parts], self._builder.bound
        planned = _total([self._planned_in(leaf, in_credits) for leaf in leaves])
        passed = _total([self._passed_in(leaf, in_credits) for leaf in leaves])
        level = planned.value + passed.value
        if passed.most > ceiling:
            full = self._builder.switch(f"plan nothing in {need.name}")
            bound(f"planned in {need.name}", planned.value + full.times(planned.most), upper=planned.most)
            level -= full.times(passed.most)
        bound(f"ceiling of {need.name}", level, upper=ceiling)

    def _passed_in(self, leaf: Need, in_credits: bool) -> Amount:
        listed = (passes for family, passes in self._instance.passes.items() if family in leaf.families)
        amount = sum(map(sum if in_credits else len, listed))
        return Amount(self._chosen[leaf].times(amount), amount)

    def _planned_in(self, leaf: Need, in_credits: bool) -> Amount:
        """At least the planned credits, or courses, that the area lists, if it is chosen."""
        listed = [
            o for family, own in self._instance.families.items() if family in leaf.families for o in own
        ]
        planned = (self._table.credits if in_credits else self._table.runs)(o.id for o in listed)
        most = sum((o.credits if in_credits else 1) * o.runs for o in listed)
        if leaf.certain:
            return Amount(planned, most)
        seen = self._builder.action(f"see a pass in {leaf.name}").times(planned.step)
        excused = (ONE - self._chosen[leaf]).times(most)
        self._builder.bound(f"unseen in {leaf.name}", planned - seen - excused, upper=0)
        return Amount(seen, most)

    def _amount(self, need: Need, in_credits: bool) -> Amount:
        """The credits, or the courses, that the area has before its own cut."""
        if (need, in_credits) not in self._amounts:
            parts = [self._handed_up(part, in_credits) for part in need.parts if part.shared == need.shared]
            for passes in self._counted[need]:
                size = passes.credits if in_credits else 1
                parts.append(Amount(passes.number.times(size), passes.most * size))
            if in_credits:
                parts.append(Amount(Sum(initial=need.transfer), need.transfer))
            self._amounts[need, in_credits] = _total(parts)
        return self._amounts[need, in_credits]

    def _handed_up(self, need: Need, in_credits: bool) -> Amount:
        value, most = self._amount(need, in_credits)
        cut = need.max_credits if in_credits and need.max_credits is not None else most
        if need.certain and cut >= most:
            return Amount(value, most)
        most = min(most, cut)
        handed = self._builder.action(f"hand up from {need.name}").times(math.gcd(value.step, most))
        self._builder.bound(f"kept in {need.name}", value - handed, lower=0)
        self._builder.bound(f"room above {need.name}", self._chosen[need].times(most) - handed, lower=0)
        return Amount(handed, most)


def _total(amounts: Sequence[Amount]) -> Amount:
    return Amount(Sum.total(amount.value for amount in amounts), sum(amount.most for amount in amounts))
