"""Better plans from the best one: leave a part out, or plan it anew, and mend what that breaks."""

from collections.abc import Generator
from itertools import cycle
from typing import TypeAlias

from planner_core.compiled import Runs
from planner_core.concatenation import Concatenation
from planner_core.search.first_plans import Drafter
from planner_core.search.stage import Method, Stage
from planner_core.search.walk import Needs, Walk

MAX_REVISED = 3000
MAX_WAITING = 24
MAX_REPAIRS = 6
BUDGET = 0.003

_Revision: TypeAlias = Generator[float, None, Walk | None]


def revise_plans(stage: Stage) -> Method:
    """A plan that is only as good is kept too, so that the search can cross level ground."""
    progress, weight_of, reviser = stage.progress, stage.criterion.weight_of, _Reviser(stage)
    best: Runs | None = None
    current: Runs = ()
    for revise in cycle((reviser.leave_out, reviser.plan_anew, reviser.undo_thread)):
        if progress.runs is not best:
            best = progress.runs
            current = best or ()
        if not 0 < len(current) <= MAX_REVISED:
            yield BUDGET
            continue
        walk = yield from revise(current)
        if walk is not None and weight_of(runs := reviser.offer(walk)) <= weight_of(current):
            current = runs
        yield reviser.effort() + 6e-6 * len(current)


class _Reviser(Drafter):
    def __init__(self, stage: Stage) -> None:
        super().__init__(stage, seed=2)
        self._compiled = stage.progress.compiled
        self._goal = self._compiled.needs[self._compiled.goal]

    def leave_out(self, runs: Runs) -> _Revision:
        """Runs that then cannot occur wait, and are taken up where they do not stop the next one."""
        start, patience = int(self.random.integers(len(runs))), self.random.choice([0, MAX_WAITING])
        walk, waiting = self._after(runs[:start]), list[tuple[int, int]]()
        for action, count in (*runs[start + 1 :], (self._compiled.goal, 0)):
            for late, left in waiting[:]:
                room = walk.room(late, left)
                if room and not (walk.room(action) and walk.spoils(late, room, self._compiled.needs[action])):
                    walk.do(late, room)
                    waiting.remove((late, left))
            self.spent += 6e-7 * len(waiting)
            if room := walk.room(action, count):
                walk.do(action, room)
            if room < count and len(waiting) < patience:
                waiting.append((action, count - room))
        return (yield from self._finish(walk, self._goal))

    def plan_anew(self, runs: Runs) -> _Revision:
        """All that follows the part is concatenated, and what that needs is the goal of the new part."""
        length = int(len(runs) ** self.random.uniform(0.3, 1)) + 1
        start = max(0, int(self.random.integers(-length // 2, len(runs))))
        rest = runs[start + length :]
        needs = Concatenation.of(self._compiled, [*rest, (self._compiled.goal, 1)]).needs
        if walk := (yield from self._finish(self._after(runs[:start]), needs)):
            for run in rest:
                walk.do(*run)
        return walk

    def undo_thread(self, runs: Runs) -> _Revision:
        """Leave out a run and some that use up what it gives. What serves the goal is then reached anew."""
        start = int(self.random.integers(len(runs)))
        compiled, walk, gone = self._compiled, self._after(runs[:start]), self._thread(runs, start)
        prices, repairs = self.prices(noise=1), 0
        for action, count in (runs[at] for at in range(start, len(runs)) if at not in gone):
            if repairs < MAX_REPAIRS and not walk.room(action) and compiled.moves[action].keys() & self._goal:
                repairs, mark = repairs + 1, walk.mark()
                self.pursue(walk, compiled.needs[action], list(compiled.needs[action]), prices, BUDGET)
                if not walk.room(action):
                    walk.back_to(mark)
            if room := walk.room(action, count):
                walk.do(action, room)
        return (yield from self._finish(walk, self._goal))

    def _thread(self, runs: Runs, start: int) -> set[int]:
        end, thread = start + self.random.geometric(0.15), {start}
        given = set(self.random.permutation(list(self._compiled.moves[runs[start][0]]))[:1].tolist())
        for at in range(start + 1, len(runs)):
            moves = self._compiled.moves[runs[at][0]]
            if used := {side for side in given if side ^ 1 in moves}:
                thread.add(at)
                given = given - used | {s for s in moves if s in self._goal or self.random.random() < 0.5}
                if at > end:
                    break
        return thread

    def _after(self, runs: Runs) -> Walk:
        walk = Walk(self._compiled)
        for run in runs:
            walk.do(*run)
        return walk

    def _finish(self, walk: Walk, goal: Needs) -> _Revision:
        random = self.random
        if walk.unmet(goal) and random.random() < 0.5:
            self.pursue(walk, goal, random.permutation(list(goal)).tolist(), self.prices(noise=2), 4 * BUDGET)
        elif walk.unmet(goal):
            yield from self.climb(walk, goal, self.prices(noise=2), BUDGET, rounds=int(random.choice([0, 3])))
        return None if walk.unmet(goal) else walk
