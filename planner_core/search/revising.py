"""Improves the best plan by leaving out a part or planning it anew, and repairing what that breaks."""

from collections.abc import Generator
from itertools import cycle
from typing import TypeAlias

from planner_core.compiled import Runs
from planner_core.concatenation import Concatenation
from planner_core.search.first_plans import PlanDrafter
from planner_core.search.stage import SearchMethod, Stage
from planner_core.search.walk import Needs, Walk

MAX_REVISED = 3000
MAX_WAITING = 24
MAX_REPAIRS = 6
BUDGET = 0.003

_Revision: TypeAlias = Generator[float, None, Walk | None]


def revise_plans(stage: Stage) -> SearchMethod:
    """Revises the best plan again and again. Equally good plans are kept too, to get across plateaus."""
    progress, weight_of, reviser = stage.progress, stage.criterion.weight_of, _Reviser(stage, seed=2)
    best: Runs | None = None
    current: Runs = ()
    for revise in cycle((reviser.leave_out, reviser.plan_anew, reviser.leave_out_chain)):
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


class _Reviser(PlanDrafter):
    def leave_out(self, runs: Runs) -> _Revision:
        """Leaves out one run. Runs that then cannot occur wait until they fit without blocking the next."""
        start, patience = int(self.random.integers(len(runs))), self.random.choice([0, MAX_WAITING])
        walk, waiting = Walk(self.compiled).extend(runs[:start]), list[tuple[int, int]]()
        for action, count in (*runs[start + 1 :], (self.compiled.goal, 0)):
            for late, left in waiting[:]:
                room = walk.room(late, left)
                if room and not (walk.room(action) and walk.spoils(late, room, self.compiled.needs[action])):
                    walk.do(late, room)
                    waiting.remove((late, left))
            self.spent += 6e-7 * len(waiting)
            if room := walk.room(action, count):
                walk.do(action, room)
            if room < count and len(waiting) < patience:
                waiting.append((action, count - room))
        return (yield from self._finish(walk, self.goal))

    def plan_anew(self, runs: Runs) -> _Revision:
        """Plans a random part anew. The goal of the new part is whatever the rest of the plan needs."""
        length = int(len(runs) ** self.random.uniform(0.3, 1)) + 1
        start = max(0, int(self.random.integers(-length // 2, len(runs))))
        rest = runs[start + length :]
        needs = Concatenation.of(self.compiled, [*rest, (self.compiled.goal, 1)]).needs
        if walk := (yield from self._finish(Walk(self.compiled).extend(runs[:start]), needs)):
            walk.extend(rest)
        return walk

    def leave_out_chain(self, runs: Runs) -> _Revision:
        """Leaves out a run and some runs that use up what it gives, then reaches the goal anew."""
        start = int(self.random.integers(len(runs)))
        compiled, gone = self.compiled, self._chain_from(runs, start)
        walk = Walk(compiled).extend(runs[:start])
        prices, repairs = self.prices(noise=1), 0
        for action, count in (runs[at] for at in range(start, len(runs)) if at not in gone):
            if repairs < MAX_REPAIRS and not walk.room(action) and compiled.moves[action].keys() & self.goal:
                repairs, mark = repairs + 1, walk.mark()
                self.means_ends(walk, compiled.needs[action], list(compiled.needs[action]), prices, BUDGET)
                if not walk.room(action):
                    walk.back_to(mark)
            if room := walk.room(action, count):
                walk.do(action, room)
        return (yield from self._finish(walk, self.goal))

    def _chain_from(self, runs: Runs, start: int) -> set[int]:
        end, chain = start + self.random.geometric(0.15), {start}
        given = set(self.random.permutation(list(self.compiled.moves[runs[start][0]]))[:1].tolist())
        for at in range(start + 1, len(runs)):
            moves = self.compiled.moves[runs[at][0]]
            if used := {side for side in given if side ^ 1 in moves}:
                chain.add(at)
                given = given - used | {s for s in moves if s in self.goal or self.random.random() < 0.5}
                if at > end:
                    break
        return chain

    def _finish(self, walk: Walk, goal: Needs) -> _Revision:
        random = self.random
        if walk.unmet(goal) and random.random() < 0.5:
            order = random.permutation(list(goal)).tolist()
            self.means_ends(walk, goal, order, self.prices(noise=2), 4 * BUDGET)
        elif walk.unmet(goal):
            yield from self.best_first(walk, goal, self.prices(noise=2), BUDGET, int(random.choice([0, 3])))
        return None if walk.unmet(goal) else walk
