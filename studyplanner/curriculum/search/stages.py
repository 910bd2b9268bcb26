"""The search: a first plan, then fewer terms, then one aim after the other."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from planner_core import Objective, Result, Status, solve
from planner_core.clock import Clock
from studyplanner.curriculum.encoding.problems import Encoding, encode, encode_selection
from studyplanner.curriculum.encoding.task import Task
from studyplanner.curriculum.search.best import Best
from studyplanner.curriculum.search.bounds import least_peak, roomy_horizons
from studyplanner.curriculum.search.greedy import fill_terms
from studyplanner.curriculum.search.surplus import without_surplus
from studyplanner.curriculum.search.windows import narrowed

SPARE_TERMS = 2
"""With so many terms more than the bounds ask for, a plan is usually easy to find."""


class DisagreementError(RuntimeError):
    """The engine found a plan that the audit rejects: one of the two misreads a rule."""


class Search:
    def __init__(self, task: Task, best: Best, clock: Clock) -> None:
        self._task, self._best, self._clock = task, best, clock
        self._least_credits = 0

    def begin(self) -> None:
        """Rule out what reasoning can, and find some plan if that is easy."""
        best = self._best
        catalogue = narrowed(self._task, self._task.horizon)
        if catalogue is None or not best.horizons:
            best.horizons.clear()
            return
        self._task = without_surplus(catalogue, catalogue.capacity[-1])
        selection = self._select()
        best.horizons[:] = roomy_horizons(self._task, best.horizons, self._least_credits)
        if not best.horizons:
            return
        best.plain_floors.update(terms=best.horizons[0], credits=self._least_credits)
        if selection is not None and (runs := fill_terms(self._task, selection)) is not None:
            best.offer(runs)
        last = self._task.horizon
        for horizon in (min(best.horizons[0] + SPARE_TERMS, last), last):
            if not best.found and not self._task.has_minimums and horizon in best.horizons:
                self._decide(horizon, self._part(0.5))

    def shorten(self, share: float) -> None:
        best = self._best
        for tried, horizon in enumerate(list(best.horizons)):
            if self._clock.expired() or (best.found and horizon >= best.values[0]):
                return
            if tried == 1 and not best.found and self._task.has_minimums:
                self._decide_without_minimums(self._part(share / 2))
            if horizon in best.horizons:
                self._decide(horizon, self._part(share))

    def improve(self, share: float) -> None:
        best = self._best
        task = narrowed(self._task, best.values[0]) if best.found and not best.settled else None
        if task is None:
            return
        for stage, aim in enumerate(best.aims, start=1):
            if aim == "credits":
                best.prove(best.values[:stage], self._least_credits)
            credits = dict(zip(best.aims[:stage], best.values[1:], strict=False)).get("credits")
            smaller = task if credits is None else without_surplus(task, credits)
            if aim == "peak" and credits is not None:
                best.prove(best.values[:stage], least_peak(smaller, credits))
            if not best.is_proved(stage) and not self._clock.expired():
                self._minimise(smaller, stage, self._part(share if stage < len(best.aims) else 1))

    def _part(self, share: float) -> Clock:
        return Clock(self._clock.remaining * share, self._clock.expired)

    def _select(self) -> Counter[int] | None:
        """The cheapest choice of courses if time were no matter, which bounds the credits of every plan."""
        task = self._task
        self._least_credits = sum(task.options[number].credits for number in task.necessary)
        if all(option.runs == 1 and option.id in task.necessary for option in task.options.values()):
            return Counter(task.necessary)
        encoding, clock = encode_selection(task), self._part(0.3)
        objectives = [encoding.objective("credits", self._least_credits)]
        result = solve(
            encoding.problem, objectives=objectives, time_limit=clock.remaining, cancelled=clock.expired
        )
        if result.status is Status.UNSOLVABLE:
            self._best.horizons.clear()
        self._least_credits = max(self._least_credits, int(result.lower_bound or 0))
        return Counter(number for number, _ in encoding.runs(result)) if result.found else None

    def _decide(self, horizon: int, clock: Clock) -> None:
        """Find a plan with so many terms, or rule them out."""
        task = narrowed(self._task, horizon)
        if task is not None:
            encoding = encode(without_surplus(task, task.capacity[-1]))
            if self._solve(encoding, (), clock).status is not Status.UNSOLVABLE:
                return
        # Without minimums, any shorter plan could be padded with empty terms.
        lowest = horizon if self._task.has_minimums else 0
        self._best.horizons[:] = (terms for terms in self._best.horizons if not lowest <= terms <= horizon)

    def _decide_without_minimums(self, clock: Clock) -> None:
        """One argument for all horizons: terms that a plan may not need are let off their minimums."""
        horizons = self._best.horizons
        if not horizons:
            return
        limits = self._task.limits
        optional = [replace(term, min_credits=0, min_courses=0) for term in limits[horizons[0] :]]
        task = narrowed(replace(self._task, limits=(*limits[: horizons[0]], *optional)), horizons[-1])
        if task is not None:
            result = solve(
                encode(task).problem, objectives=(), time_limit=clock.remaining, cancelled=clock.expired
            )
            if result.status is not Status.UNSOLVABLE:
                return
        horizons.clear()

    def _minimise(self, task: Task, stage: int, clock: Clock) -> None:
        best = self._best
        aims, earlier = best.aims[:stage], best.values[:stage]
        encoding = encode(task, aims)
        floors = (*earlier[1:], best.floor(stage))
        objectives = [encoding.objective(aim, floor) for aim, floor in zip(aims, floors, strict=True)]
        result = self._solve(encoding, objectives, clock)
        if result.status is Status.OPTIMAL:
            best.prove(earlier, int(result.values[-1]))

    def _solve(self, encoding: Encoding, objectives: Sequence[Objective], clock: Clock) -> Result:
        def offer(result: Result) -> None:
            if not self._best.offer(encoding.runs(result)):
                raise DisagreementError(sorted(result.counts))

        return solve(
            encoding.problem,
            objectives=objectives,
            time_limit=clock.remaining,
            cancelled=clock.expired,
            on_plan=offer,
            start=encoding.counts(self._best.runs) if objectives else None,
        )
