"""Runs the engine and the tabu search for a fixed number of terms, and offers each plan to `BestPlan`."""

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from planner_core import Objective, Result
from planner_core.clock import Clock
from studyplanner.curriculum.encoding.instance import Aim, Instance, Run
from studyplanner.curriculum.encoding.problems import Encoding, encode
from studyplanner.curriculum.search.best import BestPlan
from studyplanner.curriculum.search.presolve.shortlist import WIDTHS, shortlist
from studyplanner.curriculum.search.presolve.windows import narrow_to_horizon
from studyplanner.curriculum.search.start_plans.local_search import rearrange_courses


class Effort(NamedTuple):
    work: float
    """The most work for one call of the engine."""
    patience: int
    """The number of steps without progress after which the tabu search ends."""
    widths: tuple[int, ...]
    """The widths of the shortlists that are tried before the whole of a large catalogue."""


ROUNDS = (Effort(work=1.5, patience=60, widths=WIDTHS), Effort(work=math.inf, patience=1500, widths=()))
"""The search's two rounds. A hard question must not hold up later ones, so only the second is unlimited."""
SAMPLE_WORK = 0.75
TABU_WORK = 2.0


class DisagreementError(RuntimeError):
    """The engine found a plan that the audit rejects: one of the two misreads a rule."""


class HorizonSolver:
    def __init__(self, best: BestPlan, clock: Clock) -> None:
        self.best, self.clock = best, clock
        self.draft: Collection[Run] = ()
        """The best choice of courses so far, placed in terms that may break rules."""
        self.within = lru_cache(maxsize=1)(narrow_to_horizon)
        """Gives `narrowed(instance, horizon)`, cached since it is slow and every stage asks for it."""
        self._arranged: set[tuple[frozenset[Run], tuple[Aim, ...], int]] = set()

    @property
    def in_use(self) -> set[int]:
        return {number for number, _ in (*self.best.runs, *self.draft)}

    def catalogues(self, instance: Instance, effort: Effort) -> Iterator[tuple[Instance, float]]:
        """Yields shortlists of a large instance, then the instance itself, each with its limit on work."""
        for width in effort.widths:
            if not self.clock.expired() and (sample := shortlist(instance, self.in_use, width)):
                yield sample, SAMPLE_WORK
        if not self.clock.expired():
            yield instance, effort.work

    def with_scorer(self, instance: Instance) -> Instance:
        """Returns the instance with the scorer of typical plans for its number of terms."""
        guide = self.best.guide
        if guide is None or instance.scorer:
            return instance
        return replace(instance, scorer=guide.scorer(instance.horizon))

    def arrange(self, instance: Instance, runs: Collection[Run], aims: Sequence[Aim], patience: int) -> bool:
        """Lets the tabu search place these courses in terms, and returns whether that gave a valid plan."""
        if self.clock.expired() or (frozenset(runs), tuple(aims), patience) in self._arranged:
            return False
        better = rearrange_courses(
            self.with_scorer(instance), runs, aims, patience, self.clock.part(TABU_WORK)
        )
        if better is None or not self.best.offer(better):
            return False
        self._arranged.add((self.best.runs, tuple(aims), patience))
        return True

    def minimise(
        self, instance: Instance, floors: Sequence[int], work: float, *, proves: bool, exact: bool = True
    ) -> int:
        """Has the engine minimise the first objectives in order, one for each lower bound in `floors`.

        An aim whose floor is its value is only kept. With `proves`, the floors must be true, and the instance
        must hold every plan that is as good as the best one. Returns its bound on the first aim.
        """
        if self.clock.expired():
            return floors[0]
        aims = self.best.aims[: len(floors)]
        encoding = encode(instance, aims, exact=exact)
        result = self.solve(encoding, list(map(encoding.objective, aims, floors)), work)
        if result is None:
            return floors[0]
        values = (instance.horizon, *map(int, result.values))
        for stage in range(1, result.proved + 1) if proves else ():
            self.best.prove(values[:stage], values[stage])
        return int(result.lower_bound or floors[0])

    def solve(
        self, encoding: Encoding, objectives: Sequence[Objective], work: float, *, afresh: bool = False
    ) -> Result | None:
        """Runs the engine. With objectives, it starts from the best plan so far, unless `afresh` is set."""

        def offer(result: Result) -> None:
            if not self.best.offer(encoding.runs(result)):
                raise DisagreementError(sorted(result.counts))

        start = self.best.runs if objectives and not afresh else None
        return encoding.solve(objectives, self.clock.part(work), start=start, on_plan=offer)
