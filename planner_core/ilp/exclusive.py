"""Stronger ILP rows for groups of actions of which at most one can occur.

If at most one action of a group occurs, and each needs a level that the next one's helpers reach too, then
the row of an action may speak for all before it: "b by step t needs a by step t" in place of "b at step t".
Their defaults share one price too. The plans stay the same, and the linear relaxation gets much tighter.
"""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from planner_core.compiled import CompiledDefault, CompiledProblem, Criterion
from planner_core.ilp.counts import CountModel, Term
from planner_core.ilp.highs import Expression, Variable
from planner_core.ilp.program import linear_sum
from planner_core.progress import SearchProgress

# A side with this many helpers gets its own level variable, if more than one action depends on it.
MANY_HELPERS = 24
SIZES_ROUNDED = 2

Chain = list[CompiledDefault]
"""Defaults of successive actions, each implying the next. A precondition is a default without weight."""


class ExactModel(CountModel):
    """The exact ILP for a problem in which every component is a single action."""

    def __init__(self, progress: SearchProgress) -> None:
        self._groups = list(_exclusive_groups(progress.compiled, progress.limits.caps))
        self._grouped = {action for group in self._groups for action in group}
        self._watchers = Counter(side for a in self._grouped for side in progress.compiled.watched[a])
        self._contained: dict[tuple[int, int, int, int], bool] = {}
        self._levels: dict[int, list[Term]] = {}
        super().__init__(progress, progress.limits.caps)
        for group in self._groups:
            self.program.link([self.counts[action] for action in group])
            for chain in self._chains(map(self._preconditions, group)):
                self._add_rows(chain, None)
        for side, need in self.compiled.needs[self.compiled.goal].items():
            self._round(side, need)

    def require_help(self, action: int) -> None:
        if action not in self._grouped:
            super().require_help(action)

    def objective(self, criterion: Criterion) -> Expression:
        defaults: dict[int, list[CompiledDefault]] = {action: [] for action in self._grouped}
        for default in criterion.defaults:
            if default.owner in defaults and default.need > 0:
                defaults[default.owner].append(default)
        chains = [chain for group in self._groups for chain in self._chains(defaults[a] for a in group)]
        others = [default for default in criterion.defaults if default.owner not in defaults]
        plain = super().objective(replace(criterion, defaults=others))
        return linear_sum([*plain.items(), *(term for chain in chains for term in self._chain_price(chain))])

    def price(self, default: CompiledDefault) -> Iterator[Term]:
        if default.owner != self.compiled.goal or not default.has_target:
            yield from super().price(default)
            return
        step = math.gcd(default.need, default.unit)
        most = (default.need + default.unit * self.limits.supply[default.side ^ 1]) / step
        price = self.program.integer(1) if most == 1 else self.program.real()
        level = self.final_level(default.side, default.unit // step)
        self.program.at_least([(price, 1), *level], default.need // step)
        yield price, step

    def _round(self, side: int, need: int) -> None:
        """Adds mixed-integer rounding cuts for a goal bound: a cap of 17 holds five of size 3, not 5.67."""
        helpers, harmers = self.compiled.movers[side], self.compiled.movers[side ^ 1]
        if (helpers and harmers) or need <= -self.limits.supply[side ^ 1]:
            return
        for size, often in Counter((helpers or harmers).values()).most_common(SIZES_ROUNDED):
            if often > 2 and (rest := need % size):
                rounded = [(v, n // size * rest + min(n % size, rest)) for v, n in self.final_level(side)]
                self.program.at_least(rounded, rest * (need // size + 1))

    def _preconditions(self, action: int) -> list[CompiledDefault]:
        needs = self.compiled.needs[action].items()
        return [CompiledDefault(action, side, need, 1, 0, True) for side, need in needs if need > 0]

    def _chains(self, demands: Iterable[Sequence[CompiledDefault]]) -> list[Chain]:
        """Links the needs of successive actions into chains, where meeting one need meets all later ones."""
        movers, chains = self.compiled.movers, list[Chain]()
        open_chains: list[Chain] = []
        for own in demands:
            waiting = sorted(open_chains, key=lambda chain: -len(movers[chain[-1].side]))
            open_chains = []
            for demand in own:
                chain = next((chain for chain in waiting if self._implies(chain[-1], demand)), None)
                if chain is None:
                    chains.append(chain := [])
                else:
                    waiting.remove(chain)
                chain.append(demand)
                open_chains.append(chain)
        return chains

    def _implies(self, first: CompiledDefault, second: CompiledDefault) -> bool:
        if first.weight != second.weight or first.need != second.need:
            return False
        key = (first.side, first.unit, second.side, second.unit)
        if key not in self._contained:
            few, many = self.compiled.movers[first.side], self.compiled.movers[second.side]
            self._contained[key] = all(first.unit * n <= second.unit * many.get(a, 0) for a, n in few.items())
        return self._contained[key]

    def _chain_price(self, chain: Chain) -> list[Term]:
        need, weight = chain[0].need, chain[0].weight
        units = [demand.unit for demand in chain if self.compiled.movers[demand.side]]
        if not units:
            return [(self.counts[demand.owner], need * weight) for demand in chain]
        step = math.gcd(need, *units)
        price = self.program.integer(1) if step == need else self.program.real(need // step)
        self._add_rows(chain, price, step)
        return [(price, step * weight)]

    def _add_rows(self, chain: Chain, price: Variable | None, step: int = 1) -> None:
        """Adds a chain's rows. Where the goal bounds a side, they cover only the range between its bounds."""
        paid = [] if price is None else [(price, 1)]
        so_far: list[Variable] = []
        for action, side, need, unit, _, _ in chain:
            so_far.append(self.counts[action])
            need, unit = need // step, unit // step
            least, most = (unit * level for level in self._range(side))
            if least >= need:
                continue
            helped = [(v, unit * n if least else min(unit * n, need)) for v, n in self._level(side)]
            self.program.at_least([*paid, *helped, *((count, least - need) for count in so_far)], least)
            if paid and most < need:
                self.program.at_least([*paid, *((count, most - need) for count in so_far)], 0)

    def _range(self, side: int) -> tuple[int, int]:
        """Returns the range of a side's level. If no action harms the side, the goal's bounds apply too."""
        goal, most = self.compiled.needs[self.compiled.goal], min(self.limits.supply[side], 2**53)
        if self.compiled.movers[side ^ 1]:
            return 0, int(most)
        return max(0, goal.get(side, 0)), int(min(most, -goal.get(side ^ 1, -most)))

    def _level(self, side: int) -> list[Term]:
        if len(self.compiled.movers[side]) < MANY_HELPERS or self._watchers[side] < 2:
            return self.total(side)
        if side not in self._levels:
            level = self.program.real()
            self.program.add(linear_sum([*self.total(side), (level, -1)]) == 0)
            self._levels[side] = [(level, 1)]
        return self._levels[side]


def _exclusive_groups(compiled: CompiledProblem, caps: Sequence[float]) -> Iterator[list[int]]:
    """Yields disjoint groups of actions such that the goal allows at most one action of each group."""
    taken: set[int] = set()
    for side, need in compiled.needs[compiled.goal].items():
        spenders = compiled.movers[side ^ 1]
        if need == -1 and not compiled.movers[side]:
            group = [
                a for a in spenders if caps[a] == 1 and a not in taken and _has_simple_defaults(compiled, a)
            ]
            taken.update(group)
            if group:
                yield group


def _has_simple_defaults(compiled: CompiledProblem, action: int) -> bool:
    """Whether all the action's defaults have targets, and it changes no register that it depends on."""
    moves = compiled.moves[action]
    return all(default.has_target for default in compiled.defaults[action]) and not any(
        side in moves or side ^ 1 in moves for side in compiled.watched[action]
    )
