"""Builds the process map under each filter: who took which course, and which in the very next term."""

import numpy as np

from mining.arrays import Flags, Ints
from mining.findings import Data
from mining.paths.filters import Filters
from mining.privacy import MIN_STUDENTS, count
from mining.process_map import busiest_edges, count_steps, most_taken
from mining.records import Records

MOST_COURSES = 250


def process_maps(records: Records, usual: Ints, filters: Filters) -> list[Data]:
    """Returns one map for each filter. `usual` has the term in which each course is drawn."""
    courses = most_taken(records.per_course(records.first), MOST_COURSES)
    begun = records.first & np.isin(records.course, courses)
    cells = np.unique(filters.cell)

    def students(rows: Flags) -> Ints:
        counts = np.zeros((len(cells), len(records.codes)), dtype=np.int64)
        np.add.at(counts, (filters.cell[records.student[rows]], records.course[rows]), 1)
        return filters.totals(counts)

    sizes = filters.totals(np.bincount(filters.cell)[:, None])[:, 0]
    took, passed = students(begun), students(begun & records.passed)
    # Fails are hidden where few passed, since "nearly all failed" would reveal each student's result.
    failed, not_passed = (
        students(rows) * (passed >= MIN_STUDENTS)
        for rows in (records.once(records.failed), begun & records.graded & ~records.passed)
    )
    # Both counts are hidden together, so that a course which few pass looks like one which few fail.
    passed *= not_passed >= MIN_STUDENTS
    steps, by_cell = count_steps(records, courses, usual, [filters.cell == at for at in cells])
    on_steps = filters.totals(by_cell)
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
            "edges": busiest_edges(records, steps, on_steps[at]),
        }
        for at, (cohort, fate) in enumerate(filters.keys)
    ]
