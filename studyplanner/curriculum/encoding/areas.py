"""Areas as registers of the goal. Counting a pass, choosing a part and handing up credit are actions."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from studyplanner.curriculum.encoding.builder import ONE, Sum
from studyplanner.curriculum.encoding.task import Need
from studyplanner.curriculum.encoding.timetable import Timetable


class Passes(NamedTuple):
    """So many passes, planned or from the record, that are worth the same."""

    family: str | None
    """None where passes of several families are alike for every area that lists them."""
    credits: int
    number: Sum
    most: int


class Amount(NamedTuple):
    value: Sum
    most: int


class Areas:
    def __init__(self, table: Timetable) -> None:
        self._table, self._task, self._builder = table, table.task, table.builder
        self._passes = {
            family: list(self._passes_of(family)) for family in (*self._task.passes, *self._task.families)
        }
        self._counted: dict[Need, list[Passes]] = defaultdict(list)
        self._chosen: dict[Need, Sum] = {}
        self._amounts: dict[tuple[Need, bool], Amount] = {}

    def require_all(self) -> None:
        self._assign()
        for need in self._task.needs:
            self._choose(need, ONE)
        for need in self._task.all_needs():
            self._meet(need)
        if self._task.total_credits:
            handed = [self._handed_up(need, True).value for need in self._task.needs if not need.shared]
            self._builder.bound("total credits", Sum.total(handed), lower=self._task.total_credits)

    def _passes_of(self, family: str) -> Iterator[Passes]:
        for credits in self._task.passes.get(family, ()):
            yield Passes(family, credits, ONE, 1)
        for option in self._task.families.get(family, ()):
            yield Passes(family, option.credits, self._table.runs([option.id]), option.runs)

    def _assign(self) -> None:
        """Counting more never harms an area, so every listed pass is counted somewhere."""
        leaves = [need for need in self._task.all_needs() if not need.parts]
        contested: dict[tuple[tuple[Need, ...], str | None, int], list[Passes]] = defaultdict(list)
        for family, supply in self._passes.items():
            listing = [leaf for leaf in leaves if family in leaf.families]
            rivals = tuple(leaf for leaf in listing if not leaf.shared)
            if self._passed_once(family):
                rivals = next(((leaf,) for leaf in rivals if leaf.all and leaf.certain), rivals)
            for leaf in listing:
                if leaf.shared or rivals == (leaf,):
                    self._counted[leaf] += supply
            if len(rivals) > 1:
                named = family if any(leaf.all for leaf in rivals) else None
                for passes in supply:
                    contested[rivals, named, passes.credits].append(passes)
        for (rivals, named, credits), alike in contested.items():
            left, most = Sum.total(passes.number for passes in alike), sum(passes.most for passes in alike)
            for leaf in rivals:
                count = self._builder.action(f"count a pass in {leaf.name}").times(1)
                self._counted[leaf].append(Passes(named, credits, count, most))
                left -= count
            self._builder.bound("passes not counted", left, lower=0, upper=0)

    def _passed_once(self, family: str) -> bool:
        runs = max((option.runs for option in self._task.families.get(family, ())), default=0)
        return runs + len(self._task.passes.get(family, ())) <= 1

    def _choose(self, need: Need, chosen: Sum) -> None:
        self._chosen[need] = chosen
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
        if need.all:
            counts: dict[str | None, list[Sum]] = defaultdict(list)
            for passes in self._counted[need]:
                counts[passes.family].append(passes.number)
            for family in sorted(need.families):
                bound(f"{family} in {need.name}", Sum.total(counts[family]) - chosen, lower=0)
        if need.ceiling is not None:
            self._stay_below(need, need.ceiling)

    def _stay_below(self, need: Need, ceiling: int) -> None:
        """Where the record alone is past the ceiling, nothing more may be planned."""
        leaves, bound = [leaf for leaf in need.walk() if not leaf.parts], self._builder.bound
        planned, passed = (
            _total([self._planned_in(leaf) for leaf in leaves]),
            _total([self._passed_in(leaf) for leaf in leaves]),
        )
        level = planned.value + passed.value
        if passed.most > ceiling:
            full = self._builder.switch(f"plan nothing in {need.name}")
            bound(f"planned in {need.name}", planned.value + full.times(planned.most), upper=planned.most)
            level -= full.times(passed.most)
        bound(f"ceiling of {need.name}", level, upper=ceiling)

    def _passed_in(self, leaf: Need) -> Amount:
        credits = sum(sum(passes) for family, passes in self._task.passes.items() if family in leaf.families)
        return Amount(self._chosen[leaf].times(credits), credits)

    def _planned_in(self, leaf: Need) -> Amount:
        """At least the planned credits that the area lists, if it is chosen."""
        listed = [o for family, own in self._task.families.items() if family in leaf.families for o in own]
        planned, most = self._table.credits(o.id for o in listed), sum(o.credits * o.runs for o in listed)
        if leaf.certain:
            return Amount(planned, most)
        seen = self._builder.action(f"see a credit in {leaf.name}").times(planned.step)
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
