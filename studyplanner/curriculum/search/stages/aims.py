"""The inner search: within the best plan's terms, one aim after the other."""

from dataclasses import replace

from planner_core.clock import Clock
from studyplanner.curriculum.encoding.instance import Aim, Instance
from studyplanner.curriculum.encoding.problems import encode
from studyplanner.curriculum.search.methods import Effort, Methods
from studyplanner.curriculum.search.presolve.bounds import least_charges, least_peak, within_shortfall
from studyplanner.curriculum.search.presolve.dominance import without_dominated
from studyplanner.curriculum.search.presolve.selection import Choice
from studyplanner.curriculum.search.presolve.windows import capped, narrowed

PATIENCE_WHEN_TIGHT = 3


class Aims:
    """Stage 1 is the first aim. A stage whose plan sits at its lower bound needs no search."""

    def __init__(self, methods: Methods, choice: Choice, effort: Effort) -> None:
        self._methods, self._best, self._choice, self._effort = methods, methods.best, choice, effort

    def improve(self, catalogue: Instance) -> None:
        best = self._best
        if not best.found or best.settled:
            return
        instance = self._methods.within(catalogue, best.values[0])
        for stage, aim in enumerate(best.aims, start=1):
            if instance is None:
                return
            best.prove(best.values[:stage], self._floor(instance, aim))
            self._arrange(instance, stage)
            if aim == "shortfall" and any(o.away or o.charges for o in instance.options.values()):
                as_good = within_shortfall(instance, best.values[stage])
                instance = narrowed(as_good, instance.horizon) or instance
            if not best.is_proved(stage):
                self._search(instance, stage)
            instance = self._keeping(instance, stage)

    def _search(self, instance: Instance, stage: int) -> None:
        best = self._best
        is_last = best.aims[stage - 1] == "shortfall" or stage == len(best.aims)
        share = 1 if is_last and all(map(best.is_proved, range(stage))) else self._effort.share
        for catalogue, clock in self._methods.catalogues(instance, share):
            is_whole = catalogue is instance
            self._minimise(self._pruned(instance) if is_whole else catalogue, stage, clock, proves=is_whole)
            if best.is_proved(stage):
                return

    def _pruned(self, instance: Instance) -> Instance:
        best = self._best
        most_credits = best.value("credits") if best.aims[0] == "credits" else instance.capacity[-1]
        return without_dominated(instance, most_credits, self._methods.in_use)

    def _floor(self, instance: Instance, aim: Aim) -> int:
        if aim == "shortfall":
            is_cheapest = self._best.value("credits") == self._choice.least_credits
            unavoidable = sum(least_charges(instance).values())
            return max(unavoidable, self._choice.least_shortfall if is_cheapest else 0)
        if aim == "peak":
            return least_peak(instance, instance.least_credits)
        return instance.least_credits if aim == "credits" else 0

    def _arrange(self, instance: Instance, stage: int) -> None:
        best, patience = self._best, self._effort.patience
        aim, earlier = best.aims[stage - 1], best.aims[: stage - 1]
        if aim != "credits" and not best.is_proved(stage):
            # A peak that is settled has become the terms' cap.
            aims = [other for other in best.aims if other != "peak" or other not in earlier]
            self._methods.arrange(instance, best.runs, aims, patience)
        if aim == "peak" and not best.is_proved(stage):
            tight = capped(instance, best.floor(stage))
            self._methods.arrange(tight, best.runs, earlier, PATIENCE_WHEN_TIGHT * patience)

    def _minimise(self, instance: Instance, stage: int, clock: Clock, *, proves: bool) -> None:
        """Earlier aims enter as if at their bounds, so the engine only keeps them.

        A peak that follows the shortfall is settled on the same model.
        """
        best = self._best
        aims = best.aims if best.aims[stage - 1] == "shortfall" else best.aims[:stage]
        floors = [
            *best.values[1:stage],
            best.floor(stage),
            *(self._floor(instance, aim) for aim in aims[stage:]),
        ]
        encoding = encode(instance, aims)
        result = self._methods.solve(encoding, list(map(encoding.objective, aims, floors)), clock)
        if proves and result is not None:
            values = (instance.horizon, *map(int, result.values))
            for proved in range(stage, result.proved + 1):
                best.prove(values[:proved], values[proved])

    def _keeping(self, instance: Instance, stage: int) -> Instance | None:
        """The instance of the plans that are as good in this stage, as far as that makes it smaller."""
        best = self._best
        if best.settled or stage == len(best.aims):
            return None
        if best.aims[stage - 1] == "credits":
            return replace(instance, least_credits=best.floor(stage))
        if best.aims[stage - 1] == "peak":
            return narrowed(capped(instance, best.values[stage]), instance.horizon)
        return instance
