"""Algorithm 1 on sequences of copies. Each round adds a layer: one more copy (μ) of several actions."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import count

from planner_core.compiled import CompiledProblem
from planner_core.ilp.program import MAX_BIG_M
from planner_core.ilp.rounding import minimise_narrowly, minimise_roughly
from planner_core.ilp.sequence import SequenceModel
from planner_core.search.stage import SearchMethod, Stage

MAX_COPIES = 4000
NODES = 50
EFFORT_PER_COPY = 0.002


def grow_sequences(stage: Stage) -> SearchMethod:
    """Adds layers of the relaxed solution's actions in even attempts, and of all actions in odd ones."""
    everything = _by_earliest_start(stage)
    failures = 0
    for attempt in count():
        suggested = [action for action in everything if action in stage.relaxed_counts]
        layer = everything if attempt % 2 else suggested or everything
        sequence = _insert_layers(stage, layer, 1 + failures // 2, attempt)
        if len(sequence) > MAX_COPIES:
            return
        best = stage.to_beat
        yield from _solve_sequence(stage, sequence, failures)
        failures = failures + 1 if stage.to_beat == best else failures // 2


def _insert_layers(stage: Stage, layer: list[int], layers: int, attempt: int) -> list[int]:
    """Inserts the layers among the copies of the best plan or the outline, at new places in each attempt."""
    progress = stage.progress
    copies = [action for action, _ in progress.runs or () if not progress.components.is_single(action)]
    copies = copies or list(stage.outline)
    for number in reversed(range(layers)):
        offset = attempt * (math.sqrt(5) - 1) / 2 % 1
        place = int((number + offset) / layers * (len(copies) - (layers - 1 - number) * len(layer) + 1))
        copies[place:place] = layer
    return copies


def _solve_sequence(stage: Stage, sequence: Sequence[int], failures: int) -> SearchMethod:
    progress = stage.progress
    yield EFFORT_PER_COPY * len(sequence)
    seen = [*stage.relaxed_counts.values(), *(count for _, count in progress.runs or ())]
    guess = min(MAX_BIG_M, 4 * max(seen, default=16) * (1 + failures) ** 2)
    model = SequenceModel(progress, [min(cap, guess) for cap in stage.caps()], sequence)
    settings = replace(
        stage.settings(NODES * (1 + failures)), on_solution=lambda found: progress.offer(model.runs(found))
    )
    minimise = minimise_narrowly if failures % 3 == 2 else minimise_roughly
    outcome = minimise(model.program, stage.objective(model), settings)
    if outcome.solution is not None and not outcome.unbounded:
        progress.offer(model.runs(outcome.solution))
    yield model.program.effort


def _by_earliest_start(stage: Stage) -> list[int]:
    """Returns the actions of the larger components, each after an action that gives the help it needs."""
    compiled, components = stage.progress.compiled, stage.progress.components
    ordered: list[int] = []
    helped = {side for a in components.rank if components.is_single(a) for side in compiled.moves[a]}
    waiting = [action for action in components.rank if not components.is_single(action)]
    while waiting:
        stage.progress.clock.check()
        ready = {a for a in waiting if all(n <= 0 or side in helped for side, n in compiled.needs[a].items())}
        ordered += _harmless_first(compiled, sorted(ready or waiting))
        helped.update(side for action in ready for side in compiled.moves[action])
        waiting = [action for action in waiting if action not in ready] if ready else []
    return ordered


def _harmless_first(compiled: CompiledProblem, actions: list[int]) -> list[int]:
    """Sorts the actions so that what can be done in a place comes before the action that leaves it."""
    watchers = Counter(side for action in actions for side in compiled.needs[action])
    harmers = Counter(side ^ 1 for action in actions for side in compiled.moves[action])
    harm_done = {a: sum(watchers[side ^ 1] for side in compiled.moves[a]) for a in actions}
    return sorted(actions, key=lambda a: harm_done[a] - sum(harmers[side] for side in compiled.needs[a]))
