"""Keeps count of what each chosen area holds, and of how much is still missing."""

from collections import Counter
from collections.abc import Sequence

from studyplanner.curriculum.audit.tree import AreaNode, AreaTree, PassItem

Chosen = frozenset[int]
"""Holds the indexes of the areas that count under one choice of optional parts."""


class Tally:
    """Counts passes in areas. It starts with the transfer credit and the passes in shared areas.

    `gap` sums all that is missing or too much. It is zero exactly when every chosen area is met.
    """

    def __init__(self, tree: AreaTree, chosen: Chosen, items: Sequence[PassItem]) -> None:
        self.tree = tree
        self.chosen = chosen
        self.nodes = [node for node in tree.nodes if node.index in chosen]
        self._stages = [([0] * len(tree.nodes), [0] * len(tree.nodes)) for _ in tree.deadlines]
        self.credits, self.courses = self._stages[-1]
        self._pass_fail = [0] * len(tree.nodes)
        self.unraised = {at for at in tree.short if at in chosen and not any(at in i.raises for i in items)}
        """The nodes whose average falls short, and to which the plan adds no further grade."""
        self.planned = [0] * len(tree.nodes)
        """The credits in each shared area that come from planned courses."""
        self.planned_courses = [0] * len(tree.nodes)
        self.present: Counter[tuple[int, str]] = Counter()
        self.gap = sum(
            self._own_gap(node) + sum(node.compulsory.values()) + node.unconfirmed for node in self.nodes
        )
        self.gap += len(self.unraised) * tree.course_weight
        for node in self.nodes:
            for credits, stage in node.transfers:
                self._shift(node, credits, 0, stage)
        for item in items:
            for leaf in chosen.intersection(item.shared):
                self.add(item, leaf)
                for node in tree.nodes[leaf].lineage if item.planned else ():
                    self.planned[node.index] += item.credits
                    self.planned_courses[node.index] += 1
        self.gap += sum(
            self.excess(node) + self.excess_courses(node) * tree.course_weight for node in self.nodes
        )

    def add(self, item: PassItem, leaf: int, times: int = 1) -> None:
        """Counts the pass in the area; with `times` -1, takes it out again."""
        node, stage = self.tree.nodes[leaf], item.stage(leaf)
        for above in node.limiting if leaf in item.pass_fail else ():
            self._pass_fail[above.index] += times
        for leader in item.classes if node.compulsory and stage <= node.stage else ():
            if weight := node.compulsory.get(leader):
                before = self.present[leaf, leader]
                self.present[leaf, leader] += times
                self.gap += weight * ((before + times == 0) - (before == 0))
        self._shift(node, item.credits * times, times, stage)

    def has_room(self, item: PassItem, leaf: int) -> bool:
        """Whether `max_courses` and `max_pass_fail` let the pass count in the area too."""
        for node in self.tree.nodes[leaf].limiting:
            courses, pass_fail = node.area.max_courses, node.area.max_pass_fail
            if courses is not None and self.courses[node.index] >= courses:
                return False
            if pass_fail is not None and leaf in item.pass_fail and self._pass_fail[node.index] >= pass_fail:
                return False
        return True

    def _shift(self, leaf: AreaNode, added: int, courses: int, first_stage: int) -> None:
        for all_credits, all_courses in self._stages[first_stage:]:
            node: AreaNode | None = leaf
            credits = added
            while node and (credits or courses):
                before = all_credits[node.index]
                self.gap -= self._own_gap(node)
                all_credits[node.index] += credits
                all_courses[node.index] += courses
                self.gap += self._own_gap(node)
                credits = node.hands_up(before + credits) - node.hands_up(before)
                node = node.counts_for

    def _own_gap(self, node: AreaNode) -> int:
        return self.missing_credits(node) + self.missing_courses(node) * self.tree.course_weight

    def missing_credits(self, node: AreaNode) -> int:
        return max(0, node.min_credits - self._stages[node.stage][0][node.index])

    def missing_courses(self, node: AreaNode) -> int:
        return max(0, node.area.min_courses - self._stages[node.stage][1][node.index])

    def missing_classes(self, node: AreaNode) -> list[str]:
        return [leader for leader in node.compulsory if not self.present[node.index, leader]]

    def excess(self, node: AreaNode) -> int:
        """Returns the planned credits past a shared area's limit. The record alone never breaks one."""
        if node.max_credits is None or not node.area.shared:
            return 0
        return max(0, min(self.planned[node.index], self.credits[node.index] - node.max_credits))

    def excess_courses(self, node: AreaNode) -> int:
        if node.area.max_courses is None or not node.area.shared:
            return 0
        return max(0, min(self.planned_courses[node.index], self.courses[node.index] - node.area.max_courses))

    @property
    def rank(self) -> tuple[int, int]:
        """Returns a sort key for assignments: least missing first, then most toward the total."""
        return self.gap, -self.credits[0]

    def options(self, item: PassItem) -> Sequence[int]:
        """Returns the areas open to a pass. A compulsory course's only pass goes where it is compulsory."""
        leaves = [leaf for leaf in item.leaves if leaf in self.chosen]
        if item.leader and item.only_pass:
            return [leaf for leaf in leaves if item.leader in self.tree.nodes[leaf].compulsory] or leaves
        return leaves
