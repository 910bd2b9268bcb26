"""Finds the landmark cuts that the relaxed problem needs, by solving easier forms of that problem."""

import math
from collections.abc import Generator, Mapping
from dataclasses import replace
from itertools import islice

from planner_core.ilp.highs import Expression, Settings
from planner_core.ilp.landmarks import Cut, Landmarks
from planner_core.ilp.program import NODES_PER_RUN
from planner_core.ilp.relaxation import RelaxedModel
from planner_core.search.stage import SearchMethod, Stage

MAX_GOAL_CUTS = 200
MAX_ROUNDS = 40
CUTS_PER_ROUND = 40
SWITCH_ROUNDS = 6
# This node limit is low enough to allow only one run of HiGHS.
NODES = NODES_PER_RUN - 1
# Cutting ends when `PATIENCE` rounds together have raised the value by less than the share `GAIN`.
PATIENCE, GAIN = 4, 0.005


class CutGenerator:
    def __init__(self, stage: Stage) -> None:
        self._stage, self._landmarks = stage, Landmarks(stage.progress)
        self.cuts: dict[Cut, None] = {}
        self._stated: set[Cut] = set()

    def note(self, counts: Mapping[int, float]) -> bool:
        """Keeps the shortest new cuts that these counts violate, and returns whether there were any."""
        if not counts:
            return False
        broken = [cut for cut in self._landmarks.broken_by(counts) if cut not in self._stated]
        self.cuts |= dict.fromkeys(sorted(broken, key=lambda cut: len(cut.terms))[:CUTS_PER_ROUND])
        return bool(broken)

    def tighten(
        self, model: RelaxedModel, objective: Expression, budget: float
    ) -> Generator[float, None, dict[int, float]]:
        """Adds the known cuts and those that the linear relaxation violates. Returns its last counts."""
        self._stated = set()
        values, counts = [-math.inf] * PATIENCE, dict[int, float]()
        settings = replace(self._stage.settings(None), fractional=True, warm=True)
        while len(values) < MAX_ROUNDS and not values[-1] - values[-PATIENCE] <= GAIN * abs(values[-1]):
            value, counts = self._solve(model, objective, settings, budget)
            values.append(value)
            yield model.program.take_effort() / 4
            if not self.note(counts):
                break
            if not self._stated:
                for cut in islice(self._landmarks.of_goal(self._stage.criterion.weights), MAX_GOAL_CUTS):
                    self.cuts[cut] = None
                    yield 2e-6 * len(model.counts)
        self._state(model)
        return counts

    def tighten_switches(self, model: RelaxedModel, objective: Expression, budget: float) -> SearchMethod:
        """Adds the cuts violated with integer switches and fractional counts, far faster than the ILP."""
        counts = model.program.integers_above(1)
        for _ in range(SWITCH_ROUNDS if self.cuts else 0):
            settings = replace(self._stage.settings(NODES), continuous=counts)
            _, solution = self._solve(model, objective, settings, budget)
            yield model.program.take_effort()
            if not self.note(solution):
                break
        self._state(model)

    def _state(self, model: RelaxedModel) -> None:
        for cut in islice(self.cuts, len(self._stated), None):
            model.require(cut)
            self._stated.add(cut)

    def _solve(
        self, model: RelaxedModel, objective: Expression, settings: Settings, budget: float
    ) -> tuple[float, dict[int, float]]:
        self._state(model)
        outcome = model.program.minimise(objective, settings)
        self._stage.prove(min(outcome.bound, budget + 1))
        if outcome.solution is None or outcome.unbounded:
            return outcome.value, {}
        return outcome.value, {a: outcome.solution[count.index] for a, count in model.counts.items()}
