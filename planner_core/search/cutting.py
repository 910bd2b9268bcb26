"""Finds the cuts that the relaxed problem needs, on its linear relaxation, where that is cheap."""

import math
from collections.abc import Generator, Mapping
from dataclasses import replace
from itertools import islice

from planner_core.ilp.highs import Expression
from planner_core.ilp.landmarks import Landmarks
from planner_core.ilp.relaxation import RelaxedModel
from planner_core.search.stage import Stage

MAX_GOAL_CUTS = 200
MAX_ROUNDS = 40
# The rounds end when so many of them together have raised the value by less than this part.
PATIENCE, GAIN = 4, 0.005


class Cutting:
    def __init__(self, stage: Stage) -> None:
        self._stage, self._landmarks, self._cuts = stage, Landmarks(stage.progress), stage.cuts

    def note(self, counts: Mapping[int, float]) -> bool:
        """Keep the cuts that the counts break, and say if there are any."""
        broken = dict.fromkeys(self._landmarks.broken_by(counts))
        self._cuts |= broken
        return bool(broken)

    def tighten(
        self, model: RelaxedModel, objective: Expression, budget: float
    ) -> Generator[float, None, dict[int, float]]:
        """State the cuts so far and look for more. Returns the last linear solution's counts, if any."""
        stage, program = self._stage, model.program
        stated, values, counts = 0, [-math.inf] * PATIENCE, dict[int, float]()
        while True:
            for cut in islice(self._cuts, stated, None):
                model.require(cut)
            stated = len(self._cuts)
            if len(values) > MAX_ROUNDS or values[-1] - values[-PATIENCE] <= GAIN * abs(values[-1]):
                return counts
            outcome = program.minimise(objective, replace(stage.request(None), fractional=True, warm=True))
            stage.prove(min(outcome.bound, budget + 1))
            yield program.take_effort() / 4
            if outcome.solution is None or outcome.unbounded:
                return counts
            values.append(outcome.value)
            counts = {action: outcome.solution[count.index] for action, count in model.counts.items()}
            if not self.note(counts):
                return counts
            for cut in (
                () if stated else islice(self._landmarks.of_goal(stage.criterion.weights), MAX_GOAL_CUTS)
            ):
                self._cuts[cut] = None
                yield 2e-6 * len(counts)
