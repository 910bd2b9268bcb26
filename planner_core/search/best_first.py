"""Greedy best-first search on the cost of relaxed plans. It looks for any plan, and proves nothing.

A situation is estimated only when its turn comes. Its successors are the actions of its relaxed plan, in
whole runs, and the end of all of that plan that works. Other actions come last, and among them first
those that give a register a value that it has not had so near the goal.
"""

import heapq
import math
from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

import numpy as np

from planner_core.compiled import MAX_TOTAL, Runs
from planner_core.search.relaxed_plan import RelaxedPlan
from planner_core.search.space import Array
from planner_core.search.subgoals import Estimate, SubgoalGraph
from planner_core.search.walk import Needs, Walk

# After a new best estimate, only helpful actions are tried for this many expansions.
BOOST = 50
MAX_QUEUED = 1_000_000


class _PathNode(NamedTuple):
    parent: "_PathNode | None"
    runs: Runs
    levels: Array


_Entry = tuple[tuple[float, float], int, _PathNode, Runs]


class BestFirstSearch:
    def __init__(self, network: SubgoalGraph, walk: Walk, goal: Needs, prices: Array, rounds: int) -> None:
        """`rounds` is how often a relaxed plan gets extra actions to replace what it uses up."""
        self._network, self._walk, self._goal = network, walk, goal
        self._prices, self._rounds = prices, rounds
        self._helpful: list[_Entry] = [((0, 0), 0, _PathNode(None, (), np.array(walk.levels)), ())]
        self._by_goals_left: list[_Entry] = []
        self._by_novelty: list[_Entry] = []
        self._order = count(1)
        self._best_with: dict[tuple[int, int], float] = {}
        self._best, self._boost = math.inf, 0

    def steps(self) -> Iterator[None]:
        """Searches, yielding after each node, and extends the walk to the goal if it finds a way."""
        network, seen, queues = self._network, set(), (self._helpful, self._by_goals_left, self._by_novelty)
        for turn in count():
            live = [queue for queue in queues[: 2 if self._boost > 0 else 3] if queue] or [queues[2]]
            if not live[0] or len(self._by_novelty) > MAX_QUEUED:
                return
            _, _, parent, runs = heapq.heappop(live[turn % len(live)])
            walk = Walk(network.compiled, parent.levels.tolist()).extend(runs)
            network.effort += 1e-5 + 1e-7 * len(walk.levels)
            # The levels are doubled, because Python gives -1 and -2 the same hash.
            if (key := hash(tuple([2 * level for level in walk.levels[::2]]))) not in seen:
                seen.add(key)
                node = _PathNode(parent, runs, np.array(walk.levels))
                if not walk.unmet(self._goal):
                    self._arrive(node)
                    return
                self._expand(node, walk)
            yield

    def _arrive(self, end: _PathNode) -> None:
        path = [end]
        while path[-1].parent:
            path.append(path[-1].parent)
        for node in reversed(path):
            self._walk.extend(node.runs)

    def _expand(self, node: _PathNode, walk: Walk) -> None:
        network, left = self._network, len(walk.unmet(self._goal))
        estimate = Estimate(network, walk.levels, self._prices)
        plan = RelaxedPlan(walk, estimate, self._goal)
        if not plan.possible or max(walk.levels) > MAX_TOTAL:
            return
        lacking = plan.replenish(self._rounds)
        counts = np.array(list(plan.counts.values()), float)
        cost = (1 + lacking) * float(self._prices[list(plan.counts)] @ counts)
        self._boost = BOOST if cost < self._best else self._boost - 1
        self._best = min(self._best, cost)
        applicable = network.usable[estimate.ready[network.usable] == 0].tolist()
        for action in applicable:
            if all(walk.levels[side] >= network.enough[side] for side in walk.compiled.moves[action]):
                continue
            known = not self._is_novel(walk, action, cost)
            heapq.heappush(self._by_novelty, ((known, cost), next(self._order), node, [(action, 1)]))
            for times in {1, walk.room(action, plan.counts[action])} if action in plan.counts else ():
                self._prefer(node, [(action, times)], left, cost, next(self._order))
        start = len(walk.runs)
        plan.follow()
        if len(ahead := walk.runs[start:]) > 1:
            self._prefer(node, ahead, min(left, len(walk.unmet(self._goal))), cost, -next(self._order))
        network.effort += 3e-6 * len(applicable) + 5e-7 * len(plan.counts) * (20 + len(ahead))

    def _prefer(self, node: _PathNode, runs: Runs, goals_left: int, cost: float, order: int) -> None:
        heapq.heappush(self._helpful, ((cost, 0), order, node, runs))
        heapq.heappush(self._by_goals_left, ((goals_left, cost), order, node, runs))

    def _is_novel(self, walk: Walk, action: int, cost: float) -> bool:
        values = [(side, walk.levels[side] + amount) for side, amount in walk.compiled.moves[action].items()]
        novel = [value for value in values if self._best_with.get(value, math.inf) > cost]
        self._best_with |= dict.fromkeys(novel, cost)
        return bool(novel)
