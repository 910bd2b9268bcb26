"""The search: a first plan, then fewer terms, then one aim after the other."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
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
from studyplanner.curriculum.search.surplus import shortlist, without_surplus
from studyplanner.curriculum.search.windows import capped, narrowed


class Effort(NamedTuple):
    share: float
    """How much of the time left one stage may take."""
    patience: int
    """How many steps without progress end the tabu search."""


ROUNDS = (Effort(share=0.6, patience=60), Effort(share=1, patience=1500))
"""A stage that is too hard must leave time for the later ones. What they leave goes to a second round."""
LARGE_CATALOGUE = 100
SPARE_TERMS = 2
"""With so many terms more than the bounds ask for, a plan is usually easy to find."""


class DisagreementError(RuntimeError):
    """The engine found a plan that the audit rejects: one of the two misreads a rule."""


class Search:
    def __init__(self, task: Task, best: Best, clock: Clock) -> None:
        self._task, self._best, self._clock = task, best, clock
        self._draft: Collection[Run] = ()
        """The cheapest choice of courses, in terms that need not be valid."""
        self._least_shortfall: dict[int, int] = {}
        """By planned credits."""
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
            elif aim == "shortfall":
                best.prove(best.values[:stage], self._least_shortfall.get(best.value("credits"), 0))
            if not best.is_proved(stage) and aim != "credits":
                self._arrange(task, best.runs, aims, effort)
            is_last = aim == "shortfall" or stage == len(best.aims)
            for catalogue, clock in self._catalogues(
                task, 1 if is_last and best.is_proved(0) else effort.share
            ):
                if not best.is_proved(stage):
                    self._minimise(catalogue, stage, clock, proves=catalogue is task)
            if aim == "credits":
                task = replace(
                    without_surplus(task, best.values[stage], self._in_use()), least_credits=best.floor(stage)
                )
            elif aim == "peak" and stage < len(best.aims):
                task = narrowed(capped(task, best.values[stage]), task.horizon)
                aims.remove("peak")

    def _in_use(self) -> set[int]:
        return {number for number, _ in (*self._best.runs, *self._draft)}

    def _catalogues(self, task: Task, share: float) -> Iterator[tuple[Task, Clock]]:
        """A large catalogue is preceded by a sample, on which a plan may well meet the bounds."""
        if len(task.options) > LARGE_CATALOGUE:
            sample = shortlist(task, self._in_use())
            if 3 * len(sample.options) < 2 * len(task.options):
                yield sample, self._part(0.25)
        yield task, self._part(share)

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
        aims = [aim for aim in self._best.aims if aim == "shortfall"]
        objectives = [encoding.objective("credits", least), *map(encoding.objective, aims)]
        result = _solve(encoding, objectives, self._part(0.2))
        if result.status is Status.UNSOLVABLE:
            self._best.horizons.clear()
        if result.proved == 2:
            self._least_shortfall = {int(result.values[0]): int(result.values[1])}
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
            task = without_surplus(task, task.capacity[-1], self._in_use())
            for catalogue, clock in self._catalogues(task, effort.share):
                status = self._search(encode(catalogue), (), clock).status
                if status is Status.OPTIMAL or (catalogue is task and status is not Status.UNSOLVABLE):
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

    def _minimise(self, task: Task, stage: int, clock: Clock, *, proves: bool) -> None:
        """The peak is settled on the same model as the shortfall before it."""
        best = self._best
        aims = best.aims if best.aims[stage - 1] == "shortfall" else best.aims[:stage]
        floors = [*best.values[1:stage], best.floor(stage), least_peak(task, task.least_credits)]
        encoding = encode(task, aims)
        objectives = [encoding.objective(aim, floor) for aim, floor in zip(aims, floors, strict=False)]
        result = self._search(encoding, objectives, clock)
        for proved in range(stage, result.proved + 1) if proves else ():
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
