"""Decides which passed courses may be planned once more."""

from collections.abc import Iterator, Sequence
from functools import cached_property

from studyplanner.curriculum.audit.admission import Admission
from studyplanner.curriculum.audit.grades import mean_scale
from studyplanner.curriculum.audit.means import MeanTarget
from studyplanner.curriculum.audit.record import StudentRecord
from studyplanner.curriculum.requisites import minimum_grades


class AllowedRetakes:
    def __init__(self, record: StudentRecord, admissions: Sequence[Admission]) -> None:
        self._record, self._admissions = record, admissions
        self._programme, self._leader = record.programme, record.course_index.leader

    @cached_property
    def allowed(self) -> set[str]:
        """Returns the passed courses that may be retaken, each as the leader of its equivalents."""
        record = self._record
        allowed = {
            *record.to_retake,
            *map(self._leader, record.student.retakable),
            *self._for_prerequisites(),
        }
        for admission in self._admissions:
            allowed.update(self._for_areas(admission))
            for target in admission.tree.targets.values():
                allowed.update(self._for_mean(target) if target.is_short else ())
        return allowed & record.earned.keys()

    def _for_prerequisites(self) -> Iterator[str]:
        for course in self._programme.courses if self._record.earned else ():
            for rule in minimum_grades(course.requires):
                if not self._record.has(rule.course, rule.min_grade):
                    yield self._leader(rule.course)

    def _for_areas(self, admission: Admission) -> Iterator[str]:
        refusals = (refusal for leaf in admission.tree.leaves for refusal in admission.refusals(leaf))
        return (self._leader(refusal.earned.course) for refusal in refusals if refusal.key == "min_grade")

    def _for_mean(self, target: MeanTarget) -> list[str]:
        values = [
            (leader, [mean_scale(self._programme, result.grade) for result in earned.results])
            for leader, passes in self._record.earned.items()
            for earned in passes
            if target.lists(leader)
        ]
        weak = [leader for leader, own in values if all(v is not None and v < target.needed for v in own)]
        return weak or [leader for leader, own in values if any(value is not None for value in own)]
