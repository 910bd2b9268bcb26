"""The search: a first plan, then fewer terms, then one aim after the other."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import NamedTuple

from planner_core import Objective, Result, Status, solve
from planner_core.clock import Clock
from studyplanner.curriculum.encoding.problems import Encoding, encode, encode_selection
from studyplanner.curriculum.encoding.task import Aim, Run, Task
from studyplanner.curriculum.search.arranging import arrange
from studyplanner.curriculum.search.best import Best
from studyplanner.curriculum.search.bounds import least_peak, roomy_horizons
from studyplanner.curriculum.search.greedy import fill_terms
from studyplanner.curriculum.search.surplus import without_surplus
from studyplanner.curriculum.search.windows import capped, narrowed


class Effort(NamedTuple):
    share: float
    """How much of the time left one stage may take."""
    patience: int
    """How many steps without progress end the tabu search."""


ROUNDS = (Effort(share=0.8, patience=60), Effort(share=1, patience=1500))
"""A stage that is too hard must leave time for the later ones. What they leave goes to a second round."""
SPARE_TERMS = 2
"""With so many terms more than the bounds ask for, a plan is usually easy to find."""


class DisagreementError(RuntimeError):
    """The engine found a plan that the audit rejects: one of the two misreads a rule."""


class Search:
    def __init__(self, task: Task, best: Best, clock: Clock) -> None:
        self._task, self._best, self._clock = task, best, clock
        self._draft: Collection[Run] = ()
        """The cheapest choice of courses, in terms that need not be valid."""
        self._arranged: set[tuple[frozenset[Run], tuple[Aim, ...], int]] = set()

    def begin(self) -> None:
        """Rule out what reasoning can, and find some plan if that is easy."""
        best = self._best
        catalogue = narrowed(self._task, self._task.horizon)
        if catalogue is None or not best.horizons:
            best.horizons.clear()
            return
        self._task = without_surplus(catalogue, catalogue.capacity[-1])
        selection = self._select()
        best.horizons[:] = roomy_horizons(self._task, best.horizons)
        if not best.horizons:
            return
        best.plain_floors.update(terms=best.horizons[0], credits=self._task.least_credits)
        if selection is not None:
            runs = fill_terms(self._task, selection)
            self._draft = runs or [(number, self._task.starts[number][0]) for number in selection.elements()]
            if runs is not None:
                best.offer(runs)
        last = self._task.horizon
        for horizon in (min(best.horizons[0] + SPARE_TERMS, last), last):
            if not best.found and not self._task.has_minimums and horizon in best.horizons:
                self._decide(horizon, ROUNDS[0]._replace(share=0.5))

    def shorten(self, effort: Effort) -> None:
        best, solved = self._best, 0
        for horizon in list(best.horizons):
            if self._clock.expired() or (best.found and horizon >= best.values[0]):
                return
            if solved == 1 and not best.found and self._task.has_minimums:
                self._decide_without_minimums(self._part(effort.share / 2))
            if horizon in best.horizons:
                self._decide(horizon, effort)
                solved += 1

    def improve(self, effort: Effort) -> None:
        best = self._best
        task = narrowed(self._task, best.values[0]) if best.found and not best.settled else None
        aims = list(best.aims)
        for stage, aim in enumerate(best.aims, start=1):
            if task is None or self._clock.expired():
                return
            if aim == "credits":
                best.prove(best.values[:stage], task.least_credits)
            elif aim == "peak":
                best.prove(best.values[:stage], least_peak(task, task.least_credits))
            if not best.is_proved(stage) and aim != "credits":
                self._arrange(task, best.runs, aims, effort)
            if not best.is_proved(stage):
                self._minimise(
                    task, stage, self._part(effort.share if aim == "shortfall" else effort.share * 0.7)
                )
            if aim == "credits":
                task = replace(without_surplus(task, best.values[stage]), least_credits=best.floor(stage))
            elif aim == "peak" and stage < len(best.aims):
                task = narrowed(capped(task, best.values[stage]), task.horizon)
                aims.remove("peak")

    def _part(self, share: float) -> Clock:
        return Clock(self._clock.remaining * share, self._clock.expired)

    def _select(self) -> Counter[int] | None:
        """The cheapest choice of courses if time were no matter, which bounds the credits of every plan."""
        task = self._task
        least = sum(task.options[number].credits for number in task.necessary)
        if all(option.runs == 1 and option.id in task.necessary for option in task.options.values()):
            self._task = replace(task, least_credits=least)
            return Counter(task.necessary)
        encoding = encode_selection(task)
        result = _solve(encoding, [encoding.objective("credits", least)], self._part(0.3))
        if result.status is Status.UNSOLVABLE:
            self._best.horizons.clear()
        self._task = replace(task, least_credits=max(least, int(result.lower_bound or 0)))
        return Counter(number for number, _ in encoding.runs(result)) if result.found else None

    def _arrange(self, task: Task, runs: Collection[Run], aims: Sequence[Aim], effort: Effort) -> bool:
        if (frozenset(runs), tuple(aims), effort.patience) in self._arranged:
            return False
        better = arrange(task, runs, aims, effort.patience, self._part(0.4))
        if better is None or not self._best.offer(better):
            return False
        self._arranged.add((self._best.runs, tuple(aims), effort.patience))
        return True

    def _decide(self, horizon: int, effort: Effort) -> None:
        """Find a plan with so many terms, or rule them out."""
        task = narrowed(self._task, horizon)
        if task is not None:
            if self._arrange(task, self._draft, self._best.aims, effort):
                return
            encoding = encode(without_surplus(task, task.capacity[-1]))
            if self._search(encoding, (), self._part(effort.share * 0.7)).status is not Status.UNSOLVABLE:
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
        if task is None or _solve(encode(task), (), clock).status is Status.UNSOLVABLE:
            horizons.clear()

    def _minimise(self, task: Task, stage: int, clock: Clock) -> None:
        """The peak is settled on the same model as the shortfall before it."""
        best = self._best
        aims = best.aims if best.aims[stage - 1] == "shortfall" else best.aims[:stage]
        floors = [*best.values[1:stage], best.floor(stage), least_peak(task, task.least_credits)]
        encoding = encode(task, aims)
        objectives = [encoding.objective(aim, floor) for aim, floor in zip(aims, floors, strict=False)]
        result = self._search(encoding, objectives, clock)
        for proved in range(stage, result.proved + 1):
            values = tuple(map(int, result.values))
            best.prove((task.horizon, *values[: proved - 1]), values[proved - 1])

    def _search(self, encoding: Encoding, objectives: Sequence[Objective], clock: Clock) -> Result:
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


def _solve(encoding: Encoding, objectives: Sequence[Objective], clock: Clock) -> Result:
    return solve(encoding.problem, objectives=objectives, time_limit=clock.remaining, cancelled=clock.expired)
