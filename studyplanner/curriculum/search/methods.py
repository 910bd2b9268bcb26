"""The ways of getting a plan for one horizon. All that they find is offered to `Best`."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from planner_core import Objective, Result
from planner_core.clock import Clock
from studyplanner.curriculum.encoding.instance import Aim, Instance, Run
from studyplanner.curriculum.encoding.problems import Encoding
from studyplanner.curriculum.search.best import Best
from studyplanner.curriculum.search.presolve.shortlist import WIDTHS, shortlist
from studyplanner.curriculum.search.presolve.windows import narrowed
from studyplanner.curriculum.search.start_plans.local_search import arrange


class Effort(NamedTuple):
    share: float
    """How much of the time left one stage may take."""
    patience: int
    """How many steps without progress end the tabu search."""


ROUNDS = (Effort(share=0.6, patience=60), Effort(share=1, patience=1500))
"""A stage that is too hard must leave time for the later ones. What they leave goes to a second round."""
SHARE_OF_SAMPLE = 0.25
SHARE_OF_TABU = 0.4


class DisagreementError(RuntimeError):
    """The engine found a plan that the audit rejects: one of the two misreads a rule."""


class Methods:
    def __init__(self, best: Best, clock: Clock) -> None:
        self.best, self.clock = best, clock
        self.draft: Collection[Run] = ()
        """The best choice of courses, in terms that need not be valid."""
        self._narrowed: tuple[Instance, int, Instance | None] | None = None
        self._arranged: set[tuple[frozenset[Run], tuple[Aim, ...], int]] = set()

    @property
    def in_use(self) -> set[int]:
        return {number for number, _ in (*self.best.runs, *self.draft)}

    def part(self, share: float) -> Clock:
        return Clock(self.clock.remaining * share, self.clock.expired)

    def catalogues(self, instance: Instance, share: float) -> Iterator[tuple[Instance, Clock]]:
        """The instance, after a sample of it if it is large: there a plan may well meet the bounds."""
        for width in WIDTHS:
            if not self.clock.expired() and (sample := shortlist(instance, self.in_use, width)):
                yield sample, self.part(SHARE_OF_SAMPLE)
        if not self.clock.expired():
            yield instance, self.part(share)

    def within(self, instance: Instance, horizon: int) -> Instance | None:
        """`narrowed`, which takes a while on a large catalogue, and is asked the same by every stage."""
        if self._narrowed is None or self._narrowed[0] is not instance or self._narrowed[1] != horizon:
            self._narrowed = instance, horizon, narrowed(instance, horizon)
        return self._narrowed[2]

    def measured(self, instance: Instance) -> Instance:
        """The instance with the yardstick for its horizon."""
        guide = self.best.guide
        if guide is None or instance.yardstick:
            return instance
        return replace(instance, yardstick=guide.yardstick(instance.horizon))

    def arrange(self, instance: Instance, runs: Collection[Run], aims: Sequence[Aim], patience: int) -> bool:
        """Let the tabu search place these courses, and say if that gave a valid plan."""
        if self.clock.expired() or (frozenset(runs), tuple(aims), patience) in self._arranged:
            return False
        better = arrange(self.measured(instance), runs, aims, patience, self.part(SHARE_OF_TABU))
        if better is None or not self.best.offer(better):
            return False
        self._arranged.add((self.best.runs, tuple(aims), patience))
        return True

    def solve(
        self, encoding: Encoding, objectives: Sequence[Objective], clock: Clock, *, afresh: bool = False
    ) -> Result | None:
        """With objectives, the engine starts from the best plan so far, unless it is to start `afresh`."""

        def offer(result: Result) -> None:
            if not self.best.offer(encoding.runs(result)):
                raise DisagreementError(sorted(result.counts))

        start = self.best.runs if objectives and not afresh else None
        return encoding.solve(objectives, clock, start=start, on_plan=offer)
