"""Decides which passed courses may be planned once more."""

from collections.abc import Sequence

from studyplanner.curriculum.audit.admission import Admission
from studyplanner.curriculum.audit.grades import mean_scale
from studyplanner.curriculum.audit.means import MeanTarget
from studyplanner.curriculum.audit.record import StudentRecord
from studyplanner.curriculum.requisites import minimum_grades


def allowed_retakes(record: StudentRecord, admissions: Sequence[Admission]) -> set[str]:
    """Returns the passed courses that may be retaken, each as the leader of its equivalents."""
    if not record.earned:
        return set()
    allowed = {*record.to_retake, *record.student.retakable}
    rules = (rule for course in record.programme.courses for rule in minimum_grades(course.requires))
    allowed.update(rule.course for rule in rules if not record.has(rule.course, rule.min_grade))
    for admission in admissions:
        refusals = (refusal for leaf in admission.tree.leaves for refusal in admission.refusals(leaf))
        allowed.update(refusal.earned.course for refusal in refusals if refusal.key == "min_grade")
        for target in admission.tree.targets.values():
            allowed.update(_for_mean(record, target) if target.is_short else ())
    return record.earned.keys() & map(record.course_index.leader, allowed)


def _for_mean(record: StudentRecord, target: MeanTarget) -> list[str]:
    values = [
        (leader, [mean_scale(record.programme, result.grade) for result in earned.results])
        for leader, passes in record.earned.items()
        for earned in passes
        if target.lists(leader)
    ]
    weak = [leader for leader, own in values if all(v is not None and v < target.needed for v in own)]
    return weak or [leader for leader, own in values if any(value is not None for value in own)]
