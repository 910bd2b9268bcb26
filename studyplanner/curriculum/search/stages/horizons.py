"""The outer search: finds a first plan, and then the fewest terms, working upward from a lower bound."""

from collections import Counter
from collections.abc import Collection
from dataclasses import replace

from planner_core import Result, Status
from planner_core.clock import Clock
from studyplanner.curriculum.encoding.instance import Instance, Run
from studyplanner.curriculum.encoding.problems import encode
from studyplanner.curriculum.search.best import TYPICAL_OBJECTIVES, BestPlan, unrefuted_lengths
from studyplanner.curriculum.search.horizon_solver import ROUNDS, Effort, HorizonSolver
from studyplanner.curriculum.search.presolve.bounds import horizons_with_room, least_credits
from studyplanner.curriculum.search.presolve.dominance import without_dominated
from studyplanner.curriculum.search.presolve.selection import CourseChoice, choose_courses
from studyplanner.curriculum.search.presolve.shortlist import shortlist
from studyplanner.curriculum.search.presolve.windows import narrow_to_horizon
from studyplanner.curriculum.search.start_plans.greedy import fill_terms

SPARE_TERMS = 2
"""With this many terms more than the lower bound, a plan is usually easy to find."""
CHOICE_WORK = 1.5


class HorizonSearch:
    def __init__(self, instance: Instance, best: BestPlan, clock: Clock) -> None:
        self.solver, self._best, self._clock = HorizonSolver(best, clock), best, clock
        self.instance = instance
        """The instance, from which `begin` removes the runs that no plan has."""
        self.choice = CourseChoice(None, 0)

    def begin(self, *, any_will_do: bool = False) -> None:
        """Rules out the lengths that need no search to refute, and finds a first plan if that is easy."""
        best = self._best
        catalogue = narrow_to_horizon(self.instance, self.instance.horizon) if best.horizons else None
        if catalogue is None:
            best.horizons.clear()
            return
        sampled = self._choose_from_sample(catalogue)
        if not (any_will_do and best.found) and not self._clock.expired():
            self._bound(catalogue, sampled or self._choose(self._pruned(catalogue)))
        if best.horizons and self.instance.near:
            best.offer(self.instance.unchanged)
        if best.horizons and not self.instance.has_minimums:
            for horizon in (min(best.horizons[0] + SPARE_TERMS, best.horizons[-1]), best.horizons[-1]):
                if not best.found and horizon in best.horizons:
                    self._decide(horizon, ROUNDS[0])

    def resume(self, refuted: Collection[int], known: Collection[Run]) -> None:
        """Replaces `begin` where another search has narrowed the instance and found the plan `known`."""
        self._best.offer(known)
        possible = unrefuted_lengths(self.instance, self._best.horizons, refuted)
        self._best.horizons[:] = horizons_with_room(self.instance, possible)
        self._fill(self.instance, Counter(number for number, _ in known))

    def finish(self) -> None:
        for effort in ROUNDS:
            self.shorten(effort)

    def shorten(self, effort: Effort) -> None:
        best = self._best
        for tried, horizon in enumerate(list(best.horizons)):
            if self._clock.expired() or (best.found and horizon >= best.values[0]):
                return
            if tried == 1 and not best.found and self.instance.has_minimums:
                self._decide_without_minimums(self._clock.part(ROUNDS[0].work))
            if horizon in best.horizons:
                self._decide(horizon, effort)

    def _choose(self, instance: Instance) -> CourseChoice | None:
        return choose_courses(instance, self._clock.part(CHOICE_WORK), self._best.aims)

    def _choose_from_sample(self, instance: Instance) -> CourseChoice | None:
        """Tries an early plan on a shortlist. Returns its choice of courses if no other can be better."""
        sample = shortlist(instance, ())
        choice = None if sample is None else self._choose(sample)
        if sample is None or choice is None or choice.runs is None:
            return None
        self._fill(sample, choice.runs)
        credits = sum(instance.options[number].credits for number in choice.runs.elements())
        if self._best.aims == TYPICAL_OBJECTIVES:
            return CourseChoice(choice.runs, least_credits(instance))
        return choice if credits == least_credits(instance) and not choice.least_shortfall else None

    def _bound(self, instance: Instance, choice: CourseChoice | None) -> None:
        best = self._best
        if choice is None:
            best.horizons.clear()
            return
        self.instance, self.choice = replace(instance, least_credits=choice.least_credits), choice
        best.horizons[:] = horizons_with_room(self.instance, best.horizons)
        if best.horizons:
            best.plain_floors = {"terms": best.horizons[0], "credits": choice.least_credits}
            self._fill(self.instance, choice.runs)

    def _fill(self, instance: Instance, courses: Counter[int] | None) -> None:
        if courses is None:
            return
        # The official plan is often valid, and then hard to beat.
        usual = [(number, instance.options[number].usual_term or 0) for number in courses.elements()]
        if all(term in instance.starts[number] for number, term in usual) and self._best.offer(usual):
            self.solver.draft = usual
            return
        runs = fill_terms(instance, courses)
        self.solver.draft = runs or [(number, instance.starts[number][0]) for number in courses.elements()]
        if runs is not None:
            self._best.offer(runs)

    def _decide(self, horizon: int, effort: Effort) -> None:
        """Finds a plan with this many terms, or proves that there is none, unless the work runs out first."""
        instance = self.solver.within(self.instance, horizon)
        if instance is None or self._has_no_plan(instance, effort):
            self._best.horizons[:] = unrefuted_lengths(self.instance, self._best.horizons, [horizon])

    def _has_no_plan(self, instance: Instance, effort: Effort) -> bool:
        solver = self.solver
        if solver.arrange(instance, solver.draft, self._best.aims, effort.patience):
            return False
        for catalogue, work in solver.catalogues(instance, effort):
            if catalogue is instance:
                return _is_refuted(solver.solve(encode(self._pruned(instance)), (), work))
            result = solver.solve(encode(catalogue), (), work)
            if result is not None and result.found:
                return False
        return False

    def _pruned(self, instance: Instance) -> Instance:
        return without_dominated(instance, instance.capacity[-1], self.solver.in_use)

    def _decide_without_minimums(self, clock: Clock) -> None:
        """Tries to refute all lengths at once, by dropping the minimums of terms that a plan may not need."""
        horizons, limits = self._best.horizons, self.instance.limits
        if not horizons:
            return
        optional = [replace(term, min_credits=0, min_courses=0) for term in limits[horizons[0] :]]
        instance = narrow_to_horizon(
            replace(self.instance, limits=(*limits[: horizons[0]], *optional)), horizons[-1]
        )
        if instance is None or _is_refuted(encode(instance).solve((), clock)):
            horizons.clear()


def _is_refuted(result: Result | None) -> bool:
    return result is not None and result.status is Status.UNSOLVABLE
