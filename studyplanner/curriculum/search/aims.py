"""The inner search: within the best plan's terms, one aim after the other."""

from dataclasses import replace

from planner_core.clock import Clock
from studyplanner.curriculum.encoding.problems import encode
from studyplanner.curriculum.encoding.task import Aim, Task
from studyplanner.curriculum.search.attempts import Attempts, Effort
from studyplanner.curriculum.search.bounds import least_charges, least_peak, within_shortfall
from studyplanner.curriculum.search.selecting import Choice
from studyplanner.curriculum.search.surplus import without_surplus
from studyplanner.curriculum.search.windows import capped, narrowed

PATIENCE_WHEN_TIGHT = 3


class Aims:
    """Stage 1 is the first aim. A stage whose plan sits at its lower bound needs no search."""

    def __init__(self, attempts: Attempts, choice: Choice, effort: Effort) -> None:
        self._attempts, self._best, self._choice, self._effort = attempts, attempts.best, choice, effort

    def improve(self, catalogue: Task) -> None:
        best = self._best
        task = self._attempts.within(catalogue, best.values[0]) if best.found and not best.settled else None
        for stage, aim in enumerate(best.aims, start=1):
            if task is None:
                return
            best.prove(best.values[:stage], self._floor(task, aim))
            self._arrange(task, stage)
            if aim == "shortfall" and any(option.away or option.charges for option in task.options.values()):
                task = narrowed(within_shortfall(task, best.values[stage]), task.horizon) or task
            if not best.is_proved(stage):
                self._search(task, stage)
            task = self._keeping(task, stage)

    def _search(self, task: Task, stage: int) -> None:
        best = self._best
        is_last = best.aims[stage - 1] == "shortfall" or stage == len(best.aims)
        share = 1 if is_last and all(map(best.is_proved, range(stage))) else self._effort.share
        for catalogue, clock in self._attempts.catalogues(task, share):
            is_whole = catalogue is task
            self._minimise(self._pruned(task) if is_whole else catalogue, stage, clock, proves=is_whole)
            if best.is_proved(stage):
                return

    def _pruned(self, task: Task) -> Task:
        best = self._best
        is_first = best.aims[0] == "credits"
        return without_surplus(
            task, best.value("credits") if is_first else task.capacity[-1], self._attempts.in_use
        )

    def _floor(self, task: Task, aim: Aim) -> int:
        if aim == "shortfall":
            is_cheapest = self._best.value("credits") == self._choice.least_credits
            return max(sum(least_charges(task).values()), self._choice.least_shortfall if is_cheapest else 0)
        if aim == "peak":
            return least_peak(task, task.least_credits)
        return task.least_credits if aim == "credits" else 0

    def _arrange(self, task: Task, stage: int) -> None:
        best, patience = self._best, self._effort.patience
        aim, earlier = best.aims[stage - 1], best.aims[: stage - 1]
        if aim != "credits" and not best.is_proved(stage):
            # A peak that is settled has become the terms' cap.
            aims = [other for other in best.aims if other != "peak" or other not in earlier]
            self._attempts.arrange(task, best.runs, aims, patience)
        if aim == "peak" and not best.is_proved(stage):
            tight = capped(task, best.floor(stage))
            self._attempts.arrange(tight, best.runs, earlier, PATIENCE_WHEN_TIGHT * patience)

    def _minimise(self, task: Task, stage: int, clock: Clock, *, proves: bool) -> None:
        """Earlier aims enter as if at their bounds, so the engine only keeps them.

        A peak that follows the shortfall is settled on the same model.
        """
        best = self._best
        aims = best.aims if best.aims[stage - 1] == "shortfall" else best.aims[:stage]
        floors = [*best.values[1:stage], best.floor(stage), *(self._floor(task, aim) for aim in aims[stage:])]
        encoding = encode(task, aims)
        result = self._attempts.solve(encoding, list(map(encoding.objective, aims, floors)), clock)
        if proves and result is not None:
            values = (task.horizon, *map(int, result.values))
            for proved in range(stage, result.proved + 1):
                best.prove(values[:proved], values[proved])

    def _keeping(self, task: Task, stage: int) -> Task | None:
        """The task of the plans that are as good in this stage, as far as that makes it smaller."""
        best = self._best
        if best.settled or stage == len(best.aims):
            return None
        if best.aims[stage - 1] == "credits":
            return replace(task, least_credits=best.floor(stage))
        if best.aims[stage - 1] == "peak":
            return narrowed(capped(task, best.values[stage]), task.horizon)
        return task
