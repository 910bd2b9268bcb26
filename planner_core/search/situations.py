"""Best-first search over situations.

Where a plan needs many ordered copies of few occurrences each, counts help little and this does better
than any ILP. It also gives the proofs that the relaxation cannot: by running out of situations.
"""

import math

import numpy as np

from planner_core.search.space import Array, SituationSpace, fits_situation_space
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
    if fits_situation_space(stage.progress):
        search, spent = _SituationSearch(stage, greed=None), 0.0
        for effort in search.run():
            spent += effort
            is_tried = spent > TRIAL_EFFORT and stage.progress.runs is not None
            lags = is_tried and search.frontier < LAGGING_SHARE * stage.bound
            yield effort * (6 if lags else 1 if search.space.resource is None else 0.3)


def search_greedily(stage: Stage) -> SearchMethod:
    """Runs weighted best-first search, and starts again with a lower weight after each better plan."""
    for greed in (100, 3, 1.5, 1, 0.5) if fits_situation_space(stage.progress) else ():
        search = _SituationSearch(stage, greed)
        for effort in search.run():
            yield effort
            if search.improved:
                break
        else:
            return


def search_in_columns(stage: Stage) -> SearchMethod:
    """Searches with many queues, like a widening beam, so it keeps moving where the estimate misleads."""
    for complete in (False, True) if fits_situation_space(stage.progress) else ():
        yield from _SituationSearch(stage, greed=1.5, complete=complete, columns=48).run()


