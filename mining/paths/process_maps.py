"""The process map under each filter: who took which course, and which in the very next term."""

from collections.abc import Callable

import numpy as np

from mining.arrays import Flags, Ints, run_starts
from mining.findings import Data
from mining.habits.orders import count_orders
from mining.paths.filters import Filters
from mining.privacy import MIN_STUDENTS, count
from mining.records import Records

MOST_COURSES = 250
LINKS_TO_A_COURSE = 2


def process_maps(
    records: Records, usual: Ints, filters: Filters, progress: Callable[[float], None]
) -> list[Data]:
    """`usual` has the term in which each course stands."""
    takers = np.bincount(records.course[records.first], minlength=len(records.codes))
    courses = np.argsort(-takers, kind="stable")[:MOST_COURSES]
    courses = np.sort(courses[takers[courses] >= MIN_STUDENTS])
    begun = records.first & np.isin(records.course, courses)

    def students(rows: Flags) -> Ints:
        counts = np.zeros((filters.cells, len(records.codes)), dtype=np.int64)
        np.add.at(counts, (filters.cell[records.student[rows]], records.course[rows]), 1)
        return filters.totals(counts)

    sizes = filters.totals(np.bincount(filters.cell)[:, None])[:, 0]
    took, passed = students(begun), students(begun & records.passed)
    # That nearly all failed would tell of each of them.
    failed, not_passed = (
        students(rows) * (passed >= MIN_STUDENTS)
        for rows in (records.once(records.failed), begun & records.graded & ~records.passed)
    )
    # Hidden together, so that a course which few pass looks like one which few fail.
    passed *= not_passed >= MIN_STUDENTS
    pairs, by_cell = _steps(records, begun, usual, filters, progress)
    steps = filters.totals(by_cell)
    return [
        {
            "cohort": cohort,
            "fate": fate,
            "students": count(sizes[at]),
            "nodes": [
                {
                    "course": records.codes[course],
                    "students": count(took[at, course]),
                    "failed": count(failed[at, course]),
                    "first_try": {"passed": count(passed[at, course]), "not": count(not_passed[at, course])},
                    "term": int(usual[course]),
                }
                for course in np.flatnonzero(took[at] >= MIN_STUDENTS)
            ],
            "edges": [
                {"from": records.codes[source], "to": records.codes[target], "students": size}
                for (source, target), size in _busiest(pairs, steps[at]).items()
            ],
        }
        for at, (cohort, fate) in enumerate(filters.keys)
    ]


def _steps(
    records: Records, begun: Flags, usual: Ints, filters: Filters, progress: Callable[[float], None]
) -> tuple[list[tuple[int, int]], Ints]:
    """The forward steps that ten took, the busiest first, and their students by cell.

    pm4py's directly-follows graph knows no simultaneous events. So each two consecutive terms of a student
    are one case, in which what eventually follows does so directly.
    """
    rows = np.flatnonzero(begun)
    opens = run_starts(records.slot_student)
    earlier = rows[~np.roll(opens, -1)[records.slot[rows]]]
    later = rows[~opens[records.slot[rows]]]
    case = np.concatenate([records.slot[earlier], records.slot[later] - 1])
    order = np.argsort(case, kind="stable")
    case, rows = case[order], np.concatenate([earlier, later])[order]
    counters = []
    for cell in range(filters.cells):
        own = filters.cell[records.student[rows]] == cell
        course, term = records.course[rows[own]], records.term[rows[own]]
        counters.append(count_orders(case[own], course, term, lambda done: None))
        progress((cell + 1) / filters.cells)
    totals = {pair: sum(each[pair] for each in counters) for pair in sorted(set().union(*counters))}
    pairs = [(a, b) for (a, b), total in totals.items() if total >= MIN_STUDENTS and usual[a] < usual[b]]
    pairs.sort(key=lambda pair: -totals[pair])
    return pairs, np.array([[each[pair] for pair in pairs] for each in counters], dtype=np.int64)


def _busiest(pairs: list[tuple[int, int]], students: Ints) -> dict[tuple[int, int], int]:
    """Each course's busiest ways in and its busiest way out. Ranked once rounded, to tell no more."""
    sizes = {pair: size for pair, own in zip(pairs, students.tolist(), strict=True) if (size := count(own))}
    kept, sources, targets = {}, set(), dict[int, int]()
    for source, target in sorted(sizes, key=lambda pair: -sizes[pair]):
        if source not in sources or targets.get(target, 0) < LINKS_TO_A_COURSE:
            kept[source, target] = sizes[source, target]
        sources.add(source)
        targets[target] = targets.get(target, 0) + 1
    return dict(sorted(kept.items()))
