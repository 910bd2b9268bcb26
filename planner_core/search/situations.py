"""A* search over situations.

Where a plan needs many ordered copies of few occurrences each, counts help little and this does better
than any ILP. It also gives the proofs that the relaxation cannot: by running out of situations.
"""

import math

import numpy as np

from planner_core.search.space import Array, SituationSpace, fits
from planner_core.search.stage import SearchMethod, Stage
from planner_core.search.tree import ROOT, SearchTree

MAX_BYTES = 200 * 2**20
MAX_BATCH_WORK = 2_000_000
TRIAL_EFFORT, LAGGING_SHARE = 1.5, 0.75
_ENTRY = np.dtype([("priority", float), ("bound", float), ("cost", float), ("node", np.int64)])


def search_exhaustively(stage: Stage) -> SearchMethod:
    """Runs A*, whose frontier gives a lower bound.

    It gets more effort where a resource prunes the situations, and less once it lags another method's bound.
    """
    if fits(stage.progress):
        search, spent = _SituationSearch(stage), 0.0
        for effort in search.run():
            spent += effort
            is_tried = spent > TRIAL_EFFORT and stage.progress.runs is not None
            lags = is_tried and search.frontier < LAGGING_SHARE * stage.bound
            yield effort * (6 if lags else 1 if search.space.resource is None else 0.3)


class _SituationSearch:
    def __init__(self, stage: Stage) -> None:
        self._stage, self.frontier = stage, math.inf
        criteria, actions = stage.criteria, stage.progress.limits.usable
        self.space = SituationSpace(stage.progress, [default for c in criteria for default in c.defaults])
        self._tree = SearchTree(self.space, actions, criteria)
        self._prunes = criteria[0].never_falls
        self._prices = np.array([max(criteria[0].weights[a], 0) for a in actions], dtype=float)
        self._queue: Array = np.zeros(0, dtype=_ENTRY)

    def run(self) -> SearchMethod:
        yield self._add(self.space.initial, np.array([ROOT]), np.zeros(1, int), np.zeros(1))
        largest = max(1, MAX_BATCH_WORK // (self.space.size * min(len(self._prices), 30)))
        expanded, cutoff = 0, self._cutoff()
        while self._tree.bytes_used < MAX_BYTES:
            if cutoff > self._cutoff():
                cutoff = self._cutoff()
                self._queue = self._queue[self._queue["bound"] < cutoff]
            if not len(self._queue):
                self._stage.prove(math.inf)
                return
            if self._prunes and self._stage.number == 0:
                self.frontier = int(self._queue["bound"].min())
                self._stage.prove(self.frontier)
            batch = self._take(1 + min(largest, 4 + expanded // 8))
            expanded += len(batch)
            yield (200 + len(self._queue)) * 5e-8
            yield from self._expand(batch[self._tree.current(batch["node"])])

    def _cutoff(self) -> float:
        """Returns the cost at which states are pruned. Later stages keep the ties in the first criterion."""
        return self._stage.progress.to_beat(0) + (self._stage.number > 0) if self._prunes else math.inf

    def _take(self, size: int) -> Array:
        queue = self._queue
        taken = np.ones(len(queue), dtype=bool)
        if size < len(queue):
            priorities = queue["priority"]
            threshold = np.partition(priorities, size - 1)[size - 1]
            taken = priorities < threshold
            taken[np.flatnonzero(priorities == threshold)[: size - taken.sum()]] = True
        self._queue = queue.compress(~taken)
        return queue.compress(taken)

    def _expand(self, batch: Array) -> SearchMethod:
        space, states = self.space, self._tree.states(batch["node"])
        actions, parents = np.nonzero(space.applicable(states)[:-1])
        costs = batch["cost"][parents] + self._prices[actions]
        chunk = max(1, MAX_BATCH_WORK // (space.size + space.width))
        for part in (slice(start, start + chunk) for start in range(0, len(actions), chunk)):
            after = space.apply(states[:, parents[part]], actions[part])
            yield self._add(after, batch["node"][parents[part]], actions[part], costs[part])

    def _add(self, states: Array, parents: Array, actions: Array, costs: Array) -> float:
        """Queues the states that are new or reached more cheaply, and returns the effort that this took."""
        space, added = self.space, self._tree.add(states, parents, actions)
        states, entries = states[:, added], np.zeros(len(added), dtype=_ENTRY)
        entries["cost"] = costs[added]
        entries["node"] = np.arange(len(self._tree) - len(added), len(self._tree))
        for _, _, cost, node in entries[space.meet_goal(states)].tolist():
            if cost < self._cutoff() and not self._stage.over():
                self._stage.progress.offer(self._tree.path(node))
        estimates, passes = space.estimate(states, self._prices)
        entries["bound"] = np.ceil((entries["cost"] + estimates) * (1 - 1e-12))
        entries["priority"] = entries["bound"] + 0.5 / (1 + entries["cost"])
        self._queue = np.concatenate([self._queue, entries.compress(entries["bound"] < self._cutoff())])
        generating = len(parents) * (2e-6 + 2e-8 * space.width)
        return 5e-4 + generating + passes * (1e-4 + len(added) * space.size * 5e-9)
