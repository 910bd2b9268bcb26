"""Decides which of the areas that list a passed course count it, by its grade, origin and size."""

from functools import cache, lru_cache
from typing import NamedTuple

from studyplanner.curriculum.audit.grades import meets_minimum_grade
from studyplanner.curriculum.audit.record import Pass, PassResult
from studyplanner.curriculum.audit.tree import AreaNode, AreaTree, PassItem, to_units
from studyplanner.curriculum.programme import Area


class RefusedPass(NamedTuple):
    earned: Pass
    area: Area
    """The area whose condition refuses the pass: the one that lists the course, or a parent."""
    key: str


class Admission:
    def __init__(self, tree: AreaTree) -> None:
        self.tree, self._record = tree, tree.record
        self.item, self.refusals = lru_cache(maxsize=4096)(self._item), cache(self._refusals)
        self._in_order = cache(self._pass_fail)

    def _unmet(self, area: Area, earned: Pass, result: PassResult) -> list[str]:
        """Returns the keys of the area's own conditions that the result does not meet."""
        conditions = {
            "min_grade": meets_minimum_grade(self._record.programme, result.grade, area.min_grade),
            "own_only": not (area.own_only and result.transferred),
            "min_course_credits": earned.credits >= area.min_course_credits,
        }
        return [key for key, holds in conditions.items() if not holds]

    def admitted(self, leaf: AreaNode, earned: Pass) -> list[PassResult]:
        """Returns the pass's results that meet the conditions of the leaf and its parents, best first."""
        results = [
            result._replace(term=max(result.term, earned.term))
            for result in earned.results
            if not any(self._unmet(node.area, earned, result) for node in leaf.lineage)
        ]
        stage = self.tree.stage_of
        return sorted(results, key=lambda one: (stage(one.term) > leaf.stage, one.is_pass_fail, one.term))

    def is_pass_fail(self, leaf: AreaNode, earned: Pass) -> bool:
        """Whether the leaf counts the pass, and does so on the strength of a pass/fail result."""
        return any(result.is_pass_fail for result in self.admitted(leaf, earned)[:1])

    def listed(self, leaf: AreaNode) -> list[Pass]:
        """Returns the passes of the student's record that the leaf lists."""
        passes = (earned for own in self._record.earned.values() for earned in own)
        return [earned for earned in passes if leaf in self.tree.listing(earned.course)]

    def _refusals(self, leaf: AreaNode) -> list[RefusedPass]:
        """Returns each condition on which the leaf turns down a pass of the record."""
        found = (
            RefusedPass(earned, node.area, key)
            for earned in self.listed(leaf)
            if not self.admitted(leaf, earned)
            for node in leaf.lineage
            for result in earned.results
            for key in self._unmet(node.area, earned, result)
        )
        return list(dict.fromkeys(found))

    def _item(self, earned: Pass, only_pass: bool) -> PassItem:
        tree, blank = self.tree, self.tree.blank_item(earned.course)
        results = {
            leaf.index: result
            for leaf in tree.listing(earned.course)
            for result in reversed(self.admitted(leaf, earned))
            if not (result.is_pass_fail and self._is_left_out(leaf, earned))
        }
        pass_fail = (at for at, result in results.items() if result.is_pass_fail)
        return blank._replace(
            leaves=tuple(filter(results.__contains__, blank.leaves)),
            shared=tuple(filter(results.__contains__, blank.shared)),
            credits=to_units(earned.credits),
            planned=earned.planned,
            only_pass=only_pass and blank.only_pass,
            pass_fail=tuple(at for at in pass_fail if tree.nodes[at].limiting),
            late=tuple((at, stage) for at, one in results.items() if (stage := tree.stage_of(one.term))),
            raises=tuple(at for at in tree.short if earned.raises and tree.targets[at].lists(earned.course)),
        )

    def _is_left_out(self, leaf: AreaNode, earned: Pass) -> bool:
        """Whether a shared area's limit on pass/fail results leaves no room for this pass."""
        limiting = (n for n in leaf.lineage if n.area.shared and n.area.max_pass_fail is not None)
        return any(earned.key not in self._in_order(node)[: node.area.max_pass_fail] for node in limiting)

    def _pass_fail(self, node: AreaNode) -> list[tuple[str, int]]:
        """Returns the record's pass/fail results in a shared area, in the order in which they count."""
        record, tree, ranked = self._record, self.tree, []
        for leader, passes in record.earned.items():
            leaves = [leaf for leaf in tree.listing(leader) if node in leaf.lineage]
            classes = tree.blank_item(leader).classes
            is_elective = all(leaf.compulsory.keys().isdisjoint(classes) for leaf in leaves)
            for earned in passes:
                if any(self.is_pass_fail(leaf, earned) for leaf in leaves):
                    is_retaken = leader in record.to_retake and earned == record.weakest(leader)
                    position = tree.course_index.position[earned.course]
                    order = is_retaken, is_elective, -earned.credits, position
                    ranked.append((order, earned.key))
        return [key for _order, key in sorted(ranked)]
