"""The inner search: within the best plan's number of terms, the engine minimises the aims in order.

Bounds and the tabu search first settle as many of the leading aims as they can, which narrows its problem.
"""

import math
from dataclasses import replace

from studyplanner.curriculum.encoding.instance import Aim, Instance
from studyplanner.curriculum.search.horizon_solver import Effort, HorizonSolver
from studyplanner.curriculum.search.presolve.bounds import least_peak_load, least_shortfalls, within_shortfall
from studyplanner.curriculum.search.presolve.dominance import without_dominated
from studyplanner.curriculum.search.presolve.selection import CourseChoice
from studyplanner.curriculum.search.presolve.windows import narrow_to_horizon, with_load_cap

PATIENCE_WHEN_TIGHT = 3


class AimSearch:
    """Minimises the objectives that follow the number of terms. Stage 1 is the first of them."""

    def __init__(self, solver: HorizonSolver, choice: CourseChoice, effort: Effort) -> None:
        self._solver, self._best, self._choice, self._effort = solver, solver.best, choice, effort

    def improve(self, catalogue: Instance, *, is_last: bool) -> None:
        """Improves the best plan. With `is_last` no other search follows, so the work may be unlimited."""
        best, solver = self._best, self._solver
        if not best.found or best.settled or (instance := self._presolved(catalogue)) is None:
            return
        # A peak that ranks after the shortfall gets no extra work: the tabu search has already lowered it.
        is_last &= all(map(best.is_proved, range(best.aims.index("shortfall") + 1)))
        effort = self._effort._replace(work=math.inf) if is_last else self._effort
        stages = range(1, len(best.aims) + 1)
        for sample, work in solver.catalogues(instance, effort):
            is_whole = sample is instance
            floors = [self._floor(instance, stage) for stage in stages]
            solver.minimise(self._pruned(instance) if is_whole else sample, floors, work, proves=is_whole)
            # The bounds hold only at this length, since the instance was narrowed for plans of this length.
            for stage in stages if best.values[0] == instance.horizon else ():
                best.prove(best.values[:stage], self._floor(instance, stage))
            if best.settled:
                return

    def _presolved(self, catalogue: Instance) -> Instance | None:
        """Returns the instance narrowed to plans that may beat the best one, or `None` if no plan can."""
        best = self._best
        instance = self._solver.within(catalogue, best.values[0])
        for stage, aim in enumerate(best.aims, start=1):
            if instance is None:
                break
            best.prove(best.values[:stage], self._floor(instance, stage))
            if not best.is_proved(stage):
                self._arrange(instance, stage)
            if best.settled:
                break
            instance = self._as_good(instance, aim)
            if not best.is_proved(stage):
                return instance
        return None

    def _as_good(self, instance: Instance, aim: Aim) -> Instance | None:
        """Narrows the instance toward the plans that are no worse than the best one in this objective."""
        best = self._best
        if aim == "credits":
            return replace(instance, least_credits=best.floor(best.aims.index(aim) + 1))
        if aim == "shortfall" and any(o.usual_term_penalty or o.charges for o in instance.options.values()):
            return narrow_to_horizon(within_shortfall(instance, best.value(aim)), instance.horizon)
        if aim == "peak" and aim != best.aims[-1]:
            return narrow_to_horizon(with_load_cap(instance, best.value(aim)), instance.horizon)
        return instance

    def _pruned(self, instance: Instance) -> Instance:
        best = self._best
        most_credits = best.value("credits") if best.aims[0] == "credits" else instance.capacity[-1]
        return without_dominated(instance, most_credits, self._solver.in_use)

    def _floor(self, instance: Instance, stage: int) -> int:
        """Returns a lower bound for this stage, among the plans that are best in the earlier objectives."""
        best, aim = self._best, self._best.aims[stage - 1]
        is_next = all(map(best.is_proved, range(1, stage)))
        known = best.floor(stage) if is_next else 0
        if aim == "shortfall":
            is_cheapest = is_next and best.value("credits") == self._choice.least_credits
            unavoidable = sum(least_shortfalls(instance).values())
            return max(known, unavoidable, self._choice.least_shortfall if is_cheapest else 0)
        if aim == "peak":
            return max(known, least_peak_load(instance, instance.least_credits))
        return max(known, instance.least_credits if aim == "credits" else 0)

    def _arrange(self, instance: Instance, stage: int) -> None:
        best, patience = self._best, self._effort.patience
        aim, earlier = best.aims[stage - 1], best.aims[: stage - 1]
        # A peak that is already settled has become the cap of each term, so it is left out of the aims.
        aims = [other for other in best.aims if other != "peak" or other not in earlier]
        self._solver.arrange(instance, best.runs, aims, patience)
        if aim == "peak" and not best.is_proved(stage):
            tight = with_load_cap(instance, best.floor(stage))
            self._solver.arrange(tight, best.runs, earlier, PATIENCE_WHEN_TIGHT * patience)
