"""Encodes an instance as a problem for the engine, and decodes the engine's plans into runs of courses."""

import math
from collections.abc import Callable, Collection, Iterable, Sequence

from planner_core import Objective, PrecisionError, Result
from planner_core.clock import Clock
from planner_core.solver import solve_within
from studyplanner.curriculum.encoding import bounds
from studyplanner.curriculum.encoding.advice import DefaultEncoder, add_timeless_defaults
from studyplanner.curriculum.encoding.areas import Areas
from studyplanner.curriculum.encoding.builder import Sum
from studyplanner.curriculum.encoding.instance import CHANGES, Aim, Instance, Option, Run
from studyplanner.curriculum.encoding.prerequisites import Prerequisites, TimelessPrerequisites
from studyplanner.curriculum.encoding.run_table import RunTable, TimelessRunTable
from studyplanner.curriculum.encoding.sections import require_clash_free_weeks
from studyplanner.curriculum.encoding.typical_costs import (
    add_preferences,
    add_timing_costs,
    add_unusual_costs,
)

SHORTFALL_WEIGHT = 500
WORK_PER_RUN = 1e-4
"""The approximate work that writing and compiling a problem takes, for each possible run in it."""


class Encoding:
    """An instance as an engine problem. No action harms another, so the engine solves it as one exact ILP."""

    def __init__(self, table: RunTable, peak: Sum | None = None, odd: Collection[str] = ()) -> None:
        """The defaults on the registers `odd` make up the `oddness`; all others the shortfall or `drift`."""
        self._drops = _add_drop_actions(table)
        self.problem = table.builder.problem()
        self._instance, self._odd = table.instance, frozenset(odd)
        self._runs = {take.name: run for run, take in table.by_run.items()}
        self._peak = {action.name: step for action, step in (peak.effects if peak else ())}

    def objective(self, aim: Aim, at_least: int = 0) -> Objective:
        if aim in ("shortfall", "drift", "oddness"):
            registers = self._odd if aim == "oddness" else self.problem.initial.keys() - self._odd
            return Objective(defaults=1, goal_defaults=1, registers=registers, at_least=at_least)
        if aim in CHANGES:
            changes = ((name, self._instance.change(aim, run)) for name, run in self._runs.items())
            weights = {name: change for name, change in changes if change}
            weights |= dict.fromkeys(() if aim == "distance" else self._drops, 1)
        elif aim == "credits":
            weights = self._weights(lambda option: option.credits)
        else:
            weights = self._peak
        return Objective(weights=weights, at_least=at_least)

    def choice_penalties(self) -> Objective:
        """Returns the objective for the part of the `oddness` that depends only on the choice of courses."""
        weights = self._weights(lambda option: option.choice_penalty)
        return Objective(weights=weights, goal_defaults=1, registers=self._odd)

    def _weights(self, weight: Callable[[Option], int]) -> dict[str, int]:
        return {name: weight(self._instance.options[number]) for name, (number, _) in self._runs.items()}

    def solve(
        self,
        objectives: Sequence[Objective],
        clock: Clock,
        *,
        start: Collection[Run] | None = None,
        on_plan: Callable[[Result], object] | None = None,
    ) -> Result | None:
        """Runs the engine, which completes `start`. Returns `None` if the numbers are too fine for it."""
        counts = None if start is None else {name: int(run in start) for name, run in self._runs.items()}
        clock.spend(WORK_PER_RUN * len(self._runs))
        try:
            return solve_within(clock, self.problem, objectives, on_plan, counts)
        except PrecisionError:
            return None

    def runs(self, result: Result) -> frozenset[Run]:
        return frozenset(self._runs[name] for name in result.counts if name in self._runs)

    def orders(self, result: Result) -> Iterable[tuple[Run, Run]]:
        """Yields the pairs of runs that the least-committing MvPOP orders, with no other run between them."""
        order = result.mvpop
        takes = {copy: self._runs[name] for copy, name in enumerate(order.copies) if name in self._runs}
        rows = order.matrix.tolist()
        before = {later: {copy for copy in takes if rows[later][copy]} for later in takes}
        for later, earlier in before.items():
            for copy in sorted(earlier.difference(*(before[other] for other in earlier))):
                yield takes[copy], takes[later]


def encode(instance: Instance, aims: Collection[Aim] = (), *, exact: bool = True) -> Encoding:
    """Encodes the plans with exactly the instance's number of terms: the rules, and what the aims need.

    Unless `exact`, the oddness may come out too low. The rules are always exact.
    """
    table = _encode_rules(instance)
    if "shortfall" in aims:
        DefaultEncoder(table).add_all()
    elif "drift" in aims and instance.scorer:
        add_timing_costs(table, instance.scorer)
    scorer = instance.scorer if "oddness" in aims else None
    odd = add_unusual_costs(table, scorer, exact=exact) if scorer else ()
    return Encoding(table, _heaviest_term_load(table) if "peak" in aims else None, odd)


def encode_ties(instance: Instance) -> Encoding:
    """Encodes tie-breaking as one objective, in which `shortfall` far outweighs `oddness`. Proves nothing."""
    table = _encode_rules(instance)
    DefaultEncoder(table, SHORTFALL_WEIGHT).add_all()
    if instance.scorer:
        add_unusual_costs(table, instance.scorer, exact=False)
    return Encoding(table)


def _encode_rules(instance: Instance) -> RunTable:
    table = RunTable(instance)
    _require_degree_rules(table)
    Prerequisites(table).require_all()
    bounds.differences(table)
    bounds.add_term_limits(table)
    require_clash_free_weeks(table)
    return table


def encode_selection(instance: Instance) -> Encoding:
    """Encodes which courses to take, ignoring when. Every plan is a solution, with no more shortfall."""
    table = TimelessRunTable(instance)
    _require_degree_rules(table)
    TimelessPrerequisites(table).require_all()
    credits = Sum([(take, instance.options[number].credits) for (number, _), take in table.by_run.items()])
    table.builder.bound("load", credits, upper=instance.room(instance.horizon))
    add_timeless_defaults(table)
    return Encoding(table, odd=add_preferences(table))


def encode_order(instance: Instance) -> Encoding:
    """Encodes a plan with all of the instance's runs, keeping only what makes one action wait for another."""
    table = RunTable(instance)
    for take in table.by_run.values():
        table.builder.bound("planned", take.times(1), lower=1, upper=1)
    Prerequisites(table).require_all()
    DefaultEncoder(table).add_own()
    return Encoding(table)


def _require_degree_rules(table: RunTable) -> None:
    bounds.limit_option_runs(table)
    bounds.add_rule_bounds(table)
    Areas(table).require_all()


def _add_drop_actions(table: RunTable) -> list[str]:
    """Adds the actions that stand for leaving out a spare course, and returns their names."""
    names = []
    for ids, runs in table.instance.spare:
        drop = table.builder.action("drop a spare course")
        table.builder.bound("kept or dropped", table.runs(ids) + drop.times(1), lower=runs)
        names.append(drop.name)
    return names


def _heaviest_term_load(table: RunTable) -> Sum:
    limits = table.instance.limits
    loads = [table.load(term) + Sum(initial=limits[term - 1].carried) for term in table.terms]
    step = math.gcd(*(load.step for load in loads if load.effects or load.initial)) or 1
    peak = table.builder.action("raise the peak").times(step)
    highest_cap = max((term.max_credits + term.carried for term in limits), default=0)
    table.builder.bound("peak", peak, upper=highest_cap)
    for term, load in enumerate(loads, start=1):
        table.builder.bound(f"room below the peak in term {term}", peak - load, lower=0)
    return peak
