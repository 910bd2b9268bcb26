"""Start plans for the engine, from the tabu search."""

from collections.abc import Collection, Sequence

from planner_core.clock import Clock
from studyplanner.curriculum.encoding.task import Aim, Run, Task
from studyplanner.curriculum.search.annealing import rough_layout
from studyplanner.curriculum.search.bounds import least_peak, load_step
from studyplanner.curriculum.search.landscape import Landscape
from studyplanner.curriculum.search.tabu import Tabu
from studyplanner.curriculum.search.windows import with_exactly

MAX_TABLE_SIZE = 4_000_000
"""One table has an entry for each pair of placements, another for each run and each possible load."""
MOVE_COST = 1e6
MAX_EXTRA_PATIENCE = 8


def arrange(
    task: Task, runs: Collection[Run], aims: Sequence[Aim], patience: int, clock: Clock
) -> list[Run] | None:
    """The same courses in better terms, or `None`. The runs may break rules, and lie past the horizon."""
    chosen = with_exactly(task, {number for number, _ in runs})
    if chosen is None or not runs:
        return None
    options = [chosen.options[number] for number, _ in runs]
    credits, items = sum(option.credits for option in options), sum(option.duration for option in options)
    table_size = max((chosen.horizon * items) ** 2, items * credits // load_step(chosen))
    if credits > chosen.capacity[-1] or table_size > MAX_TABLE_SIZE:
        return None
    with_advice = "shortfall" in aims and "peak" not in aims[: aims.index("shortfall")]
    # The relaxation says little about loads and credits, so there a good start is worth far more.
    vague = sum(not advice.others for option in options for advice in option.advice) if with_advice else 0
    patience *= 1 + min(vague, MAX_EXTRA_PATIENCE)
    land = Landscape(chosen, sorted(runs), with_advice=with_advice, move_cost=MOVE_COST * ("moves" in aims))
    light_enough = least_peak(chosen, credits) if "peak" in aims else chosen.capacity[-1]
    peak_first = "peak" in aims and not with_advice
    starts = [rough_layout(land, light_enough if peak_first else chosen.capacity[-1]), land.start]
    for start in starts:
        if found := Tabu(land, start, light_enough).search(patience, clock):
            return land.runs(found.terms)
    return None