class _SituationSearch:
    def __init__(self, stage: Stage, greed: float | None, complete: bool = True, columns: int = 1) -> None:
        self._stage = stage
        self._greed = greed
        """The weight of the additive estimate. `None` selects A*, which is admissible and makes no jumps."""
        self._complete = complete
        """Whether to try single occurrences of all actions, as a proof needs, and not only relevant jumps."""
        self._columns = columns
        """The number of queues, which split the states by how much of the goal is left. All are served."""
        self.improved, self.frontier = False, math.inf
        criteria, actions = stage.criteria, stage.progress.limits.usable
        self.space = SituationSpace(stage.progress, [default for c in criteria for default in c.defaults])
        self._tree = SearchTree(self.space, actions, criteria)
        self._prunes = criteria[0].never_falls
        self._prices = np.array([max(criteria[0].weights[a], 0) for a in actions], dtype=float)
        # Free actions get a small price, or the estimate could not measure progress.
        self._guide = np.maximum(self._prices, (self._prices.mean() or 1) / 4)
        self._queues: dict[int, Array] = {}
        self._turn = 0

    def run(self) -> SearchMethod:
        space = self.space
        yield self._add(space.initial, np.array([ROOT]), np.zeros(1, int), np.zeros(1, int), np.zeros(1))
        largest = max(1, MAX_BATCH_WORK // (space.size * min(len(self._prices), 30)))
        expanded, cutoff = 0, self._cutoff()
        while self._tree.bytes_used < MAX_BYTES:
            if cutoff > self._cutoff():
                cutoff = self._cutoff()
                self._queues = {column: q[q["bound"] < cutoff] for column, q in self._queues.items()}
            self._queues = {column: queue for column, queue in self._queues.items() if len(queue)}
            self._report_bound()
            if not self._queues:
                return
            size = min(largest, 4 + expanded // (8 if self._greed is None else 50))
            batch = self._next_batch(size)
            expanded += len(batch)
            waiting = sum(200 + len(queue) for queue in self._queues.values())
            yield waiting * 5e-8
            yield from self._expand(batch[self._tree.current(batch["node"])])

    def _report_bound(self) -> None:
        if not self._complete:
            return
        if not self._queues:
            self._stage.prove(math.inf)
        elif self._prunes and self._stage.number == 0 and self._greed is None:
            self.frontier = int(self._queues[0]["bound"].min())
            self._stage.prove(self.frontier)

    def _cutoff(self) -> float:
        """Returns the cost at which states are pruned. Later stages keep the ties in the first criterion."""
        return self._stage.progress.to_beat(0) + (self._stage.number > 0) if self._prunes else math.inf

    def _next_batch(self, size: int) -> Array:
        """Takes the next states. Until there is a plan, it uses the two nearest queues and one other."""
        columns = sorted(self._queues)
        if self._stage.progress.runs is None and len(columns) > 2:
            self._turn += 1
            columns = [*columns[:2], columns[2 + self._turn % (len(columns) - 2)]]
        return np.concatenate([self._take(column, 1 + size // len(columns)) for column in columns])

    def _take(self, column: int, size: int) -> Array:
        queue = self._queues[column]
        taken = np.ones(len(queue), dtype=bool)
        if size < len(queue):
            priorities = queue["priority"]
            threshold = np.partition(priorities, size - 1)[size - 1]
            taken = priorities < threshold
            taken[np.flatnonzero(priorities == threshold)[: size - taken.sum()]] = True
        self._queues[column] = queue.compress(~taken)
        return queue.compress(taken)

    def _expand(self, batch: Array) -> SearchMethod:
        space, states = self.space, self._tree.states(batch["node"])
        allowed = space.applicable(states)[:-1]
        actions, parents = np.nonzero(allowed if self._complete else allowed & space.relevant(states))
        counts = np.ones_like(actions) if self._greed is None else space.jumps(states)[actions, parents]
        if self._complete:
            long = np.flatnonzero(counts > 1)
            actions, parents = np.append(actions, actions[long]), np.append(parents, parents[long])
            counts = np.append(counts, np.ones_like(long))
        costs = batch["cost"][parents] + self._prices[actions] * counts
        chunk = max(1, MAX_BATCH_WORK // (space.size + space.width))
        for part in (slice(start, start + chunk) for start in range(0, len(actions), chunk)):
            after = space.apply(states[:, parents[part]], actions[part], counts[part])
            yield self._add(after, batch["node"][parents[part]], actions[part], counts[part], costs[part])

    def _add(self, states: Array, parents: Array, actions: Array, counts: Array, costs: Array) -> float:
        """Queues the states that are new or reached more cheaply, and returns the effort that this took."""
        space, greed = self.space, self._greed
        added = self._tree.add(states, parents, actions, counts)
        states, entries = states[:, added], np.zeros(len(added), dtype=_ENTRY)
        entries["cost"] = costs[added]
        entries["node"] = np.arange(len(self._tree) - len(added), len(self._tree))
        left = space.goal_left(states)
        self._offer(entries[left == 0])
        if greed is None:
            estimates, passes = space.estimate(states, self._prices, admissible=True)
            entries["bound"] = np.ceil((entries["cost"] + estimates) * (1 - 1e-12))
            entries["priority"] = entries["bound"] + 0.5 / (1 + entries["cost"])
        else:
            estimates, passes = space.estimate(states, self._guide, admissible=False)
            entries["bound"] = np.where(np.isinf(estimates), np.inf, entries["cost"])
            entries["priority"] = entries["cost"] + greed * estimates.astype(float)
        alive = entries["bound"] < self._cutoff()
        columns = np.ceil(np.minimum(left, 1) * (self._columns - 1)).astype(int)
        for column in np.unique(columns[alive]).tolist():
            queue = self._queues.get(column, entries[:0])
            self._queues[column] = np.concatenate([queue, entries.compress(alive & (columns == column))])
        generating = len(parents) * (2e-6 + 2e-8 * space.width)
        return 5e-4 + generating + passes * (1e-4 + len(added) * space.size * 5e-9)

    def _offer(self, goals: Array) -> None:
        progress = self._stage.progress
        for _, _, cost, node in goals.tolist():
            if cost < self._cutoff() and not self._stage.over():
                best = progress.runs
                progress.offer(self._tree.path(node))
                self.improved |= progress.runs is not best
