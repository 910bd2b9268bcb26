"""Bounds, by interval propagation, how often each action is worth using and how far each register moves."""

import math
from collections import OrderedDict

from planner_core.compiled import MAX_NUMBER, CompiledProblem

# Caps on a cycle can shrink by one each round for ever. Stopping early leaves them valid, only looser.
MAX_VISITS = 20


class PropagatedLimits:
    """Limits that some best plan stays within, if there is any plan. Infinity means no limit."""

    def __init__(self, compiled: CompiledProblem) -> None:
        self._compiled = compiled
        self._watchers: list[dict[int, int]] = [{} for _ in compiled.sides]
        for owner, needs in enumerate(compiled.needs):
            for side, need in needs.items():
                self._watchers[side][owner] = need
        self.caps: list[float] = [math.inf] * compiled.goal + [1]
        """For each action, the most occurrences that it needs. If the goal's cap is 0, there is no plan."""
        self.supply: list[float] = [math.inf] * len(compiled.sides)
        """For each side, the total help that all actions together can give it."""
        self.peaks: list[float] = [math.inf] * len(compiled.sides)
        """For each side, the highest level that it can have at any time."""
        # Sides that nothing helps come first: they cap the actions that the other sides count on.
        self._dirty = OrderedDict.fromkeys(sorted(compiled.sides, key=lambda s: bool(compiled.movers[s])))
        self._drop_unreachable()
        self._propagate()
        self._cap_at_what_is_useful()

    @property
    def unsolvable(self) -> bool:
        return self.caps[self._compiled.goal] == 0

    @property
    def usable(self) -> list[int]:
        return [action for action in range(self._compiled.goal) if self.caps[action]]

    def _drop_unreachable(self) -> None:
        """Caps at 0 the actions that can never start, such as those that wait for each other's help."""
        compiled = self._compiled
        waiting = [sum(need > 0 for need in needs.values()) for needs in compiled.needs]
        ready = [owner for owner, count in enumerate(waiting) if not count]
        helped: set[int] = set()
        while ready:
            for side in compiled.moves[ready.pop()].keys() - helped:
                helped.add(side)
                for owner, need in self._watchers[side].items():
                    waiting[owner] -= need > 0
                    if need > 0 and not waiting[owner]:
                        ready.append(owner)
        for owner, count in enumerate(waiting):
            if count:
                self.caps[owner] = 0

    def _cap(self, action: int, room: float, amount: int = 1) -> bool:
        """Lowers the action's cap so that `amount * count <= room`, and returns whether the cap changed."""
        if not self.caps[action] or room >= amount * min(self.caps[action], MAX_NUMBER):
            return False
        self.caps[action] = max(0, int(room) // amount)
        self._dirty.update(dict.fromkeys(self._compiled.moves[action]))
        return True

    def _propagate(self) -> None:
        for _ in range(MAX_VISITS * len(self._compiled.sides)):
            if not self._dirty:
                return
            side, _ = self._dirty.popitem(last=False)
            self._revise(side)

    def _revise(self, side: int) -> None:
        compiled, caps, watchers = self._compiled, self.caps, self._watchers[side]
        guards = self._watchers[side ^ 1]
        helpers = [(action, amount) for action, amount in compiled.movers[side].items() if caps[action]]
        supply = self.supply[side] = sum([amount * caps[action] for action, amount in helpers])
        guarded = max([amount - guards.get(action, -math.inf) for action, amount in helpers], default=0)
        peak = self.peaks[side] = min(supply, max(guarded, 0))
        for owner, need in watchers.items():
            if need > peak:
                self._cap(owner, 0)
        if supply < math.inf and watchers:
            at_the_end = watchers.get(compiled.goal, -math.inf)
            for action, amount in compiled.movers[side ^ 1].items():
                after_last = max(at_the_end, watchers.get(action, -math.inf) - amount)
                self._cap(action, supply - after_last, amount)

    def _cap_at_what_is_useful(self) -> None:
        """Caps each action at the count that meets every need on its sides against all possible harm."""
        compiled = self._compiled
        wanted: list[float] = [max(needs.values(), default=-math.inf) for needs in self._watchers]
        rewarded = {a for c in compiled.criteria for a, weight in enumerate(c.weights) if weight < 0}
        for default in (default for criterion in compiled.criteria for default in criterion.defaults):
            enough = default.enough if default.has_target else math.inf
            wanted[default.side] = max(wanted[default.side], enough)
            if not default.has_target:
                rewarded.add(default.owner)
        for _ in range(MAX_VISITS):
            open_ended = [a for a in range(compiled.goal) if self.caps[a] > 1 and a not in rewarded]
            if not sum(self._cap(action, self._useful(action, wanted)) for action in open_ended):
                return
            self._propagate()

    def _useful(self, action: int, wanted: list[float]) -> float:
        most = 0
        for side, amount in self._compiled.moves[action].items():
            if wanted[side] > -math.inf:
                total = wanted[side] + self.supply[side ^ 1]
                if total == math.inf:
                    return total
                most = max(most, -(-int(total) // amount))
        return most
