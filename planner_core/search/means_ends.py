"""Means-ends analysis: take the cheapest helper of a need, meet its own needs, and repeat it enough.

It builds long plans in few steps where goals can be met one after another, as a person's script would.
It proves nothing, and gives up early, so that it can be tried again at other prices.
"""

import math
from contextlib import suppress

from planner_core.compiled import MAX_NUMBER, Runs
from planner_core.concatenation import MAX_PERIOD, Concatenation, repeated_end
from planner_core.search.space import Array
from planner_core.search.subgoals import Estimate, SubgoalGraph
from planner_core.search.walk import Needs, Walk

MAX_DEPTH = 120
HELPERS_SEEN = 12
HELPERS_TRIED = 3
# A helper counts as further off than another if its preconditions cost this many times as much.
DISTANT_FACTOR = 1.5
# The number of helpers that may fail on the way to one part of the goal before the search gives up.
PATIENCE = 30


class _GiveUpError(Exception):
    pass


class MeansEndsSearch:
    def __init__(
        self, network: SubgoalGraph, walk: Walk, prices: Array, budget: float, only_refill: bool
    ) -> None:
        """`budget` limits the effort. With `only_refill`, only exhausted registers are restocked."""
        self._network, self._compiled, self._walk, self._prices = network, network.compiled, walk, prices
        self._deadline = network.effort + budget
        self._subgoals: set[int] = set()
        self._only_refill = only_refill
        self._peaks: dict[int, int] = {}
        """For each side, the level at which an attempt to stock up has failed."""
        self._failures = 0
        self._estimated: tuple[list[int], Estimate] | None = None

    def reach(self, goal: Needs, order: list[int]) -> None:
        """Meets the goal's sides in this order. One that fails moves to the front for the next attempt."""
        walk, postponed = self._walk, list[int]()
        for _ in range(3 * len(order)):
            unmet = [side for side in order if walk.levels[side] < goal[side]]
            if not unmet:
                return
            side = min(unmet, key=postponed.count)
            mark, self._failures, self._subgoals = walk.mark(), 0, set()
            with suppress(_GiveUpError):
                self._raise(side, goal[side], {s: need for s, need in goal.items() if s not in unmet}, {})
            if walk.levels[side] < goal[side]:
                order.insert(0, order.pop(order.index(side)))
                return
            if any(self._cheapest(other, goal) is None for other in walk.unmet(goal)):
                walk.back_to(mark)
                postponed.append(side)

    def _estimate(self) -> Estimate:
        if self._estimated is None or self._estimated[0] != self._walk.levels:
            levels = self._walk.levels.copy()
            self._estimated = levels, Estimate(self._network, levels, self._prices)
        return self._estimated[1]

    def _cheapest(self, side: int, needs: Needs) -> int | None:
        return self._estimate().cheapest(side, needs[side] - self._walk.levels[side])

    def _raise(self, side: int, need: int, kept: Needs, beside: Needs) -> None:
        """Raises a side toward the need, trying to spare the `kept` needs and to help the `beside` ones."""
        walk, start = self._walk, len(self._walk.runs)
        if side in self._subgoals or len(self._subgoals) > MAX_DEPTH:
            return
        self._subgoals.add(side)
        last: Runs = ()
        while walk.levels[side] < need:
            length = len(walk.runs)
            if not self._step(side, need, kept, beside):
                # A small remainder may not pay for its own step, as a last sale may not pay for the journey.
                self._repeat(last, side, need, overshoot=side ^ 1 not in kept)
                break
            last = walk.runs[length:]
            self._repeat(repeated_end(walk.runs[max(start, len(walk.runs) - 2 * MAX_PERIOD) :]), side, need)
        self._subgoals.remove(side)

    def _repeat(self, body: Runs, side: int, need: int, overshoot: bool = False) -> None:
        if 0 < len(body) <= MAX_PERIOD and side in (loop := Concatenation.of(self._compiled, body)).moves:
            gap, gain = need - self._walk.levels[side], loop.moves[side]
            self._walk.repeat(loop, -(-gap // gain) if overshoot else gap // gain)

    def _step(self, side: int, need: int, kept: Needs, beside: Needs) -> bool:
        walk, mark = self._walk, self._walk.mark()
        self._network.effort += 6e-5 + 2e-8 * len(walk.levels)
        for action, count in self._options(side, need - walk.levels[side], kept, beside):
            if self._failures > PATIENCE or self._network.effort > self._deadline:
                raise _GiveUpError
            if self._prepare(action, count, kept) and (gap := need - walk.levels[side]) > 0:
                needed = -(-gap // self._compiled.moves[action][side])
                walk.do(action, walk.room(action, min(MAX_NUMBER, count, needed)))
            if walk.levels[side] > mark.levels[side]:
                return True
            walk.back_to(mark)
            self._failures += 1
        return False

    def _options(self, side: int, gap: int, kept: Needs, beside: Needs) -> list[tuple[int, int]]:
        """Returns the helpers to try, with counts. Distant ones come last, as they may hide their harm."""
        walk, estimate, options = self._walk, self._estimate(), []
        nearest = None
        for cost, action in estimate.ranked(side, gap, HELPERS_SEEN):
            if self._subgoals.isdisjoint(walk.unmet(self._compiled.needs[action])):
                moves, ready = self._compiled.moves[action], estimate.ready[action]
                gaps = {s: beside[s] - walk.levels[s] for s in walk.unmet(beside) if s in moves} | {side: gap}
                count = min(-(-left // moves[s]) for s, left in gaps.items())
                nearest = ready if nearest is None else nearest
                harm = 2 * walk.spoils(action, count, kept) + sum(s ^ 1 in self._subgoals for s in moves)
                distant = ready > DISTANT_FACTOR * nearest
                options.append((distant, cost * (1 + harm) / len(gaps), action, count))
        most = HELPERS_TRIED if len(self._subgoals) > 1 else HELPERS_SEEN
        return [(action, count) for *_, action, count in sorted(options)[:most]]

    def _prepare(self, action: int, count: int, kept: Needs) -> bool:
        """Meets the action's preconditions. If one fails after others, starts again with that one."""
        mark, first = self._walk.mark(), -1
        for _ in range(2):
            tried = self._meet(action, count, kept, first)
            if self._walk.room(action) or len(tried) < 2:
                break
            self._walk.back_to(mark)
            first = tried[-1]
        return bool(self._walk.room(action))

    def _meet(self, action: int, count: int, kept: Needs, first: int) -> list[int]:
        """Meets the preconditions, stocking up for `count` occurrences. Returns the sides it worked on."""
        walk, needs, tried = self._walk, self._compiled.needs[action], list[int]()
        wanted = {side: self._stock(action, count, side) for side in needs}
        while len(tried) < 2 * len(needs) + 2 and (unmet := walk.unmet(wanted)):
            if first in unmet or len(unmet) == 1:
                side = first if first in unmet else unmet[0]
            else:
                side = max(unmet, key=lambda s: self._urgency(action, s, wanted))
            tried.append(side)
            held = {**kept, **{s: need for s, need in needs.items() if s not in unmet}}
            self._raise(side, wanted[side], held, {s: wanted[s] for s in unmet if s != side})
            if walk.levels[side] < needs[side]:
                break
            if walk.levels[side] < wanted[side]:
                self._peaks[side] = walk.levels[side]
            wanted[side] = needs[side]
        return tried

    def _stock(self, action: int, count: int, side: int) -> int:
        need = self._compiled.needs[action][side]
        if side in self._subgoals or (self._only_refill and self._walk.levels[side] >= need):
            return need
        stock = need + (count - 1) * self._compiled.self_harm(action, side)
        return max(need, int(min(stock, self._peaks.get(side, self._network.peaks[side]))))

    def _urgency(self, action: int, side: int, needs: Needs) -> tuple[bool, bool, float]:
        """Ranks a need as urgent if reaching it spoils the others, if it is used up, or if it is far off.

        So the cargo is fetched before the lorry is driven to where it is wanted.
        """
        if (helper := self._cheapest(side, needs)) is None:
            return True, True, math.inf
        others = {s: need for s, need in needs.items() if s // 2 != side // 2}
        used_up = side ^ 1 in self._compiled.moves[action]
        return self._disturbs(helper, others), used_up, self._estimate().ready[helper]

    def _disturbs(self, helper: int, others: Needs) -> bool:
        chain = [helper]
        for action in chain:
            needs = self._compiled.needs[action]
            if any(side ^ 1 in others for side in self._compiled.moves[action]):
                return True
            for side in self._walk.unmet(needs):
                if needs[side] + others.get(side ^ 1, -needs[side]) > 0:
                    return True
                earlier = self._cheapest(side, needs) if len(chain) < HELPERS_SEEN else None
                if earlier is not None and earlier not in chain:
                    chain.append(earlier)
        return False
