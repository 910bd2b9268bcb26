"""The assignment with the smallest gap, as an integer program.

It goes to HiGHS directly, so that a fault in the planning engine cannot also blind the audit. The caller
counts the answer again in whole numbers.
"""

import math
from collections import Counter
from collections.abc import Sequence
from typing import Any

import highspy

from studyplanner.curriculum.audit.tally import Chosen
from studyplanner.curriculum.audit.tree import Item, Node, Tree

TIME_LIMIT = 10.0
_OPTIONS = {
    "output_flag": False,
    "threads": 1,
    "mip_rel_gap": 0.0,
    "mip_feasibility_tolerance": 1e-8,
    "mip_heuristic_run_feasibility_jump": False,
    "time_limit": TIME_LIMIT,
}


class _Model:
    def __init__(self, tree: Tree, items: Sequence[Item], required: Chosen) -> None:
        self.tree = tree
        self.groups = Counter(items)
        self.required = required
        limits = (
            size or 0 for node in tree.nodes for size in (node.min_credits, node.max_credits, node.transfer)
        )
        self.unit = math.gcd(*limits, *(item.credits for item in self.groups)) or 1
        self.solver = highspy.Highs()
        for option, value in _OPTIONS.items():
            self.solver.setOptionValue(option, value)
        self.chosen = {0: self.solver.addIntegral(lb=1, ub=1)}
        for node in tree.nodes:
            self._choose_parts(node)
        self.counted: dict[int, dict[Item, Any]] = {leaf.index: {} for leaf in tree.leaves}
        """By leaf: how many passes of each group count in it."""
        for item, size in self.groups.items():
            self._place(item, size)
        self._measure(tree.nodes[0])

    def _choose_parts(self, node: Node) -> None:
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

    def _place(self, item: Item, size: int) -> None:
        for leaf in item.shared:
            self.counted[leaf][item] = size * self.chosen[leaf]
        homes = [
            leaf for leaf in item.leaves if item.only_pass and item.leader in self.tree.nodes[leaf].compulsory
        ]
        for leaf in item.leaves:
            count = self.counted[leaf][item] = self.solver.addIntegral(ub=size)
            self.solver.addConstr(count <= size * self.chosen[leaf])
            for home in () if leaf in homes else homes:
                self.solver.addConstr(count + self.chosen[home] <= 1)
        if len(item.leaves) > 1:
            self.solver.addConstr(self.solver.qsum(self.counted[leaf][item] for leaf in item.leaves) <= size)

    def _measure(self, node: Node) -> tuple[Any, Any, Any]:
        """Charges what the node lacks; gives the credits, courses and planned credits that it hands up."""
        here, total = self.chosen[node.index], self.solver.qsum
        own = self.counted.get(node.index, {}).items()
        measured = [(part, self._measure(part)) for part in node.parts]
        shares = [share for part, share in measured if part.counts_for]
        for item, count in own:
            credits = item.credits // self.unit * count
            shares.append((credits, count, credits * item.planned))
        shares.append((node.transfer // self.unit * here, 0 * here, 0 * here))
        credits, courses, planned = (total(column) for column in zip(*shares, strict=True))
        if node.min_credits:
            self._charge(self.unit, node.min_credits // self.unit * here - credits)
        if node.area.min_courses:
            self._charge(self.tree.course_weight, node.area.min_courses * here - courses)
        self._charge_compulsory(node)
        if node.max_credits is None:
            return credits, courses, planned
        if node.area.shared:
            self._charge_excess(planned, credits - node.max_credits // self.unit)
            return credits, courses, planned
        cut = self.solver.addIntegral(ub=node.max_credits // self.unit)
        self.solver.addConstr(cut <= credits)
        return cut, courses, planned

    def _charge_compulsory(self, node: Node) -> None:
        here = self.chosen[node.index]
        lacking = dict.fromkeys(node.compulsory, 1 * here)
        for item, count in self.counted.get(node.index, {}).items():
            if item.leader in lacking:
                lacking[item.leader] = lacking[item.leader] - count
        for leader, weight in node.compulsory.items():
            self._charge(weight, lacking[leader])

    def _charge_excess(self, planned: Any, over: Any) -> None:
        """Charges the smaller of the two amounts; a switch frees the other."""
        shared = sum(size * item.credits * len(item.shared) for item, size in self.groups.items())
        most = (shared + sum(node.transfer for node in self.tree.nodes)) // self.unit
        switch = self.solver.addBinary()
        self._charge(self.unit, planned - most * switch, over - most * (1 - switch))

    def _charge(self, weight: int, *amounts: Any) -> None:
        lack = self.solver.addIntegral(obj=weight)
        for amount in amounts:
            self.solver.addConstr(lack >= amount)


def solve_exactly(
    tree: Tree, items: Sequence[Item], required: Chosen
) -> tuple[Chosen, list[int | None]] | None:
    """The chosen nodes and each item's area. Past the time limit: the best found, or None."""
    model = _Model(tree, items, required)
    model.solver.run()
    if model.solver.getInfo().primal_solution_status != highspy.SolutionStatus.kSolutionStatusFeasible:
        return None
    values = model.solver.getSolution().col_value
    chosen = frozenset(index for index, variable in model.chosen.items() if values[variable.index] > 0.5)
    slots = {
        item: [leaf for leaf in item.leaves for _ in range(round(values[model.counted[leaf][item].index]))]
        for item in model.groups
    }
    return chosen, [slots[item].pop() if slots[item] else None for item in items]
