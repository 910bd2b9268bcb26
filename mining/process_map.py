"""The parts of a process map: the courses taken most, and the steps from one to another in the next term."""

from collections import Counter

import numpy as np

from mining.arrays import Flags, Floats, Ints
from mining.findings import Data
from mining.privacy import MIN_STUDENTS, count
from mining.records import Records

STEPS_TO_A_COURSE = 2


def most_taken(takers: Ints | Floats, most: int) -> Ints:
    """Returns up to `most` courses with ten or more students, in the order of their codes."""
    courses = np.argsort(-takers, kind="stable")[:most]
    return np.sort(courses[takers[courses] >= MIN_STUDENTS])


def count_steps(records: Records, courses: Ints, usual: Ints, groups: list[Flags]) -> tuple[Ints, Ints]:
    """Returns the steps between the courses as (from, to), busiest first, and each group's students on each.

    A step is a first attempt at one course and, in the student's next term, at a course whose usual term is
    later. Steps that fewer than ten students took are left out.
    """
    begun = records.by_slot(records.first)[:, courses]
    continued = np.flatnonzero(np.diff(records.slot_student) == 0)
    slots = [continued[group[records.slot_student[continued]]] for group in groups]
    flows = np.array([(begun[own].T @ begun[own + 1]).toarray() for own in slots], np.int64)
    total = flows.sum(axis=0) * (usual[courses, None] < usual[courses])
    steps = np.argwhere(total >= MIN_STUDENTS)
    steps = steps[np.argsort(-total[total >= MIN_STUDENTS], kind="stable")]
    return courses[steps], flows[:, steps[:, 0], steps[:, 1]]


def busiest_edges(records: Records, steps: Ints, students: Ints) -> list[Data]:
    """Keeps each course's two busiest steps in and its busiest step out, ranked by the rounded counts."""
    sizes = {
        (a, b): size for (a, b), own in zip(steps.tolist(), students, strict=True) if (size := count(own))
    }
    kept, sources, targets = [], set(), Counter[int]()
    for source, target in sorted(sizes, key=lambda step: -sizes[step]):
        if source not in sources or targets[target] < STEPS_TO_A_COURSE:
            kept.append((source, target))
        sources.add(source)
        targets[target] += 1
    return [
        {"from": records.codes[a], "to": records.codes[b], "students": sizes[a, b]} for a, b in sorted(kept)
    ]
