"""Finds the assignment of passes to areas that leaves least missing, as an integer program.

The program goes to HiGHS directly, so that a fault in the planning engine cannot also hide in the audit. The
caller counts the answer again in whole numbers.
"""

import math
from collections import Counter
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from itertools import combinations
from typing import Any, NamedTuple

import highspy

from studyplanner.curriculum.audit.tally import Chosen
from studyplanner.curriculum.audit.tree import AreaNode, AreaTree, PassItem, to_units

TIME_LIMIT = 10.0
_OPTIONS = {
    "output_flag": False,
    "threads": 1,
    "mip_rel_gap": 0.0,
    "mip_feasibility_tolerance": 1e-8,
    "mip_heuristic_run_feasibility_jump": False,
    "time_limit": TIME_LIMIT,
}


class AssignmentTask(NamedTuple):
    """Holds one programme's areas and passes. Several tasks have the same passes in the same order."""

    tree: AreaTree
    items: Sequence[PassItem]
    required: Chosen


Group = tuple[PassItem, ...]
"""A group is one pass as each programme sees it. Passes of the same group are interchangeable."""


class _AreaSums(NamedTuple):
    credits: Any
    courses: Any
    planned_credits: Any
    planned_courses: Any
    pass_fail: Any


class _AssignmentModel:
    def __init__(self, solver: Any, task: AssignmentTask, groups: Counter[Group], position: int) -> None:
        self.solver = solver
        self.tree = tree = task.tree
        self.groups = [(group[position], size) for group, size in groups.items()]
        self.required = task.required
        limits = (size or 0 for node in tree.nodes for size in (node.min_credits, node.max_credits))
        transfers = (credits for node in tree.nodes for credits, _ in node.transfers)
        self.unit = math.gcd(*limits, *transfers, *(item.credits for item in task.items)) or 1
        self.chosen = {0: self.solver.addIntegral(lb=1, ub=1)}
        for node in tree.nodes:
            self._choose_parts(node)
        self.counted: dict[int, dict[int, Any]] = {leaf.index: {} for leaf in tree.leaves}
        """The variables for how many passes of each group count in each leaf."""
        for group in range(len(self.groups)):
            self._place(group)
        self._held = cache(self._hold)
        for node in tree.nodes:
            self._measure(node)

    def _choose_parts(self, node: AreaNode) -> None:
        here, count = self.chosen[node.index], node.area.choose
        if count is None:
            self.chosen |= {part.index: here for part in node.parts}
            return
        self.chosen |= {part.index: self.solver.addBinary() for part in node.parts}
        self.solver.addConstr(
            self.solver.qsum(self.chosen[part.index] for part in node.parts) == count * here
        )
        for part in node.parts:
            self.solver.addConstr(self.chosen[part.index] <= here)
        if required := [self.chosen[part.index] for part in node.parts if part.index in self.required]:
            self.solver.addConstr(self.solver.qsum(required) >= min(count, len(required)) * here)

    def _place(self, group: int) -> None:
        item, size = self.groups[group]
        for leaf in item.shared:
            self.counted[leaf][group] = size * self.chosen[leaf]
        homes = [
            leaf for leaf in item.leaves if item.only_pass and item.leader in self.tree.nodes[leaf].compulsory
        ]
        for leaf in item.leaves:
            count = self.counted[leaf][group] = self.solver.addIntegral(ub=size)
            self.solver.addConstr(count <= size * self.chosen[leaf])
            for home in () if leaf in homes else homes:
                self.solver.addConstr(count + self.chosen[home] <= 1)
        if len(item.leaves) > 1:
            self.solver.addConstr(self.solver.qsum(self.counted[leaf][group] for leaf in item.leaves) <= size)

    def counts_for_overlap(self, group: int) -> list[Any]:
        """Returns the group's variables in the areas to which a limit on double counting applies."""
        leaves = self.groups[group][0].leaves
        return [self.counted[leaf][group] for leaf in leaves if not self.tree.nodes[leaf].area.free]

    def _hold(self, node: AreaNode, stage: int) -> _AreaSums:
        """Returns what the node holds by that deadline, before its own `max_credits` cuts it."""
        here = self.chosen[node.index]
        shares = [self._handed_up(part, stage) for part in node.parts if part.counts_for]
        for group, count in self.counted.get(node.index, {}).items():
            item = self.groups[group][0]
            if item.stage(node.index) <= stage:
                credits, is_pass_fail = item.credits // self.unit * count, node.index in item.pass_fail
                shares.append(
                    _AreaSums(
                        credits, count, credits * item.planned, count * item.planned, count * is_pass_fail
                    )
                )
        transfer = sum(credits for credits, first in node.transfers if first <= stage)
        shares.append(_AreaSums(transfer // self.unit * here, 0 * here, 0 * here, 0 * here, 0 * here))
        return _AreaSums(*(self.solver.qsum(column) for column in zip(*shares, strict=True)))

    def _handed_up(self, node: AreaNode, stage: int) -> _AreaSums:
        held = self._held(node, stage)
        if node.max_credits is None or node.area.shared:
            return held
        cut = self.solver.addIntegral(ub=node.max_credits // self.unit)
        self.solver.addConstr(cut <= held.credits)
        return held._replace(credits=cut)

    def _measure(self, node: AreaNode) -> None:
        """Adds what the node lacks to the objective, and keeps the node within its limits."""
        here, area, weight = self.chosen[node.index], node.area, self.tree.course_weight
        in_time, held = self._held(node, node.stage), self._held(node, len(self.tree.deadlines) - 1)
        if node.min_credits:
            self._charge(self.unit, node.min_credits // self.unit * here - in_time.credits)
        if area.min_courses:
            self._charge(weight, area.min_courses * here - in_time.courses)
        if node.unconfirmed:
            self._charge(node.unconfirmed, 1 * here)
        if node.index in self.tree.short and not any(node.index in item.raises for item, _ in self.groups):
            self._charge(weight, 1 * here)
        self._charge_compulsory(node)
        if not area.shared:
            for counted, most in ((held.courses, area.max_courses), (held.pass_fail, area.max_pass_fail)):
                if most is not None:
                    self.solver.addConstr(counted <= most)
            return
        if area.max_courses is not None:
            self._charge_excess(weight, held.planned_courses, held.courses - area.max_courses)
        if node.max_credits is not None:
            self._charge_excess(self.unit, held.planned_credits, held.credits - node.max_credits // self.unit)

    def _charge_compulsory(self, node: AreaNode) -> None:
        here = self.chosen[node.index]
        lacking = dict.fromkeys(node.compulsory, 1 * here)
        for group, count in self.counted.get(node.index, {}).items():
            item = self.groups[group][0]
            for leader in lacking.keys() & item.classes if item.stage(node.index) <= node.stage else ():
                lacking[leader] = lacking[leader] - count
        for leader, weight in node.compulsory.items():
            self._charge(weight, lacking[leader])

    def _charge_excess(self, weight: int, planned: Any, over: Any) -> None:
        """Adds the smaller of the two amounts to the objective; a binary variable frees the other."""
        shared = sum(size * (item.credits + self.unit) * len(item.shared) for item, size in self.groups)
        most = (shared + sum(node.transfer for node in self.tree.nodes)) // self.unit
        switch = self.solver.addBinary()
        self._charge(weight, planned - most * switch, over - most * (1 - switch))

    def _charge(self, weight: int, *amounts: Any) -> None:
        lack = self.solver.addIntegral(obj=weight)
        for amount in amounts:
            self.solver.addConstr(lack >= amount)


Splits = list[dict[tuple[int, ...], Any]]
"""Holds, by group, how many passes may count in each set of programmes, outside free electives."""


def _limit_overlap(solver: Any, models: Sequence[_AssignmentModel], groups: Counter[Group]) -> Splits:
    splits: Splits = []
    for group, size in enumerate(groups.values()):
        rivals = [at for at, model in enumerate(models) if model.counts_for_overlap(group)]
        sets = [some for count in range(len(rivals)) for some in combinations(rivals, count + 1)]
        splits.append(split := {some: solver.addIntegral(ub=size) for some in sets})
        if split:
            solver.addConstr(solver.qsum(split.values()) <= size)
        for at in rivals:
            allowed = solver.qsum(count for some, count in split.items() if at in some)
            solver.addConstr(solver.qsum(models[at].counts_for_overlap(group)) <= allowed)
    for at, model in enumerate(models):
        twice = [
            (count, item.credits)
            for split, (item, _) in zip(splits, model.groups, strict=True)
            for some, count in split.items()
            if at in some[1:]
        ]
        limit = model.tree.programme.overlap
        if twice and limit and limit.max_courses is not None:
            solver.addConstr(solver.qsum(count for count, _ in twice) <= limit.max_courses)
        if twice and limit and limit.max_credits is not None:
            credits = solver.qsum(count * (size // model.unit) for count, size in twice)
            solver.addConstr(credits <= to_units(limit.max_credits) // model.unit)
    return splits


def _solve_with_highs(solver: Any) -> None:
    """Runs HiGHS. A solution always exists, so any end but the optimum or the time limit is a failure."""
    # HiGHS refuses to run with another number of threads than the calling thread last asked for.
    with ThreadPoolExecutor(1) as own_thread:
        failed = own_thread.submit(solver.run).result() == highspy.HighsStatus.kError
    status = solver.getModelStatus()
    if failed or status not in (highspy.HighsModelStatus.kOptimal, highspy.HighsModelStatus.kTimeLimit):
        raise RuntimeError(f"HiGHS failed to assign the passes to areas: {status.name}")


def solve_exactly(tasks: Sequence[AssignmentTask]) -> list[tuple[Chosen, list[int | None]]] | None:
    """Returns each task's chosen nodes and each pass's area. Past the time limit, the best found."""
    solver = highspy.Highs()
    for option, value in _OPTIONS.items():
        solver.setOptionValue(option, value)
    passes = list(zip(*(task.items for task in tasks), strict=True))
    groups = Counter(passes)
    models = [_AssignmentModel(solver, task, groups, at) for at, task in enumerate(tasks)]
    splits = _limit_overlap(solver, models, groups) if len(models) > 1 else []
    _solve_with_highs(solver)
    if solver.getInfo().primal_solution_status != highspy.SolutionStatus.kSolutionStatusFeasible:
        return None
    values = solver.getSolution().col_value

    def times(counts: Any) -> list[Any]:
        return [key for key, count in counts for _ in range(round(values[count.index]))]

    places: list[list[int | None]] = [[None] * len(passes) for _ in models]
    for group, key in enumerate(groups):
        members = [at for at, other in enumerate(passes) if other == key]
        homes = dict(zip(members, times(splits[group].items()) if splits else (), strict=False))
        for position, model in enumerate(models):
            leaves = times((leaf, model.counted[leaf][group]) for leaf in key[position].leaves)
            # Passes that may count outside this programme's free electives go first, as do those areas.
            leaves.sort(key=lambda leaf: model.tree.nodes[leaf].area.free)
            ranked = sorted(members, key=lambda at: position not in homes.get(at, ()))
            for at, leaf in zip(ranked, leaves, strict=False):
                places[position][at] = leaf
    chosen = [
        frozenset(n for n, variable in model.chosen.items() if values[variable.index] > 0.5)
        for model in models
    ]
    return list(zip(chosen, places, strict=True))
