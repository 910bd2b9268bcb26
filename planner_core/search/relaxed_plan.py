"""Builds a relaxed plan, which would work if no action did harm, and follows it as far as it is valid."""

from collections import Counter, defaultdict

from planner_core.search.subgoals import Estimate
from planner_core.search.walk import Needs, Walk


class RelaxedPlan:
    def __init__(self, walk: Walk, estimate: Estimate, goal: Needs) -> None:
        self._walk, self._compiled, self._estimate, self._goal = walk, walk.compiled, estimate, goal
        self.counts: dict[int, int] = {}
        """How often each action occurs in the relaxed plan. Each action comes after the actions it needs."""
        self._purposes: dict[int, tuple[int, int]] = {}
        self._supported: set[tuple[int, int]] = set()
        self.possible = self._support(goal)

    def replenish(self, rounds: int) -> int:
        """Adds actions that restore what the plan uses up. Returns how many sides cannot be restored."""
        compiled, lacking = self._compiled, set()
        for _ in range(rounds):
            for side, gap in self._shortages():
                if (helper := self._estimate.cheapest(side, gap)) is None:
                    lacking.add(side)
                else:
                    self._support(compiled.needs[helper])
                    self.counts[helper] = self.counts.get(helper, 0) - (-gap // compiled.moves[helper][side])
        return len(lacking)

    def follow(self) -> None:
        """Extends the walk by the plan's applicable actions, first those that block no other action."""
        walk, left = self._walk, dict(self.counts)
        watchers = defaultdict(list)
        for action in left:
            for side in self._compiled.needs[action]:
                watchers[side].append(action)
        # The loop is capped, since actions that limit each other could alternate while their counts last.
        for _ in range(4 * len(left)):
            length, harmful = len(walk.runs), []
            for action in list(left):
                if count := walk.room(action, left[action]):
                    rivals = (b for side in self._compiled.moves[action] for b in watchers[side ^ 1])
                    if any(b in left and b != action and self._stops(action, count, b) for b in rivals):
                        harmful.append((action, count))
                    else:
                        self._take(action, count, left)
            if len(walk.runs) == length and harmful:
                self._take(*harmful[0], left)
            elif len(walk.runs) == length and not self._substitute(left, watchers):
                return

    def _support(self, needs: Needs) -> bool:
        compiled, levels = self._compiled, self._walk.levels
        path = [(compiled.goal, 0, iter(needs.items()))]
        while path:
            for side, need in path[-1][2]:
                if (gap := need - levels[side]) > 0 and (side, need) not in self._supported:
                    self._supported.add((side, need))
                    if (helper := self._estimate.cheapest(side, gap)) is None:
                        return False
                    self._purposes.setdefault(helper, (side, need))
                    count = -(-gap // compiled.moves[helper][side])
                    path.append((helper, count, iter(compiled.needs[helper].items())))
                    break
            else:
                action, count, _ = path.pop()
                if path:
                    self.counts[action] = max(self.counts.get(action, 0), count)
        return True

    def _shortages(self) -> list[tuple[int, int]]:
        """Returns each side that would end below the goal or below its last user's need, with the gap."""
        moved, floors = Counter[int](), dict[int, int]()
        for action, count in self.counts.items():
            needs = self._compiled.needs[action]
            for side, amount in self._compiled.moves[action].items():
                moved[side] += amount * count
                if side ^ 1 in needs:
                    floors[side ^ 1] = min(floors.get(side ^ 1, needs[side ^ 1]), needs[side ^ 1] - amount)
        levels = self._walk.levels
        ends = {**floors, **self._goal}.items()
        return [(s, gap) for s, floor in ends if (gap := floor - levels[s] - moved[s] + moved[s ^ 1]) > 0]

    def _stops(self, action: int, count: int, other: int) -> bool:
        return bool(self._walk.room(other) and self._walk.spoils(action, count, self._compiled.needs[other]))

    def _take(self, action: int, count: int, left: dict[int, int]) -> None:
        self._walk.do(action, count)
        left[action] -= count
        if not left[action]:
            del left[action]

    def _substitute(self, left: dict[int, int], watchers: dict[int, list[int]]) -> bool:
        """Replaces an inapplicable action by an applicable one that serves the same need, if there is one."""
        walk = self._walk
        for action in (action for action in left if action in self._purposes):
            side, need = self._purposes[action]
            gap = need - walk.levels[side]
            if gap > 0 and (side in self._goal or any(other in left for other in watchers[side])):
                for other, amount in self._compiled.movers[side].items():
                    if count := walk.room(other, -(-gap // amount)):
                        walk.do(other, count)
                        del left[action]
                        return True
        return False
