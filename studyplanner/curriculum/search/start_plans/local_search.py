"""Makes start plans for the engine with the tabu search."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from planner_core.clock import Clock
from studyplanner.curriculum.encoding.instance import SCALE, Aim, Instance, Option, Run
from studyplanner.curriculum.search.presolve.bounds import least_peak_load, load_step
from studyplanner.curriculum.search.presolve.windows import narrow_to_horizon, with_exact_options
from studyplanner.curriculum.search.start_plans.annealing import rough_layout
from studyplanner.curriculum.search.start_plans.cost_tables import CostTables, Prices
from studyplanner.curriculum.search.start_plans.tabu import TabuSearch

MAX_TABLE_SIZE = 4_000_000
"""The most entries in a cost table. Tables grow with pairs of placements, and with runs times loads."""
MOVE_COST = 1e6
SHORTFALL_COST, POINT_COST, DRIFT_COST = 300, 4, 1 / 16
MAX_EXTRA_PATIENCE = 8


def rearrange_courses(
    instance: Instance, runs: Collection[Run], aims: Sequence[Aim], patience: int, clock: Clock
) -> list[Run] | None:
    """Places the same courses in better terms, or returns `None`. The given runs need not be valid."""
    chosen = with_exact_options(instance, {number for number, _ in runs})
    chosen = chosen and _split_year_limits(chosen)
    if chosen is None or not runs:
        return None
    options = [chosen.options[number] for number, _ in runs]
    credits, items = sum(option.credits for option in options), sum(option.duration for option in options)
    table_size = max((chosen.horizon * items) ** 2, items * credits // load_step(chosen))
    if credits > chosen.capacity[-1] or table_size > MAX_TABLE_SIZE:
        return None
    is_typical = "oddness" in aims and "shortfall" not in aims
    with_advice = is_typical or ("shortfall" in aims and "peak" not in aims[: aims.index("shortfall")])
    # The engine's relaxation is weak for advice on loads and credits, so there a good start is worth more.
    vague = sum(not advice.others for option in options for advice in option.advice) if with_advice else 0
    patience *= 1 + min(vague, MAX_EXTRA_PATIENCE)
    tables = CostTables(chosen, sorted(runs), _objective_weights(chosen, aims, with_advice))
    light_enough = least_peak_load(chosen, credits) if "peak" in aims else chosen.capacity[-1]
    peak_first = "peak" in aims and not with_advice
    for start in [rough_layout(tables, light_enough if peak_first else chosen.capacity[-1]), tables.start]:
        if found := TabuSearch(tables, start, light_enough).search(patience, clock):
            return tables.runs(found.terms)
    return None


def _split_year_limits(instance: Instance) -> Instance | None:
    """Splits each limit on a year's load among its terms, since the tabu search knows only caps per term."""
    bounds = [bound for bound in instance.bounds if bound.measure == "load"]
    if not bounds:
        return instance
    limits, step = list(instance.limits), load_step(instance)
    for bound in bounds:
        left = bound.upper or 0
        terms = sorted(range(instance.horizon)[bound.terms[0] - 1 : bound.terms[-1]], reverse=True)
        for done, at in enumerate(sorted(terms, key=lambda at: limits[at].max_credits)):
            share = min(limits[at].max_credits, max(0, left // (len(terms) - done) // step * step))
            limits[at], left = replace(limits[at], max_credits=share), left - share
    return narrow_to_horizon(replace(instance, limits=tuple(limits)), instance.horizon)


def _objective_weights(instance: Instance, aims: Sequence[Aim], with_advice: bool) -> Prices:
    """Returns prices that make the objectives one weighted sum, which nearly takes them in order."""
    scorer = instance.scorer
    if "oddness" not in aims or scorer is None:
        moved = MOVE_COST * ("moves" in aims)
        return Prices(
            lambda option, term: (
                with_advice * option.own_shortfall(term) / SCALE
                + moved * ((option.id, term) not in instance.near)
            ),
            advice=with_advice,
        )
    odd, shortfall = POINT_COST / scorer.point, SHORTFALL_COST * ("shortfall" in aims)

    def own(option: Option, term: int) -> float:
        oddness, drift = scorer.oddness(option.code), scorer.drift(option.code)
        typical_costs = odd * (oddness[term - 1] - min(oddness)) + DRIFT_COST * drift[term - 1] / SCALE
        return typical_costs + shortfall * option.own_shortfall(term) / SCALE

    advice = shortfall or DRIFT_COST * scorer.advice_weight
    uneven, overlap = odd * scorer.load_weight, odd * scorer.overlap_weight
    spreads = [(codes, DRIFT_COST * weight / SCALE) for codes, weight in scorer.spreads]
    return Prices(own, advice, scorer.bands, uneven, 10 * POINT_COST, overlap, spreads)
