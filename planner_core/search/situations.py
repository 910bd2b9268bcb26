"""Best-first search over situations.

Where a plan needs many ordered copies of few occurrences each, counts help little and this does better
than any ILP. It also gives the proofs that the relaxation cannot: by running out of situations.
"""

import math

import numpy as np

from planner_core.search.space import Array, Space
from planner_core.search.stage import Method, Stage

MAX_BYTES = 150 * 2**20
MAX_BATCH_WORK = 2_000_000
# The weight of the estimate in one greedy search after another; each ends at its first better plan.
GREEDS = (100.0, 3.0, 1.5, 1.0, 0.7, 0.5)


def search_greedily(stage: Stage) -> Method:
    for greed in GREEDS:
        search = _Search(stage, greed)
        yield from search.run()
        if not search.improved:
            return


def search_exhaustively(stage: Stage) -> Method:
    """A*, whose frontier is a lower bound."""
    yield from _Search(stage, greed=None).run()


class _Search:
    def __init__(self, stage: Stage, greed: float | None) -> None:
        self._stage, self._greed = stage, greed
        self.improved = False
        progress, criteria = stage.progress, stage.criteria
        actions = progress.limits.usable
        self._space = Space(progress.task, actions, [wish for c in criteria for wish in c.wishes])
        self._prunes = criteria[0].never_falls
        self._prices = np.array([max(criteria[0].weights[a], 0) for a in actions], dtype=float)
        if greed is not None:
            # Free actions must seem to cost something, or the estimate cannot tell progress.
            self._guide = self._prices + (self._prices.mean() or 1) * (1 if greed == GREEDS[0] else 0.01)
        # One integer that compares as the criteria do in order.
        self._weights = [sum(c.weights[a] << 96 * n for n, c in enumerate(criteria[::-1])) for a in actions]
        self._keys: list[bytes] = []
        self._labels: list[int] = []
        self._parents: list[int] = []
        self._steps: list[int] = []
        self._nodes: dict[bytes, int] = {}
        self._open = np.empty((0, 4))
        """Priority, lower bound, cost so far and node."""

    def run(self) -> Method:
        space, stage = self._space, self._stage
        yield self._add(space.initial, np.array([-1]), np.array([-1]), np.zeros(1))
        largest = max(1, MAX_BATCH_WORK // (space.size * min(len(space.actions), 30)))
        expanded = 0
        while len(self._keys) * (8 * space.width + 250) < MAX_BYTES:
            self._open = self._open[self._open[:, 1] < self._cutoff()]
            if not len(self._open):
                stage.prove(math.inf)
                return
            if self._prunes and stage.number == 0:
                stage.prove(int(self._open[:, 1].min()))
            batch = self._take(min(largest, 4 + expanded // (8 if self._greed is None else 100)))
            expanded += len(batch)
            yield self._expand(batch) + len(self._open) * 3e-8
            if self.improved and self._greed is not None:
                return

    def _cutoff(self) -> float:
        """Later stages look among the plans that tie in the first criterion."""
        if not self._prunes:
            return math.inf
        return self._stage.progress.to_beat(0) + (self._stage.number > 0)

    def _take(self, size: int) -> Array:
        taken = np.ones(len(self._open), dtype=bool)
        if size < len(self._open):
            priorities = self._open[:, 0]
            threshold = np.partition(priorities, size - 1)[size - 1]
            taken = priorities < threshold
            taken[np.flatnonzero(priorities == threshold)[: size - taken.sum()]] = True
        batch, self._open = self._open[taken], self._open[~taken]
        nodes = batch[:, 3].astype(int).tolist()
        return batch[np.array([self._nodes[self._keys[node]] == node for node in nodes])]

    def _expand(self, batch: Array) -> float:
        nodes = batch[:, 3].astype(int)
        packed = b"".join([self._keys[node] for node in nodes.tolist()])
        states = np.frombuffer(packed, dtype=np.int64).reshape(len(nodes), self._space.width).T
        actions, parents = np.nonzero(self._space.applicable(states)[:-1])
        costs = batch[parents, 2] + self._prices[actions]
        return self._add(self._space.apply(states[:, parents], actions), nodes[parents], actions, costs)

    def _add(self, states: Array, parents: Array, actions: Array, costs: Array) -> float:
        """Queue the states that are new or reached more cheaply, and return the effort."""
        first = len(self._keys)
        fresh = self._record(states, parents.tolist(), actions.tolist())
        states, costs, nodes = states[:, fresh], costs[fresh], np.arange(first, len(self._keys))
        for position in np.flatnonzero(self._space.applicable(states)[-1]):
            if costs[position] < self._cutoff() and not self._stage.over():
                self._offer(int(nodes[position]))
        if self._greed is None:
            estimates, passes = self._space.estimate(states, self._prices, admissible=True)
            bounds = np.ceil((costs + estimates) * (1 - 1e-12))
            priorities = bounds + 0.5 / (1 + costs)
        else:
            estimates, passes = self._space.estimate(states, self._guide, admissible=False)
            bounds = np.where(np.isinf(estimates), np.inf, costs)
            priorities = costs + self._greed * estimates
        self._open = np.concatenate([self._open, np.column_stack([priorities, bounds, costs, nodes])])
        return 2e-4 + len(parents) * 1e-6 + passes * (5e-5 + len(fresh) * self._space.size * 3e-9)

    def _record(self, states: Array, parents: list[int], actions: list[int]) -> list[int]:
        keys = np.ascontiguousarray(states.T).view(f"V{8 * len(states)}").ravel().tolist()
        nodes, labels, fresh = self._nodes, self._labels, []
        for position, (key, parent, action) in enumerate(zip(keys, parents, actions, strict=True)):
            label = labels[parent] + self._weights[action] if parent >= 0 else 0
            if (known := nodes.get(key)) is None or label < labels[known]:
                nodes[key] = len(labels)
                labels.append(label)
                fresh.append(position)
        self._keys += [keys[position] for position in fresh]
        self._parents += [parents[position] for position in fresh]
        self._steps += [actions[position] for position in fresh]
        return fresh

    def _offer(self, node: int) -> None:
        runs = []
        while self._parents[node] >= 0:
            runs.append((self._space.actions[self._steps[node]], 1))
            node = self._parents[node]
        best = self._stage.progress.runs
        self._stage.progress.offer(reversed(runs))
        self.improved |= self._stage.progress.runs is not best
