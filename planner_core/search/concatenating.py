"""Algorithm 1 with concatenated actions: a loop gets one copy and a count, not copies for every round.

The loops come from the repeats in the best plan and from the cycles of the violation relation. Plans are
spelt out and checked like any other, and nothing is proved here.
"""

from collections import deque
from collections.abc import Iterator, Sequence
from itertools import islice

from planner_core.compiled import MAX_EFFECT, MAX_NUMBER, Runs
from planner_core.concatenation import Concatenation, repeated_segments
from planner_core.progress import SearchProgress
from planner_core.search.growing import grow_sequences
from planner_core.search.stage import SearchMethod, Stage
from planner_core.search.subproblem import expand_plan, subproblem

MAX_LOOPS = 40
MAX_CYCLE = 6
MAX_TRIED = 300
MAX_FOLDED = 200
# Actions with fewer repetitions than this are left to the other methods.
MANY_REPEATS = 8
_PAUSE = 0.005


def concatenate_loops(stage: Stage) -> SearchMethod:
    """Searches with loops as single actions, and starts again whenever there is a better plan."""
    progress = stage.progress
    while stage.criterion.never_falls:
        best, counts = progress.runs, stage.relaxed_counts
        plan = list(islice(repeated_segments(best or ()), MAX_FOLDED))
        repeats = [body for body, times in plan if len(body) > 1 and times > 2]
        cycles = violation_cycles(progress, [a for a, count in counts.items() if count >= MANY_REPEATS])
        loops = list(islice(dict.fromkeys([*repeats, *cycles]), MAX_LOOPS))
        yield 4 * _PAUSE + 3e-7 * len(best or ())
        if loops and progress.runs is best:
            yield from _solve_with_loops(stage, loops, plan if len(plan) < MAX_FOLDED else [])
        while progress.runs is best and (loops or stage.relaxed_counts is counts):
            yield _PAUSE


def violation_cycles(progress: SearchProgress, actions: Sequence[int]) -> Iterator[Runs]:
    """Yields repeatable loops: an action that violates itself, then the actions that undo its harm."""
    compiled, limits = progress.compiled, progress.limits
    pending: deque[Runs] = deque(((action, 1),) for action in actions)
    for _ in range(MAX_TRIED):
        if not pending:
            return
        loop = Concatenation.of(compiled, pending.popleft())
        if loop.contradictory:
            continue
        harms = ((side, loop.moves.get(side ^ 1, 0)) for side in loop.needs)
        side, harm = next(
            ((s, n) for s, n in harms if n and limits.peaks[s] - loop.needs[s] < MANY_REPEATS * n), (0, 0)
        )
        if not harm and len(loop.runs) > 1:
            yield loop.runs
        elif harm and len(loop.runs) < MAX_CYCLE:
            helpers = ((a, amount) for a, amount in compiled.movers[side].items() if limits.caps[a] > 1)
            pending += [(*loop.runs, (helper, -(-harm // amount))) for helper, amount in helpers]


def _solve_with_loops(stage: Stage, loops: Sequence[Runs], plan: Sequence[tuple[Runs, int]]) -> SearchMethod:
    """Solves a subproblem whose actions are the loops, and the plan's and the relaxed solution's actions."""
    progress, compiled, best = stage.progress, stage.progress.compiled, stage.progress.runs
    start = [
        (((body[0][0], 1),), body[0][1] * times) if len(body) == 1 else (body, times) for body, times in plan
    ]
    bodies = [*loops, *(body for body, _ in start)]
    plain = [((action, 1),) for action in (*stage.relaxed_counts, *(a for body in bodies for a, _ in body))]
    candidates = (Concatenation.of(compiled, body) for body in dict.fromkeys([*plain, *bodies]))
    pieces = [piece for piece in candidates if _fits_solver_precision(stage, piece)]
    numbers = {piece.runs: number for number, piece in enumerate(pieces)}
    inner = subproblem(stage, pieces, compiled.needs[compiled.goal])
    most = max(stage.relaxed_counts.values(), default=MANY_REPEATS)
    inner.relaxed_counts = dict.fromkeys(range(len(pieces)), most)
    if all(body in numbers for body, _ in start):
        inner.progress.offer((numbers[body], times) for body, times in start)
    offered = inner.progress.runs
    for effort in grow_sequences(inner):
        if inner.progress.runs is not offered and (best is None or inner.to_beat < stage.to_beat):
            offered = inner.progress.runs
            if (runs := expand_plan(pieces, offered or ())) is not None:
                progress.offer(runs)
        yield effort
        if progress.runs is not best or inner.over():
            return


def _fits_solver_precision(stage: Stage, piece: Concatenation) -> bool:
    """Whether the concatenation's numbers are small enough for the solver to take it as one action."""
    numbers = [stage.criterion.weight_of(piece.runs), *map(abs, piece.needs.values())]
    return max(numbers) <= MAX_NUMBER and max(piece.moves.values(), default=0) <= MAX_EFFECT
