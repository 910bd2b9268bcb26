"""Which passed courses may be planned once more."""

from collections.abc import Iterator, Sequence
from functools import cached_property

from studyplanner.curriculum.audit.grades import mean_scale, meets
from studyplanner.curriculum.audit.means import Target
from studyplanner.curriculum.audit.record import Record
from studyplanner.curriculum.audit.tree import Tree
from studyplanner.curriculum.requisites import minimum_grades


class Retakes:
    def __init__(self, record: Record, trees: Sequence[Tree]) -> None:
        self._record, self._trees = record, trees
        self._programme, self._leader = record.programme, record.course_index.leader

    @cached_property
    def allowed(self) -> set[str]:
        """The leaders of their classes."""
        record = self._record
        allowed = {
            *record.to_retake,
            *map(self._leader, record.student.retakable),
            *self._for_prerequisites(),
        }
        for tree in self._trees:
            allowed.update(self._for_areas(tree))
            for target in tree.targets.values():
                allowed.update(self._for_mean(target) if target.is_short else ())
        return allowed & record.earned.keys()

    def _for_prerequisites(self) -> Iterator[str]:
        for course in self._programme.courses if self._record.earned else ():
            for rule in minimum_grades(course.requires):
                if not self._record.has(rule.course, rule.min_grade):
                    yield self._leader(rule.course)

    def _for_areas(self, tree: Tree) -> Iterator[str]:
        for earned in (earned for passes in self._record.earned.values() for earned in passes):
            barring = (node for leaf in tree.barring(earned) for node in leaf.lineage())
            if not all(
                meets(self._programme, result.grade, node.area.min_grade)
                for node in barring
                for result in earned.results
            ):
                yield self._leader(earned.course)

    def _for_mean(self, target: Target) -> list[str]:
        values = [
            (leader, [mean_scale(self._programme, result.grade) for result in earned.results])
            for leader, passes in self._record.earned.items()
            for earned in passes
            if target.lists(leader)
        ]
        weak = [leader for leader, own in values if all(v is not None and v < target.needed for v in own)]
        return weak or [leader for leader, own in values if any(value is not None for value in own)]
