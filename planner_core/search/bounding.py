"""Lower bounds from the relaxed problem, refined until its optimum can be scheduled or it is complete."""

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from graphlib import CycleError, TopologicalSorter
from itertools import chain, combinations

from planner_core.compiled import MAX_NUMBER
from planner_core.ilp.highs import Solution
from planner_core.ilp.relaxation import RelaxedModel
from planner_core.ilp.rounding import WIDE_RANGE, minimise_narrowly, minimise_roughly
from planner_core.search.cutting import CutGenerator
from planner_core.search.schedule import schedule
from planner_core.search.stage import SearchMethod, Stage

Rows = Mapping[int, Mapping[int, int]]

FIRST_NODES = 200
# Up to these sizes, stating all rows at once is faster than finding out which are needed.
FEW_ENTRIES = 5000
FEW_PAIRS = 200
MAX_ENTRIES = 200_000
MAX_MILESTONES = 500
EFFORT_PER_ENTRY = 2e-5


class RelaxationBounds:
    def __init__(self, stage: Stage, *, find_plans: bool = True) -> None:
        self._stage, self._find_plans = stage, find_plans
        self._bound, self._overdrawn = -math.inf, False
        self._compiled, self._components = stage.progress.compiled, stage.progress.components
        self._milestones: dict[int, None] = {}
        self._pairs: dict[tuple[int, int], None] = {}
        self._cutting = CutGenerator(stage)
        movers = self._compiled.movers
        self._sizes = {
            action: sum(len(movers[side]) + len(movers[side ^ 1]) for side in sides)
            for action in self._components.rank
            if (sides := self._compiled.watched[action]) and not self._components.is_single(action)
        }
        """The actions that could be milestones, each with the approximate size of its row of P."""

    def run(self) -> SearchMethod:
        stage, nodes = self._stage, FIRST_NODES
        rough = True
        while self._size() <= MAX_ENTRIES and len(self._milestones) <= MAX_MILESTONES:
            yield EFFORT_PER_ENTRY * (self._size() + len(self._components.rank))
            budget = self._budget()
            model = RelaxedModel(stage.progress, stage.caps(budget), self._milestones, self._pairs)
            objective = stage.objective(model)
            counts = yield from self._cutting.tighten(model, objective, budget)
            if counts and min(budget, stage.to_beat) > 2 * self._budget():
                continue  # Rebuild the model, since the higher bound gives far tighter caps.
            rough = rough and max(counts.values(), default=math.inf) > WIDE_RANGE
            # The switches of cuts keep HiGHS long at its first node. Rows of P were charged for above.
            paid = self._milestones and stage.progress.runs is not None
            yield (advance := stage.advance(model.program) if self._cutting.cuts and not paid else 0)
            if not self._milestones:
                yield from self._cutting.tighten_switches(model, objective, budget)
            settings = replace(stage.settings(nodes), on_solution=partial(self._try, model))
            settings = replace(settings, below=min(settings.below, budget + 1))
            minimise = minimise_roughly if rough else minimise_narrowly
            outcome = minimise(model.program, objective, settings)
            stage.prove(outcome.bound)
            self._bound = max(self._bound, outcome.bound)
            self._overdrawn = outcome.bound > budget
            if outcome.solution is not None and not outcome.unbounded:
                self._try(model, outcome.solution)
            yield max(0, model.program.take_effort() - advance)
            refined = outcome.solution is not None and self._refine(model, outcome.solution)
            if rough:
                rough = refined or outcome.bound > budget
            elif outcome.bound < min(outcome.value - 0.5, settings.below) and not outcome.unbounded:
                nodes *= 2 if refined else 4
            elif not refined and outcome.bound <= budget:
                return

    def _budget(self) -> float:
        """Returns a limit on the objective, from which follow caps that hold for every plan within it.

        The order of milestones needs them as big-Ms, and HiGHS can take seconds on a few integers without.
        Only a program without a budget can prove that there is no plan.
        """
        stage, bound = self._stage, max(self._bound, self._stage.bound)
        if not stage.criterion.never_falls or bound > MAX_NUMBER:
            return math.inf
        if not self._pairs and (self._overdrawn or bound <= 0):
            return math.inf
        return 2 * max(bound, 0) + max(stage.criterion.weights)

    def _try(self, model: RelaxedModel, solution: Solution) -> None:
        stage = self._stage
        counts = stage.relaxed_counts = {action: count for action, count in model.runs(solution) if count}
        self._cutting.note(counts)
        rows = model.rows(solution)
        waypoints = [(action, rows[action]) for action in self._in_order(rows)]
        stage.outline = [a for action, row in waypoints for a in (*row, action)]
        if self._find_plans:
            runs = schedule(stage.progress, counts, waypoints)
            if runs is None and waypoints:
                runs = schedule(stage.progress, counts, [])
            if runs is not None:
                stage.progress.offer(runs)

    def _in_order(self, rows: Rows) -> list[int]:
        earlier: dict[int, list[int]] = {action: [] for action in rows}
        for b, c in combinations(rows, 2):
            if self._components.together(b, c):
                forward, backward = _may_precede(rows, b, c), _may_precede(rows, c, b)
                if forward != backward:
                    earlier[c if forward else b].append(b if forward else c)
        try:
            return list(TopologicalSorter(earlier).static_order())
        except CycleError:
            return sorted(rows, key=lambda action: sum(rows[action].values()))

    def _refine(self, model: RelaxedModel, solution: Solution) -> bool:
        """Adds the cuts, or else the rows, that this solution violates. Returns whether there were any."""
        if self._cutting.note(dict(model.runs(solution))):
            return True
        stated = len(self._milestones) + len(self._pairs)
        used = [action for action, count in model.runs(solution) if count and action in self._sizes]
        self._milestones |= dict.fromkeys(self._sizes if sum(self._sizes.values()) <= FEW_ENTRIES else used)
        rows = model.rows(solution)
        related = [(b, c) for b, c in combinations(rows, 2) if not {b, *rows[b]}.isdisjoint({c, *rows[c]})]
        crossed = [(b, c) for b, c in related if not (_may_precede(rows, b, c) or _may_precede(rows, c, b))]
        self._pairs |= dict.fromkeys(crossed)
        if stated == len(self._milestones) + len(self._pairs) and len(related) <= FEW_PAIRS:
            self._pairs |= dict.fromkeys(related)
        return stated < len(self._milestones) + len(self._pairs)

    def _size(self) -> int:
        return sum(self._sizes[action] for action in chain(self._milestones, *self._pairs))


def _may_precede(rows: Rows, early: int, late: int) -> bool:
    before, after = rows[early], rows[late]
    grows = all(after.get(action, count) >= count for action, count in before.items())
    return grows and not before.get(late) and after.get(early, 1) > 0
